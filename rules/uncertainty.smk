rule sample_chain:
    """Draw up to four chains of one posterior, side by side in one process."""
    input:
        fit=rules.fit_model.output,
    output:
        directory("<steps>/chains/{stock}/{model}/{chains}"),
    log:
        "<logs>/sample_chain/{stock}.{model}.{chains}.log",
    resources:
        mem_mb=growing(1000),
        runtime=growing(60),
    run:
        assessment.make(rule, wildcards, log)


rule summarise_posterior:
    """Join and judge the chains, and reconstruct the stock at every draw."""
    input:
        fit=rules.fit_model.output,
        chains=outputs_of("sample_chain", read_by="summarise_posterior"),
    output:
        directory("<steps>/posteriors/{stock}/{model}"),
    log:
        "<logs>/summarise_posterior/{stock}.{model}.log",
    group:
        "posteriors"
    resources:
        mem_mb=growing(1500),
        runtime=growing(10),
    run:
        assessment.make(rule, wildcards, log)


rule sample_peel_chain:
    """Draw chains for a peel, with `retrospective.posterior`."""
    input:
        peel=rules.fit_peel.output,
    output:
        directory("<steps>/peel_chains/{stock}/{model}/{year}/{chains}"),
    log:
        "<logs>/sample_peel_chain/{stock}.{model}.{year}.{chains}.log",
    resources:
        mem_mb=growing(1000),
        runtime=growing(60),
    run:
        assessment.make(rule, wildcards, log)


rule summarise_peel_posterior:
    """Join and judge a peel's chains."""
    input:
        peel=rules.fit_peel.output,
        chains=outputs_of("sample_peel_chain", read_by="summarise_peel_posterior"),
    output:
        directory("<steps>/peel_posteriors/{stock}/{model}/{year}"),
    log:
        "<logs>/summarise_peel_posterior/{stock}.{model}.{year}.log",
    group:
        "posteriors"
    resources:
        mem_mb=growing(1500),
        runtime=growing(10),
    run:
        assessment.make(rule, wildcards, log)


rule bootstrap_batch:
    """Refit one batch of bootstrap replicates."""
    input:
        fit=rules.fit_model.output,
    output:
        directory("<steps>/bootstrap_batches/{stock}/{model}/{replicates}"),
    log:
        "<logs>/bootstrap_batch/{stock}.{model}.{replicates}.log",
    resources:
        mem_mb=growing(1000),
        runtime=growing(30),
    run:
        assessment.make(rule, wildcards, log)


rule summarise_bootstrap:
    """Join the batches."""
    input:
        fit=rules.fit_model.output,
        batches=outputs_of("bootstrap_batch", read_by="summarise_bootstrap"),
    output:
        directory("<steps>/bootstraps/{stock}/{model}"),
    log:
        "<logs>/summarise_bootstrap/{stock}.{model}.log",
    localrule: True
    run:
        assessment.make(rule, wildcards, log)
