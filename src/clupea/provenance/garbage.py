"""`clupea gc`: free what no kept run uses."""

import shutil
from collections import defaultdict
from collections.abc import Callable
from pathlib import Path
from typing import Any

from filelock import FileLock, Timeout

from clupea.errors import ClupeaError
from clupea.provenance.files import read_json, unique_name
from clupea.provenance.hashing import file_sha256
from clupea.provenance.published import RECORD, PublishedRun
from clupea.provenance.store import Store


def collect_garbage(
    run: PublishedRun, keep: int, show: Callable[[str], None], agreed: Callable[[], bool]
) -> None:
    """Keeps the last `keep` different runs of every results folder that shares the store."""
    store = run.store
    if not store.entries.is_dir():
        raise ClupeaError(f"The store {store.root} is missing.")
    with store.lock():
        _require_idle(store)
        unused = _unused(store, run, keep)
        sizes = [_size_bytes(path) for path in unused]
        for (path, what), size in zip(unused.items(), sizes, strict=True):
            show(f"{size / 1e6:8.2f} MB  {path.relative_to(store.root)}  {what}")
        if not unused:
            show("Nothing to free.")
            return
        total = f"{len(unused)} items, {sum(sizes) / 1e6:,.1f} MB"
        if not agreed():
            show(f"Would free {total}.")
            return
        for path in unused:
            _remove(store, path)
        show(f"Freed {total}.")


def _require_idle(store: Store) -> None:
    for path in store.active.glob("*.lock"):
        try:
            with FileLock(path, timeout=0):
                path.unlink()
        except Timeout:
            raise ClupeaError(f"Run {path.stem} is using the store. Wait until it ends.") from None


def _unused(store: Store, run: PublishedRun, keep: int) -> dict[Path, str]:
    records = {path: _read_record(path) for path in sorted(store.runs.glob("*.json"))}
    kept = _kept(store, records, keep) | {store.runs / f"{file_sha256(run.results / RECORD)}.json"}
    kept_records = [run.record, *(records[path] for path in kept if path in records)]
    recipes = [task["recipe"] for record in kept_records for task in record["tasks"]]
    keys = {key for record in kept_records for key in record["entry_sha256"]}
    raw = {sha256 for recipe in recipes for sha256 in recipe["raw_files"].values()}
    return (
        {path: f"run of {records[path]['published'][:19]}" for path in records if path not in kept}
        | {p: _title(store, p.name) for p in sorted(store.entries.iterdir()) if p.name not in keys}
        | {path: "raw file" for path in sorted(store.raw.iterdir()) if path.name not in raw}
        | dict.fromkeys(sorted(store.scratch.glob("*")), "unfinished work")
    )


def _read_record(path: Path) -> dict[str, Any]:
    """Without a record there is no telling what its run needs, so nothing may be freed."""
    if file_sha256(path) != path.stem:
        raise ClupeaError(f"{path} is damaged. Delete it to give up that run, and try again.")
    record: dict[str, Any] = read_json(path)
    return record


def _kept(store: Store, records: dict[Path, dict[str, Any]], keep: int) -> set[Path]:
    by_folder: dict[str, dict[str, Path]] = defaultdict(dict)
    for path in sorted(records, key=lambda path: records[path]["published"], reverse=True):
        by_folder[records[path]["results_from_store"]].setdefault(records[path]["id"], path)
    kept = {path for latest in by_folder.values() for path in list(latest.values())[:keep]}
    # A run killed as it published leaves a later record than the one that its folder shows.
    shown = (store.root / folder / RECORD for folder in by_folder)
    return kept | {store.runs / f"{file_sha256(path)}.json" for path in shown if path.is_file()}


def _title(store: Store, key: str) -> str:
    try:
        recipe = store.manifest(key)["recipe"]
        return " ".join(filter(None, (recipe["step"], recipe["stock"], recipe["model"])))
    except (OSError, ValueError, KeyError):
        return "damaged"


def _size_bytes(path: Path) -> int:
    return sum(part.lstat().st_size for part in (path, *path.rglob("*")) if not part.is_dir())


def _remove(store: Store, path: Path) -> None:
    if path.is_dir() and not path.is_symlink():
        store.scratch.mkdir(exist_ok=True)
        shutil.rmtree(path.rename(store.scratch / unique_name()))
    else:
        path.unlink()
