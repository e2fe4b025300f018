rule run_diagnostic:
    """Run one fit's jitter, profiles, sensitivity cases or a batch of its self-test."""
    input:
        ancient(assessment.needs("run_diagnostic")),
    output:
        receipt("run_diagnostic"),
    log:
        log("run_diagnostic"),
    resources:
        mem_mb=growing(1000),
        runtime=growing(60),
    shell:
        COMMAND


rule simulate_batch:
    """Run one batch of closed-loop replicates."""
    input:
        ancient(assessment.needs("simulate_batch")),
    output:
        receipt("simulate_batch"),
    log:
        log("simulate_batch"),
    resources:
        mem_mb=growing(1000),
        runtime=growing(60),
    shell:
        COMMAND
