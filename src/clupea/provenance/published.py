"""The results folder: one whole set of files, replaced by one rename.

Each set is a folder under `.published`. The names that users see are links through
`.published/current`, so a run that dies leaves the old set or the new one, and never a mixture.
"""

import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from filelock import FileLock

from clupea.errors import ClupeaError
from clupea.provenance.files import (
    flush_folder,
    link_atomically,
    read_json,
    require_format,
    unique_name,
)
from clupea.provenance.hashing import folder_sha256
from clupea.provenance.store import Store
from clupea.provenance.task import Task
from clupea.results.text_cells import read_rows

RUN_FORMAT = 1
RECORD, VALIDATION_PAGE = "run.json", "validation.html"
SETS, CURRENT, PREVIOUS = ".published", "current", "previous"
PUBLISHED_NAMES = (
    *("advice.csv", "report.html", "results.xlsx", "clupea.duckdb", "last_run.csv", RECORD),
    *("tables", "data", "figures", "iscam"),
)


@dataclass(frozen=True)
class PublishedRun:
    """A results folder and its run.json."""

    results: Path
    record: dict[str, Any]

    @classmethod
    def open(cls, results: Path) -> "PublishedRun":
        path = results / RECORD
        try:
            record = read_json(path)
            require_format(record["format"], RUN_FORMAT, path)
        except FileNotFoundError:
            raise ClupeaError(f"{results} holds no clupea results: {RECORD} is missing.") from None
        except (OSError, ValueError, KeyError, TypeError):
            raise ClupeaError(f"{path} is altered or unreadable.") from None
        return cls(results, record)

    @property
    def tasks(self) -> list[Task]:
        return [Task.from_json(saved) for saved in self.record["tasks"]]

    @property
    def store(self) -> Store:
        # `previous`, and a set's own folder, lie two levels below the results folder.
        folder = self.results.resolve()
        if folder.parent.name == SETS:
            folder = folder.parents[1]
        return Store((folder / self.record["store"]).resolve())

    def manifest(self, task: Task) -> dict[str, Any]:
        try:
            return self.store.manifest(task.key)
        except (OSError, ValueError):
            raise ClupeaError(
                f"The store {self.store.root} has lost `{task.title}`. Run again to restore it."
            ) from None

    def selected_advice(self) -> dict[str, dict[str, str]]:
        rows = read_rows(self.results / "advice.csv")
        return {row["stock"]: row for row in rows if row["selected"] == "true"}


def claim_results_folder(results: Path) -> None:
    """Refuse a folder where publishing would displace someone's files, or a later format."""
    with suppress(OSError, ValueError, KeyError, TypeError):
        require_format(read_json(results / RECORD)["format"], RUN_FORMAT, results / RECORD)
    if not (results / SETS).is_dir() and not (results / RECORD).is_file():
        for name in (*PUBLISHED_NAMES, PREVIOUS, VALIDATION_PAGE):
            if os.path.lexists(results / name):
                raise ClupeaError(
                    f"{results / name} was not written by clupea. Choose another results folder."
                )
    (results / SETS).mkdir(parents=True, exist_ok=True)


@contextmanager
def new_set(results: Path, result_id: str) -> Iterator[Path]:
    """A folder to fill. It becomes the current set if the block ends without error."""
    sets = results / SETS
    with FileLock(sets / ".lock"):
        folder = sets / f"{result_id[:12]}-{unique_name()}"
        folder.mkdir()
        try:
            yield folder
            flush_folder(folder)
            _switch(results, folder)
        finally:
            _tidy(results)


def _switch(results: Path, folder: Path) -> None:
    current = results / SETS / CURRENT
    # A copy made without links, or a file saved over a link, is set aside and never deleted.
    aside = results / f"replaced-{unique_name()}"
    for path in (current, *(results / name for name in (*PUBLISHED_NAMES, PREVIOUS))):
        if path.exists() and not path.is_symlink():
            aside.mkdir(exist_ok=True)
            path.rename(aside / path.name)
    for path in folder.iterdir():
        link_atomically(results / path.name, f"{SETS}/{CURRENT}/{path.name}")
    if current.exists() and current.readlink().name[:12] != folder.name[:12]:
        link_atomically(results / PREVIOUS, f"{SETS}/{current.readlink()}")
    link_atomically(current, folder.name)


def _tidy(results: Path) -> None:
    in_use = {(results / SETS / CURRENT).resolve(), (results / PREVIOUS).resolve()}
    for path in (results / SETS).iterdir():
        if path.is_dir() and path.name != CURRENT and path.resolve() not in in_use:
            with suppress(OSError):
                _rescue_users_files(results, path)
                shutil.rmtree(path)
    for name in PUBLISHED_NAMES:
        if not (results / name).exists():
            with suppress(OSError):
                (results / name).unlink()


def _rescue_users_files(results: Path, old_set: Path) -> None:
    """A file that was added to `tables/`, or edited there, lies inside the set."""
    try:
        published = read_json(old_set / RECORD)["files"]
    except (FileNotFoundError, ValueError, KeyError, TypeError):
        return  # a killed run's set, which nobody has seen
    aside = results / f"replaced-{unique_name()}"
    for name, sha256 in folder_sha256(old_set).items():
        if name != RECORD and published.get(name) != sha256:
            (aside / name).parent.mkdir(parents=True, exist_ok=True)
            (old_set / name).rename(aside / name)
