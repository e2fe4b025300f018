"""The command that every Snakemake job runs: `python -m clupea.workflow.job RECEIPT`.

The job's orders lie beside its receipt. Users' paths and stock names travel in that file, never
through Snakemake's patterns or a shell.
"""

import gc
import os
import sys
from pathlib import Path
from typing import Any

from clupea.errors import ClupeaError
from clupea.workflow.environment import disk_is_full, explain_os_error, limit_threads


def main(receipt: Path) -> int:
    limit_threads()
    gc.set_threshold(200_000)  # importing and compiling make many objects and little garbage
    from clupea.provenance.files import read_json

    try:
        _carry_out(read_json(receipt.with_suffix(".json")))
        receipt.touch()
    except ClupeaError as error:
        print(error)
        return 1
    except Exception as error:
        if not isinstance(error, OSError) and not disk_is_full(error):
            raise
        print(explain_os_error(error))
        return 1
    return 0


def _carry_out(orders: dict[str, Any]) -> None:
    from clupea.provenance.store import Store
    from clupea.provenance.task import Task

    store = Store(Path(orders["store"]))
    if orders["action"] == "publish":
        from clupea.workflow.publish import publish

        publish(store, Path(orders["results"]), orders["record"])
        return

    from clupea.workflow.execution import compute_and_store, warm_up

    tasks = [Task.from_json(saved) for saved in orders["tasks"]]
    if orders["action"] == "compile":
        any(warm_up(task, store) for task in tasks)
        return
    warmed = set()
    for task in tasks:
        # A retried job, or another run on the same store, may have got there already.
        if store.faults(task.key):
            print("Computing", task.title, task.key, flush=True)
            if (kind := (task.recipe.step, task.recipe.model)) not in warmed and warm_up(
                task, store
            ):
                warmed.add(kind)
            compute_and_store(task, store)


if __name__ == "__main__":
    status = main(Path(sys.argv[1]))
    sys.stdout.flush()
    os._exit(status)  # everything is written; tearing down numba and pandas takes 0.3 s
