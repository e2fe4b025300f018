"""The code and the libraries behind each step, as they enter its key."""

import platform
from collections.abc import Iterable
from functools import cache
from importlib.metadata import version

from clupea.provenance.hashing import file_sha256, value_sha256
from clupea.resources import PACKAGE, SCHEMAS
from clupea.source_digest import source_digests

NUMERICAL_LIBRARIES = ("numpy", "numba", "llvmlite", "scipy")
# The folders whose files, other than Python's, a module reads.
_RESOURCES = {
    "clupea.ingest.schema": (SCHEMAS, "*"),
    "clupea.ingest.wording": (PACKAGE / "report", "*-inputs.toml"),
    "clupea.validation.listing": (PACKAGE / "validation", "*"),
    "clupea.report.words": (PACKAGE / "report", "*"),
}
_NOT_RESOURCES = (".py", ".pyc", "config.schema.json")
_installed = cache(version)


def library_versions(libraries: Iterable[str]) -> dict[str, str]:
    """Of Python, the numerical libraries, and those named."""
    names = (name for name in (*NUMERICAL_LIBRARIES, *libraries) if name != "python")
    python = ".".join(platform.python_version_tuple()[:2])
    return {"python": python} | {name: _installed(name) for name in names}


@cache
def code_digests(*modules: str) -> dict[str, str]:
    """SHA-256 of the modules, of all that they import, and of the files that those read."""
    sources = source_digests(*modules)
    return sources | {
        path.relative_to(folder.parent).as_posix(): file_sha256(path)
        for reader, (folder, pattern) in _RESOURCES.items()
        if reader in sources
        for path in sorted(folder.rglob(pattern))
        if path.is_file() and not path.name.endswith(_NOT_RESOURCES)
    }


@cache
def code_sha256(*modules: str) -> str:
    return value_sha256(code_digests(*modules))
