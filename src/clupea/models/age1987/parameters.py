"""The model's parameters, and a start that is the same rule for every stock."""

import math

import numpy as np

from clupea.arrays import Floats
from clupea.models.age1987.priors import LOG_PEAK_PRIOR, STEP_PRIOR
from clupea.models.age1987.schedules import CONSTANT_AGES, GILLNET_AGES
from clupea.models.layout import Block, Layout
from clupea.stock.data import StockData

REFERENCE_AGE = 6  # gillnet selectivity and F are confounded, so one age is held at 1
_START_LOG_GILLNET = (-5.0, -3.0, -1.5, -0.5, 0.0, 0.0)
_START_MAX_F = 0.7


def age1987_layout(data: StockData, catch: Floats, mortality: float) -> Layout:
    """Starts from a steady stock of twice the mean index plus catch. `catch` is (T, G) millions."""
    oldest = int(data.ages[-1])
    stock_t = 2 * float(np.nanmean(data.index_t) + data.catch_t.sum(axis=1).mean())
    adults = np.exp(-mortality * (data.ages - 1)) * (data.ages >= 3)
    recruits = stock_t / float(adults @ data.weight_g.mean(axis=0))
    first_ages = np.arange(oldest, 1, -1)
    varying_years = data.years[:-1].tolist()
    fisheries = [f"{data.years[t]} {data.gears[g]}" for t, g in np.argwhere(catch > 0)]
    fishing = np.minimum(catch[catch > 0] / (recruits * adults.sum()), _START_MAX_F)
    peak_mean, peak_sd = LOG_PEAK_PRIOR
    return Layout(
        [
            Block("log_ricker_slope", math.log(recruits / stock_t) + 1),
            Block(
                "log_ricker_peak_t",
                math.log(stock_t),
                negative_log_prior=lambda value: 0.5 * ((value - peak_mean) / peak_sd) ** 2,
            ),
            Block("availability_step_logit", STEP_PRIOR[0], CONSTANT_AGES),
            Block(
                "log_gillnet_selectivity",
                _START_LOG_GILLNET,
                GILLNET_AGES,
                fixed=np.equal(GILLNET_AGES, min(REFERENCE_AGE, oldest)),
            ),
            Block(
                "age2_availability_logit",
                -40.0 if data.ages[0] > 2 else -2.0,
                varying_years,
                fixed=data.ages[0] > 2,
            ),
            Block("age3_availability_logit", 0.5, varying_years),
            Block(
                "log_first_numbers",
                math.log(recruits) - mortality * (first_ages - 1),
                first_ages.tolist(),
            ),
            Block("log_recruits", math.log(recruits), data.years.tolist()),
            Block("log_f", np.log(fishing), fisheries),
        ]
    )
