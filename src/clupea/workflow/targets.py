"""The rules and files that a run is asked for."""

from collections.abc import Iterable, Mapping
from pathlib import PurePath

from clupea.config.parsing import suggestion
from clupea.errors import ClupeaError
from clupea.planning.plan import TARGET_STAGES, Job
from clupea.workflow.outputs import STEPS

_FILE_TARGETS = {
    "advice.csv": "advice",
    **dict.fromkeys(("data", "iscam", "validation.html"), "validate"),
}
# How the tables and the folders of steps begin that `all` does not make.
_BEYOND_ALL = {
    "diagnostics": (
        "diagnostics",
        "influence",
        "jitter",
        "profiles",
        "sensitivity",
        "self_test",
        "influence",
    ),
    "simulate": ("closed_loop",),
}


def stages_for(targets: Iterable[str], results: PurePath) -> set[str]:
    """`results` is the results folder as the rules spell it."""
    named = [_target(target, results) for target in targets] or ["all"]
    return set().union(*(TARGET_STAGES[name] for name in named))


def _target(target: str, results: PurePath) -> str:
    path = PurePath(target)
    if target in TARGET_STAGES or results not in path.parents:
        return target if target in TARGET_STAGES else "all"
    first, *rest = path.relative_to(results).parts
    if first in ("tables", STEPS) and rest:
        return next((name for name, own in _BEYOND_ALL.items() if rest[0].startswith(own)), "all")
    return _FILE_TARGETS.get(first, "all")


def check_names(named: Iterable[str], outputs: Mapping[Job, str]) -> None:
    """Snakemake would do nothing about a rule that has no job, and not say so."""
    known = [*sorted({job.rule for job in outputs}), "publish_results", *TARGET_STAGES]
    for name in named:
        if name not in known and PurePath(name).as_posix() not in outputs.values():
            raise ClupeaError(f"This run has no rule or step `{name}`. {suggestion(name, known)}")
