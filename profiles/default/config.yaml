# Applied to every run, and over any other profile key by key, so keep their keys apart.
cores: all               # a cluster profile sets `jobs`, which takes its place
keep-going: true         # one failed job does not stop the others from being stored
scheduler: greedy        # every job takes one core, so there is nothing to optimise
force-use-threads: true  # a job only hands its tasks to a worker process, and waits
# Keys decide what is out of date: an output is right or absent before Snakemake looks at it.
rerun-triggers: mtime
ignore-incomplete: true
nolock: true             # clupea locks the results folder, with a lock that a killed run lets go
quiet: [host]
# The usual rate, over a longer span. Snakemake 9.27 starts a timer for each job that wakes it again
# at every span, which with a span of a second costs more than the jobs of a large run.
max-jobs-per-timespan: 60000/10m
