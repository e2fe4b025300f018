"""The blocks of an iSCAM data file, in today's layout or that of 2011 and 2012.

The older layout starts with the first year, has no areas, groups or sexes, gives the catch as a
matrix, and maturity as a logistic curve.
"""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from clupea.ingest.iscam.conventions import END_MARKER, FISHERY_GEARS, SURVEY_GEARS
from clupea.ingest.iscam.numbers import Numbers
from clupea.ingest.options import ReadOptions

Rows = list[dict[str, Any]]
_EARLIEST_YEAR, _LATEST_YEAR = 1900, 2100
_BY_WEIGHT = "catch in numbers or as roe is not supported"
_OLDER_PARAMETERS = 8  # M, three of growth, two of weight and two of maturity


@dataclass
class DataFile:
    older: bool
    years: range
    ages: range
    allocation: list[float]  # by gear
    maturity: list[float] = field(default_factory=list)
    surveys: list[str] = field(default_factory=list)  # the method of each, in the file's order
    tables: dict[str, Rows] = field(default_factory=dict)


def parse_data_file(lines: list[str], options: ReadOptions) -> DataFile:
    numbers = Numbers(lines)
    file = _dimensions(numbers, options)
    file.maturity = (_maturity_curve if file.older else _maturity_vector)(numbers, file)
    rows = (_catch_matrix if file.older else _catch_rows)(numbers, file)
    # The file vouches for all of its years, so those at its ends without catch are closures.
    unfished = {file.years[0], file.years[-1]} - {row["year"] for row in rows}
    closure = {"line": numbers.line, "gear": "other", "tonnes": 0.0}
    file.tables = {
        "catch": rows + [{"year": year, **closure} for year in sorted(unfished)],
        "spawn_index": _index(numbers, file),
        "age_composition": _ages(numbers, file),
        "weight_at_age": _weights(numbers, file),
    }
    for _ in range(0 if file.older else numbers.whole("the number of mean-weight tables")):
        numbers.require("the number of mean weights", 0, "mean weights are not supported")
    numbers.end(END_MARKER)
    return file


def _dimensions(numbers: Numbers, options: ReadOptions) -> DataFile:
    older = numbers.ahead() >= _EARLIEST_YEAR
    if not older:
        numbers.require("the number of areas", 1, "several areas are not supported")
        numbers.require("the number of groups", 1, "several groups are not supported")
        numbers.require("the number of sexes", 1, "two sexes are not supported")
    first_year = numbers.whole("the first year", _EARLIEST_YEAR, _LATEST_YEAR)
    years = range(first_year, numbers.whole("the last year", first_year, _LATEST_YEAR) + 1)
    numbers.require("the youngest age", options.youngest_age, "set data.youngest_age to match")
    numbers.require("the plus group", options.oldest_age, "set data.oldest_age to match")
    gears = numbers.whole("the number of gears", 1, max(SURVEY_GEARS))
    ages = range(options.youngest_age, options.oldest_age + 1)
    return DataFile(older, years, ages, numbers.several(gears, "the allocations"))


def _maturity_vector(numbers: Numbers, file: DataFile) -> list[float]:
    numbers.several(7, "the growth and maturity parameters")
    numbers.require("the maturity-vector flag", 1, "a maturity curve is not supported")
    maturity = numbers.several(len(file.ages), "the maturity vector")
    if not all(0 <= share <= 1 for share in maturity) or not any(maturity):
        raise numbers.fault("maturity must lie from 0 to 1, and be above 0 at some age")
    numbers.several(4, "the delay-difference parameters")
    return maturity


def _maturity_curve(numbers: Numbers, file: DataFile) -> list[float]:
    # The types of catch came in 2012. Without them, the catch follows the parameters directly.
    if numbers.ahead(_OLDER_PARAMETERS) != file.years[0]:
        for _ in file.allocation:
            numbers.require("the catch type", 1, _BY_WEIGHT)
    *_, a50, spread = numbers.several(_OLDER_PARAMETERS, "the growth and maturity parameters")
    if spread <= 0 or a50 > file.ages[-1]:
        raise numbers.fault("maturity needs a spread above 0, and 50% at or below the plus group")
    shares = (1 + np.tanh((np.array(file.ages) - a50) / spread / 2)) / 2
    return [round(float(share), 5) for share in shares]


