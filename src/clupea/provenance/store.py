"""Results named by content.

clupea-store.json      the format version
entries/<key>/         one result: its files, manifest.json and manifest.sha256
raw/<sha256>           every raw file that a run has read
runs/<sha256>.json     every published run, which is what `gc` keeps entries for
tmp/, active/          work in progress, and a lock for each live run
"""

import hashlib
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from filelock import FileLock

from clupea.errors import ClupeaError
from clupea.provenance.files import (
    json_bytes,
    read_json,
    require_format,
    unique_name,
    write_atomically,
)
from clupea.provenance.hashing import file_sha256, folder_sha256, is_litter, value_sha256

STORE_FORMAT = 1
MARKER = "clupea-store.json"
MANIFEST, MANIFEST_DIGEST = "manifest.json", "manifest.sha256"
_PARTS = ("entries", "raw", "runs", "tmp", "active")


class Store:
    def __init__(self, root: Path) -> None:
        self.root = root
        self.entries, self.raw, self.runs, self.scratch, self.active = (root / p for p in _PARTS)
        with suppress(OSError, ValueError, KeyError):  # a damaged marker is written again
            require_format(read_json(root / MARKER)["format"], STORE_FORMAT, root)

    def create(self) -> None:
        """`gc` deletes inside a store, so a folder that holds anything else never becomes one."""
        self.root.mkdir(parents=True, exist_ok=True)
        names = [
            path.name for path in self.root.iterdir() if path.name[0] != "." and not is_litter(path)
        ]
        if names and MARKER not in names and not self.entries.is_dir():
            raise ClupeaError(f"{self.root} is not empty and is not a clupea store.")
        write_atomically(self.root / MARKER, json_bytes({"format": STORE_FORMAT}))
        for part in _PARTS:
            (self.root / part).mkdir(exist_ok=True)

    def lock(self) -> FileLock:
        """Held briefly to start a run or replace an entry, and throughout by `gc`."""
        return FileLock(self.root / ".lock")

    @contextmanager
    def in_use(self, name: str) -> Iterator[None]:
        """While this lock is held, `gc` keeps away."""
        self.create()
        live = FileLock(self.active / f"{name}.lock", thread_local=False)
        with self.lock():
            live.acquire()
        try:
            yield
        finally:
            live.release()
            Path(live.lock_file).unlink(missing_ok=True)

    def path(self, key: str) -> Path:
        return self.entries / key

    def manifest(self, key: str) -> dict[str, Any]:
        manifest: dict[str, Any] = read_json(self.path(key) / MANIFEST)
        return manifest

    def content_sha256(self, key: str) -> str:
        """One hash of all an entry's files, which recomputing it reproduces."""
        manifest = self.manifest(key)
        return value_sha256([manifest["outputs"], manifest["failure"]])

    def faults(self, key: str) -> list[str]:
        """What is missing or altered in an entry, found by hashing all of it."""
        folder = self.path(key)
        if not folder.is_dir():
            return ["is missing"]
        try:
            found = folder_sha256(folder)
            found.pop(MANIFEST_DIGEST, None)
            if found.pop(MANIFEST) != (folder / MANIFEST_DIGEST).read_text():
                return [f"{MANIFEST} is altered"]
            manifest = self.manifest(key)
        except (OSError, ValueError, KeyError):
            return [f"{MANIFEST} is missing or unreadable"]
        if manifest["key"] != key:
            return [f"{MANIFEST} is that of another entry"]
        return compare_files(manifest["outputs"], found)

    @contextmanager
    def workspace(self) -> Iterator[Path]:
        folder = self.scratch / unique_name()
        folder.mkdir(parents=True)
        try:
            yield folder
        finally:
            shutil.rmtree(folder, ignore_errors=True)

    def commit(self, workspace: Path, manifest: dict[str, Any]) -> None:
        """One rename makes the entry. If another run got there first, its entry stands."""
        content = json_bytes({"format": STORE_FORMAT, **manifest})
        (workspace / MANIFEST).write_bytes(content)
        (workspace / MANIFEST_DIGEST).write_text(hashlib.sha256(content).hexdigest())
        key = manifest["key"]
        with self.lock(), self.workspace() as discarded:
            if self.path(key).exists():
                if not self.faults(key):
                    return
                self.path(key).rename(discarded / key)
            workspace.rename(self.path(key))

    def has_raw(self, sha256: str) -> bool:
        return (self.raw / sha256).is_file() and file_sha256(self.raw / sha256) == sha256

    def keep_raw(self, path: Path, sha256: str) -> None:
        if self.has_raw(sha256):
            return
        with self.workspace() as folder:
            copy = Path(shutil.copyfile(path, folder / sha256))
            if file_sha256(copy) != sha256:
                raise ClupeaError(f"{path} changed while it was being read. Run again.")
            copy.replace(self.raw / sha256)


def compare_files(recorded: dict[str, str], found: dict[str, str]) -> list[str]:
    def fault(name: str) -> str:
        if name not in recorded:
            return "was not written by clupea"
        return "is altered" if name in found else "is missing"

    names = sorted(recorded.keys() | found.keys())
    return [f"{name} {fault(name)}" for name in names if recorded.get(name) != found.get(name)]
