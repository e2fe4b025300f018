"""One run, as the Snakefile sees it: which jobs are needed, and what each waits for."""

import os
import shutil
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import asdict
from datetime import UTC, datetime
from functools import cached_property
from importlib.metadata import version
from pathlib import Path
from typing import Any

from filelock import FileLock

from clupea.config.files import folders_of
from clupea.config.resolve import parse_config
from clupea.errors import ClupeaError
from clupea.ingest.folder import list_raw_files
from clupea.provenance.files import json_bytes, unique_name
from clupea.provenance.hashing import file_sha256, value_sha256
from clupea.provenance.published import RUN_FORMAT, PublishedRun, claim_results_folder
from clupea.provenance.store import Store
from clupea.provenance.task import Task
from clupea.workflow import planner
from clupea.workflow.jobs import PlannedJob, jobs_for, task_job
from clupea.workflow.plan import Plan

RUN_LINKS = Path(".snakemake/clupea")
KEPT_LOGS = 5


class Run:
    """Nothing is written before `start`, which Snakemake does not call in a dry run."""

    def __init__(self, values: Mapping[str, Any], targets: Iterable[str], base: Path) -> None:
        self.config = parse_config(values)
        self.folders = folders_of(self.config, base)
        self.store = Store(self.folders.store)
        self.id = f"{datetime.now(UTC):%Y%m%d-%H%M%S}-{unique_name()[:6]}"
        self.logs = self.folders.results / "logs" / self.id
        self.stages = planner.stages_of(targets)
        self.started = False

        self._raw_files = list_raw_files(self.folders.raw_data)
        raw_sha256 = {name: file_sha256(path) for name, path in self._raw_files.items()}
        self._plan = Plan()
        self.prepare = planner.add_prepare(self._plan, self.config, raw_sha256)
        self.prepared_folder = self.store.path(self.prepare.key)
        self.prepare_job: PlannedJob | None = None
        if self.store.faults(self.prepare.key):
            self.prepare_job = task_job("prepare_data", "all", [self.prepare])

    def start(self) -> None:
        claim_results_folder(self.folders.results)
        self.store.create()
        with self.store.lock():
            self._live = FileLock(self.store.active / f"{self.id}.lock", thread_local=False)
            self._live.acquire()
        for name, sha256 in self.prepare.recipe.raw_files.items():
            self.store.keep_raw(self._raw_files[name], sha256)
        self.logs.mkdir(parents=True)
        for old in sorted(self.logs.parent.glob("????????-??????-??????"))[:-KEPT_LOGS]:
            if not (self.store.active / f"{old.name}.lock").exists():
                shutil.rmtree(old, ignore_errors=True)
        RUN_LINKS.mkdir(parents=True, exist_ok=True)
        (RUN_LINKS / self.id).symlink_to(self.logs)
        self.started = True
        self._write_orders([self.prepare_job] if self.prepare_job else self.jobs.values())

    def finish(self) -> None:
        if self.started:
            self._live.release()
            Path(self._live.lock_file).unlink(missing_ok=True)
            (RUN_LINKS / self.id).unlink(missing_ok=True)

    @cached_property
    def data_are_usable(self) -> bool:
        return planner.data_are_usable(self.prepared_folder, self.stages)

    @cached_property
    def jobs(self) -> dict[str, PlannedJob]:
        """By stem, the last being the one that publishes. Only once the data are prepared."""
        if not self.data_are_usable:
            return {}
        assessment = value_sha256([self.prepare.key, planner.portable_config(self.config)])
        stages = self.stages | self._stages_published(assessment)
        planner.add_results(self._plan, self.config, stages, self.prepare, self.prepared_folder)
        pending = [task for task in self._plan.tasks.values() if self.store.faults(task.key)]
        jobs = jobs_for(self._plan, pending)
        record = self._record(assessment, stages, pending)
        orders = {"action": "publish", "results": str(self.folders.results), "record": record}
        jobs.append(PlannedJob("publish_results", f"all.{record['id'][:12]}", orders, list(jobs)))
        if self.started:
            self._write_orders(jobs)
        return {job.stem: job for job in jobs}

    def _stages_published(self, assessment: str) -> set[str]:
        """Asking for less of the same assessment takes nothing out of the results folder."""
        with suppress(ClupeaError, KeyError):
            published = PublishedRun.open(self.folders.results)
            if published.record["assessment"] == assessment:
                wider, stages = Plan(), set(published.record["stages"])
                planner.add_prepare(wider, self.config, self.prepare.recipe.raw_files)
                planner.add_results(wider, self.config, stages, self.prepare, self.prepared_folder)
                if list(wider.tasks) == [task.key for task in published.tasks]:
                    return stages
        return set()

    def _record(self, assessment: str, stages: set[str], pending: list[Task]) -> dict[str, Any]:
        results = self.folders.results
        computed = [self.prepare, *pending] if self.prepare_job else pending
        return {
            "format": RUN_FORMAT,
            "id": value_sha256(list(self._plan.tasks)),
            "assessment": assessment,
            "version": version("clupea"),
            "stages": sorted(stages),
            "config": planner.portable_config(self.config),
            "raw_data": os.path.relpath(self.folders.raw_data, results),
            "store": os.path.relpath(self.store.root, results),
            "results_from_store": os.path.relpath(results, self.store.root),
            "computed": [task.key for task in computed],
            "tasks": [asdict(task) for task in self._plan.tasks.values()],
        }

    def _write_orders(self, jobs: Iterable[PlannedJob]) -> None:
        for job in jobs:
            (self.logs / job.rule).mkdir(exist_ok=True)
            orders = {"store": str(self.store.root), **job.orders}
            (self.logs / f"{job.stem}.json").write_bytes(json_bytes(orders))
