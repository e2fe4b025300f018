"""A recipe is all that one result depends on, apart from its stock's data and the code."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import ClassVar, Generic, TypeVar

from pydantic import BaseModel, ConfigDict, JsonValue

Made = TypeVar("Made", bound="Recipe", covariant=True)


@dataclass(frozen=True)
class Ref(Generic[Made]):
    """The stored result of another recipe."""

    key: str


class Part(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True)


class Recipe(Part):
    step: ClassVar[str]
    """Its name in the store and the lineage."""
    rule: ClassVar[str]
    """The rule that makes it, and the module of `clupea.steps` that does the work."""
    libraries: ClassVar[tuple[str, ...]] = ()
    """Those that bear on the result, beside the numerical ones."""

    def inputs(self) -> dict[str, str]:
        """The key of each result that it reads, by the path of the field that holds it."""
        return {path: part.key for path, part in _parts(self) if isinstance(part, Ref)}

    def models(self) -> list["ModelSource"]:
        return [part for _, part in _parts(self) if isinstance(part, ModelSource)]

    def modules(self) -> tuple[str, ...]:
        """Those that the step loads by name."""
        return tuple(module for source in self.models() for module in source.modules)

    def raw_files(self) -> dict[str, str]:
        """The SHA-256 of each file of the user's that it reads, by name."""
        return {name: sha256 for source in self.models() for name, sha256 in source.files.items()}


class ModelSource(Part):
    """A model's code and its section of the config, whose type only the model knows."""

    address: str
    modules: tuple[str, ...]
    files: dict[str, str]
    settings: dict[str, JsonValue]

    @property
    def module(self) -> str:
        """Or the name of the user's file."""
        return self.address.rpartition(":")[0]


def _parts(value: object, path: str = "") -> Iterator[tuple[str, object]]:
    yield path, value
    inner: dict[object, object] = {}
    if isinstance(value, Part) and not isinstance(value, ModelSource):
        inner = dict(iter(value))
    elif isinstance(value, dict):
        inner = value
    elif isinstance(value, list):
        inner = dict(enumerate(value, 1))
    for name, part in inner.items():
        yield from _parts(part, f"{path}/{name}" if path else str(name))
