"""From a user's file, or an installed entry point, to a registration and its source."""

import ast
import inspect
import sys
from collections.abc import Iterator
from importlib.metadata import EntryPoint
from importlib.util import resolve_name
from pathlib import Path

from clupea import modelling
from clupea.errors import ClupeaError
from clupea.models.interface import Model
from clupea.models.registry import Registration
from clupea.own_models.faults import blaming
from clupea.own_models.loading import import_root, run_source
from clupea.settings import Settings
from clupea.source_digest import module_path

MAX_BYTES = 1_000_000
LIBRARIES = ("numpy", "scipy", "pydantic")


def from_file(name: str, path: Path) -> Registration:
    if path.suffix != ".py" or not path.is_file() or path.stat().st_size > MAX_BYTES:
        raise ClupeaError(
            f"Config: `model_files.{name}` must name a Python file (.py) of at most 1 MB. "
            f"There is none at {path}."
        )
    with blaming(path.name, otherwise=path.name):
        source = path.read_bytes()
        modules = _clupea_modules(source, path.name, package=None)
        module = run_source(source, path.name)
        classes = [
            found
            for found in vars(module).values()
            if _is_model(found) and found.__module__ == module.__name__
        ]
        last = {one for one in classes if not any(one in other.__mro__[1:] for other in classes)}
        if len(last) != 1:
            listed = ", ".join(sorted(one.__name__ for one in last)) or "none"
            raise ClupeaError(f"it must define one subclass of a model, and has {listed}")
        (model,) = last
        held_as = next(key for key, found in vars(module).items() if found is model)
        return _registration(
            model, f"{path.name}:{held_as}", {f"{path.name} ({name})": path}, modules
        )


def from_entry_point(point: EntryPoint) -> Registration:
    """Its source is its module, and every module of the same package that this leads to."""
    package = point.module.split(".")[0]
    with blaming(package, otherwise=f"The installed model `{point.name}` ({point.value})"):
        model = point.load()
        if not _is_model(model) or "." in point.attr:
            raise ClupeaError("it must be `module:Class`, with a subclass of a model")
        root = import_root(sys.modules[point.module])
        files: dict[str, Path] = {}
        modules, waiting = set(), [point.module]
        while waiting:
            for path in _files_of(waiting.pop(), root):
                if (file := path.relative_to(root).as_posix()) not in files:
                    files[file], source = path, path.read_bytes()
                    parent = ".".join(Path(file).parts[:-1])
                    modules |= _clupea_modules(source, file, package, parent)
                    waiting += [m for m, _ in _imports(source, file, parent) if _top(m) == package]
        return _registration(model, f"{point.module}:{point.attr}", files, modules)


def _registration(
    model: type[Model], address: str, files: dict[str, Path], modules: set[str]
) -> Registration:
    if inspect.isabstract(model):
        raise ClupeaError(f"{model.__name__} lacks {', '.join(sorted(model.__abstractmethods__))}")
    if not (isinstance(model.Settings, type) and issubclass(model.Settings, Settings)):
        raise ClupeaError("`Settings` must be a subclass of clupea.modelling.Settings")
    for key, field in model.Settings.model_fields.items():
        if field.is_required():
            raise ClupeaError(f"the setting `{key}` needs a default")
    model.Settings.model_validate(model.Settings().model_dump(mode="json"))
    modules |= {base.__module__ for base in model.__mro__ if _top(base.__module__) == "clupea"}
    return Registration(address, model.Settings, files=files, modules=tuple(sorted(modules)))


def _clupea_modules(source: bytes, file: str, package: str | None, parent: str = "") -> set[str]:
    """Refuses an import whose changes the model's key could not follow."""
    modules = {module for name, module in modelling.SHIPPED.items() if name.encode() in source}
    for module, line in _imports(source, file, parent):
        if _top(module) not in (*LIBRARIES, "clupea", package, *sys.stdlib_module_names):
            raise ClupeaError(
                f"{file}, line {line}: a model can import only {', '.join(LIBRARIES)}, clupea and "
                f"Python's own library, not `{module}`, since stored results would not follow its "
                "changes. A model of several files must be an installed package."
            )
        if module.startswith("clupea.") and module_path(module).is_file():
            modules.add(module)
    return modules


def _imports(source: bytes, file: str, parent: str) -> Iterator[tuple[str, int]]:
    """Every name that may be a module, with its line."""
    for node in ast.walk(ast.parse(source, file)):
        if isinstance(node, ast.Import):
            yield from ((alias.name, node.lineno) for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            module = "." * node.level + (node.module or "")
            module = resolve_name(module, parent) if parent else module
            yield module, node.lineno
            yield from ((f"{module}.{alias.name}", node.lineno) for alias in node.names)


def _files_of(module: str, root: Path) -> Iterator[Path]:
    """Its own file, and those of the packages that hold it."""
    for part in module.split("."):
        root /= part
        yield from filter(Path.is_file, (root / "__init__.py", root.with_suffix(".py")))


def _top(module: str) -> str:
    return module.split(".")[0]


def _is_model(found: object) -> bool:
    return isinstance(found, type) and issubclass(found, Model)
