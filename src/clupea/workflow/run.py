"""Starting a run: read the raw files, plan every task, and take hold of the folders."""

import shutil
import tempfile
from contextlib import ExitStack, suppress
from dataclasses import dataclass
from datetime import UTC, datetime
from importlib.metadata import version
from pathlib import Path
from typing import Any

from clupea.config.files import Folders
from clupea.config.keys import Config
from clupea.config.resolve import models_of, portable_config
from clupea.config.stated import origins
from clupea.errors import ClupeaError
from clupea.ingest.folder import list_passed_over, list_raw_files
from clupea.planning.plan import Plan
from clupea.planning.results import plan_preparing, plan_results
from clupea.planning.sides import Reader
from clupea.prepare.index import Index, page_name
from clupea.provenance.files import relative_path, unique_name, write_atomically
from clupea.provenance.hashing import file_sha256, value_sha256
from clupea.provenance.published import RUN_FORMAT, VALIDATION_PAGE, PublishedRun
from clupea.provenance.replacing import claimed
from clupea.provenance.store import Store
from clupea.workflow.compute import compute_and_store
from clupea.workflow.invocation import Invocation
from clupea.workflow.pool import Pool

KEPT_LOGS = 5


@dataclass(frozen=True)
class Run:
    name: str
    folders: Folders
    plan: Plan
    pending: set[str]
    """The keys that the store still lacks."""
    forced: bool
    """Whether a job that runs computes even what the store has."""
    raw_files: list[Path]
    record: dict[str, Any]
    """run.json, but for what only publishing can tell."""

    @property
    def logs(self) -> Path:
        return self.folders.results / "logs" / self.name


def start_run(
    config: Config,
    asked: Invocation,
    folders: Folders,
    stages: set[str],
    pool: Pool,
    held: ExitStack,
) -> Run:
    """`held` keeps the locks. A run that only looks reads the raw files into a passing store."""
    written, only_looks = asked.written, asked.only_looks
    name = f"{datetime.now(UTC):%Y%m%d-%H%M%S}-{unique_name()[:6]}"
    raw_files, store = list_raw_files(folders.raw_data), Store(folders.store)
    digests = {file: file_sha256(path) for file, path in raw_files.items()}
    preparing = plan_preparing(config, digests, list_passed_over(folders.raw_data))
    (prepare,) = preparing.tasks.values()
    unread = bool(store.faults(prepare.key))
    reading, logs = store, folders.results / "logs" / name
    if not only_looks:
        held.enter_context(claimed(folders.results))
        held.enter_context(store.in_use(name))
        _make_logs(logs)
    elif unread:
        logs = Path(held.enter_context(tempfile.TemporaryDirectory()))
        reading = Store(logs / "store")
        reading.create()
    if unread or not only_looks:
        for file, sha256 in prepare.recipe.raw_files.items():
            reading.keep_raw(raw_files[file], sha256)
        for path in (path for model in models_of(config).values() for path in model.files.values()):
            reading.keep_raw(path, file_sha256(path))
    if unread:
        pool.compute([prepare], reading, logs / "reading.txt")
    prepared = reading.path(prepare.key)
    page = None if only_looks else folders.results / VALIDATION_PAGE
    _require_usable(prepared, stages, page, config.language)

    reader = Reader([reading, store], None if only_looks else store, compute_and_store, held)
    assessment = value_sha256([prepare.key, portable_config(config)])
    # Asking for less of the same assessment takes nothing out of the results folder.
    with suppress(ClupeaError, KeyError):
        published = PublishedRun.open(folders.results).record
        if published["assessment"] == assessment and (more := set(published["stages"])) - stages:
            wider = plan_results(preparing, prepared, config, written, more, folders, reader)
            stages = stages | more if value_sha256(list(wider.tasks)) == published["id"] else stages
    plan = plan_results(preparing, prepared, config, written, stages, folders, reader)
    if folders.document_template and "report" in stages and not only_looks:
        store.keep_raw(folders.document_template, file_sha256(folders.document_template))
    pending = [key for key in plan.tasks if key != prepare.key and store.faults(key)]
    record = {
        "format": RUN_FORMAT,
        "id": value_sha256(list(plan.tasks)),
        "assessment": assessment,
        "version": version("clupea"),
        "stages": sorted(stages),
        "config": portable_config(config),
        "stated_settings": {
            stock: list(origins(config, written, stock, listing.stated_settings))
            for stock, listing in Index.of(prepared).stocks.items()
            if listing.stated_settings
        },
        "raw_data": relative_path(folders.raw_data, folders.results),
        "store": relative_path(store.root, folders.results),
        "store_path": str(store.root),
        "results_from_store": relative_path(folders.results, store.root),
        "computed": [prepare.key] * unread + pending,
    }
    return Run(name, folders, plan, set(pending), asked.forced, list(raw_files.values()), record)


def _require_usable(prepared: Path, stages: set[str], page: Path | None, language: str) -> None:
    index = Index.of(prepared)
    if index.errors or (stages and index.blocks_fit):
        if page:
            write_atomically(page, (prepared / page_name(language)).read_bytes())
        problems = (prepared / "problems.txt").read_text(encoding="utf-8")
        see = f" See {page}" if page else ""
        raise ClupeaError(
            f"{problems}\nNothing was fitted, and earlier results are unchanged.{see}"
        )


def _make_logs(logs: Path) -> None:
    logs.mkdir(parents=True)
    for old in sorted(logs.parent.glob("????????-??????-??????"))[:-KEPT_LOGS]:
        shutil.rmtree(old, ignore_errors=True)
