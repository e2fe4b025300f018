"""`clupea audit --recompute`: run every step again from its stored inputs, and compare."""

import tempfile
from pathlib import Path

from rich.console import Console
from rich.progress import track

from clupea.config.files import configured_values
from clupea.config.own_models import own_models
from clupea.errors import ClupeaError
from clupea.models.registry import MODELS
from clupea.provenance.hashing import file_sha256
from clupea.provenance.published import PublishedRun
from clupea.provenance.store import compare_files
from clupea.workflow.compute import compute, recipe_of, runs_as_planned

# Their containers hold times or free space; what goes into them is compared as Parquet.
NOT_REPRODUCIBLE = ("clupea.duckdb", "results.xlsx")


def recompute_run(run: PublishedRun, configfile: Path | None = None) -> list[str]:
    """Reads the raw files from the store, so it works after the originals have changed."""
    if not run.tasks[0].recipe.modules:
        raise ClupeaError(
            f"The files are intact, but only clupea {run.record['version']}, which made them, can "
            "recompute them. To see what this release makes of the data, use `run` and `diff`."
        )
    _require_known_code(run, configfile)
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


def _require_known_code(run: PublishedRun, configfile: Path | None) -> None:
    """Results may come from anyone, so they run no code but clupea's and what this config names."""
    used = [source for task in run.tasks for source in recipe_of(task).models()]
    known = list(MODELS.values())
    if any(source.files for source in used):
        values = configured_values(Path.cwd(), configfile)
        installed = {"models": sorted({task.recipe.model for task in run.tasks})}
        known += own_models(values | installed, Path.cwd(), run.results, run.store.root).values()
    trusted = [(e.address, {name: file_sha256(p) for name, p in e.files.items()}) for e in known]
    for source in used:
        if (source.address, source.files) not in trusted:
            copies = (
                f" {name} is kept as {run.store.raw / sha}." for name, sha in source.files.items()
            )
            raise ClupeaError(
                f"The files are intact, but the run used the model {source.address}, and stored "
                "code is never run. To recompute, install that very source, or name it under "
                f"`model_files` in config.yaml or --configfile.{''.join(copies)}"
            )
