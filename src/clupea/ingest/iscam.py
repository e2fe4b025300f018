"""iSCAM data files, read as the four summary tables."""

import re
from collections.abc import Iterator
from decimal import Decimal
from pathlib import Path, PurePosixPath
from typing import Any

import numpy as np
import pandas as pd

from clupea.ingest.limits import MAX_ISCAM_BYTES, megabytes
from clupea.ingest.options import ReadOptions
from clupea.ingest.problems import UnreadableError, shown
from clupea.ingest.schema import load_schemas
from clupea.ingest.tables import Part, RawTables, table_frame
from clupea.ingest.text import text_lines
from clupea.ingest.values import typed_array
from clupea.stock.names import STOCK_NAMES, stock_code

FISHERY_GEARS = {1: "other", 2: "roe_seine", 3: "roe_gillnet"}
SURVEY_GEARS = {4: "surface", 5: "dive"}
USUAL_INDEX_WEIGHT = {"surface": 1.0, "dive": 1.1666}
END_MARKER = 999
_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d{1,2})?")

Rows = list[dict[str, Any]]


def usual_maturity(ages: Any) -> Any:
    return np.select([ages < 2, ages == 2, ages == 3], [0, 0.24974, 0.9], 1.0)


class _Numbers:
    """The file's numbers in order, as ADMB reads them."""

    def __init__(self, lines: list[str]) -> None:
        self.line = 1
        self._words = (
            (number, word)
            for number, line in enumerate(lines, 1)
            for word in re.findall(r"[^\s,\x1a]+", line.partition("#")[0])
        )

    def take(self, what: str, scale: int = 1) -> float:
        """Scaled as a decimal, so that 42.458 thousand tonnes is exactly 42,458 t."""
        self.line, word = next(self._words, (self.line, ""))
        if not word:
            raise self.fault(f"the file ends before {what}; was it cut short?")
        if not _NUMBER.fullmatch(word) or len(word) > 40:
            raise self.fault(f"expected {what}, found {shown(word)}")
        return float(Decimal(word) * scale)

    def whole(self, what: str, least: int = 0, most: int = 10_000) -> int:
        value = self.take(what)
        if not value.is_integer() or not least <= value <= most:
            raise self.fault(
                f"expected {what}, a whole number from {least} to {most}, but found "
                f"{shown(value)}; check it, and the number of rows stated for each block"
            )
        return int(value)

    def require(self, what: str, supported: int, otherwise: str) -> None:
        value = self.take(what)
        if value != supported:
            message = f"{what} is {shown(value)}, not {supported}: {otherwise}"
            raise UnreadableError("iscam_unsupported", message, self.line)

    def skip(self, count: int, what: str) -> None:
        for _ in range(count):
            self.take(what)

    def gear(self, gears: dict[int, str]) -> str:
        """The gear of a row, and the area, group and sex that follow it."""
        gear = gears[self.whole("the row's gear", min(gears), max(gears))]
        for what in ("area", "group", "sex"):
            self.whole(f"the row's {what}", 0, 1)
        return gear

    def fault(self, message: str) -> UnreadableError:
        return UnreadableError("iscam_format", message, self.line)


def is_iscam(name: str, path: Path, options: ReadOptions) -> bool:
    if name.lower().endswith(".dat") or name in options.iscam_stocks:
        return True
    first_lines = zip(range(12), text_lines(path, options.encoding), strict=False)
    return any(re.match(r"#.*data file.*iscam", line, re.I) for _, line in first_lines)


def read_iscam(
    name: str, path: Path, options: ReadOptions, raw: RawTables
) -> Iterator[tuple[str, pd.DataFrame]]:
    if path.stat().st_size > MAX_ISCAM_BYTES:
        limit = megabytes(MAX_ISCAM_BYTES)
        raise UnreadableError("too_large", f"past the limit of {limit} for an iSCAM file")
    lines = list(text_lines(path, options.encoding))
    numbers = _Numbers(lines)
    years, ages, maturity = _dimensions(numbers, options)
    tables = {
        "catch": _catch(numbers, years),
        "spawn_index": _index(numbers, years),
        "age_composition": _ages(numbers, years, ages),
        "weight_at_age": _weights(numbers, years, ages),
    }
    for _ in range(numbers.whole("the number of mean-weight tables")):
        numbers.require("the number of mean weights", 0, "mean weights are not supported")
    if numbers.take(f"the end marker {END_MARKER}") != END_MARKER:
        raise numbers.fault(f"expected the end marker {END_MARKER}; a block has a wrong length")
    stock = _stock(name, lines, options)
    for table, rows in tables.items():
        schema = load_schemas()[table]
        values = {key: [row[key] for row in rows] for key in (rows[0] if rows else ["line"])}
        row_lines = values.pop("line")
        for key, cells in {**values, "stock": [stock] * len(rows)}.items():
            values[key] = (
                typed_array(cells, schema.columns[key]) if key in schema.columns else cells
            )
        raw.parts.append(Part(table, name))
        raw.maturity[len(raw.parts) - 1] = np.array(maturity)
        yield table, table_frame(schema, values, row_lines, len(raw.parts) - 1)


