rule prepare_data:
    """Read and validate the raw files. The plan rests on this, so it is done before any job."""
    input:
        raw_data=ancient(assessment.raw_files),
    output:
        directory("<steps>/prepared"),
    log:
        "<logs>/prepare_data/all.log",
    localrule: True
    run:
        assessment.make(rule, wildcards, log)


# A step's key holds its own stock's values, so new prepared data alone rerun nothing.
DATA = ancient(rules.prepare_data.output)


rule export_iscam:
    """Write one stock as a model folder that iSCAM can run."""
    input:
        data=DATA,
    output:
        directory("<steps>/iscam/{stock}"),
    log:
        "<logs>/export_iscam/{stock}.log",
    localrule: True
    run:
        assessment.make(rule, wildcards, log)
