"""Writing files so that a reader sees the old content or the new, never a part."""

import json
import os
import shutil
import uuid
from pathlib import Path
from typing import Any

from clupea.errors import ClupeaError


def unique_name() -> str:
    return uuid.uuid4().hex[:12]


def write_atomically(path: Path, content: bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f".{path.name}.{unique_name()}")
    try:
        partial.write_bytes(content)
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)


def link_or_copy(source: Path, copy: Path) -> None:
    """A hard link is a plain file that takes no space, where the disk has such things."""
    copy.parent.mkdir(parents=True, exist_ok=True)
    try:
        copy.hardlink_to(source.resolve())
    except (OSError, NotImplementedError):
        shutil.copyfile(source, copy)


def relative_path(path: Path, start: Path) -> str:
    """There is no way from one Windows drive to another."""
    return Path(os.path.relpath(path, start) if path.drive == start.drive else path).as_posix()


def json_bytes(value: Any) -> bytes:
    return json.dumps(value, indent=1).encode() + b"\n"


def read_json(path: Path) -> Any:
    return json.loads(path.read_bytes())


def require_format(found: Any, supported: int, what: Path) -> None:
    if found != supported:
        raise ClupeaError(
            f"{what} has format version {found}, and this clupea reads version {supported}. "
            "Upgrade clupea, or use another folder."
        )


def flush_folder(folder: Path) -> None:
    """Put the files on the disk before a rename makes them visible."""
    for path in folder.rglob("*"):
        if path.is_file():
            with path.open("rb+") as file:  # Windows flushes only what is open for writing
                os.fsync(file)
