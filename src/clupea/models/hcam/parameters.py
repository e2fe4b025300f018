"""The parameters of HCAMv2, with their priors and a start that can support the catch."""

import math
from functools import partial

import numpy as np

from clupea.arrays import Bools, Floats
from clupea.models.hcam.settings import HcamSettings
from clupea.models.layout import Block, Layout
from clupea.stock.data import StockData

STEEPNESS_BOUNDS = (0.2, 0.99)
MEAN_M_BOUNDS = (0.0, 2.0)
LARGEST_INITIAL_F = 20.0
_YEARS_IN_THE_FISHERY = 5

# The original leaves these flat within unprinted bounds. Each is a mean and an SD.
LOG_R0_PRIOR = (math.log(500), 3.0)  # millions of fish
AGE_MIDPOINT_PRIOR = (3.0, 2.0)  # years
AGE_LOG_SPREAD_PRIOR = (math.log(0.7), 0.7)
WEIGHT_MIDPOINT_PRIOR = (1.0, 0.5)  # relative to the mean of all weights at age
WEIGHT_LOG_SPREAD_PRIOR = (math.log(0.1), 0.7)


def normal_priors(settings: HcamSettings, by_weight: Bools) -> tuple[Floats, Floats]:
    """Means and SDs for the values up to the last selectivity spread."""
    steepness, initial_f = settings.steepness_prior, settings.initial_f_prior
    selectivity = [
        *(WEIGHT_MIDPOINT_PRIOR if weighed else AGE_MIDPOINT_PRIOR for weighed in by_weight),
        *(WEIGHT_LOG_SPREAD_PRIOR if weighed else AGE_LOG_SPREAD_PRIOR for weighed in by_weight),
    ]
    priors = [
        (LOG_R0_PRIOR[0], LOG_R0_PRIOR[1] * settings.weak_prior_scale),
        (math.log(steepness.median), steepness.log_sd),
        (settings.mean_m_prior.mean, settings.mean_m_prior.sd),
        (math.log(initial_f.median), initial_f.log_sd),
        *((mean, sd * settings.weak_prior_scale) for mean, sd in selectivity),
    ]
    means, sds = np.array(priors).T.copy()
    return means, sds


def hcam_layout(data: StockData, settings: HcamSettings, means: Floats, sds: Floats) -> Layout:
    log_cohorts = _large_cohorts(data)
    priors = [partial(_normal, mean, sd) for mean, sd in zip(means[:4], sds[:4], strict=True)]
    midpoints, log_spreads = np.split(means[4:], 2)
    first_recruits = int(data.years[0]) - (data.ages.size - 1)
    return Layout(
        [
            Block("log_r0", log_cohorts.mean() + 1, negative_log_prior=priors[0]),
            Block(
                "log_steepness",
                math.log(settings.fixed_steepness or 0.67),
                bounds=(math.log(STEEPNESS_BOUNDS[0]), math.log(STEEPNESS_BOUNDS[1])),
                fixed=settings.fixed_steepness is not None,
                negative_log_prior=priors[1],
            ),
            Block("mean_m", 0.45, bounds=MEAN_M_BOUNDS, negative_log_prior=priors[2]),
            Block(
                "log_initial_f",
                means[3],
                largest_rate=LARGEST_INITIAL_F,
                negative_log_prior=priors[3],
            ),
            Block("selectivity_midpoint", midpoints, data.gears),
            Block("selectivity_log_spread", log_spreads, data.gears),
            Block("m_step", 0.0, data.years[1:].tolist(), fixed=settings.constant_m),
            Block("log_cohort", log_cohorts, range(first_recruits, data.last_year + 1)),
        ]
    )


def _large_cohorts(data: StockData) -> Floats:
    """Each cohort alone, at about age 4, outweighs the catch and index of the years around it."""
    seen_t = np.interp(data.years, data.years[data.surveyed], data.index_t[data.surveyed])
    stock_t = 2 * data.catch_t.sum(axis=1) + seen_t
    padded = np.pad(stock_t, (data.ages.size - 1, _YEARS_IN_THE_FISHERY - 1), mode="edge")
    windows = np.lib.stride_tricks.sliding_window_view(padded, _YEARS_IN_THE_FISHERY)
    log_cohorts: Floats = np.log(windows.max(axis=1) / data.weight_g.mean())
    return log_cohorts


def _normal(mean: float, sd: float, value: float) -> float:
    return 0.5 * ((value - mean) / sd) ** 2
