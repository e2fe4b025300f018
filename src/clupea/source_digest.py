"""Digests of the source that computes something: a module and all that it imports."""

import ast
import hashlib
import marshal
import re
import sys
from collections.abc import Sequence
from functools import cache
from importlib.machinery import ModuleSpec, SourceFileLoader
from importlib.util import spec_from_file_location
from pathlib import Path
from types import CodeType, ModuleType

from clupea.disk_cache import cache_root, remembered
from clupea.resources import PACKAGE

# Matching text is far quicker than walking its tree, and a test holds the two to the same answer.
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
    return {name: meaning_sha256(_source(name)) for name in modules_behind(*modules)}


@cache
def meaning_sha256(source: bytes) -> str:
    """Of Python source, whatever its comments, docstrings, layout and line ends."""

    def digest() -> bytes:
        tree = ast.parse(source)
        _drop_docstrings(tree)
        return hashlib.sha256(ast.dump(tree, annotate_fields=False).encode()).digest()

    return remembered(_cached(source, _source(__name__)), digest).hex()


def _cached(*causes: bytes) -> Path:
    name = hashlib.sha256(b"\0".join([sys.version.encode(), *causes])).hexdigest()
    return cache_root() / "source" / name[:32]


def _drop_docstrings(scope: ast.Module | ast.ClassDef | ast.FunctionDef) -> None:
    scope.body = [
        line
        for line in scope.body
        if not (isinstance(line, ast.Expr) and isinstance(line.value, ast.Constant))
    ]
    for line in scope.body:
        if isinstance(line, ast.ClassDef | ast.FunctionDef):
            _drop_docstrings(line)


class _DigestedSource(SourceFileLoader):
    @classmethod
    def find_spec(
        cls, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        if not name.startswith("clupea.") or not (file := module_path(name)).is_file():
            return None
        return spec_from_file_location(name, file, loader=cls(name, str(file)))

    def get_code(self, fullname: str) -> CodeType:
        source = _source(fullname)
        path = _cached(source, repr((self.path, sys.flags.optimize)).encode())
        compiled = remembered(path, lambda: marshal.dumps(self.source_to_code(source, self.path)))
        code: CodeType = marshal.loads(compiled)
        return code


def run_digested_source() -> None:
    """From now on, import the very bytes that are digested.

    Python would run old bytecode after an edit that keeps a file's size and time stamp."""
    sys.meta_path.insert(0, _DigestedSource)
