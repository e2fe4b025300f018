from clupea.workflow.snakefile import RESULT_FILES, Assessment, growing


configfile: str(Path(workflow.basedir, "config", "config.yaml"))


# Reads the raw files, and works out the key of every result. See docs/workflow.md.
assessment = Assessment(workflow.configfiles, config)
outputs_of = assessment.outputs_of


pathvars:
    results_prefix=assessment.results,
    steps=assessment.steps,
    logs=assessment.logs,


wildcard_constraints:
    stock=r"[\w-]+",
    model=r"[\w-]+",


rule all:
    """Advice, retrospectives, the comparison of models, and the report."""
    input:
        assessment.published("all"),
    default_target: True


rule validate:
    """Check the input files, and write them as tidy tables."""
    input:
        assessment.published("validate"),


rule fit:
    """Modes only."""
    input:
        assessment.published("fit"),


rule retrospective:
    """Modes and their peels."""
    input:
        assessment.published("retrospective"),


rule advice:
    """Posteriors, advice, decision tables and reference points."""
    input:
        assessment.published("advice"),


rule diagnostics:
    """Everything in `all`, with influence, jitter, profiles, sensitivity cases and the self-test."""
    input:
        assessment.published("diagnostics"),


rule simulate:
    """Advice, and the closed-loop evaluation of management procedures."""
    input:
        assessment.published("simulate"),


include: "rules/prepare.smk"
include: "rules/fit.smk"
include: "rules/uncertainty.smk"
include: "rules/advice.smk"
include: "rules/evaluate.smk"
include: "rules/explain.smk"
include: "rules/results.smk"


assessment.restore(rules)


onsuccess:
    assessment.succeeded()


onerror:
    assessment.failed()
