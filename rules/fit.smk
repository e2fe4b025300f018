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


rule fit_models:
    """Find the modes of one stock's models."""
    input:
        ancient(assessment.needs("fit_models")),
    output:
        receipt("fit_models"),
    log:
        log("fit_models"),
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
