"""The columns that are not read as a table's own, and whether they could bear on it."""

import re
from collections.abc import Iterator, Mapping
from difflib import get_close_matches
from typing import Any

import numpy as np

from clupea.arrays import Ints
from clupea.ingest.cells import Cells
from clupea.ingest.headers import Header, column_of
from clupea.ingest.limits import MAX_LISTED
from clupea.ingest.marks import STATISTICS, cell_text, is_number
from clupea.ingest.problems import Problem, error, shown, warning
from clupea.ingest.schema import load_schemas, plain
from clupea.ingest.units import name_and_unit, unit_factor, words_of
from clupea.ingest.wording import say

_UNIT = re.compile(r"(.*?)(?:units?|unites?|uom)(?:ofmeasure(?:ment)?|demesure)?")
# Such a column tells rows that count from rows that do not.
_SELECTING = re.compile(r"(?:species|especes?)(?:code|name)?|(?:ex|in)cluded?|void|cancell?ed|use")
_SPILL = re.compile(r"\d{3}(\.\d+)?")


def unit_position(header: Header) -> int | None:
    """Of a column that gives the unit of each row's amount."""
    schema = header.schema
    for position, cell in enumerate(header.cells):
        if schema.amount and (unit := _UNIT.fullmatch(plain(cell))):
            named = schema.by_spelling.get(unit[1], (None,))[0] == schema.amount
            # A fish has a length too.
            if named or (not unit[1] and schema.name != "biosamples"):
                return position
    return None


def watched_positions(header: Header) -> set[int]:
    """The unread columns to look into. In a file of millions of fish, that cannot be all."""
    small = header.schema.group == "summary"
    after_amount = {at + 1 for at in header.amount_positions if header.schema.name == "landings"}
    return {
        at
        for at, cell in enumerate(header.cells)
        if small
        or not cell
        or at in {*header.twins, *after_amount, unit_position(header)}
        or _SELECTING.fullmatch(plain(cell))
    } - header.read


def column_name(header: Header, position: int) -> str:
    return shown(header.cells[position]) or f"#{position + 1}"


def unread_columns(header: Header, columns: Mapping[int, Cells]) -> dict[str, str]:
    """The reason for each, by its header. One that is known to be empty is left out."""
    return {
        column_name(header, at): say("reason.twin", column=header.twins[at])
        if at in header.twins
        else say("reason.no_such_column" if cell else "reason.no_header")
        for at, cell in enumerate(header.cells)
        if at not in header.read and at != unit_position(header)
        if at not in columns or any(map(cell_text, columns[at].distinct))
    }


def wanted_elsewhere(header: Header, columns: Mapping[int, Cells]) -> dict[str, str]:
    """By header, the other summary table whose amounts an unread column seems to hold."""
    return {
        column_name(header, at): schema.name
        for at in sorted(columns.keys() - header.read - header.twins.keys())
        for schema in load_schemas().values()
        if schema.group == header.schema.group == "summary" and schema is not header.schema
        if (column_of(schema, header.cells[at]) or [""])[0] == (schema.amount or "recruitment")
        and any(map(cell_text, columns[at].distinct))
    }


def column_warnings(
    header: Header, columns: Mapping[int, Cells], lines: Ints, **where: Any
) -> Iterator[Problem]:
    schema = header.schema
    absent = {
        plain(column.header): column.header
        for name, column in schema.columns.items()
        if column.optional and name not in header.found and name != "note"
    }
    known = {*header.read, *header.twins, unit_position(header)}
    elsewhere = wanted_elsewhere(header, columns)
    for at, cell in enumerate(header.cells):
        name = column_name(header, at)
        if at in known or name in elsewhere:
            continue
        if close := get_close_matches(plain(cell[:100]), absent, 1, 0.85):
            details = {"header": name, "expected": absent[close[0]]}
            yield warning("unread_column", details, caveat="note", **where)
        elif at in columns and (filled := columns[at].where(bool)).any():
            amounts = columns[at].where(lambda text: is_number(text) and text.strip("0.,"))
            place = {**where, "line": int(lines[filled.argmax()]), "column": name}
            if _SELECTING.fullmatch(plain(cell)) and len(columns[at].distinct) > 1:
                yield warning("selecting_column", {}, caveat="check_data", **place)
            elif amounts.any() and _may_hold_amounts(header, at):
                yield warning("unread_amounts", {}, caveat="note", **place)
            elif not cell and at > min(header.read):
                yield warning("text_outside_table", {"count": int(filled.sum())}, **place)


def _may_hold_amounts(header: Header, position: int) -> bool:
    schema, cell = header.schema, header.cells[position]
    if not cell:
        return position > min(header.read)  # one before the table numbers its rows
    words = words_of(cell)
    if not schema.amount or STATISTICS.intersection(words):
        return False
    column = schema.columns[schema.amount]
    return (
        bool(header.across)
        or any(schema.by_spelling.get(word, (None,))[0] == schema.amount for word in words)
        or any(column.unit and unit_factor(unit, column) for _, unit in name_and_unit(cell))
    )


def split_numbers(
    header: Header, columns: Mapping[int, Cells], lines: Ints, **where: Any
) -> Iterator[Problem]:
    """An unquoted `6,900` puts 900 in the next column, which otherwise holds no such numbers."""
    for at in header.amount_positions:
        if at + 1 not in columns or at + 1 in header.amount_positions:
            continue
        amounts, after = columns[at], columns[at + 1]
        split = amounts.where(lambda text: re.fullmatch(r"[1-9]\d{0,2}", text))
        split &= after.where(_SPILL.fullmatch)
        recurring = 2 * len(np.unique(after.codes[split])) <= split.sum()
        is_round = after.where(lambda text: text == "000")[split].any()
        usual = split.all() or recurring or (after.where(is_number) & ~split).any()
        for row in np.flatnonzero(split)[: MAX_LISTED if is_round or not usual else 0]:
            if not usual or after.text(row) == "000":
                value = f"{amounts.text(row)},{after.text(row)}"
                place = {"line": int(lines[row]), "column": column_name(header, at), "value": value}
                yield error("ragged_row", say("error.split_number"), **place, **where)
