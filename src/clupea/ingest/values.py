"""Cells to typed values. Whether a value is allowed is for validation to say."""

import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from typing import Any

import numpy as np
import pandas as pd

from clupea.arrays import Floats
from clupea.ingest.cells import Cells
from clupea.ingest.dates import (
    month_named,
    order_shown,
    parse_date,
    season_of_number,
    season_of_span,
)
from clupea.ingest.limits import MAX_LISTED
from clupea.ingest.marks import without_marks
from clupea.ingest.numbers import CellError, marks_shown, parse_number
from clupea.ingest.options import ReadOptions
from clupea.ingest.schema import Column, Schema
from clupea.ingest.units import unit_factor
from clupea.ingest.wording import say
from clupea.stock.names import stock_code

MISSING = frozenset({"", "na", "n/a", "#n/a", "null", "n.d.", "s.o.", "s/o"})
# As a name, NS could be a stock.
_NO_VALUE = re.compile(
    r"[-.?\u2010-\u2015\u2212]+|n[./]?[ads]\.?|nan|unknown|missing|inconnue?"
    r"|(?:not |un)(?:surveyed|sampled|measured|aged)|no (?:survey|data|sample)s?"
    r"|non (?:relevé|échantillonné|disponible)e?|(?:pas de|aucune?) (?:relevé|donnée)s?"
)
_DASH = re.compile(r"[-\u2010-\u2015\u2212]+")
_WITH_UNIT = re.compile(r"(.*\d) ?([^\W\d_][^\d]*)")
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\u2060\x1a"))
_LARGEST_WHOLE = 2**53
_LARGEST_AMOUNT = 1e100  # so that no sum or product overflows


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
    schema: Schema,
    columns: Mapping[str, Cells],
    delimiter: str | None,
    options: ReadOptions,
    factors: Mapping[str, Floats],
) -> tuple[dict[str, Any], dict[str, list[Fault]]]:
    """Each column's values, and its first cells that could not be read. Those are left blank.

    `factors` bring a column's rows to its unit, but for cells that state their own."""
    tidy = {
        name: [_tidy(cell, schema.columns[name]) for cell in cells.distinct]
        for name, cells in columns.items()
    }
    stated = {name: _take_units(tidy[name], schema.columns[name]) for name in tidy}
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
        if column.type == "number" and (name in factors or stated[name].any()):
            own = stated[name][cells.codes]
            values[name] = _scaled(values[name], np.where(own > 0, own, factors.get(name, 1.0)))
        rows = np.flatnonzero(np.isin(cells.codes, list(failed)))[: MAX_LISTED + 1]
        faults[name] = [
            Fault(int(row), cells.distinct[cells.codes[row]], failed[cells.codes[row]])
            for row in rows
        ]
    return values, faults


def _take_units(cells: list[Any], column: Column) -> Floats:
    """Cut the unit from each cell such as `80 kg`, and return its factor; 0 for other cells."""
    factors = np.zeros(len(cells))
    for code, cell in enumerate(cells if column.unit and column.numeric else ()):
        stated = _WITH_UNIT.fullmatch(cell) if isinstance(cell, str) else None
        if stated and (factor := unit_factor(stated[2], column) or 0) > 0:
            cells[code], factors[code] = stated[1], factor
    return factors


def _scaled(values: Floats, factors: Floats) -> Floats:
    """Rounded, so that 10.24 kt is the very number that 10240 t is."""
    distinct, codes = np.unique(values * factors, return_inverse=True)
    return np.where(factors == 1, values, np.array([float(f"{x:.13g}") for x in distinct])[codes])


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
    text = without_marks(" ".join(str(cell).translate(_INVISIBLE).split()))
    if not text.isascii() and not (column.numeric and any(map(_is_no_plain_digit, text))):
        text = unicodedata.normalize("NFKC", text)
    # Two ways in which a spreadsheet keeps a number as text.
    text = re.sub(r"""^(?:="(.*)"|'(.*?)'?)$""", r"\1\2", text) if text[:1] in "='" else text
    if column.unit == "%" and len(text) > 1:
        text = text.removesuffix("%").rstrip()
    no_value = _NO_VALUE if column.numeric or column.type == "code" else _DASH
    may_lack = column.blank or column.optional
    lacking = text.casefold() in MISSING or (may_lack and no_value.fullmatch(text.casefold()))
    return None if lacking else text


def _is_no_plain_digit(letter: str) -> bool:
    """Such as a raised digit or a fraction, which would join the digits beside it."""
    return unicodedata.category(letter) == "No"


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
        raise CellError(say("error.formula"))
    if column.type == "code":
        # An unknown code is passed on as it is, for validation to refuse.
        known = {column.code_of(text) for text in (tidy_label(cell), *cell.split("/"))} - {None}
        return known.pop() if len(known) == 1 else cell
    if len(cell) > 100 or not cell.isprintable():
        raise CellError(say("error.not_a_name"))
    return stock_code(cell) if column.type == "stock" else tidy_label(cell)


def _number(cell: str | float, column: Column, conventions: Conventions) -> float:
    if isinstance(cell, str):
        if column.type == "year" and (season := season_of_span(cell)):
            return season
        if column.type == "month" and (month := month_named(cell)):
            return month
        if column.type == "age" and (plus := re.fullmatch(r"(\d{1,2}) ?\+", cell)):
            if int(plus[1]) < conventions.oldest_age:
                raise CellError(say("error.plus_group", oldest=conventions.oldest_age))
            return int(plus[1])
        if re.fullmatch(r"\d{4}-\d\d-\d\d", cell):
            raise CellError(say("error.date_for_number"))
        if column.withheld and _NO_VALUE.fullmatch(cell.casefold()):
            raise CellError(say("error.none_or_unknown"))
        cell = parse_number(cell, conventions.decimal_mark, conventions.comma_separated)
    if abs(cell) > _LARGEST_AMOUNT:
        raise CellError(say("error.not_a_number"))
    if column.whole and not (cell.is_integer() and abs(cell) < _LARGEST_WHOLE):
        raise CellError(say("error.not_whole"))
    return season_of_number(int(cell)) if column.type == "year" else cell
