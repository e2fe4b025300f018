"""Values far from those of the seasons around them.

Real stocks jump too. So a jump is a mere warning, and is put down to a slip only where the value
is recent and also lies well beyond the rest of its series.
"""

import warnings
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from clupea.arrays import Floats, Ints
from clupea.ingest.problems import Caveat
from clupea.prepare.caveats import RECENT_YEARS
from clupea.stock.data import StockData

INDEX_JUMP = 10
CATCH_JUMP = 100
WEIGHT_JUMP = 3
_BEYOND = 3
_WEIGHT_SLIP = 6  # a lost or added digit, less the spread of real weights
_CLOSE_TO_KILO = (150, 7000)
_VERY_CLOSE_TO_KILO = (500, 2000)  # for a whole number, which a token fishery would be too


@dataclass(frozen=True)
class Finding:
    """A warning, with the summary table, years and gear whose lines it points at."""

    code: str
    table: str = ""
    years: Any = ()
    details: dict[str, Any] = field(default_factory=dict)
    gear: str | None = None
    caveat: Caveat = ""


def jumps(data: StockData) -> Iterator[Finding]:
    jumped = _jumped(data.years, data.index_t, INDEX_JUMP)
    slips = np.intersect1d(jumped, _beyond(data, data.index_t, low=True))
    yield from _apart("index_jump", "spawn_index", jumped, slips, INDEX_JUMP)
    yield from _catch_jumps(data)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", RuntimeWarning)  # an age that was never weighed
        ratio = data.observed_weight_g / np.nanmedian(data.observed_weight_g, axis=0)
    fold = np.fmax(ratio, 1 / ratio)
    odd = fold > WEIGHT_JUMP
    # One age can rest on a single fish.
    slipped = (odd.sum(axis=1) > 1) | (fold > _WEIGHT_SLIP).any(axis=1)
    slips = data.years[slipped & _recent(data)]
    yield from _apart(
        "weight_jump", "weight_at_age", data.years[odd.any(axis=1)], slips, WEIGHT_JUMP
    )


def _catch_jumps(data: StockData) -> Iterator[Finding]:
    """A fishery may well shrink to almost nothing, but seldom to a thousandth of its usual size."""
    total_t = data.catch_t.sum(axis=1)
    explained = []
    for gear, catch_t in zip(data.gears, data.catch_t.T, strict=True):
        for row in np.flatnonzero(catch_t > 0):
            around = catch_t[max(0, row - RECENT_YEARS) : row + RECENT_YEARS + 1]
            others = np.delete(around, min(int(row), RECENT_YEARS))
            if not (others := others[others > 0]).size:
                continue
            tonnes, usual_t = catch_t[row], float(np.median(others))
            low, high = _CLOSE_TO_KILO if tonnes % 1 else _VERY_CLOSE_TO_KILO
            in_kilotonnes = low < usual_t / tonnes < high
            if not _recent(data)[row]:
                # Tiny catches occur, so an old one must be whole tonnes, between fished years.
                between = row > 0 and catch_t[row - 1 : row + 2].all()
                in_kilotonnes = (
                    in_kilotonnes and between and round(tonnes, 3) == tonnes != round(tonnes)
                )
            largest_t = np.delete(total_t, row).max()
            # Of two values a thousandfold apart, the one with decimals is the slip.
            too_high = tonnes > CATCH_JUMP * usual_t and not (others.size == 1 and usual_t % 1)
            if (in_kilotonnes and tonnes * CATCH_JUMP < others.min()) or (
                too_high and tonnes > _BEYOND * largest_t
            ):
                year = int(data.years[row])
                explained.append(year)
                details = {"gear": gear, "tonnes": f"{tonnes:g}", "usual": f"{usual_t:g}"}
                yield Finding("gear_catch_unit", "catch", [year], details, gear, "check_data")
    # Real catches swing widely, so only the newest and the largest are doubted.
    doubted = [*data.years[total_t > 0][-1:], data.years[total_t.argmax()]]
    jumped = np.intersect1d(_jumped(data.years, total_t, CATCH_JUMP), doubted)
    jumped = np.setdiff1d(jumped, explained)
    slips = np.intersect1d(jumped, _beyond(data, total_t, low=False))
    yield from _apart("catch_jump", "catch", jumped, slips, CATCH_JUMP)


def _apart(code: str, table: str, years: Ints, slips: Ints, factor: int) -> Iterator[Finding]:
    for year in slips:
        yield Finding(code, table, [year], {"factor": factor}, caveat="check_data")
    if (rest := np.setdiff1d(years, slips)).size:
        yield Finding(code, table, rest, {"factor": factor})


def _recent(data: StockData) -> Any:
    return data.years > data.last_year - RECENT_YEARS


def _jumped(years: Ints, series: Floats, factor: float) -> Ints:
    known = series > 0
    jumped: Ints = years[known][1:][np.abs(np.diff(np.log(series[known]))) >= np.log(factor)]
    return jumped


def _beyond(data: StockData, series: Floats, low: bool) -> list[int]:
    """The recent years whose value is well above, or if `low` well below, every other."""
    years = []
    for row in np.flatnonzero((series > 0) & _recent(data)):
        others = np.delete(series, row)
        others, value = others[others > 0], series[row]
        if others.size and (
            value > _BEYOND * others.max() or (low and value * _BEYOND < others.min())
        ):
            years.append(int(data.years[row]))
    return years
