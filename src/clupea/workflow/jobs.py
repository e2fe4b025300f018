"""The Snakemake jobs for the tasks that the store lacks.

A job's output is an empty receipt, named by the run and by the content keys of its tasks. Store
entries are never Snakemake's outputs: it deletes those before a job and after a failure, which
would take a finished result from another run that shares the store.
"""

from collections import defaultdict
from dataclasses import asdict, dataclass, field
from typing import Any

from clupea.models.registry import MODELS
from clupea.provenance.hashing import value_sha256
from clupea.provenance.task import Task
from clupea.workflow.plan import Plan


@dataclass
class PlannedJob:
    rule: str
    name: str
    orders: dict[str, Any]
    needs: list["PlannedJob"] = field(default_factory=list)

    @property
    def stem(self) -> str:
        return f"{self.rule}/{self.name}"


def task_job(rule: str, name: str, tasks: list[Task], action: str = "compute") -> PlannedJob:
    keys = [task.key for task in tasks]
    content_key = keys[0] if len(keys) == 1 else value_sha256(keys)
    orders = {"action": action, "tasks": [asdict(task) for task in tasks]}
    return PlannedJob(rule, f"{name}.{content_key[:12]}", orders)


def jobs_for(plan: Plan, pending: list[Task]) -> list[PlannedJob]:
    grouped = defaultdict(list)
    for task in pending:
        grouped[plan.jobs[task.key]].append(task)
    jobs = {group: task_job(*group, tasks) for group, tasks in grouped.items()}
    compilers = _compile_jobs(pending)
    for group, tasks in grouped.items():
        keys = {key for task in tasks for key in task.recipe.inputs.values()}
        groups = {plan.jobs[key] for key in keys} & jobs.keys() - {group}
        modules = {module for task in tasks for module in task.recipe.modules} & compilers.keys()
        jobs[group].needs = [jobs[g] for g in sorted(groups)] + [
            compilers[m] for m in sorted(modules)
        ]
    return [*compilers.values(), *jobs.values()]


def _compile_jobs(pending: list[Task]) -> dict[str, PlannedJob]:
    """One job a model, ahead of all that use it, so that its kernels are compiled once."""
    compilers = {}
    for entry in MODELS.values():
        users = [task for task in pending if entry.module in task.recipe.modules]
        if users and entry.uncertainty != "none":
            # A chain needs the most kernels. Other stocks stand by in case one cannot be fitted.
            users.sort(key=lambda task: task.recipe.step == "chain")
            examples = list({task.recipe.stock: task for task in users}.values())
            compilers[entry.module] = task_job("compile_kernels", entry.folder, examples, "compile")
    return compilers
