"""Weak priors, which the report does not have.

Without them an age that a sample lacks, a year with no sample or a fully available age leaves a
parameter at infinity or with no curvature. Each is a mean and an SD.
"""

import math

from clupea.arrays import Floats
from clupea.compiled import kernel
from clupea.models.age1987.schedules import CONSTANT_AGES, GILLNET_AGES, VARYING_AGES
from clupea.models.pieces.priors import normal

LOG_SLOPE, LOG_PEAK, STEPS = range(3)
GILLNET = STEPS + len(CONSTANT_AGES)
YEARLY = GILLNET + len(GILLNET_AGES)

LOG_PEAK_PRIOR = (math.log(20_000), 3.0)  # tonnes of spawners that give the most recruits
STEP_PRIOR = (3.0, 4.0)  # logit of an age's availability over that of the next age
GILLNET_PRIOR = (0.0, 3.0)  # log selectivity, relative to age 6
MEAN_LOGIT_PRIOR = (0.0, 3.0)  # mean over the years of logit availability, at ages 2 and 3
FIRST_YEAR_SD = 2.0  # of log numbers, about the survivors of as many fish as are a year younger


@kernel
def weak_priors(
    values: Floats, values_bar: Floats, years: int, ages: int, mortality: float, yearly_sd: float
) -> float:
    total = 0.0
    for i in range(LOG_PEAK, YEARLY):
        mean, sd = LOG_PEAK_PRIOR if i < STEPS else STEP_PRIOR if i < GILLNET else GILLNET_PRIOR
        density, pull = normal(values[i] - mean, sd)
        total += density
        values_bar[i] += pull
    first = YEARLY
    for _ in VARYING_AGES:
        end = first + years - 1
        total += _about_their_mean(values[first:end], values_bar[first:end], yearly_sd)
        first = end
    for older in range(first, first + ages - 1):
        density, pull = normal(values[older] - values[older + 1] + mortality, FIRST_YEAR_SD)
        total += density
        values_bar[older] += pull
        values_bar[older + 1] -= pull
    return total


@kernel
def _about_their_mean(logits: Floats, logits_bar: Floats, sd: float) -> float:
    mean = 0.0
    for logit in logits:
        mean += logit / logits.size
    total, mean_pull = normal(mean - MEAN_LOGIT_PRIOR[0], MEAN_LOGIT_PRIOR[1])
    for t in range(logits.size):
        total += 0.5 * ((logits[t] - mean) / sd) ** 2
        logits_bar[t] += (logits[t] - mean) / sd**2 + mean_pull / logits.size
    return total
