"""Find the row that is a table's header, and which table it is."""

import re
from collections.abc import Iterable, Sequence
from itertools import zip_longest
from pathlib import PurePosixPath
from typing import Any

from clupea.ingest.headers import Header, match_columns
from clupea.ingest.marks import cell_text, is_number
from clupea.ingest.schema import load_schemas
from clupea.ingest.units import words_of
from clupea.ingest.wide import wide_headers

HEADER_SEARCH_ROWS = 100
# With this many of a table's columns, a file is taken to be that table with some missing.
_TELLING_COLUMNS = 4
_MOST_COLUMNS = 1_000
# In this order, since "weight at age" is no age table and "spawn on kelp" no index.
_HINTS = {
    "weight_at_age": {"weight", "weights", "poids", "waa"},
    "spawn_on_kelp": {"kelp", "sok", "varech"},
    "age_composition": {"age", "ages", "biosamples"},
    "spawn_index": {"spawn", "spawns", "index", "indices", "indice", "frai"},
    "catch": {"catch", "catches", "landings", "harvest", "prises", "captures", "debarquements"},
}


def table_named(name: str) -> str | None:
    """The table that a name such as `catch_2010.csv` or `catch/2011.xlsx` points to."""
    path = PurePosixPath(name)
    for part in (path.stem, *reversed(path.parts[:-1])):
        words = re.sub(r"[\W_]+", "_", part.casefold()) + "_"
        named = [table for table in load_schemas() if words.startswith(f"{table}_")]
        if named:
            return max(named, key=len)
    return None


def table_hinted(texts: Iterable[str]) -> str | None:
    """The summary table that the first telling one of these names or titles speaks of."""
    for text in texts:
        words = set(words_of(text[:1000]))
        if hinted := next((table for table, own in _HINTS.items() if own & words), None):
            return hinted
    return None


def find_header(rows: Iterable[Sequence[Any]], names: Sequence[str]) -> tuple[int, Header] | None:
    """The first row that is a whole header, else the nearest to one, with its position.

    `names` are those of the worksheet, if any, and the file."""
    texts = [[cell_text(cell) for cell in row[:_MOST_COLUMNS]] for row in rows]
    nearest = None
    for position, cells in enumerate(texts):
        above = texts[position - 1] if position else []
        titles = [" ".join(row) for row in reversed(texts[max(0, position - 5) : position])]
        # A header in two rows: `Age` over `2, 3, 4`, with `Stock` and `Year` in the upper one.
        stacked = [own or upper for own, upper in zip_longest(cells, above, fillvalue="")]
        for row in [cells, stacked] if stacked != cells and any(cells) else [cells]:
            header = best_header(row, names, titles, texts[position + 1 : position + 21])
            if header is not None and not header.missing:
                return position, header
            if header is not None and (nearest is None or header.matched > nearest[1].matched):
                nearest = position, header
    return nearest


def best_header(
    cells: list[str],
    names: Sequence[str],
    titles: Sequence[str] = (),
    below: Sequence[Sequence[str]] = (),
) -> Header | None:
    if sum(map(bool, cells)) < 2 or all(is_number(cell) for cell in cells if cell):
        return None
    named = next(filter(None, map(table_named, names)), None)
    headers = [match_columns(schema, cells) for schema in load_schemas().values()]
    if not any(header.found for header in headers):
        return None
    parts = [part for name in names for part in reversed(PurePosixPath(name).parts)]
    hinted = table_hinted([*titles, *parts])
    likely = [
        header
        for header in (*headers, *wide_headers(cells, below, named, hinted))
        if not header.missing
        or (header.schema.name == named and header.matched >= 2)
        or (
            header.matched >= _TELLING_COLUMNS
            and header.matched >= 2 * len(header.missing) + (header.schema.group == "survey")
            and not header.across
        )
    ]
    return max(
        likely,
        key=lambda header: (
            2 * header.matched - len(header.missing),
            header.schema.name == named,
            not header.missing,
            not header.across,
            header.schema.name == hinted,
            header.schema.group == "summary",
        ),
        default=None,
    )
