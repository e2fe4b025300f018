rule tabulate_estimates:
    """Tabulate one fit: its yearly series, its ages and its residuals."""
    input:
        fit=rules.fit_model.output,
        draws=outputs_of(
            "summarise_posterior", "summarise_bootstrap", read_by="tabulate_estimates"
        ),
    output:
        directory("<steps>/estimates/{stock}/{model}"),
    log:
        "<logs>/tabulate_estimates/{stock}.{model}.log",
    localrule: True
    run:
        assessment.make(rule, wildcards, log)


rule project_catches:
    """Work out the decision table: next year's stock under each catch option."""
    input:
        posterior=rules.summarise_posterior.output,
    output:
        directory("<steps>/projections/{stock}/{model}"),
    log:
        "<logs>/project_catches/{stock}.{model}.log",
    localrule: True
    run:
        assessment.make(rule, wildcards, log)


rule find_reference_points:
    """Work out the reference points, the stock's status and its production."""
    input:
        posterior=rules.summarise_posterior.output,
    output:
        directory("<steps>/reference_points/{stock}/{model}"),
    log:
        "<logs>/find_reference_points/{stock}.{model}.log",
    localrule: True
    run:
        assessment.make(rule, wildcards, log)


rule pool_ensemble:
    """Weigh the members of an ensemble into one status and one set of reference points."""
    input:
        posteriors=outputs_of("summarise_posterior", read_by="pool_ensemble"),
        reference_points=outputs_of("find_reference_points", read_by="pool_ensemble"),
    output:
        directory("<steps>/ensembles/{stock}/{model}"),
    log:
        "<logs>/pool_ensemble/{stock}.{model}.log",
    localrule: True
    run:
        assessment.make(rule, wildcards, log)


rule refit_without_surprises:
    """Fit the advice's models again, without each recent observation that is surprising."""
    input:
        fits=outputs_of("fit_model", read_by="refit_without_surprises"),
    output:
        directory("<steps>/surprises/{stock}"),
    log:
        "<logs>/refit_without_surprises/{stock}.log",
    group:
        "fits"
    resources:
        mem_mb=growing(1000),
        runtime=growing(5),
    run:
        assessment.make(rule, wildcards, log)


rule give_advice:
    """Apply the control rule to each model's forecast, and look for reasons to doubt it."""
    input:
        fits=outputs_of("fit_model", read_by="give_advice"),
        draws=outputs_of("summarise_posterior", "summarise_bootstrap", read_by="give_advice"),
        without_surprises=rules.refit_without_surprises.output,
    output:
        directory("<steps>/advice/{stock}"),
    log:
        "<logs>/give_advice/{stock}.log",
    localrule: True
    run:
        assessment.make(rule, wildcards, log)
