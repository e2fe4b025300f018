rule compile_kernels:
    """Compile one model's kernels, once, for the jobs that follow."""
    output:
        receipt("compile_kernels"),
    log:
        log("compile_kernels"),
    resources:
        mem_mb=growing(1500),
        runtime=growing(15),
    shell:
        COMMAND


rule fit_model:
    """Find the mode of one model for one stock."""
    input:
        ancient(assessment.needs("fit_model")),
    output:
        receipt("fit_model"),
    log:
        log("fit_model"),
    resources:
        mem_mb=growing(1000),
        runtime=growing(15),
    shell:
        COMMAND


rule fit_peels:
    """Fit one stock's models again with the last years taken off."""
    input:
        ancient(assessment.needs("fit_peels")),
    output:
        receipt("fit_peels"),
    log:
        log("fit_peels"),
    resources:
        mem_mb=growing(1000),
        runtime=growing(30),
    shell:
        COMMAND
