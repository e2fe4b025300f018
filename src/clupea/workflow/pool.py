"""The workers of one Snakemake process: as many as it runs jobs at once."""

import json
import subprocess
import sys
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import asdict
from pathlib import Path

from clupea.errors import ClupeaError
from clupea.provenance.store import Store
from clupea.provenance.task import Task


class Pool:
    def __init__(self) -> None:
        self._idle: list[subprocess.Popen[bytes]] = []
        self._all: list[subprocess.Popen[bytes]] = []
        self._start_folder = Path.cwd()

    def compute(self, tasks: Sequence[Task], store: Store, log: Path) -> None:
        try:
            worker = self._idle.pop()
        except IndexError:
            worker = self._start()
        assert worker.stdin and worker.stdout
        orders = [str(store.root), str(log.absolute()), [asdict(task) for task in tasks]]
        with suppress(OSError):
            worker.stdin.write(json.dumps(orders).encode() + b"\n")
            worker.stdin.flush()
        if not (answer := worker.stdout.readline()):
            raise ClupeaError(
                f"Its process was killed (status {worker.wait()}), most often for lack of memory."
            )
        self._idle.append(worker)
        if failure := json.loads(answer):
            raise ClupeaError(failure)

    def close(self) -> None:
        """All that they finished is stored, and tearing down numba and pandas would be slow."""
        for worker in self._all:
            worker.kill()
            with suppress(OSError):
                worker.communicate()

    def _start(self) -> "subprocess.Popen[bytes]":
        command = [sys.executable, "-P", "-m", "clupea.workflow.worker"]
        pipe = subprocess.PIPE
        worker = subprocess.Popen(command, stdin=pipe, stdout=pipe, cwd=self._start_folder)
        self._all.append(worker)
        return worker
