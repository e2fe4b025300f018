"""`clupea audit`: is everything still as it was published?"""

from clupea.provenance.hashing import file_sha256, is_litter
from clupea.provenance.published import RECORD, PublishedRun, published_sha256
from clupea.provenance.store import compare_files


def audit_run(run: PublishedRun) -> list[str]:
    """A line for each file that is altered, missing or not clupea's."""
    store = run.store
    if not store.entries.is_dir():
        return [f"The store {store.root} is missing. If it was moved, name it with --store."]
    twin = store.runs / f"{file_sha256(run.results / RECORD)}.json"
    if not twin.is_file() or file_sha256(twin) != twin.stem:
        return [f"{run.results / RECORD} is altered, or the store no longer keeps its run."]
    faults = [
        f"{run.results}/{f}"
        for f in compare_files(run.record["files"], published_sha256(run.results))
    ]
    for task in run.tasks:
        found = store.faults(task.key)
        if not found and store.content_sha256(task.key) != run.record["entry_sha256"][task.key]:
            found = ["differs from the entry that was published"]
        faults += [f"{store.path(task.key)} ({task.title}): {fault}" for fault in found]
        faults += [
            f"{store.raw / sha256} (the copy of {name}) is altered or missing"
            for name, sha256 in task.recipe.raw_files.items()
            if not store.has_raw(sha256)
        ]
    return faults + _rest_of_store(run)


def _rest_of_store(run: PublishedRun) -> list[str]:
    """What earlier runs, and others that share the store, may still need."""
    store, own_raw = run.store, run.tasks[0].recipe.raw_files.values()
    others = [
        path for path in store.entries.iterdir() if path.name not in run.record["entry_sha256"]
    ]
    faults = [
        f"{path}: {fault}"
        for path in sorted(others)
        if not is_litter(path)
        for fault in store.faults(path.name)
    ]
    named_by_hash = sorted([*store.raw.iterdir(), *store.runs.glob("*.json")])
    faults += [
        f"{path} is altered"
        for path in named_by_hash
        if path.name not in own_raw and not is_litter(path) and file_sha256(path) != path.stem
    ]
    return [f"{fault} (not used by this run; it can be deleted)" for fault in faults]


def audited_summary(run: PublishedRun, recomputed: bool) -> str:
    tasks = run.tasks
    counts = (
        f"{len(run.record['files'])} published files, {len(tasks)} stored results and "
        f"{len(tasks[0].recipe.raw_files)} raw files"
    )
    return f"{counts} are intact." + (" Recomputing gave the same bytes." if recomputed else "")
