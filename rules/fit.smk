rule fit_model:
    """Find the mode of one model for one stock."""
    input:
        data=DATA,
        surface_q=outputs_of("fit_model", read_by="fit_model"),
    output:
        directory("<steps>/fits/{stock}/{model}"),
    log:
        "<logs>/fit_model/{stock}.{model}.log",
    group:
        "fits"
    resources:
        mem_mb=growing(1000),
        runtime=growing(5),
    run:
        assessment.make(rule, wildcards, log)


rule fit_peel:
    """Fit it again to the data up to an earlier year."""
    input:
        data=DATA,
        surface_q=outputs_of("fit_model", read_by="fit_peel"),
    output:
        directory("<steps>/peels/{stock}/{model}/{year}"),
    log:
        "<logs>/fit_peel/{stock}.{model}.{year}.log",
    group:
        "fits"
    resources:
        mem_mb=growing(1000),
        runtime=growing(5),
    run:
        assessment.make(rule, wildcards, log)


rule fit_case:
    """Fit it again with the settings of a sensitivity case."""
    input:
        data=DATA,
        surface_q=outputs_of("fit_model", read_by="fit_case"),
    output:
        directory("<steps>/diagnostics/cases/{stock}/{model}/{case}"),
    log:
        "<logs>/fit_case/{stock}.{model}.{case}.log",
    group:
        "fits"
    resources:
        mem_mb=growing(1000),
        runtime=growing(5),
    run:
        assessment.make(rule, wildcards, log)
