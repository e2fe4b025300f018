"""The rules' outputs: readable copies of store entries, under `steps/` in the results folder.

Before Snakemake looks, each is made either right or absent. It then builds the absent ones.
Steps read the store, never these.
"""

import filecmp
import os
import shutil
from collections.abc import Mapping, Sequence
from contextlib import suppress
from datetime import datetime
from pathlib import Path

from clupea.planning.plan import Job
from clupea.provenance.files import json_bytes, link_or_copy, read_json, write_atomically
from clupea.provenance.store import Store
from clupea.provenance.task import Task
from clupea.workflow.run import Run

STEPS = "steps"
_LISTING = ".outputs.json"


def arrange_outputs(run: Run, outputs: Mapping[Job, str], steps: Path, empty: bool) -> None:
    """With `empty`, a folder only stands for the output, which is all that a dry run needs."""
    store, paths = Store(run.folders.store), {job: Path(path) for job, path in outputs.items()}
    _remove_unplanned(steps, [path.relative_to(steps).as_posix() for path in paths.values()])
    made: dict[str, float] = {}
    absent = set(run.pending)
    for key, task in run.plan.tasks.items():
        # Snakemake would not rebuild a lost result if all that follows from it were there.
        if absent.intersection(task.recipe.inputs.values()):
            absent.add(key)
        # No output may look older than its inputs, which may have been mended since.
        times = [made[used] for used in task.recipe.inputs.values()]
        with suppress(OSError, ValueError):
            times.append(datetime.fromisoformat(store.manifest(key)["created"]).timestamp())
        made[key] = max(times, default=0)
    for job, path in paths.items():
        keys = run.plan.jobs[job]
        if absent.intersection(keys):
            if path.exists():
                shutil.rmtree(path)
            continue
        path.mkdir(parents=True, exist_ok=True)
        if not empty:
            fill_output(path, run.plan.tasks_of(job), store)
        for stamp in (*path.glob(".*"), path):
            os.utime(stamp, (made[max(keys, key=made.__getitem__)],) * 2)


def fill_output(path: Path, tasks: Sequence[Task], store: Store) -> None:
    """Each chain of a job has a folder of its own."""
    wanted = {
        path / (task.detail.split()[-1] if len(tasks) > 1 else "") / name: store.path(task.key)
        / name
        for task in tasks
        for name in ("manifest.json", *store.manifest(task.key)["outputs"])
    }
    found = {file for file in path.rglob("[!.]*") if file.is_file()}
    if found != wanted.keys() or not all(map(_same, wanted.items())):
        shutil.rmtree(path, ignore_errors=True)
        for file, stored in wanted.items():
            link_or_copy(stored, file)


def _same(files: tuple[Path, Path]) -> bool:
    return files[0].samefile(files[1]) or filecmp.cmp(*files, shallow=False)


def _remove_unplanned(steps: Path, planned: list[str]) -> None:
    with suppress(OSError, ValueError):
        for name in set(read_json(steps / _LISTING)).difference(planned):
            if steps.resolve() in (steps / name).resolve().parents:
                shutil.rmtree(steps / name, ignore_errors=True)
                with suppress(OSError):
                    os.removedirs((steps / name).parent)
    write_atomically(steps / _LISTING, json_bytes(planned))
