"""Exceptional circumstances: new data outside what the procedure was tested against (DFO 2024)."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from clupea.advice.caveats import Caveat, Observation
from clupea.stock.data import StockData

_ROUNDING_T = 0.5


@dataclass(frozen=True)
class Band:
    """The central 95% of one year's projected `spawn_index` or `catch`."""

    model: str
    scenario: str
    procedure: str
    quantity: str
    year: int
    lower_t: float
    upper_t: float


def placed(bands: Sequence[Band], data: StockData) -> Iterator[tuple[Band, float, str]]:
    """Each band of a year with data, the observation, and whether it is below, within or above."""
    observed = {"spawn_index": data.index_t, "catch": data.catch_t.sum(axis=1)}
    for band in bands:
        if data.years[0] <= band.year <= data.last_year:
            seen_t = float(observed[band.quantity][band.year - data.years[0]])
            if np.isnan(seen_t):
                yield band, seen_t, "not_observed"
            elif seen_t < band.lower_t - _ROUNDING_T:
                yield band, seen_t, "below"
            else:
                yield band, seen_t, "above" if seen_t > band.upper_t + _ROUNDING_T else "within"


def circumstance_caveats(bands: Sequence[Band], data: StockData) -> Iterator[Caveat]:
    """For what no scenario foresaw. A catch short of its limit is usual, and no risk."""
    if bands and not any(band.year == data.last_year for band in bands):
        yield Caveat("not_projected", {"last_year": data.last_year})
    by_observation: dict[Observation, list[tuple[float, str]]] = {}
    for band, seen_t, position in placed(bands, data):
        by_observation.setdefault(Observation(band.quantity, band.year), []).append(
            (seen_t, position)
        )
    for about, found in reversed(by_observation.items()):
        outside = ("above",) if about.table == "catch" else ("above", "below")
        if all(position in outside for _, position in found):
            yield Caveat(f"exceptional_{about.table}", {"observed_t": found[0][0]}, about)
