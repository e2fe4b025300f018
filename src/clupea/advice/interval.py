"""The uncertainty of the forecast run and the harvest, at a given level of recruitment."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from clupea.advice.control_rules import ControlRule
from clupea.advice.own_forecast import OwnForecast
from clupea.advice.recruitment import LEVELS, MODELLED
from clupea.arrays import Floats
from clupea.models.reconstruction import Reconstruction

QUANTILES = (0.05, 0.95)
_COLUMNS = (*LEVELS, MODELLED)


@dataclass(frozen=True)
class Interval:
    forecast_lower_t: float
    forecast_upper_t: float
    harvest_lower_t: float
    harvest_upper_t: float


@dataclass(frozen=True)
class Spread:
    """D draws of what a control rule reads."""

    run_t: Floats  # (D, 4) under poor, average and good recruitment, and as modelled
    unfished_t: Floats  # (D,), NaN for a model without one

    def interval(self, rule: ControlRule, level: str, borrowed_b0_t: float) -> Interval:
        """The rule is applied to each draw's own run and B0."""
        run_t = self.run_t[:, [_COLUMNS.index(part) for part in level.split("_")]].mean(axis=1)
        harvest_t = rule.harvest_t(run_t, np.nan_to_num(self.unfished_t, nan=borrowed_b0_t))
        return Interval(*np.quantile(run_t, QUANTILES), *np.quantile(harvest_t, QUANTILES))


def spread_of(draws: Reconstruction, own: OwnForecast) -> Spread:
    run_t = draws.forecast.age4plus_t[:, None] + draws.forecast.recruit_t
    return Spread(np.column_stack([run_t, own.run_t]), own.unfished_t)


def weighted_spread(parts: Sequence[Spread], weights: Sequence[float]) -> Spread:
    """Models fitted to the same data err together, so their draws are paired by rank."""
    ranks = (np.arange(1000) + 0.5) / 1000
    runs_t = [np.quantile(part.run_t, ranks, axis=0) for part in parts]
    return Spread(np.average(runs_t, axis=0, weights=weights), np.full(ranks.size, np.nan))