def _start_row(numbers: Numbers, file: DataFile, block: str) -> dict[str, Any]:
    year = numbers.whole(f"the year of a row of {block}", file.years[0], file.years[-1])
    return {"year": year, "line": numbers.line}


def _gear(numbers: Numbers, file: DataFile, gears: dict[int, str]) -> str:
    """The gear of a row, and the area, group and sex that follow it."""
    gear = gears[numbers.whole("the row's gear", min(gears), max(gears))]
    for what in () if file.older else ("area", "group", "sex"):
        numbers.whole(f"the row's {what}", 0, 1)
    return gear


def _catch_rows(numbers: Numbers, file: DataFile) -> Rows:
    rows = []
    for _ in range(numbers.whole("the number of catch rows")):
        row = {**_start_row(numbers, file, "catch"), "gear": _gear(numbers, file, FISHERY_GEARS)}
        numbers.require("the catch type", 1, _BY_WEIGHT)
        rows.append({**row, "tonnes": numbers.take("a catch", 1000)})
    return rows


def _catch_matrix(numbers: Numbers, file: DataFile) -> Rows:
    rows = []
    for _ in file.years:
        row = _start_row(numbers, file, "catch")
        for gear in range(1, len(file.allocation) + 1):
            if gear not in FISHERY_GEARS:
                numbers.require(f"the catch of gear {gear}", 0, "gears 4 and 5 are the surveys")
            elif tonnes := numbers.take("a catch", 1000):
                rows.append({**row, "gear": FISHERY_GEARS[gear], "tonnes": tonnes})
    return rows


def _index(numbers: Numbers, file: DataFile) -> Rows:
    counts = [numbers.whole("a survey's length") for _ in range(numbers.whole("the survey count"))]
    # The earliest files state neither the type of a survey nor its timing.
    if not (file.older and numbers.ahead() in file.years):
        for _ in counts:
            numbers.require("the survey type", 3, "only surveys of spawning biomass are supported")
    timed = not (file.older and numbers.ahead(4) in file.years)
    rows: Rows = []
    for count in counts:
        for _ in range(count):
            row = _start_row(numbers, file, "spawn index")
            row["tonnes"] = numbers.take("a spawn index", 1000)
            row["method"] = _gear(numbers, file, SURVEY_GEARS)
            row["index_weight"] = numbers.take("an index weight")
            if row["index_weight"] <= 0:
                raise numbers.fault("an index weight must be above 0")
            if timed:
                numbers.require("the survey timing", 1, "a survey before spawning is not supported")
            rows.append(row)
        methods = {row["method"] for row in rows[len(rows) - count :]}
        if len(methods) > 1 or methods & set(file.surveys):
            raise numbers.unsupported("each survey must have a gear of its own, 4 or 5")
        file.surveys.append(next(iter(methods), ""))
    return rows


def _ages(numbers: Numbers, file: DataFile) -> Rows:
    gears, ages = range(numbers.whole("the number of gears with ages")), file.ages
    counts = [numbers.whole("a gear's number of age rows") for _ in gears]
    for what, age in (("a gear's youngest age", ages[0]), ("a gear's plus group", ages[-1])):
        for _ in gears:
            numbers.require(what, age, "an age range for one gear alone is not supported")
    if not file.older:
        numbers.several(len(gears), "the effective sample sizes")
        for _ in gears:
            numbers.require("the composition type", 1, "length compositions are not supported")
    rows = []
    for _ in range(sum(counts)):
        row = {**_start_row(numbers, file, "ages"), "gear": _gear(numbers, file, FISHERY_GEARS)}
        rows += [{**row, "age": age, "count": numbers.take("a number at age")} for age in ages]
    return rows


def _weights(numbers: Numbers, file: DataFile) -> Rows:
    if not file.older:
        numbers.require("the number of weight tables", 1, "only one table of weights is supported")
    rows = []
    for _ in range(numbers.whole("the number of weight rows")):
        row = _start_row(numbers, file, "weights")
        if not file.older:
            _gear(numbers, file, FISHERY_GEARS | SURVEY_GEARS)
        rows += [{**row, "age": age, "grams": numbers.take("a weight", 1000)} for age in file.ages]
    return rows
