"""Digests of the source that computes something: a module and all that it imports."""

import hashlib
import re
from functools import cache
from pathlib import Path

from clupea.resources import PACKAGE

# Matching text is far quicker than parsing it, and a test holds the two to the same answer.
_IMPORT = re.compile(
    r"^\s*from (clupea[\w.]*) import (\([^)]*\)|.*)|^\s*import (clupea[\w.]*)", re.M
)


def module_path(module: str) -> Path:
    return PACKAGE.joinpath(*module.split(".")[1:]).with_suffix(".py")


@cache
def _source(module: str) -> bytes:
    return module_path(module).read_bytes()


@cache
def direct_imports(module: str) -> frozenset[str]:
    """The package's own modules that `module` imports, at its top or inside a function."""
    named = set()
    for parent, members, plain in _IMPORT.findall(_source(module).decode()):
        named |= {plain, parent} | {f"{parent}.{name}" for name in re.findall(r"\w+", members)}
    return frozenset(name for name in named if "." in name and module_path(name).is_file())


def modules_behind(*modules: str) -> list[str]:
    found, waiting = set(modules), list(modules)
    while waiting:
        new = direct_imports(waiting.pop()) - found
        found |= new
        waiting += new
    return sorted(found)


@cache
def source_digests(*modules: str) -> dict[str, str]:
    """SHA-256 by module name, for `modules` and everything behind them."""
    return {name: hashlib.sha256(_source(name)).hexdigest() for name in modules_behind(*modules)}
