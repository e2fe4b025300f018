"""A run's plan: its tasks, each one stored result, and the Snakemake jobs that make them."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Annotated, TypeVar

from pydantic import PlainSerializer, PlainValidator

from clupea.provenance.task import DataSource, StoredRecipe, Task
from clupea.provenance.versions import code_sha256, library_versions
from clupea.recipes.base import Recipe, Ref

Made = TypeVar("Made", bound=Recipe)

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
class Job:
    rule: str
    wildcards: tuple[tuple[str, str], ...] = ()

    @classmethod
    def of(cls, rule: str, **wildcards: object) -> "Job":
        return cls(rule, tuple((name, str(wildcards[name])) for name in sorted(wildcards)))

    @classmethod
    def parse(cls, text: str) -> "Job":
        rule, *pairs = text.split()
        return cls.of(rule, **dict(pair.split("=") for pair in pairs))

    def __str__(self) -> str:
        return " ".join([self.rule, *map("=".join, self.wildcards)])


@dataclass(frozen=True)
class Subject:
    """Whose result it is, and the data that it reads: a stock's, up to a year."""

    stock: str = ""
    model: str = ""
    source: DataSource | None = None
    data_sha256: str | None = None


@dataclass
class Plan:
    tasks: dict[str, Task] = field(default_factory=dict)
    """By key, in an order in which they can run."""
    jobs: dict[Annotated[Job, PlainValidator(Job.parse), PlainSerializer(str)], list[str]] = field(
        default_factory=dict
    )
    """The keys of each job's tasks. Only chains share a job."""

    def add(
        self,
        recipe: Made,
        job: Job,
        subject: Subject | None = None,
        label: str = "",
        detail: str = "",
    ) -> Ref[Made]:
        subject = subject or Subject()
        modules = [f"clupea.steps.{recipe.rule}", *recipe.modules()]
        settings = recipe.model_dump(mode="json")
        stored = StoredRecipe(
            recipe.step,
            subject.stock,
            subject.model,
            settings,
            settings.get("seed"),
            subject.data_sha256,
            recipe.raw_files(),
            recipe.inputs(),
            modules,
            code_sha256(*modules),
            library_versions(recipe.libraries),
        )
        task = Task(stored, label or recipe.step, detail, subject.source)
        self.tasks.setdefault(task.key, task)
        if task.key not in self.jobs.setdefault(job, []):
            self.jobs[job].append(task.key)
        return Ref(task.key)

    def tasks_of(self, job: Job) -> list[Task]:
        return [self.tasks[key] for key in self.jobs[job]]


def batches(total: int, size: int) -> Iterator[tuple[tuple[int, int], str]]:
    """Ranges and their names. The edges are fixed, so asking for more leaves the full ones."""
    for start in range(0, total, size):
        end = min(start + size, total)
        yield (start, end), f"{start + 1}-{end}"
