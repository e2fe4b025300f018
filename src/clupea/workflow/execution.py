"""Computing one task into a folder, and committing it to the store."""

import os
import time
from contextlib import suppress
from dataclasses import asdict
from datetime import UTC, datetime
from importlib import import_module
from pathlib import Path
from typing import Any

from numpy.linalg import LinAlgError

from clupea.errors import CannotFitError, ClupeaError
from clupea.provenance.files import flush_folder
from clupea.provenance.hashing import folder_sha256
from clupea.provenance.store import Store
from clupea.provenance.task import Task
from clupea.provenance.versions import code_digests, code_sha256, library_versions
from clupea.steps.job import Job


def runs_as_planned(task: Task) -> bool:
    """Whether this process has the code and libraries that the task's key names."""
    recipe = task.recipe
    same_code = code_sha256(recipe.step, tuple(recipe.modules)) == recipe.code_sha256
    return same_code and library_versions(recipe.step) == recipe.libraries


def warm_up(task: Task, store: Store) -> bool:
    """Import and compile. False if the task's data cannot be fitted, so nothing was compiled."""
    step = import_module(f"clupea.steps.{task.recipe.step}")
    with suppress(CannotFitError, LinAlgError):
        getattr(step, "warm_up", lambda _: None)(_job(task, store, Path(os.devnull)))
        return True
    return False


def compute(task: Task, store: Store, output: Path) -> dict[str, Any]:
    """Run the step, and return the manifest. A model that cannot be fitted is a result too."""
    recipe = task.recipe
    step, job, failure = (
        import_module(f"clupea.steps.{recipe.step}"),
        _job(task, store, output),
        None,
    )
    started = time.process_time()
    try:
        step.run(job)
    except CannotFitError as error:
        failure = {"code": error.code, "message": str(error)}
    except LinAlgError as error:
        failure = {"code": "numerical", "message": f"the computation broke down: {error}"}
    cpu_seconds = time.process_time() - started
    return {
        "key": task.key,
        "recipe": asdict(recipe),
        "last_year": task.source and task.source.last_year,
        "input_sha256": {role: store.content_sha256(key) for role, key in recipe.inputs.items()},
        "code": code_digests(recipe.step, recipe.modules),
        "failure": failure,
        "outputs": folder_sha256(output),
        "created": datetime.now(UTC).isoformat(timespec="seconds"),
        "cpu_seconds": round(cpu_seconds, 4),
    }


def compute_and_store(task: Task, store: Store) -> None:
    if not runs_as_planned(task):
        raise ClupeaError(
            "clupea's code or libraries differ from those that planned this run. Run again, with "
            "the same environment on every node."
        )
    with store.workspace() as workspace:
        manifest = compute(task, store, workspace)
        flush_folder(workspace)
        store.commit(workspace, manifest)


def _job(task: Task, store: Store, output: Path) -> Job:
    recipe, source = task.recipe, task.source
    # A warm-up runs before the task's inputs exist.
    present = {role: key for role, key in recipe.inputs.items() if store.path(key).is_dir()}
    failures = {role: store.manifest(key)["failure"] for role, key in present.items()}
    return Job(
        stock=recipe.stock,
        model=recipe.model,
        settings=recipe.settings,
        seed=recipe.seed or 0,
        inputs={role: store.path(key) for role, key in recipe.inputs.items()},
        failures={role: failure for role, failure in failures.items() if failure},
        raw_files={name: store.raw / sha256 for name, sha256 in recipe.raw_files.items()},
        data_file=store.path(source.prepared) / source.file if source else Path(os.devnull),
        last_year=source.last_year if source else 0,
        output=output,
    )
