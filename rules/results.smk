# The rules whose outputs hold rows of the result tables.
WITH_ROWS = (
    "tabulate_estimates",
    "find_residuals",
    "summarise_posterior",
    "summarise_bootstrap",
    "project_catches",
    "find_reference_points",
    "pool_ensemble",
    "give_advice",
    "summarise_bridge",
    "summarise_influence",
    "summarise_retrospective",
    "jitter_starts",
    "profile_likelihood",
    "summarise_diagnostics",
    "summarise_closed_loop",
)


rule build_tables:
    """Join the stocks' rows into the result tables, and place each caveat in the raw files."""
    input:
        prepared=rules.prepare_data.output,
        rows=outputs_of(*WITH_ROWS, read_by="build_tables"),
    output:
        report(
            directory("<steps>/tables"),
            patterns=["{name}.csv"],
            category="Tables",
        ),
    log:
        "<logs>/build_tables/all.log",
    localrule: True
    run:
        assessment.make(rule, wildcards, log)


rule build_database:
    """Put every input and result table, and the lineage of every step, in clupea.duckdb."""
    input:
        prepared=rules.prepare_data.output,
        tables=outputs_of("build_tables", read_by="build_database"),
    output:
        directory("<steps>/database"),
    log:
        "<logs>/build_database/all.log",
    localrule: True
    run:
        assessment.make(rule, wildcards, log)


rule draw_figures:
    """Draw one stock's figures."""
    input:
        data=DATA,
        rows=outputs_of(*WITH_ROWS, read_by="draw_figures"),
    output:
        report(
            directory("<steps>/figures/{stock}"),
            patterns=["figures/{folder}/{name}.svg"],
            category="Figures",
            subcategory="{stock}",
        ),
    log:
        "<logs>/draw_figures/{stock}.log",
    group:
        "figures"
    resources:
        mem_mb=growing(1000),
        runtime=growing(10),
    run:
        assessment.make(rule, wildcards, log)


rule write_report:
    """Write report.html, the draft advice.docx and the workbook."""
    input:
        prepared=rules.prepare_data.output,
        tables=rules.build_tables.output,
        figures=outputs_of("draw_figures", read_by="write_report"),
    output:
        directory("<steps>/report"),
    log:
        "<logs>/write_report/all.log",
    resources:
        mem_mb=growing(2000),
        runtime=growing(30),
    run:
        assessment.make(rule, wildcards, log)


rule publish_results:
    """Replace the files in the results folder, as one set."""
    input:
        assessment.all_outputs_of(
            "prepare_data",
            "export_iscam",
            "build_tables",
            "build_database",
            "draw_figures",
            "write_report",
        ),
    output:
        "<steps>/published",
    log:
        "<logs>/publish_results/all.log",
    localrule: True
    run:
        assessment.publish(log)


rule result_file:
    """Any published file, such as results/advice.csv."""
    input:
        rules.publish_results.output,
    output:
        update("<results_prefix>{file}"),
    log:
        "<logs>/result_file/{file}.txt",
    wildcard_constraints:
        file=RESULT_FILES,
    localrule: True
    run:
        assessment.require(output[0])
