"""The parameters of HCAMv2, with their priors and a start that can support the catch.

Log cohort sizes (see `mortality_until_seen`) stand in for the original's recruitment deviations.
The data then fix each parameter on its own, and the posterior is nearly normal.
"""

import math
from functools import partial
from typing import Any

import numpy as np

from clupea.arrays import Floats
from clupea.models.hcam.settings import HcamSettings
from clupea.models.layout import Block
from clupea.models.pieces.densities import normal
from clupea.stock.data import GILLNET, StockData

STEEPNESS_BOUNDS = (0.2, 0.99)
MEAN_M_BOUNDS = (0.0, 2.0)
LARGEST_INITIAL_F = 20.0
_YEARS_IN_THE_FISHERY = 5

# The original leaves these flat within unprinted bounds. Each is a mean and an SD.
LOG_R0_PRIOR = (math.log(500), 3.0)  # millions of fish
# Of the midpoint and the log spread: in years, and relative to the mean of all weights at age.
AGE_SELECTIVITY_PRIORS = ((3.0, 2.0), (math.log(0.7), 0.7))
WEIGHT_SELECTIVITY_PRIORS = ((1.0, 0.5), (math.log(0.1), 0.7))


def hcam_parameters(data: StockData, settings: HcamSettings) -> list[Block]:
    def weak(mean: Any, sd: Any) -> Any:
        return partial(normal, mean=mean, sd=sd * settings.weak_prior_scale)

    by_gear = [
        WEIGHT_SELECTIVITY_PRIORS if g == GILLNET else AGE_SELECTIVITY_PRIORS for g in data.gears
    ]
    midpoint, log_spread = np.transpose(by_gear, (1, 2, 0))
    steepness, mean_m = settings.steepness_prior, settings.mean_m_prior
    initial_f = settings.initial_f_prior
    log_cohorts = _large_cohorts(data)
    first_recruits = int(data.years[0]) - (data.ages.size - 1)
    return [
        Block("log_r0", log_cohorts.mean() + 1, prior=weak(*LOG_R0_PRIOR)),
        Block(
            "log_steepness",
            math.log(settings.fixed_steepness or 0.67),
            prior=lambda x: normal(x, math.log(steepness.median), steepness.log_sd),
            bounds=(math.log(STEEPNESS_BOUNDS[0]), math.log(STEEPNESS_BOUNDS[1])),
            fixed=settings.fixed_steepness is not None,
        ),
        Block(
            "mean_m", 0.45, prior=lambda x: normal(x, mean_m.mean, mean_m.sd), bounds=MEAN_M_BOUNDS
        ),
        Block(
            "log_initial_f",
            math.log(initial_f.median),
            prior=lambda x: normal(x, math.log(initial_f.median), initial_f.log_sd),
            largest_rate=LARGEST_INITIAL_F,
        ),
        Block("selectivity_midpoint", midpoint[0], data.gears, prior=weak(*midpoint)),
        Block("selectivity_log_spread", log_spread[0], data.gears, prior=weak(*log_spread)),
        Block("m_step", 0.0, data.years[1:].tolist(), fixed=settings.constant_m),
        Block("log_cohort", log_cohorts, range(first_recruits, data.last_year + 1)),
    ]


def _large_cohorts(data: StockData) -> Floats:
    """Each cohort alone, at about age 4, outweighs the catch and index of the years around it."""
    seen_t = np.interp(data.years, data.years[data.surveyed], data.index_t[data.surveyed])
    stock_t = 2 * data.catch_t.sum(axis=1) + seen_t
    padded = np.pad(stock_t, (data.ages.size - 1, _YEARS_IN_THE_FISHERY - 1), mode="edge")
    windows = np.lib.stride_tricks.sliding_window_view(padded, _YEARS_IN_THE_FISHERY)
    log_cohorts: Floats = np.log(windows.max(axis=1) / data.weight_g.mean())
    return log_cohorts
