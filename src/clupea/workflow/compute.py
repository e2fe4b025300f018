"""Computing tasks into folders, and committing them to the store."""

import time
from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from dataclasses import asdict
from datetime import UTC, datetime
from functools import cache
from importlib import import_module
from pathlib import Path
from pkgutil import iter_modules
from types import ModuleType
from typing import Any

from filelock import FileLock
from numpy.linalg import LinAlgError

from clupea.errors import CannotFitError, ClupeaError
from clupea.own_models.faults import blaming
from clupea.provenance.files import flush_folder
from clupea.provenance.hashing import folder_sha256
from clupea.provenance.store import Store
from clupea.provenance.task import Task
from clupea.provenance.versions import code_digests, code_sha256, library_versions
from clupea.recipes.base import Recipe
from clupea.stored.context import Context


def runs_as_planned(task: Task) -> bool:
    """Whether this process has the code and libraries that the task's key names."""
    recipe = task.recipe
    same_code = code_sha256(*recipe.modules) == recipe.code_sha256
    return same_code and library_versions(recipe.libraries) == recipe.libraries


def recipe_of(task: Task) -> Recipe:
    """By its step's name, since a stored task must not choose the module that is imported."""
    return _kinds_by_step()[task.recipe.step].model_validate(task.recipe.settings)


def compute(tasks: Sequence[Task], store: Store, outputs: Sequence[Path]) -> list[dict[str, Any]]:
    """Run one job's step, and return the manifests. A model that cannot be fitted is a result."""
    recipes = [recipe_of(task) for task in tasks]
    step, failure = _ready(f"clupea.steps.{recipes[0].rule}", store.root), None
    contexts = [_context(task, store, folder) for task, folder in zip(tasks, outputs, strict=True)]
    started = time.process_time()
    try:
        with blaming(*(source.module for source in recipes[0].models() if source.files)):
            if hasattr(step, "run_together"):
                step.run_together(recipes, contexts)
            else:
                step.run(*recipes, *contexts)
    except CannotFitError as error:
        failure = {"code": error.code, "message": str(error)}
    except LinAlgError as error:
        failure = {"code": "numerical", "message": f"the computation broke down: {error}"}
    cpu_seconds = (time.process_time() - started) / len(tasks)
    return [
        {
            "key": task.key,
            "recipe": asdict(task.recipe),
            "last_year": task.source and task.source.last_year,
            "input_sha256": {
                role: store.content_sha256(key) for role, key in task.recipe.inputs.items()
            },
            "code": code_digests(*task.recipe.modules),
            "failure": failure,
            "outputs": folder_sha256(output),
            "created": datetime.now(UTC).isoformat(timespec="seconds"),
            "cpu_seconds": round(cpu_seconds, 4),
        }
        for task, output in zip(tasks, outputs, strict=True)
    ]


def compute_and_store(tasks: Sequence[Task], store: Store) -> None:
    if not runs_as_planned(tasks[0]):
        raise ClupeaError(
            "clupea's code or libraries differ from those that planned this run. Run again, with "
            "the same environment on every node."
        )
    with ExitStack() as stack:
        workspaces = [stack.enter_context(store.workspace()) for _ in tasks]
        for workspace, manifest in zip(workspaces, compute(tasks, store, workspaces), strict=True):
            flush_folder(workspace)
            store.commit(workspace, manifest)


@cache
def _ready(module: str, store_root: Path) -> ModuleType:
    """The lock lets one process compile the kernels, and the others read them."""
    step = import_module(module)
    if hasattr(step, "warm_up"):
        with FileLock(store_root / ".warm-up.lock"):
            step.warm_up()
    return step


@cache
def _kinds_by_step() -> dict[str, type[Recipe]]:
    for module in iter_modules(import_module("clupea.recipes").__path__):
        import_module(f"clupea.recipes.{module.name}")
    return {kind.step: kind for kind in _kinds(Recipe) if "step" in vars(kind)}


def _kinds(parent: type[Recipe]) -> Iterator[type[Recipe]]:
    for kind in parent.__subclasses__():
        yield kind
        yield from _kinds(kind)


def _context(task: Task, store: Store, output: Path) -> Context:
    recipe, source = task.recipe, task.source
    failures = {key: store.manifest(key)["failure"] for key in recipe.inputs.values()}
    return Context(
        stock=recipe.stock,
        model=recipe.model,
        data_file=store.path(source.prepared) / source.file if source else Path(),
        last_year=source.last_year if source else 0,
        entries=store.entries,
        raw=store.raw,
        failures={key: CannotFitError(**failure) for key, failure in failures.items() if failure},
        output=output,
    )
