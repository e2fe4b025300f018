rule sample_chain:
    """Draw one chain of one posterior."""
    input:
        ancient(assessment.needs("sample_chain")),
    output:
        receipt("sample_chain"),
    log:
        log("sample_chain"),
    resources:
        mem_mb=growing(1000),
        runtime=growing(60),
    shell:
        COMMAND


rule summarise_posterior:
    """Join and judge one stock's chains."""
    input:
        ancient(assessment.needs("summarise_posterior")),
    output:
        receipt("summarise_posterior"),
    log:
        log("summarise_posterior"),
    resources:
        mem_mb=growing(1500),
        runtime=growing(15),
    shell:
        COMMAND


rule bootstrap_batch:
    """Refit one batch of bootstrap replicates."""
    input:
        ancient(assessment.needs("bootstrap_batch")),
    output:
        receipt("bootstrap_batch"),
    log:
        log("bootstrap_batch"),
    resources:
        mem_mb=growing(1000),
        runtime=growing(30),
    shell:
        COMMAND
