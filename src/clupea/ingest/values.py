"""Cells to typed values. Whether a value is allowed is for validation to say."""

import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from typing import Any

import numpy as np
import pandas as pd

from clupea.ingest.cells import Cells
from clupea.ingest.dates import (
    month_named,
    order_shown,
    parse_date,
    season_of_number,
    season_of_span,
)
from clupea.ingest.limits import MAX_LISTED
from clupea.ingest.numbers import CellError, marks_shown, parse_number
from clupea.ingest.options import ReadOptions
from clupea.ingest.schema import Column, Schema, plain
from clupea.stock.names import stock_code

MISSING = frozenset({"", "na", "n/a", "#n/a", "null", "n.d.", "s.o.", "s/o"})
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\u2060\x1a"))
_LARGEST_WHOLE = 2**53


@dataclass(frozen=True)
class Conventions:
    """How one sheet writes its numbers and dates."""

    decimal_mark: str
    date_order: str
    comma_separated: bool
    oldest_age: int


@dataclass(frozen=True)
class Fault:
    row: int
    cell: Any
    cause: CellError


def typed_columns(
    schema: Schema, columns: Mapping[str, Cells], delimiter: str | None, options: ReadOptions
) -> tuple[dict[str, Any], dict[str, list[Fault]]]:
    """Each column's values, and its first cells that could not be read. Those are left blank."""
    tidy = {
        name: [_tidy(cell, schema.columns[name]) for cell in cells.distinct]
        for name, cells in columns.items()
    }
    conventions = _conventions(schema, tidy, delimiter, options)
    values, faults = {}, {}
    for name, cells in columns.items():
        column = schema.columns[name]
        parsed: list[Any] = []
        failed = {}
        if column.withheld:
            withheld = [isinstance(cell, str) and cell.upper() == "WP" for cell in tidy[name]]
            values["withheld"] = np.array(withheld, dtype=bool)[cells.codes]
            tidy[name] = [
                None if wp else cell for cell, wp in zip(tidy[name], withheld, strict=True)
            ]
        for code, cell in enumerate(tidy[name]):
            try:
                parsed.append(None if cell is None else _parse(cell, column, conventions))
            except CellError as cause:
                parsed.append(None)
                failed[code] = cause.with_traceback(None)
        values[name] = typed_array(parsed, column).take(cells.codes)
        rows = np.flatnonzero(np.isin(cells.codes, list(failed)))[: MAX_LISTED + 1]
        faults[name] = [
            Fault(int(row), cells.distinct[cells.codes[row]], failed[cells.codes[row]])
            for row in rows
        ]
    return values, faults


def typed_array(values: list[Any], column: Column) -> Any:
    """Whole numbers are held as floats too, so that they can be blank."""
    if column.numeric:
        return np.array(values, dtype=float) + 0.0
    if column.type == "date":
        return np.array(values, dtype="datetime64[s]")
    return pd.array(values, dtype="str")


def tidy_label(text: str) -> str:
    """One spelling for `007`, `7` and `7.0`, and for any case of a name."""
    number = re.fullmatch(r"0*(\d+?)(?:[.,]0{1,2})?", text)
    return number[1] if number else " ".join(unicodedata.normalize("NFKC", text).split()).upper()


def _tidy(cell: Any, column: Column) -> Any:
    """None for a missing value, a float for a spreadsheet's number, and otherwise text."""
    if isinstance(cell, int | float):
        return float(cell) if column.numeric else f"{cell:.15g}"
    if column.type == "text":
        return str(cell).strip() or None
    if isinstance(cell, date):
        cell = cell.isoformat()[:10]
    text = " ".join(unicodedata.normalize("NFKC", str(cell)).translate(_INVISIBLE).split())
    # Two ways in which a spreadsheet keeps a number as text.
    text = re.sub(r"""^(?:="(.*)"|'(.*?)'?)$""", r"\1\2", text) if text[:1] in "='" else text
    if column.unit and column.numeric and len(text) > len(column.unit):
        text = text.removesuffix(column.unit).rstrip()
    return None if text.casefold() in MISSING else text


def _conventions(
    schema: Schema, tidy: Mapping[str, list[Any]], delimiter: str | None, options: ReadOptions
) -> Conventions:
    marks: set[str] = set()
    order = options.date_order
    for name, cells in tidy.items():
        column = schema.columns[name]
        texts = (cell for cell in cells if isinstance(cell, str))
        if column.numeric:
            marks |= marks_shown(texts, column.whole)
        elif column.type == "date" and order == "auto":
            order = order_shown(texts)
    mark = options.decimal_mark
    if mark == "auto":
        mark = "mixed" if len(marks) > 1 else next(iter(marks), "unknown")
    return Conventions(mark, order, delimiter == ",", options.oldest_age)


def _parse(cell: Any, column: Column, conventions: Conventions) -> Any:
    if column.numeric:
        return _number(cell, column, conventions)
    if column.type == "text":
        return cell
    if column.type == "date":
        return parse_date(cell, conventions.date_order)
    if cell.startswith("#") and cell.endswith(("!", "?")):
        raise CellError("a spreadsheet formula without a value")
    if column.type == "code":
        # An unknown code is passed on as it is, for validation to refuse.
        spelled = {plain(text) for text in (tidy_label(cell), *cell.split("/"))}
        known = [
            code
            for code, others in column.codes.items()
            if spelled & {plain(text) for text in (code, *others)}
        ]
        return known[0] if len(known) == 1 else cell
    if len(cell) > 100 or not cell.isprintable():
        raise CellError("not a name of up to 100 printable characters")
    return stock_code(cell) if column.type == "stock" else tidy_label(cell)


def _number(cell: str | float, column: Column, conventions: Conventions) -> float:
    if isinstance(cell, str):
        if column.type == "year" and (season := season_of_span(cell)):
            return season
        if column.type == "month" and (month := month_named(cell)):
            return month
        if column.type == "age" and (plus := re.fullmatch(r"(\d{1,2}) ?\+", cell)):
            if int(plus[1]) < conventions.oldest_age:
                raise CellError(f"a plus group below data.oldest_age ({conventions.oldest_age})")
            return int(plus[1])
        if re.fullmatch(r"\d{4}-\d\d-\d\d", cell):
            raise CellError("a date, not a number; a spreadsheet may have converted it")
        cell = parse_number(cell, conventions.decimal_mark, conventions.comma_separated)
    if column.whole and not (cell.is_integer() and abs(cell) < _LARGEST_WHOLE):
        raise CellError("not a whole number")
    return season_of_number(int(cell)) if column.type == "year" else cell
