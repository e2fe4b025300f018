"""The log-normal likelihood of a spawn index, survey by survey."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from clupea.arrays import Floats, Ints
from clupea.models.pieces.densities import normal
from clupea.stock.data import SURVEYS


@dataclass(frozen=True)
class Survey:
    years: Ints  # positions in the stock's years
    log_index: Floats
    absolute: bool

    def log_q(self, biomass_t: Floats) -> Any:
        """The mean log residual, unless the index is absolute or empty."""
        if self.absolute or not self.years.size:
            return 0.0
        return np.mean(self.log_index - np.log(biomass_t[self.years]))

    def misfit(self, biomass_t: Floats, sd: Floats) -> Any:
        """`biomass_t` and `sd` are for every year."""
        expected = self.log_q(biomass_t) + np.log(biomass_t[self.years])
        return normal(self.log_index, expected, sd[self.years])


def surveys_of(
    index_t: Floats, series: Ints, absolute: Collection[int] = (), count: int = len(SURVEYS)
) -> list[Survey]:
    """`series` (T,) says which of `count` surveys made each year's index."""
    years = [np.flatnonzero(np.isfinite(index_t) & (series == s)) for s in range(count)]
    return [Survey(own, np.log(index_t[own]), s in absolute) for s, own in enumerate(years)]


def catchability(surveys: Sequence[Survey], biomass_t: Floats) -> Floats:
    """q by survey; NaN for one with no observations."""
    return np.stack([np.exp(s.log_q(biomass_t)) if s.years.size else np.nan for s in surveys])
