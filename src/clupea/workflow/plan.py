"""A run's tasks, and the Snakemake job that each belongs to."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from clupea.provenance.task import DataSource, Recipe, Task
from clupea.provenance.versions import code_sha256, library_versions

TARGET_STAGES = {
    "validate": set(),
    "fit": {"fit"},
    "retrospective": {"fit", "retrospective"},
    "advice": {"fit", "advice"},
    "all": {"fit", "advice", "retrospective", "report"},
    "diagnostics": {"fit", "advice", "retrospective", "diagnostics", "report"},
    "simulate": {"fit", "advice", "simulate", "report"},
}


@dataclass(frozen=True)
class Cut:
    """A stock's data up to a year."""

    source: DataSource
    sha256: str


@dataclass
class Plan:
    """Tasks in an order in which they can run."""

    tasks: dict[str, Task] = field(default_factory=dict)
    jobs: dict[str, tuple[str, str]] = field(default_factory=dict)
    """By key, the rule and the name of a job. Small tasks share a job, to share its imports."""

    def add(
        self,
        step: str,
        job: tuple[str, str],
        *,
        label: str | None = None,
        detail: object = "",
        cut: Cut | None = None,
        inputs: Mapping[str, Task | None] | None = None,
        modules: Iterable[str] = (),
        **recipe: Any,
    ) -> Task:
        named = tuple(modules)
        task = Task(
            Recipe(
                step,
                data_sha256=cut.sha256 if cut else None,
                inputs={role: used.key for role, used in (inputs or {}).items() if used},
                modules=list(named),
                code_sha256=code_sha256(step, named),
                libraries=library_versions(step),
                **recipe,
            ),
            label or step,
            str(detail),
            cut.source if cut else None,
        )
        self.jobs.setdefault(task.key, job)
        return self.tasks.setdefault(task.key, task)


def batches(total: int, size: int) -> list[list[int]]:
    """Ranges with fixed edges, so that asking for more leaves the full ones as they were."""
    return [[start, min(start + size, total)] for start in range(0, total, size)]
