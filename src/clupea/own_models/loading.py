"""Running a user's source."""

import hashlib
import sys
from collections.abc import Mapping
from functools import cache
from importlib import import_module
from pathlib import Path
from types import ModuleType

from clupea.errors import ClupeaError
from clupea.models.interface import Model


def class_at(address: str, files: Mapping[str, str], copies: Path) -> type[Model]:
    """`files` has the SHA-256 of each file that the config led to, and only those bytes are run.

    A model of one file runs from its copy, and one of an installed package from the package.
    """
    source, _, name = address.rpartition(":")
    if source.endswith(".py"):
        (sha256,) = files.values()
        module = run_source(_verified(copies / sha256, sha256), source)
    else:
        module = import_module(source)
        for file, sha256 in files.items():
            _verified(import_root(module) / file, sha256)
    found: type[Model] = getattr(module, name)
    return found


def import_root(module: ModuleType) -> Path:
    """The folder that its top package lies in."""
    path = Path(module.__file__ or "")
    return path.parents[module.__name__.count(".") + (path.stem == "__init__")]


@cache
def run_source(source: bytes, file: str) -> ModuleType:
    module = ModuleType(f"own_model_{hashlib.sha256(source).hexdigest()[:16]}")
    sys.modules[module.__name__] = module  # where dataclasses and pydantic look for its names
    exec(compile(source, file, "exec", dont_inherit=True), vars(module))
    return module


def _verified(path: Path, sha256: str) -> bytes:
    source = path.read_bytes()
    if hashlib.sha256(source).hexdigest() != sha256:
        raise ClupeaError(f"{path} is not the source that this run was planned with. Run again.")
    return source
