from clupea.workflow.snakefile import COMMAND, Assessment, growing, log, receipt


configfile: workflow.basedir + "/config/config.yaml"


assessment = Assessment(config, workflow)


wildcard_constraints:
    run=r"[0-9a-f-]+",
    job=r"[A-Za-z0-9_.-]+",


include: "rules/targets.smk"
include: "rules/prepare.smk"
include: "rules/fit.smk"
include: "rules/uncertainty.smk"
include: "rules/evaluate.smk"
include: "rules/results.smk"


onstart:
    assessment.start()


onsuccess:
    assessment.succeeded()


onerror:
    assessment.failed()
