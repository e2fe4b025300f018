"""Checks on a stock's record as a whole."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from clupea.arrays import Bools, Floats, Ints
from clupea.ingest.problems import Problem, warning
from clupea.ingest.wording import say
from clupea.prepare.false_zeros import false_zeros
from clupea.prepare.jumps import Finding, jumps
from clupea.stock.data import StockData

LEAST_FISH = 20
# In DFO's record every stock's largest index is over 1,000 t, and none is over 200,000 t.
_LEAST_PEAK_INDEX_T = 200
_USUAL_CATCH_OVER_INDEX = (0.005, 50)


def missing_catch(data: StockData, catch_years: Ints, last_aged_year: int) -> Iterator[Problem]:
    """Missing catch must not pass for a closure. `catch_years` are those of every stock."""
    known_until = max(catch_years.max(), last_aged_year) if catch_years.size else 0
    beyond = data.years[data.surveyed & (data.years > known_until)]
    if beyond.size:
        message = say("error.index_without_catch")
        if known_until:
            years = {"index": beyond[-1], "catch": catch_years.max(), "known": known_until}
            message = say("error.index_past_catch", **years)
        details = {"index_year": int(beyond[-1]), "last_year": int(known_until) or None}
        yield Problem("blocks_fit", "index_past_catch", message, stock=data.stock, details=details)
    elif catch_years.size:
        outside = data.years[(data.years < catch_years.min()) | (data.years > catch_years.max())]
        if outside.size:
            yield warning("catch_assumed_zero", {}, stock=data.stock, years=outside)


def findings(data: StockData, catch_rows: pd.DataFrame, last_year: int) -> Iterator[Finding]:
    """`last_year` is the latest of any stock."""
    yield from _gaps(data, catch_rows, last_year)
    fish = data.age_counts.sum(axis=2)
    small = (fish > 0) & (fish < LEAST_FISH)
    if small.any() and not data.ages_as_proportions:
        yield _in_years(
            "small_samples",
            "age_composition",
            data.years[small.any(axis=1)],
            count=int(small.sum()),
            least=LEAST_FISH,
        )
    if data.catch_withheld.any():
        yield _in_years("catch_withheld", "catch", data.years[data.catch_withheld])
    if set(catch_rows["origin"]) == {"open_roe_catch"}:
        yield Finding("roe_catch_only", "catch", data.years)
    if data.index_unit:
        yield Finding("index_not_in_tonnes", details={"unit": data.index_unit}, caveat="note")
    elif data.surveyed.any():
        yield from _wrong_units(data)
    if data.ages_as_proportions:
        yield Finding("ages_without_sizes", caveat="note")
    elif (as_shares := _are_shares(data.age_counts).any(axis=1)).any():
        yield _in_years("ages_as_shares", "age_composition", data.years[as_shares])
    yield from false_zeros(data, catch_rows)
    yield from jumps(data)


def _gaps(data: StockData, catch_rows: pd.DataFrame, last_year: int) -> Iterator[Finding]:
    aged = data.age_counts.any(axis=(1, 2))
    present = {
        "catch": len(catch_rows),
        "spawn_index": data.surveyed.any(),
        "age_composition": aged.any(),
        "weight_at_age": np.isfinite(data.observed_weight_g).any(),
    }
    if absent := [table for table, there in present.items() if not there]:
        yield Finding("missing_tables", details={"tables": ", ".join(absent)})
    for code, observed in (("index_gap", data.surveyed), ("age_gap", aged)):
        if observed.any() and not observed.all():
            yield _in_years(code, "", data.years[~observed])
    if data.last_year < last_year:
        yield Finding("ends_early", details={"year": data.last_year, "last_year": last_year})


def _wrong_units(data: StockData) -> Iterator[Finding]:
    catch_t = data.catch_t.sum(axis=1)
    peak_t = float(np.nanmax(data.index_t))
    if peak_t < _LEAST_PEAK_INDEX_T:
        yield Finding("index_unit", "spawn_index", data.years, {"largest": round(peak_t, 1)})
    low, high = _USUAL_CATCH_OVER_INDEX
    if catch_t.any() and not low * peak_t < catch_t.max() < high * peak_t:
        details = {"largest": round(float(catch_t.max()), 1), "index": round(peak_t, 1)}
        yield Finding("catch_unit", "catch", data.years, details)


def _are_shares(counts: Floats) -> Bools:
    """Fractions of fish that add up to 1 or to 100."""
    fish = counts.sum(axis=2)
    round_total = np.isclose(fish, 1, rtol=0.02) | np.isclose(fish, 100, rtol=0.005)
    shares: Bools = round_total & (counts != counts.round()).any(axis=2)
    return shares


def _in_years(code: str, table: str, years: Ints, **details: Any) -> Finding:
    return Finding(code, table, years, details)
