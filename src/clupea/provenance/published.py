"""A results folder: one whole set of plain files, and the run.json that describes it."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from clupea.errors import ClupeaError
from clupea.provenance.files import read_json, require_format
from clupea.provenance.hashing import file_sha256, folder_sha256
from clupea.provenance.store import MARKER, Store
from clupea.provenance.task import Task
from clupea.results.text_cells import read_rows

RUN_FORMAT = 1
RECORD, VALIDATION_PAGE = "run.json", "validation.html"
STAGING, PREVIOUS = ".published", "previous"
# In the order in which they are put in place: the advice, and then its record, come last.
PUBLISHED_NAMES = (
    *("data", "iscam", "tables", "figures", "clupea.duckdb", "results.xlsx", "report.html"),
    *("advice.docx", "last_run.csv", "advice.csv", RECORD),
)


@dataclass(frozen=True)
class PublishedRun:
    """A results folder and its run.json."""

    results: Path
    record: dict[str, Any]
    given_store: Path | None = None

    @classmethod
    def open(cls, results: Path, store: Path | None = None) -> "PublishedRun":
        path = results / RECORD
        try:
            record = read_json(path)
            require_format(record["format"], RUN_FORMAT, path)
        except FileNotFoundError:
            if (results / PREVIOUS / RECORD).is_file():
                raise ClupeaError(
                    f"A run was stopped as it wrote {results}. Run it again. The last whole set "
                    f"of results is in {results / PREVIOUS}."
                ) from None
            raise ClupeaError(f"{results} holds no clupea results: {RECORD} is missing.") from None
        except (OSError, ValueError, KeyError, TypeError):
            raise ClupeaError(f"{path} is altered or unreadable.") from None
        return cls(results, record, store)

    @cached_property
    def tasks(self) -> list[Task]:
        return [Task.from_json(saved) for saved in self.record["tasks"]]

    @cached_property
    def store(self) -> Store:
        """Sought from this folder, from the one whose `previous` it is, and at its old path."""
        if self.given_store:
            return Store(self.given_store.resolve())
        folder, relative = self.results.absolute(), self.record["store"]
        places = [
            folder / relative,
            folder.parent / relative,
            Path(self.record.get("store_path", "")),
        ]
        twin = f"runs/{file_sha256(folder / RECORD)}.json"
        found = [place for place in places if (place / twin).is_file()]
        found += [place for place in places if (place / MARKER).is_file()]
        return Store((found or places)[0].resolve())

    def manifest(self, task: Task) -> dict[str, Any]:
        try:
            return self.store.manifest(task.key)
        except (OSError, ValueError):
            raise ClupeaError(
                f"The store {self.store.root} has lost `{task.title}`. Run again to restore it, "
                "or name the store with --store."
            ) from None

    def entry(self, task: Task) -> Path:
        if self.store.faults(task.key):
            raise ClupeaError(
                f"`{task.title}` is damaged or missing in the store {self.store.root}."
            )
        return self.store.path(task.key)

    def selected_advice(self) -> dict[str, dict[str, str]]:
        rows = read_rows(self.results / "advice.csv")
        return {row["stock"]: row for row in rows if row["selected"] == "true"}


def published_sha256(results: Path) -> dict[str, str]:
    """Of the files that lie under the published names now, run.json aside."""
    found: dict[str, str] = {}
    for name in PUBLISHED_NAMES:
        path = results / name
        if path.is_dir():
            found |= {f"{name}/{inner}": sha256 for inner, sha256 in folder_sha256(path).items()}
        elif path.is_file() and name != RECORD:
            found[name] = file_sha256(path)
    return found
