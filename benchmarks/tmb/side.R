# TMB's side. It evaluates each line of its input, and answers with a line of numbers.
suppressMessages(library(TMB))
source("inputs.R")
cpu <- function(work) sum(system.time(work, gcFirst = FALSE)[-3], na.rm = TRUE)

# CppAD was nearly twice as fast as TMBad on this model.
build <- function() {
  flags <- "-O2 -march=native -w"
  seconds <- cpu(compile("sca.cpp", flags, framework = "CppAD", safebounds = FALSE, libinit = FALSE))
  dyn.load(dynlib("sca"))
  seconds
}

taped <- function(unbounded, x) {
  MakeADFun(c(data, unbounded = unbounded), list(x = x), DLL = "sca", silent = TRUE)
}

fit <- function() {
  obj <<- taped(0, start)
  best <<- suppressWarnings(nlminb(obj$par, obj$fn, obj$gr, lower = lowest, upper = highest,
    control = list(eval.max = 1e4, iter.max = 1e4)))
  optimHess(best$par, obj$fn, obj$gr)
}

# Building Stan takes minutes, so it is kept in R's own folder.
load_stan <- function() {
  program <- "functions { real objective(vector z); } data { int n; } parameters { vector[n] z; }
    model { target += -objective(z); }"
  kept <- file.path(R.home(), paste0("stan-", tools::md5sum("bridge.hpp"), ".rds"))
  if (file.exists(kept)) stan <<- readRDS(kept) else {
    Sys.setenv(TBB_INC = file.path(R.home(), "..", "..", "include"))  # where conda-forge puts it
    bridge <- sprintf('\n#include "%s"\n', normalizePath("bridge.hpp"))
    stan <<- rstan::stan_model(model_code = program, allow_undefined = TRUE, includes = bridge)
    saveRDS(stan, kept)
  }
  sampled <<- taped(1, peak)
  .Call("hold_tape", sampled$env$ADFun$ptr, peak, factor, PACKAGE = "sca")
  chain(0, 20)[1]  # loads the library
}

chain <- function(seed, iterations = 1500) {
  seconds <- cpu(drawn <- suppressWarnings(rstan::sampling(stan, list(n = length(peak)),
    chains = 1, iter = iterations, warmup = iterations %/% 3, init = 0, seed = seed, refresh = 0,
    check_data = FALSE, control = list(adapt_delta = 0.9))))
  c(seconds, t(rstan::extract(drawn, "z", permuted = FALSE)[, 1, ]))
}

input <- file("stdin", "r")
while (length(line <- readLines(input, 1))) {
  answer <- eval(parse(text = line))
  cat("\nANSWER", sprintf("%.17g", answer), "\n")
  flush(stdout())
}
