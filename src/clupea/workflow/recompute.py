"""`clupea audit --recompute`: run every step again from its stored inputs, and compare."""

import tempfile
from pathlib import Path

from rich.console import Console
from rich.progress import track

from clupea.errors import ClupeaError
from clupea.provenance.published import PublishedRun
from clupea.provenance.store import compare_files
from clupea.workflow.compute import compute, runs_as_planned

# Their containers hold times or free space; what goes into them is compared as Parquet.
NOT_REPRODUCIBLE = ("clupea.duckdb", "results.xlsx")


def recompute_run(run: PublishedRun) -> list[str]:
    """Reads the raw files from the store, so it works after the originals have changed."""
    if not run.tasks[0].recipe.modules:
        raise ClupeaError(
            f"The files are intact, but only clupea {run.record['version']}, which made them, can "
            "recompute them. To see what this release makes of the data, use `run` and `diff`."
        )
    store, faults, console = run.store, [], Console(stderr=True)
    quiet = not console.is_terminal
    for task in track(run.tasks, "Recomputing", console=console, transient=True, disable=quiet):
        with tempfile.TemporaryDirectory() as folder:
            (fresh,) = compute([task], store, [Path(folder)])
        stored = store.manifest(task.key)
        for name in NOT_REPRODUCIBLE:
            fresh["outputs"].pop(name, None)
            stored["outputs"].pop(name, None)
        names = [fault.split()[0] for fault in compare_files(stored["outputs"], fresh["outputs"])]
        if names or fresh["failure"] != stored["failure"]:
            cause = "" if runs_as_planned(task) else " (the code or a library has changed since)"
            what = ", ".join(names) or "outcome"
            faults.append(f"{task.title}: recomputing gives a different {what}{cause}")
    return faults
