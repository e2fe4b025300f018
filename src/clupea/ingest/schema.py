"""The input tables, as schemas/ describes them."""

import re
import unicodedata
from dataclasses import dataclass, field
from functools import cache, cached_property
from pathlib import Path
from typing import Any

import yaml

from clupea.resources import SCHEMAS

_UNIT_SPELLINGS = {"t": ("tonnes", "metric tonnes"), "g": ("grams",), "m": ("metres",)}
_KINDS = {
    "stock": "a stock's code or name",
    "year": "a year or season (1988, 1987/88, 19878)",
    "integer": "a whole number",
    "number": "a number",
    "age": "a whole number",
    "month": "a month's name or number",
    "date": "a date (2009-03-04)",
    "label": "a number or name",
    "text": "any text",
}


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
    def spellings(self) -> frozenset[str]:
        units = ("", self.unit, *_UNIT_SPELLINGS.get(self.unit, ()))
        own = [self.name] if self.name == "stock" else []
        names = (self.header, *own, *self.aliases)
        return frozenset(plain(name + unit) for name in names for unit in units)

    @property
    def allowed(self) -> str:
        text = ", ".join(self.codes) or _KINDS[self.type]
        if self.above is not None:
            text += f" above {self.above}"
        elif self.max is not None:
            text += f" from {self.min} to {self.max}"
        elif self.min is not None:
            text += f", {self.min} or more"
        return text + (", or WP" if self.withheld else "")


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

    @cached_property
    def needs(self) -> list[list[str]]:
        """The header must have one column of each list."""
        required = [[name] for name, column in self.columns.items() if not column.optional]
        return [self.any_of, *required] if self.any_of else required

    @cached_property
    def by_spelling(self) -> dict[str, str]:
        return {text: name for name, column in self.columns.items() for text in column.spellings}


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
