checkpoint prepare_data:
    """Read and validate the raw files. The later jobs are planned from what it finds."""
    output:
        receipt("prepare_data"),
    log:
        log("prepare_data"),
    resources:
        mem_mb=growing(3000),
        runtime=growing(20),
    shell:
        COMMAND
