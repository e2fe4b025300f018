rule summarise_retrospective:
    """Set the peels beside the full fit."""
    input:
        fit=rules.fit_model.output,
        peels=outputs_of("fit_peel", read_by="summarise_retrospective"),
        posteriors=outputs_of(
            "summarise_posterior", "summarise_peel_posterior", read_by="summarise_retrospective"
        ),
    output:
        directory("<steps>/retrospectives/{stock}/{model}"),
    log:
        "<logs>/summarise_retrospective/{stock}.{model}.log",
    localrule: True
    run:
        assessment.make(rule, wildcards, log)


rule find_residuals:
    """Work out the one-step-ahead residuals of the age samples."""
    input:
        fit=rules.fit_model.output,
    output:
        directory("<steps>/residuals/{stock}/{model}"),
    log:
        "<logs>/find_residuals/{stock}.{model}.log",
    localrule: True
    run:
        assessment.make(rule, wildcards, log)


rule jitter_starts:
    """Fit again from scattered starting points."""
    input:
        fit=rules.fit_model.output,
    output:
        directory("<steps>/diagnostics/jitter/{stock}/{model}"),
    log:
        "<logs>/jitter_starts/{stock}.{model}.log",
    group:
        "diagnostics"
    resources:
        mem_mb=growing(1000),
        runtime=growing(20),
    run:
        assessment.make(rule, wildcards, log)


rule profile_likelihood:
    """Fit again with each leading parameter held at a range of values."""
    input:
        fit=rules.fit_model.output,
    output:
        directory("<steps>/diagnostics/profiles/{stock}/{model}"),
    log:
        "<logs>/profile_likelihood/{stock}.{model}.log",
    group:
        "diagnostics"
    resources:
        mem_mb=growing(1000),
        runtime=growing(20),
    run:
        assessment.make(rule, wildcards, log)


rule self_test_batch:
    """Simulate data from the fit, and fit those."""
    input:
        fit=rules.fit_model.output,
    output:
        directory("<steps>/diagnostics/self_tests/{stock}/{model}/{replicates}"),
    log:
        "<logs>/self_test_batch/{stock}.{model}.{replicates}.log",
    group:
        "diagnostics"
    resources:
        mem_mb=growing(1000),
        runtime=growing(20),
    run:
        assessment.make(rule, wildcards, log)


rule summarise_diagnostics:
    """Tabulate the sensitivity cases and the self-test."""
    input:
        fit=rules.fit_model.output,
        cases=outputs_of("fit_case", read_by="summarise_diagnostics"),
        self_tests=outputs_of("self_test_batch", read_by="summarise_diagnostics"),
    output:
        directory("<steps>/diagnostics/summaries/{stock}/{model}"),
    log:
        "<logs>/summarise_diagnostics/{stock}.{model}.log",
    localrule: True
    run:
        assessment.make(rule, wildcards, log)


rule simulate_batch:
    """Run one batch of closed-loop replicates of one procedure in one scenario."""
    input:
        operating_model=outputs_of("summarise_posterior", read_by="simulate_batch"),
    output:
        directory("<steps>/closed_loop/batches/{stock}/{model}/{scenario}/{procedure}/{replicates}"),
    log:
        "<logs>/simulate_batch/{stock}.{model}.{scenario}.{procedure}.{replicates}.log",
    resources:
        mem_mb=growing(2000),
        runtime=growing(60),
    run:
        assessment.make(rule, wildcards, log)


rule summarise_closed_loop:
    """Score the procedures."""
    input:
        batches=outputs_of("simulate_batch", read_by="summarise_closed_loop"),
        reference_points=outputs_of("find_reference_points", read_by="summarise_closed_loop"),
    output:
        directory("<steps>/closed_loop/summaries/{stock}/{model}"),
    log:
        "<logs>/summarise_closed_loop/{stock}.{model}.log",
    localrule: True
    run:
        assessment.make(rule, wildcards, log)
