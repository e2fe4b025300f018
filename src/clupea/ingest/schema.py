"""The input tables, as schemas/ describes them."""

import re
import unicodedata
from dataclasses import dataclass, field
from functools import cache, cached_property
from pathlib import Path
from typing import Any

import yaml

from clupea.ingest.wording import say
from clupea.resources import SCHEMAS

_UNIT_SPELLINGS = {"t": ("tonnes", "metric tonnes"), "g": ("grams",), "m": ("metres",)}


def plain(text: str) -> str:
    """Text without case, accents, spaces or punctuation."""
    return re.sub(r"[\W_]", "", unicodedata.normalize("NFKD", text)).casefold()


@dataclass(frozen=True)
class Column:
    """schemas/common/columns.yaml explains the fields."""

    name: str
    type: str
    header: str
    description: str
    aliases: list[str] = field(default_factory=list)
    unit: str = ""
    optional: bool = False
    blank: bool = False
    withheld: bool = False
    min: float | None = None
    max: float | None = None
    above: float | None = None
    usual: list[float] | None = None
    codes: dict[str, list[str]] = field(default_factory=dict)

    @property
    def numeric(self) -> bool:
        return self.whole or self.type == "number"

    @property
    def whole(self) -> bool:
        return self.type in ("year", "integer", "age", "month")

    @cached_property
    def spellings(self) -> dict[str, int]:
        """Each header that is accepted, with its rank: 0 for its own, then each alias in turn."""
        units = ("", self.unit, *_UNIT_SPELLINGS.get(self.unit, ()))
        own = [self.name] if self.name == "stock" else []
        names = list(enumerate((self.header, *own, *self.aliases)))
        return {plain(name + unit): rank for rank, name in reversed(names) for unit in units}

    @cached_property
    def _by_spelling(self) -> dict[str, str]:
        return {plain(text): code for code, more in self.codes.items() for text in (code, *more)}

    def code_of(self, text: str) -> str | None:
        return self._by_spelling.get(plain(text))

    @property
    def allowed(self) -> str:
        text = ", ".join(self.codes) or say(f"allowed.{self.type}")
        if self.above is not None:
            text = say("allowed.above", kind=text, low=self.above)
        elif self.max is not None:
            text = say("allowed.between", kind=text, low=self.min, high=self.max)
        elif self.min is not None:
            text = say("allowed.at_least", kind=text, low=self.min)
        return say("allowed.or_withheld", kind=text) if self.withheld else text


@dataclass(frozen=True)
class Schema:
    """One table. A better-ranked file replaces all rows that share its `ranked_by` values."""

    name: str
    title: str
    group: str
    description: str
    columns: dict[str, Column]
    ranked_by: list[str]
    key: list[str] = field(default_factory=list)
    any_of: list[str] = field(default_factory=list)
    parent: str | None = None
    amount: str | None = None  # the column that the table is there to give

    @cached_property
    def needs(self) -> list[list[str]]:
        """The header must have one column of each list."""
        required = [[name] for name, column in self.columns.items() if not column.optional]
        return [self.any_of, *required] if self.any_of else required

    @cached_property
    def identity(self) -> list[str]:
        """The columns of the key that no row may leave blank."""
        may_lack = {name for name, one in self.columns.items() if one.blank or one.optional}
        return [name for name in self.key if name == "year" or name not in may_lack]

    @cached_property
    def by_spelling(self) -> dict[str, tuple[str, int]]:
        """The column that each header names, and the rank of that spelling."""
        return {
            text: (name, rank)
            for name, column in self.columns.items()
            for text, rank in column.spellings.items()
        }


@cache
def load_schemas() -> dict[str, Schema]:
    common = _read(SCHEMAS / "common" / "columns.yaml")

    def resolved(entry: dict[str, Any]) -> dict[str, Any]:
        own = {key: value for key, value in entry.items() if key != "like"}
        return {**resolved(common[entry["like"]]), **own} if "like" in entry else own

    schemas = {}
    for path in sorted(SCHEMAS.glob("*.yaml")):
        table = _read(path)
        table["columns"] = {
            name: Column(name=name, **{"header": name, **resolved(entry)})
            for name, entry in table["columns"].items()
        }
        schemas[path.stem] = Schema(name=path.stem, **table)
    return schemas


def _read(path: Path) -> Any:
    loader = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
    return yaml.load(path.read_text(encoding="utf-8"), Loader=loader)
