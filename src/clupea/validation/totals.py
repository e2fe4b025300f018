"""Totals that no name gives away, found by their arithmetic."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from clupea.ingest.problems import Problem, error, shown
from clupea.ingest.schema import Schema
from clupea.ingest.tables import RawTables
from clupea.ingest.wording import say

# Of the seasons that a total appears in. In the rest, a part may have been revised since.
_MOST_SEASONS = 0.75
_ROUNDING = 1e-3


def total_problems(schema: Schema, frame: pd.DataFrame, raw: RawTables) -> Iterator[Problem]:
    amount = schema.amount
    assert amount
    unit = [name for name in ("stock", "year", "gear") if name in frame]
    if schema.name != "spawn_index":
        yield from _totals_without_area(frame, unit, amount, raw)
    yield from _sums_of_the_rest(frame.dropna(subset="area"), unit, "area", amount, raw)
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
