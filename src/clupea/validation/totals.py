"""Totals that no name gives away, found by their arithmetic."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from clupea.ingest.problems import Problem, error, shown, warning
from clupea.ingest.schema import Schema
from clupea.ingest.tables import RawTables
from clupea.ingest.wording import say

# Of the seasons that a total appears in. In the rest, a part may have been revised since.
_MOST_SEASONS = 0.75
_ROUNDING = 1e-3
# Amounts of four digits or more agree to the last by chance in about one season in a thousand.
_FOUR_DIGITS, _MOST_PARTS, _RECENT_YEARS = 1000, 8, 5


def total_problems(schema: Schema, frame: pd.DataFrame, raw: RawTables) -> Iterator[Problem]:
    amount = schema.amount
    assert amount
    unit = [name for name in ("stock", "year", "gear") if name in frame]
    if schema.name != "spawn_index":
        yield from _totals_without_area(frame, unit, amount, raw)
    by_area = frame.dropna(subset="area")
    totals = list(_sums_of_the_rest(by_area, unit, "area", amount, raw))
    yield from totals or (_subtotals(by_area, unit, amount, raw) if amount != "count" else ())
    if schema.name == "catch":
        others = _sums_of_the_rest(frame, ["stock", "year"], "gear", amount, raw, least_seasons=2)
        yield from others


def _totals_without_area(
    frame: pd.DataFrame, unit: list[str], amount: str, raw: RawTables
) -> list[Problem]:
    """A row without an area is added to those with one, so it must not be their total."""
    whole = frame["area"].isna()
    sums = frame.assign(whole=frame[amount].where(whole), areas=frame[amount].mask(whole))
    sums = sums.groupby(unit)[["whole", "areas"]].transform("sum")
    is_total = whole & (sums["areas"] > 0) & np.isclose(sums["whole"], sums["areas"], _ROUNDING, 0)
    rows = frame[is_total].drop_duplicates(unit)
    return raw.errors_at(rows, amount, "total_row", say("error.total_of_areas"))


def _sums_of_the_rest(
    frame: pd.DataFrame,
    unit: list[str],
    part: str,
    amount: str,
    raw: RawTables,
    least_seasons: int = 1,
) -> Iterator[Problem]:
    """An area or gear that equals all the others together. Once in many seasons, that is chance."""
    sums = frame[frame[amount] > 0].groupby([*unit, part], as_index=False)[amount].sum()
    together = sums.groupby(unit)[amount]
    others, rest = together.transform("size") - 1, together.transform("sum") - sums[amount]
    rounding = np.minimum(others / 2, sums[amount] / 100)
    equal = (rest - sums[amount]).abs() <= np.maximum(_ROUNDING * rest, rounding)
    sums = sums.assign(equal=equal, telling=equal & (others > 1))[others > 0]
    for (stock, name), own in sums.groupby(["stock", part]):
        if own["telling"].sum() >= least_seasons and own["equal"].mean() >= _MOST_SEASONS:
            rows = frame[(frame["stock"] == stock) & (frame[part] == name)]
            row = rows.merge(own.loc[own["telling"], unit]).iloc[0]
            message = say("error.total_by_arithmetic", name=shown(name))
            yield error("total_row", message, **raw.where(row, amount))


def _subtotals(
    frame: pd.DataFrame, unit: list[str], amount: str, raw: RawTables
) -> Iterator[Problem]:
    """An area that is the very sum of a few just above it, lately or in most of its seasons."""
    frame = frame[frame[amount] > 0]
    amounts, above = frame.groupby(unit)[amount], 0.0
    equal = pd.Series(False, frame.index)
    for parts in range(1, _MOST_PARTS + 1):
        above += amounts.shift(parts)
        equal |= (parts > 1) & ((above - frame[amount]).abs() < 0.1)
    frame = frame.assign(equal=equal & (frame[amount] >= _FOUR_DIGITS))
    for (stock, _), own in frame.groupby(["stock", "area"]):
        found = own[own["equal"]]
        recent = found["year"].max() > own["year"].max() - _RECENT_YEARS
        if recent or len(found) >= _MOST_SEASONS * len(own):
            where = raw.where(found.iloc[-1], amount) | {"years": found["year"], "stock": stock}
            yield warning("may_be_total", {}, caveat="check_data", **where)
