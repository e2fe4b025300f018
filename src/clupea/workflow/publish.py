"""Copying a run's files from the store into the results folder."""

import csv
import hashlib
import shutil
from contextlib import suppress
from dataclasses import asdict
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from clupea.errors import ClupeaError
from clupea.prepare.index import page_name
from clupea.provenance.files import flush_folder, json_bytes, write_atomically
from clupea.provenance.hashing import folder_sha256
from clupea.provenance.published import (
    PUBLISHED_NAMES,
    RECORD,
    VALIDATION_PAGE,
    PublishedRun,
    published_sha256,
)
from clupea.provenance.replacing import replace_set, staging_folder
from clupea.provenance.store import Store
from clupea.results.text_cells import inert
from clupea.workflow.environment import complain
from clupea.workflow.run import Run


def is_published(run: Run) -> bool:
    with suppress(ClupeaError, KeyError):
        record = PublishedRun.open(run.folders.results).record
        same = record["id"] == run.record["id"]
        return bool(same and record["files"] == published_sha256(run.folders.results))
    return False


def publish(run: Run) -> None:
    store, results = Store(run.folders.store), run.folders.results
    manifests = {key: store.manifest(key) for key in run.plan.tasks}
    sources = {
        name: key
        for key, manifest in manifests.items()
        for name in manifest["outputs"]
        if name.split("/")[0] in PUBLISHED_NAMES
    }
    folder, computed = staging_folder(results), _computed(run)
    for name, key in sources.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(store.path(key) / name, folder / name)
    _write_last_run(folder / "last_run.csv", run, manifests, computed)
    files = folder_sha256(folder)
    for name, key in sources.items():
        if files[name] != manifests[key]["outputs"][name]:
            raise ClupeaError(f"{name} was altered in the store during this run. Run again.")
    content = json_bytes(
        run.record
        | {
            "computed": [key for key in manifests if key in computed],
            "tasks": [asdict(task) for task in run.plan.tasks.values()],
            "published": datetime.now(UTC).isoformat(),
            "entry_sha256": {key: store.content_sha256(key) for key in manifests},
            "files": files,
        }
    )
    (folder / RECORD).write_bytes(content)
    flush_folder(folder)
    write_atomically(store.runs / f"{hashlib.sha256(content).hexdigest()}.json", content)
    page = store.path(next(iter(manifests))) / page_name(run.record["config"]["language"])
    write_atomically(results / VALIDATION_PAGE, page.read_bytes())
    if aside := replace_set(results, folder):
        complain(f"Files that were edited or added among the results are kept in {aside}")


def _computed(run: Run) -> set[str]:
    """What the store lacked, and what the logs show to have been forced."""
    logs = run.logs.rglob("*.log") if run.forced else ()
    lines = (line for log in logs for line in log.read_text("utf-8", "replace").splitlines())
    forced = (line.split()[-1] for line in lines if line.startswith("Computing "))
    return {*run.record["computed"], *forced}


def _write_last_run(path: Path, run: Run, manifests: dict[str, Any], computed: set[str]) -> None:
    with path.open("w", newline="", encoding="utf-8") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(["step", "stock", "model", "status", "cpu_seconds", "detail", "key"])
        for task in run.plan.tasks.values():
            status = "computed" if task.key in computed else "reused"
            whose = (inert(task.recipe.stock), task.recipe.model)
            cpu_seconds = manifests[task.key]["cpu_seconds"]
            writer.writerow([task.label, *whose, status, cpu_seconds, inert(task.detail), task.key])