def _stock(name: str, lines: list[str], options: ReadOptions) -> str:
    if name in options.iscam_stocks:
        return options.iscam_stocks[name]
    for line in lines:
        if comment := re.match(r"\s*#\s*Region(?:\(s\)|s)?\s*:[\s,]*([^\s,].{0,99})", line, re.I):
            return stock_code(comment[1].rstrip(", \t"))
    words = re.split(r"herring|[\W_]|\d{4}", PurePosixPath(name).stem, flags=re.I)
    known = {stock_code(word) for word in (*words, "".join(words))} & STOCK_NAMES.keys()
    if len(known) == 1:
        return known.pop()
    message = "no `# Region(s):` comment or file name tells the stock; set data.iscam_stocks"
    raise UnreadableError("iscam_stock", message)


def _dimensions(numbers: _Numbers, options: ReadOptions) -> tuple[range, range, list[float]]:
    numbers.require("the number of areas", 1, "several areas are not supported")
    numbers.require("the number of groups", 1, "several groups are not supported")
    numbers.require("the number of sexes", 1, "two sexes are not supported")
    first_year = numbers.whole("the first year", 1900, 2100)
    years = range(first_year, numbers.whole("the last year", first_year, 2100) + 1)
    numbers.require("the youngest age", options.youngest_age, "set data.youngest_age to match")
    numbers.require("the plus group", options.oldest_age, "set data.oldest_age to match")
    ages = range(options.youngest_age, options.oldest_age + 1)
    numbers.skip(numbers.whole("the number of gears", 1, max(SURVEY_GEARS)), "the allocations")
    numbers.skip(7, "the growth and maturity parameters")
    numbers.require("the maturity-vector flag", 1, "a maturity curve is not supported")
    maturity = [numbers.take("the maturity vector") for _ in ages]
    if not all(0 <= share <= 1 for share in maturity) or not any(maturity):
        raise numbers.fault("maturity must lie from 0 to 1, and be above 0 at some age")
    numbers.skip(4, "the delay-difference parameters")
    return years, ages, maturity


def _start_row(numbers: _Numbers, years: range, block: str) -> dict[str, Any]:
    year = numbers.whole(f"the year of a row of {block}", years[0], years[-1])
    return {"year": year, "line": numbers.line}


def _catch(numbers: _Numbers, years: range) -> Rows:
    rows = []
    count = numbers.whole("the number of catch rows")
    closure = {"line": numbers.line, "gear": "other", "tonnes": 0.0}
    for _ in range(count):
        row = {**_start_row(numbers, years, "catch"), "gear": numbers.gear(FISHERY_GEARS)}
        numbers.require("the catch type", 1, "catch in numbers or as roe is not supported")
        rows.append({**row, "tonnes": numbers.take("a catch", 1000)})
    # The file vouches for all of its years, so those at its ends without catch are closures.
    unfished = {years[0], years[-1]} - {row["year"] for row in rows}
    return rows + [{"year": year, **closure} for year in sorted(unfished)]


def _index(numbers: _Numbers, years: range) -> Rows:
    rows = []
    counts = [numbers.whole("a survey's length") for _ in range(numbers.whole("the survey count"))]
    for _ in counts:
        numbers.require("the survey type", 3, "only surveys of spawning biomass are supported")
    for _ in range(sum(counts)):
        row = _start_row(numbers, years, "spawn index")
        row["tonnes"] = numbers.take("a spawn index", 1000)
        row["method"] = numbers.gear(SURVEY_GEARS)
        row["index_weight"] = numbers.take("an index weight")
        if row["index_weight"] <= 0:
            raise numbers.fault("an index weight must be above 0")
        numbers.require("the survey timing", 1, "a survey before spawning is not supported")
        rows.append(row)
    return rows


def _ages(numbers: _Numbers, years: range, ages: range) -> Rows:
    gears = range(numbers.whole("the number of gears with ages"))
    counts = [numbers.whole("a gear's number of age rows") for _ in gears]
    for what, age in (("a gear's youngest age", ages[0]), ("a gear's plus group", ages[-1])):
        for _ in gears:
            numbers.require(what, age, "an age range for one gear alone is not supported")
    numbers.skip(len(gears), "the effective sample sizes")
    for _ in gears:
        numbers.require("the composition type", 1, "length compositions are not supported")
    rows = []
    for _ in range(sum(counts)):
        row = {**_start_row(numbers, years, "ages"), "gear": numbers.gear(FISHERY_GEARS)}
        rows += [{**row, "age": age, "count": numbers.take("a number at age")} for age in ages]
    return rows


def _weights(numbers: _Numbers, years: range, ages: range) -> Rows:
    numbers.require("the number of weight tables", 1, "only one table of weights is supported")
    rows = []
    for _ in range(numbers.whole("the number of weight rows")):
        row = _start_row(numbers, years, "weights")
        numbers.gear(FISHERY_GEARS | SURVEY_GEARS)
        rows += [{**row, "age": age, "grams": numbers.take("a weight", 1000)} for age in ages]
    return rows
