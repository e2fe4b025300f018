"""Recognise a table by its header."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from pathlib import PurePosixPath
from typing import Any

from clupea.ingest.problems import Problem, error, shown, warning
from clupea.ingest.schema import Schema, load_schemas, plain

HEADER_SEARCH_ROWS = 100
# With this many of a table's columns, a file is taken to be that table with some missing.
_TELLING_COLUMNS = 4
_BILINGUAL = re.compile(r"(\D{3,}?)[/|\n](\D{3,})", re.S)


@dataclass(frozen=True)
class Header:
    schema: Schema
    cells: list[str]
    found: dict[str, list[int]]  # positions, by column name

    @property
    def missing(self) -> list[list[str]]:
        return [names for names in self.schema.needs if self.found.keys().isdisjoint(names)]

    @property
    def matched(self) -> int:
        return len(self.schema.needs) - len(self.missing)

    @property
    def positions(self) -> dict[str, int]:
        return {name: positions[0] for name, positions in self.found.items()}


def table_named(name: str) -> str | None:
    """The table that a name such as `catch_2010.csv` or `catch/2011.xlsx` points to."""
    path = PurePosixPath(name)
    for part in (path.stem, *reversed(path.parts[:-1])):
        words = re.sub(r"[\W_]+", "_", part.casefold()) + "_"
        named = [table for table in load_schemas() if words.startswith(f"{table}_")]
        if named:
            return max(named, key=len)
    return None


def find_header(rows: Iterable[Sequence[Any]], named: str | None) -> tuple[int, Header] | None:
    """The first row that is a whole header, else the nearest to one, with its position."""
    nearest = None
    for position, row in enumerate(rows):
        header = _best_match([str(cell).strip() for cell in row], named)
        if header is not None and not header.missing:
            return position, header
        if header is not None and (nearest is None or header.matched > nearest[1].matched):
            nearest = position, header
    return nearest


def header_problems(header: Header, **where: Any) -> list[Problem]:
    schema = header.schema
    problems = [
        error(
            "missing_column",
            f"the {schema.name} table needs this column; "
            f"the header has {', '.join(shown(cell) for cell in header.cells[:40] if cell)}",
            column=" or ".join(schema.columns[name].header for name in names),
            allowed=", ".join(column.header for column in schema.columns.values()),
            **where,
        )
        for names in header.missing
    ]
    for name, positions in header.found.items():
        if len(positions) > 1:
            both = " and ".join(shown(header.cells[position]) for position in positions)
            message = f"the columns {both} mean the same; keep one"
            problems.append(
                error("repeated_column", message, column=schema.columns[name].header, **where)
            )
    absent = {
        plain(column.header): column.header
        for name, column in schema.columns.items()
        if column.optional and name not in header.found and name != "note"
    }
    read = header.positions.values()
    for position, cell in enumerate(header.cells):
        if position not in read and (close := get_close_matches(plain(cell), absent, 1, 0.85)):
            details = {"header": shown(cell), "expected": absent[close[0]]}
            problems.append(warning("unread_column", details, **where))
    return problems


def _best_match(cells: list[str], named: str | None) -> Header | None:
    readings = [_readings(cell) for cell in cells]
    headers = [_match(schema, cells, readings) for schema in load_schemas().values()]
    likely = [
        header
        for header in headers
        if not header.missing
        or (header.schema.name == named and header.matched >= 2)
        or (header.matched >= _TELLING_COLUMNS and header.matched > 2 * len(header.missing))
    ]
    return max(
        likely,
        key=lambda header: (
            header.matched - len(header.missing),
            header.schema.name == named,
            not header.missing,
        ),
        default=None,
    )


def _readings(cell: str) -> list[str]:
    halves = _BILINGUAL.fullmatch(cell) if len(cell) < 200 else None
    return [plain(text) for text in (cell, *(halves.groups() if halves else ()))]


def _match(schema: Schema, cells: list[str], readings: list[list[str]]) -> Header:
    found: dict[str, list[int]] = {}
    for position, texts in enumerate(readings):
        for text in texts:
            if text in schema.by_spelling:
                found.setdefault(schema.by_spelling[text], []).append(position)
                break
    for name, positions in found.items():
        # Beside `stock`, a `region` column is an extra one.
        own = plain(schema.columns[name].header)
        exact = [position for position in positions if own in readings[position]]
        found[name] = exact or positions
    return Header(schema, cells, found)
