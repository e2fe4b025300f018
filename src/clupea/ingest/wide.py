"""Summary tables with ages, gears, stocks, years or survey methods across the top."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

from clupea.ingest.headers import Header, column_of, match_columns, readings
from clupea.ingest.marks import STATISTICS, is_total, without_marks, year_in
from clupea.ingest.schema import Schema, load_schemas, plain
from clupea.ingest.units import name_and_unit, unit_factor, words_of
from clupea.stock.names import STOCK_NAMES, stock_code

_ACROSS = ("age", "gear", "stock", "year", "method")
_AGE = re.compile(r"(\D*?)(\d{1,2})(?:\.0)? ?(\+|_?plus|p\b)?(\D*)", re.I)
_AGE_WORDS = {"age", "ages", "a", "x", "at", "yr", "yrs", "year", "years", "an", "ans", "old"}
_SHORT_FOR = {"w": "weight", "wt": "weight", "waa": "weight"}
TOTAL = "total"


def wide_headers(
    cells: Sequence[str], below: Sequence[Sequence[str]], named: str | None, hinted: str | None
) -> Iterator[Header]:
    """Each way to read the row as a wide table. `hinted` is the table that names and titles
    suggest: only they, or the values, tell weights from counts and spawn on kelp from the rest."""
    for schema in load_schemas().values():
        if schema.group != "summary" or not schema.amount:
            continue
        long = match_columns(schema, cells)
        if long.found.keys().isdisjoint(("stock", "year")):
            continue
        for across in (one for one in _ACROSS if one in schema.columns and one not in long.found):
            labels = {
                position: label
                for position, cell in enumerate(cells)
                if (label := _label(cell, across, schema))
            }
            if across == "stock" and len(labels) < 2 and named == schema.name:
                labels = dict(sorted((_own_stocks(long) | labels).items()))
            if len(labels) < 2:
                continue
            # Beside the parts, a column named for the amount is their total.
            found = dict(long.found)
            totals = found.pop(schema.amount, [])
            totals += [at for at, cell in enumerate(cells) if is_total(cell) and at not in labels]
            labels |= {at: (TOTAL, _total_factor(cells[at], schema), False) for at in totals[:1]}
            header = replace(
                long,
                found=found,
                twins={at: name for at, name in long.twins.items() if name != schema.amount},
                across=across,
                labels={at: label for at, (label, _, _) in labels.items()},
                factors={at: factor for at, (_, factor, _) in labels.items() if factor != 1},
            )
            says_so = hinted == schema.name or any(says for _, _, says in labels.values())
            if _is_meant(header, says_so, hinted, below):
                yield header


def _own_stocks(long: Header) -> dict[int, tuple[str, float, bool]]:
    """With no column for the stock or the amount, capitalised headers can only be stocks."""
    if long.missing != [["stock"], [long.schema.amount]]:
        return {}
    return {
        at: (cell, 1.0, False)
        for at, cell in enumerate(long.cells)
        if re.fullmatch(r"\w[\w .'-]*", cell) and cell[0].isupper() and not is_total(cell)
        if not any(column_of(schema, cell) for schema in load_schemas().values())
        if not STATISTICS.intersection(words_of(cell)) and not name_and_unit(cell)
    }


def _is_meant(
    header: Header, says_so: bool, hinted: str | None, below: Sequence[Sequence[str]]
) -> bool:
    name = header.schema.name
    if name == "weight_at_age" and not says_so:
        has_gear = "gear" in match_columns(load_schemas()["catch"], header.cells).found
        return header.across == "age" and not has_gear and _rises(header, below)
    if name == "age_composition":
        return says_so or hinted != "weight_at_age"
    return says_so or name != "spawn_on_kelp"


def _rises(header: Header, below: Sequence[Sequence[str]]) -> bool:
    """Fish grow, while their numbers fall with age."""
    ages = [(int(text.rstrip("+")), at) for at, text in header.labels.items() if text != TOTAL]
    steps = []
    for row in below:
        wholes = [re.match(r"\d+", row[at]) for _, at in sorted(ages) if at < len(row)]
        steps += [b > a for a, b in pairwise(int(whole[0][:9]) for whole in wholes if whole)]
    return len(steps) > 1 and sum(steps) >= 0.8 * len(steps)


def _label(cell: str, across: str, schema: Schema) -> tuple[str, float, bool] | None:
    """The value that a header stands for, its unit's factor, and whether it names the amount."""
    if "%" in cell:
        return None
    for label, rest in _splits(without_marks(cell), across, schema):
        words = [_SHORT_FOR.get(word, word) for word in rest if word not in _AGE_WORDS]
        if not words:
            return label, 1.0, False
        assert schema.amount
        named = column_of(schema, " ".join(words))
        if named and named[0] == schema.amount:
            return label, named[2], True
        factor = unit_factor(" ".join(words), schema.columns[schema.amount])
        if factor is not None and 1e-4 < factor < 1e4:
            return label, factor, False
    return None


def _splits(cell: str, across: str, schema: Schema) -> Iterator[tuple[str, list[str]]]:
    """Each value that the header may hold, with the words that are left over."""
    if across == "age":
        if age := _AGE.fullmatch(cell):
            yield str(int(age[2])) + "+" * bool(age[3]), words_of(f"{age[1]} {age[4]}")
    elif across == "year":
        if year_in(year := cell.removeprefix("X")):
            yield year, []
    else:
        for text, _ in readings(cell):
            words = words_of(text)[:12]
            for size in range(len(words), 0, -1):
                for start in range(len(words) - size + 1):
                    name = "".join(words[start : start + size])
                    code = stock_code(name) if across == "stock" else None
                    code = code if code in STOCK_NAMES else schema.columns[across].code_of(name)
                    if code:
                        yield code, words[:start] + words[start + size :]


def _total_factor(cell: str, schema: Schema) -> float:
    assert schema.amount
    units = [unit for _, unit in name_and_unit(cell) if unit != plain(cell)] or [cell]
    return unit_factor(units[0], schema.columns[schema.amount]) or 1.0
