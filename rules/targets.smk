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
