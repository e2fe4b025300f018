"""Match a row's cells to the columns of a table."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any

from clupea.ingest.marks import without_marks
from clupea.ingest.problems import Problem, error, shown
from clupea.ingest.schema import Schema, plain
from clupea.ingest.units import name_and_unit, unit_factor
from clupea.ingest.wording import say

SHAPEFILE_LETTERS = 10
_BILINGUAL = re.compile(r"(\D{3,}?)[/|\n](\D{3,})", re.S)
_GLOSS = re.compile(r"\((?:years?|yrs?|y|ans?|ann[ée]es|code|name|nom)\)$", re.I)
# A column's own header beats its aliases, in their order, and they beat what comes here.
_WITH_UNIT, _UNIT_ALONE, _CUT_SHORT = 100, 200, 300


@dataclass(frozen=True)
class Header:
    schema: Schema
    cells: list[str]
    found: dict[str, list[int]]  # the best positions, by column name
    twins: dict[int, str] = field(default_factory=dict)  # others that could be the same column
    factors: dict[int, float] = field(default_factory=dict)  # to the column's unit, by position
    across: str | None = None  # in a wide table, the column whose values are headers
    labels: Mapping[int, str] = field(default_factory=dict)  # those values, by position

    @property
    def missing(self) -> list[list[str]]:
        given = {*self.found, *((self.across, self.schema.amount) if self.across else ())}
        return [names for names in self.schema.needs if given.isdisjoint(names)]

    @property
    def matched(self) -> int:
        return len(self.schema.needs) - len(self.missing)

    @property
    def positions(self) -> dict[str, int]:
        return {name: positions[0] for name, positions in self.found.items()}

    @property
    def read(self) -> set[int]:
        return {*self.positions.values(), *self.labels}

    @property
    def amount_positions(self) -> list[int]:
        """Of the measurements, as opposed to what says whose they are."""
        columns = self.schema.columns
        own = [at for name, at in self.positions.items() if columns[name].type == "number"]
        return [*own, *self.labels]


def match_columns(schema: Schema, cells: Sequence[str]) -> Header:
    matches = {at: one for at, cell in enumerate(cells) if (one := column_of(schema, cell))}
    found: dict[str, list[int]] = {}
    twins = {}
    for position, (name, rank, _) in matches.items():
        if rank == min(other for same, other, _ in matches.values() if same == name):
            found.setdefault(name, []).append(position)
        else:
            twins[position] = name
    factors = {at: factor for at, (_, _, factor) in matches.items() if factor != 1}
    return Header(schema, list(cells), found, twins, factors)


def column_of(schema: Schema, cell: str) -> tuple[str, int, float] | None:
    """The column that a header names, how directly (0 is best), and the factor of its unit."""
    texts = readings(cell)
    for _, spelling in texts:
        if spelling in schema.by_spelling:
            return *schema.by_spelling[spelling], 1.0
    for text, _ in texts:
        for spelling, unit in name_and_unit(text):
            alone = not spelling and schema.group == "summary" and schema.name != "spawn_on_kelp"
            name, rank = schema.by_spelling.get(spelling, (None, 0))
            name = schema.amount if alone and schema.amount != "count" else name
            factor = unit_factor(unit, schema.columns[name]) if name else None
            # Tonnes alone are never the weight of a fish, nor grams a catch.
            if name and factor is not None and not (alone and (factor > 1e3 or factor < 1e-4)):
                return name, _UNIT_ALONE if alone else _WITH_UNIT + rank, factor
    if len(cell) == SHAPEFILE_LETTERS and len(start := plain(cell)) >= SHAPEFILE_LETTERS - 2:
        names = {name for text, (name, _) in schema.by_spelling.items() if text.startswith(start)}
        if len(names) == 1:
            return names.pop(), _CUT_SHORT, 1.0
    return None


@lru_cache(4096)
def readings(cell: str) -> list[tuple[str, str]]:
    """A header whole, bare of footnote marks and in each of two languages; each also `plain`."""
    if not cell or len(cell) > 200:
        return []
    bare = _GLOSS.sub("", without_marks(cell))
    halves = _BILINGUAL.fullmatch(bare)
    texts = dict.fromkeys((cell, bare, *(halves.groups() if halves else ())))
    return [(text, plain(text)) for text in texts]


def header_problems(header: Header, **where: Any) -> list[Problem]:
    schema = header.schema
    listed = ", ".join(shown(cell) for cell in header.cells[:40] if cell)
    problems = [
        error(
            "missing_column",
            say("error.missing_column", table=schema.name, header=listed),
            column=" or ".join(schema.columns[name].header for name in names),
            allowed=", ".join(column.header for column in schema.columns.values()),
            **where,
        )
        for names in header.missing
    ]
    alike = {schema.columns[name].header: positions for name, positions in header.found.items()}
    for position, label in header.labels.items():
        # Several fisheries make up the catch of the gear `other`.
        own = header.cells[position] if (schema.name, label) == ("catch", "other") else label
        alike.setdefault(f"{header.across} {own}", []).append(position)
    for name, positions in alike.items():
        # Coordinates only place a spawn on the map, and must not stop an assessment.
        if len(positions) > 1 and name not in ("Longitude", "Latitude"):
            first, second = (shown(header.cells[position]) for position in positions[:2])
            message = say("error.repeated_column", first=first, second=second)
            problems.append(error("repeated_column", message, column=name, **where))
    problems += [
        error("unknown_unit", say("error.which_ton"), column=shown(header.cells[at]), **where)
        for at, factor in header.factors.items()
        if factor != factor and at in header.read
    ]
    return problems
