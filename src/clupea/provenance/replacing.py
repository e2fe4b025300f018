"""Replacing the set of files in a results folder, without links.

The old set is first copied whole to `previous`. Then all of it is withdrawn, its record and its
advice first, and the new set moved in, those two last. So a run that dies leaves a whole set in
one of the two places, and never files of two runs side by side.
"""

import os
import shutil
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from filelock import FileLock, Timeout

from clupea.errors import ClupeaError
from clupea.provenance.files import link_or_copy, read_json, require_format, unique_name
from clupea.provenance.published import (
    PREVIOUS,
    PUBLISHED_NAMES,
    RECORD,
    RUN_FORMAT,
    STAGING,
    VALIDATION_PAGE,
    PublishedRun,
    published_sha256,
)

_LOCK = ".lock"


@contextmanager
def claimed(results: Path) -> Iterator[None]:
    """Refuse a folder that holds someone else's files, a later format, or another live run."""
    with suppress(OSError, ValueError, KeyError, TypeError):
        require_format(read_json(results / RECORD)["format"], RUN_FORMAT, results / RECORD)
    if not (results / STAGING).is_dir() and not (results / RECORD).is_file():
        for name in (*PUBLISHED_NAMES, PREVIOUS, VALIDATION_PAGE):
            if os.path.lexists(results / name):
                raise ClupeaError(
                    f"{results / name} was not written by clupea. Choose another results folder."
                )
    (results / STAGING).mkdir(parents=True, exist_ok=True)
    try:
        lock = FileLock(results / STAGING / _LOCK, thread_local=False).acquire(timeout=0)
    except Timeout:
        raise ClupeaError(
            f"Another run is writing to {results}. Wait until it ends, or choose another folder."
        ) from None
    with lock:
        yield


def staging_folder(results: Path) -> Path:
    """An empty folder, on the same disk, for the new set."""
    folder = results / STAGING / "incoming"
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir()
    return folder


def replace_set(results: Path, incoming: Path) -> Path | None:
    """Returns the folder that now holds the files which a user had edited or added, if any."""
    new, old, found = PublishedRun.open(incoming), _opened(results), published_sha256(results)
    for name in (
        *found,
        RECORD,
        *(f"{PREVIOUS}/{n}" for n in published_sha256(results / PREVIOUS)),
    ):
        _require_closed(results / name)
    discarded = results / STAGING / unique_name()
    discarded.mkdir()
    has_links = any((results / name).is_symlink() for name in PUBLISHED_NAMES)
    if old and old.record["id"] == new.record["id"] and not has_links:
        aside = _set_edits_aside(results, [results], new)
        _mend(results, found, new)
    else:
        aside = _set_edits_aside(results, [results, results / PREVIOUS], new)
        if old:
            for name in (*found, RECORD):
                link_or_copy(results / name, discarded / "whole" / name)
            _move_all(
                [
                    (results / PREVIOUS, discarded / PREVIOUS),
                    (discarded / "whole", results / PREVIOUS),
                ]
            )
        withdrawn = [(results / name, discarded / name) for name in reversed(PUBLISHED_NAMES)]
        _move_all([*withdrawn, *((incoming / name, results / name) for name in PUBLISHED_NAMES)])
    # This also ends format 1's earlier layout, in which the published names were links into here.
    for path in (results / STAGING).iterdir():
        if path.is_symlink():
            path.unlink()
        shutil.rmtree(path, ignore_errors=True)
    return aside


def _opened(results: Path) -> PublishedRun | None:
    with suppress(ClupeaError):
        run = PublishedRun.open(results)
        return run if {"id", "files"} <= run.record.keys() else None
    return None


def _require_closed(path: Path) -> None:
    """Windows will not move a file that a program has open."""
    with suppress(FileNotFoundError), _explaining(path):
        path.replace(path)


@contextmanager
def _explaining(path: Path) -> Iterator[None]:
    try:
        yield
    except PermissionError:
        raise ClupeaError(
            f"Cannot replace {path}. If it is open in Excel or another program, close it and run "
            "again. Nothing is lost, and nothing will be computed twice."
        ) from None


def _set_edits_aside(results: Path, folders: list[Path], new: PublishedRun) -> Path | None:
    runs = filter(None, [new, _opened(results), _opened(results / PREVIOUS)])
    known = {file for run in runs for file in run.record["files"].items()}
    for earlier in results.glob("replaced-*"):
        known |= published_sha256(earlier).items()
    aside = results / f"replaced-{unique_name()}"
    for folder in folders:
        for name, sha256 in published_sha256(folder).items():
            if (name, sha256) not in known:
                known.add((name, sha256))
                copy = aside / folder.relative_to(results) / name
                copy.parent.mkdir(parents=True, exist_ok=True)
                shutil.copyfile(folder / name, copy)
    return aside if aside.exists() else None


def _mend(results: Path, found: dict[str, str], new: PublishedRun) -> None:
    """The same results again: only the run's own record, and any damage, differ."""
    files = new.record["files"]
    for name in found.keys() - files.keys():
        (results / name).unlink()
    for name in (*(name for name in files if files[name] != found.get(name)), RECORD):
        (results / name).parent.mkdir(parents=True, exist_ok=True)
        with _explaining(results / name):
            (new.results / name).replace(results / name)


def _move_all(moves: list[tuple[Path, Path]]) -> None:
    """All of those that exist, or none."""
    with ExitStack() as undo:
        for source, destination in moves:
            if os.path.lexists(source):
                with _explaining(source):
                    source.rename(destination)
                undo.callback(destination.rename, source)
        undo.pop_all()
