"""The code and the libraries behind each step, as they enter its key."""

import platform
from collections.abc import Sequence
from functools import cache
from importlib.metadata import version

from clupea.provenance.hashing import file_sha256, value_sha256
from clupea.resources import PACKAGE, SCHEMAS
from clupea.source_digest import source_digests

NUMERICAL_LIBRARIES = ("numpy", "numba", "llvmlite", "scipy")
_READERS = ("great-expectations", "python-calamine")
_LIBRARIES = {
    "prepare": ("pandas", "pyarrow", *_READERS),
    "chain": ("emcee",),
    "posterior": ("arviz-stats",),
    "tables": ("pandas", "pyarrow"),
    "figures": ("pandas", "matplotlib"),
    "report": ("pandas", "matplotlib", "jinja2", "openpyxl"),
    "database": ("pyarrow", "duckdb"),
}
# Folders whose files, other than Python's, a step reads.
_RESOURCES = {
    "prepare": (SCHEMAS, PACKAGE / "validation"),
    "figures": (PACKAGE / "report",),
    "report": (PACKAGE / "report",),
}
_NOT_RESOURCES = (".py", ".pyc", "config.schema.json")


@cache
def library_versions(step: str) -> dict[str, str]:
    names = (*NUMERICAL_LIBRARIES, *_LIBRARIES.get(step, ()))
    python = ".".join(platform.python_version_tuple()[:2])
    return {"python": python} | {name: _installed(name) for name in names}


def code_digests(step: str, modules: Sequence[str] = ()) -> dict[str, str]:
    """SHA-256 of a step's modules and resources. `modules` are those that it loads by name."""
    return source_digests(f"clupea.steps.{step}", *modules) | _resource_digests(step)


@cache
def code_sha256(step: str, modules: tuple[str, ...] = ()) -> str:
    return value_sha256(code_digests(step, modules))


@cache
def _installed(name: str) -> str:
    return version(name)


@cache
def _resource_digests(step: str) -> dict[str, str]:
    return {
        path.relative_to(folder.parent).as_posix(): file_sha256(path)
        for folder in _RESOURCES.get(step, ())
        for path in sorted(folder.rglob("*"))
        if path.is_file() and not path.name.endswith(_NOT_RESOURCES)
    }
