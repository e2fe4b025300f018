rule refit_without:
    """Fit the advice's models again, without each observation of the last five years."""
    input:
        fits=outputs_of("fit_model", read_by="refit_without"),
    output:
        directory("<steps>/influence/fits/{stock}"),
    log:
        "<logs>/refit_without/{stock}.log",
    group:
        "diagnostics"
    resources:
        mem_mb=growing(1000),
        runtime=growing(10),
    run:
        assessment.make(rule, wildcards, log)


rule summarise_influence:
    """Tabulate the forecast and the harvest without each of them."""
    input:
        refits=rules.refit_without.output,
        advice=rules.give_advice.output,
    output:
        directory("<steps>/influence/summaries/{stock}"),
    log:
        "<logs>/summarise_influence/{stock}.log",
    localrule: True
    run:
        assessment.make(rule, wildcards, log)


rule refit_mixtures:
    """Fit the mixtures of an earlier assessment's data and settings with this one's."""
    input:
        fits=outputs_of("fit_model", "fit_peel", read_by="refit_mixtures"),
    output:
        directory("<steps>/bridges/fits/{stock}"),
    log:
        "<logs>/refit_mixtures/{stock}.log",
    group:
        "fits"
    resources:
        mem_mb=growing(1000),
        runtime=growing(10),
    run:
        assessment.make(rule, wildcards, log)


rule summarise_bridge:
    """Share out the change in the advice among its causes."""
    input:
        fits=outputs_of("fit_model", "fit_peel", read_by="summarise_bridge"),
        refits=rules.refit_mixtures.output,
        advice=rules.give_advice.output,
    output:
        directory("<steps>/bridges/summaries/{stock}"),
    log:
        "<logs>/summarise_bridge/{stock}.log",
    localrule: True
    run:
        assessment.make(rule, wildcards, log)
