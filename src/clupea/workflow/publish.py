"""Copying a run's files from the store into the results folder."""

import csv
import hashlib
import shutil
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from clupea.errors import ClupeaError
from clupea.provenance.files import json_bytes, write_atomically
from clupea.provenance.hashing import folder_sha256
from clupea.provenance.published import PUBLISHED_NAMES, RECORD, new_set
from clupea.provenance.store import Store
from clupea.provenance.task import Task
from clupea.results.text_cells import inert

PUBLISHING_STEPS = ("prepare", "tables", "figures", "report", "database")


def publish(store: Store, results: Path, record: dict[str, Any]) -> None:
    """`record` is run.json as planned; this adds the hashes of what is published."""
    tasks = [Task.from_json(saved) for saved in record["tasks"]]
    manifests = {task.key: store.manifest(task.key) for task in tasks}
    sources = {
        name: task.key
        for task in tasks
        if task.recipe.step in PUBLISHING_STEPS
        for name in manifests[task.key]["outputs"]
        if name.split("/")[0] in PUBLISHED_NAMES
    }
    with new_set(results, record["id"]) as folder:
        for name, key in sources.items():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(store.path(key) / name, folder / name)
        _write_last_run(folder / "last_run.csv", tasks, manifests, set(record["computed"]))
        files = folder_sha256(folder)
        for name, key in sources.items():
            if files[name] != manifests[key]["outputs"][name]:
                raise ClupeaError(f"{name} was altered in the store during this run. Run again.")
        content = json_bytes(
            record
            | {
                "published": datetime.now(UTC).isoformat(),
                "entry_sha256": {key: store.content_sha256(key) for key in manifests},
                "files": files,
            }
        )
        (folder / RECORD).write_bytes(content)
        write_atomically(store.runs / f"{hashlib.sha256(content).hexdigest()}.json", content)


def _write_last_run(
    path: Path, tasks: list[Task], manifests: dict[str, Any], computed: set[str]
) -> None:
    with path.open("w", newline="", encoding="utf-8") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(["step", "stock", "model", "status", "cpu_seconds", "detail", "key"])
        for task in tasks:
            status = "computed" if task.key in computed else "reused"
            whose = (inert(task.recipe.stock), task.recipe.model)
            cpu_seconds = manifests[task.key]["cpu_seconds"]
            writer.writerow([task.label, *whose, status, cpu_seconds, inert(task.detail), task.key])
