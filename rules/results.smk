rule tabulate_stock:
    """Work out one stock's advice, projections, reference points and other tables."""
    input:
        ancient(assessment.needs("tabulate_stock")),
    output:
        receipt("tabulate_stock"),
    log:
        log("tabulate_stock"),
    localrule: True
    shell:
        COMMAND


rule draw_figures:
    """Draw one stock's figures."""
    input:
        ancient(assessment.needs("draw_figures")),
    output:
        receipt("draw_figures"),
    log:
        log("draw_figures"),
    resources:
        mem_mb=growing(1000),
        runtime=growing(15),
    shell:
        COMMAND


rule build_tables:
    """Join the stocks' rows into the result tables, and build clupea.duckdb."""
    input:
        ancient(assessment.needs("build_tables")),
    output:
        receipt("build_tables"),
    log:
        log("build_tables"),
    localrule: True
    shell:
        COMMAND


rule write_report:
    """Write report.html and the workbook."""
    input:
        ancient(assessment.needs("write_report")),
    output:
        receipt("write_report"),
    log:
        log("write_report"),
    resources:
        mem_mb=growing(2000),
        runtime=growing(30),
    shell:
        COMMAND


rule publish_results:
    """Replace the files in the results folder, all at once."""
    input:
        ancient(assessment.needs("publish_results")),
    output:
        receipt("publish_results"),
    log:
        log("publish_results"),
    localrule: True
    shell:
        COMMAND
