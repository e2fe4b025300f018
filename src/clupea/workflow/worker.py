"""A process that computes job after job, so that numba and pandas are imported once.

It reads a line of JSON for each job, and answers with a line. Users' paths and stock names
travel that way, never through a shell.
"""

import gc
import json
import os
import signal
import sys
import traceback
from pathlib import Path

from clupea.errors import ClupeaError
from clupea.source_digest import run_digested_source
from clupea.workflow.environment import disk_is_full, explain_os_error, limit_threads


def main() -> None:
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    limit_threads()
    run_digested_source()
    gc.set_threshold(200_000)  # importing and compiling make many objects and little garbage
    answers = os.fdopen(os.dup(1), "wb", buffering=0)
    for line in sys.stdin.buffer:
        answers.write(json.dumps(_carry_out(line)).encode() + b"\n")


def _carry_out(line: bytes) -> str:
    """Returns what went wrong, if anything did."""
    from clupea.provenance.store import Store
    from clupea.provenance.task import Task
    from clupea.workflow.compute import compute_and_store

    try:
        store, log, saved = json.loads(line)
        with Path(log).open("ab") as file:
            os.dup2(file.fileno(), 1)
            os.dup2(file.fileno(), 2)
        tasks = [Task.from_json(task) for task in saved]
        for task in tasks:
            print("Computing", ascii(task.title), task.key, flush=True)
        compute_and_store(tasks, Store(Path(store)))
        sys.stdout.flush()
    except ClupeaError as error:
        return str(error)
    except Exception as error:
        if isinstance(error, OSError) or disk_is_full(error):
            return explain_os_error(error)
        traceback.print_exc()
        return f"This is a fault in clupea, and the log says where: {error!r}"
    return ""


if __name__ == "__main__":
    main()
