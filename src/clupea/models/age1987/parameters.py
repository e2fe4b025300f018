"""The model's parameters, with weak priors and a start that is the same rule for every stock.

The report has no priors. Without them an age that a sample lacks, a year with no sample or a fully
available age leaves a parameter at infinity or with no curvature.
"""

import math
from typing import Any

import numpy as np

from clupea.arrays import Floats
from clupea.models.age1987.settings import Age1987Settings
from clupea.models.layout import Block
from clupea.models.pieces.densities import normal
from clupea.stock.data import StockData

START_YEARLY_LOGIT = {2: -2.0, 3: 0.5}  # by each age whose availability varies
CONSTANT_AGES = (4, 5, 6)
GILLNET_AGES = (2, 3, 4, 5, 6, 7)  # the last stands for all older ages too
REFERENCE_AGE = 6  # gillnet selectivity and F are confounded, so one age is held at 1
_START_LOG_GILLNET = (-5.0, -3.0, -1.5, -0.5, 0.0, 0.0)
_START_MAX_F = 0.7

# Each is a mean and an SD.
LOG_PEAK_PRIOR = (math.log(20_000), 3.0)  # tonnes of spawners that give the most recruits
STEP_PRIOR = (3.0, 4.0)  # logit of an age's availability over that of the next age
GILLNET_PRIOR = (0.0, 3.0)  # log selectivity, relative to age 6
MEAN_LOGIT_PRIOR = (0.0, 3.0)  # mean over the years of logit availability, at ages 2 and 3
FIRST_YEAR_SD = 2.0  # of log numbers, about the survivors of as many fish as are a year younger


def varying_ages(data: StockData) -> list[int]:
    """An age younger than the data's is not available at all."""
    return [age for age in START_YEARLY_LOGIT if age >= data.ages[0]]


def age1987_parameters(data: StockData, catch: Floats, settings: Age1987Settings) -> list[Block]:
    """Starts from a steady stock of twice the mean index plus catch. `catch` is (T, G) millions."""

    def about_their_mean(logits: Floats) -> Any:
        spread = np.sum(((logits - logits.mean()) / settings.availability_sd) ** 2)
        return normal(logits.mean(), *MEAN_LOGIT_PRIOR) + 0.5 * spread

    oldest, years, mortality = int(data.ages[-1]), data.years.tolist(), settings.natural_mortality
    stock_t = 2 * float(np.nanmean(data.index_t) + data.catch_t.sum(axis=1).mean())
    adults = np.exp(-mortality * (data.ages - 1)) * (data.ages >= 3)
    recruits = stock_t / float(adults @ data.weight_g.mean(axis=0))
    first_ages = np.arange(oldest, 1, -1)
    log_first = math.log(recruits) - mortality * (first_ages - 1)
    fisheries = [f"{years[t]} {data.gears[g]}" for t, g in np.argwhere(catch > 0)]
    fishing = np.minimum(catch[catch > 0] / (recruits * adults.sum()), _START_MAX_F)
    return [
        Block("log_ricker_slope", math.log(recruits / stock_t) + 1),
        Block("log_ricker_peak_t", math.log(stock_t), prior=lambda x: normal(x, *LOG_PEAK_PRIOR)),
        Block(
            "availability_step_logit",
            STEP_PRIOR[0],
            CONSTANT_AGES,
            prior=lambda x: normal(x, *STEP_PRIOR),
        ),
        Block(
            "log_gillnet_selectivity",
            _START_LOG_GILLNET,
            GILLNET_AGES,
            prior=lambda x: normal(x, *GILLNET_PRIOR),
            fixed=np.equal(GILLNET_AGES, min(REFERENCE_AGE, oldest)),
        ),
        *(
            Block(f"age{age}_availability_logit", start, years[:-1], prior=about_their_mean)
            for age, start in START_YEARLY_LOGIT.items()
            if age in varying_ages(data)
        ),
        Block("log_first_numbers", log_first, first_ages.tolist()),
        Block("log_recruits", math.log(recruits), years),
        Block("log_f", np.log(fishing), fisheries),
    ]
