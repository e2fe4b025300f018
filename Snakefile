from clupea.workflow.snakefile import COMMAND, Assessment, growing, log, receipt


configfile: workflow.basedir + "/config/config.yaml"


assessment = Assessment(workflow)


wildcard_constraints:
    run=r"[0-9a-f-]+",
    job=r"[A-Za-z0-9_.-]+",


rule all:
    """Advice, retrospectives, the comparison of models, and the report."""
    input:
        assessment.results(checkpoints),
    default_target: True


rule validate:
    """Check the input files, and write them as tidy tables."""
    input:
        assessment.results(checkpoints),


rule fit:
    """Modes only."""
    input:
        assessment.results(checkpoints),


rule retrospective:
    """Modes and their peels."""
    input:
        assessment.results(checkpoints),


rule advice:
    """Posteriors, advice, decision tables and reference points."""
    input:
        assessment.results(checkpoints),


rule diagnostics:
    """Everything in `all`, with jitter, profiles, sensitivity cases and the self-test."""
    input:
        assessment.results(checkpoints),


rule simulate:
    """Advice, and the closed-loop evaluation of management procedures."""
    input:
        assessment.results(checkpoints),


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
