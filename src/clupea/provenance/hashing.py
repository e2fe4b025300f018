"""SHA-256 of files and of JSON values."""

import hashlib
import json
from pathlib import Path
from typing import Any


def file_sha256(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def value_sha256(value: Any) -> str:
    """Order matters: it decides the order of rows and of models."""
    return hashlib.sha256(json.dumps(value).encode()).hexdigest()


def folder_sha256(folder: Path) -> dict[str, str]:
    """By relative name, for every file below `folder`."""
    files = (path for path in folder.rglob("*") if path.is_file() and not is_litter(path))
    names = sorted(path.relative_to(folder).parts for path in files)
    return {"/".join(parts): file_sha256(folder.joinpath(*parts)) for parts in names}


def is_litter(path: Path) -> bool:
    """What Finder, Explorer and office programs leave in any folder that they show."""
    return path.name.lower().startswith(
        (".ds_store", "._", "thumbs.db", "desktop.ini", "~$", ".~lock")
    )


def derive_seed(seed: int, *purpose: object) -> int:
    """An independent seed for one purpose, whatever else is run and in whatever order."""
    return int(value_sha256([seed, *purpose])[:13], 16)
