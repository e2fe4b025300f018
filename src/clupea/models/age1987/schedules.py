"""Availability and gillnet selectivity by age, and their adjoints. Age 1 is at position 0."""

import math

import numpy as np

from clupea.arrays import Bools, Floats
from clupea.compiled import kernel

VARYING_AGES = (2, 3)
CONSTANT_AGES = (4, 5, 6)
GILLNET_AGES = (2, 3, 4, 5, 6, 7)  # the last stands for all older ages too


@kernel
def availability(yearly_logit: Floats, step_logit: Floats, ages: int) -> Floats:
    """(T, K), from the logits of ages 2 and 3 in all but the last year, one age after the other.

    The last year takes the mean of the others, whose deviations from it therefore sum to zero.
    At ages 4 to 6, each age has a share of the next one's availability, so that it cannot fall.
    """
    years = yearly_logit.size // len(VARYING_AGES) + 1
    available = np.zeros((years, ages))
    for k, age in enumerate(VARYING_AGES):
        for t in range(years - 1):
            available[t, age - 1] = 1 / (1 + math.exp(-yearly_logit[k * (years - 1) + t]))
            available[years - 1, age - 1] += available[t, age - 1] / (years - 1)
    for age in range(CONSTANT_AGES[0], ages + 1):
        share = 1.0
        for k in range(age - CONSTANT_AGES[0], step_logit.size):
            share /= 1 + math.exp(-step_logit[k])
        for t in range(years):
            available[t, age - 1] = share
    return available


@kernel
def availability_back(
    step_logit: Floats,
    available: Floats,
    available_bar: Floats,
    yearly_bar: Floats,
    step_bar: Floats,
) -> None:
    years, ages = available.shape
    for k, age in enumerate(VARYING_AGES):
        through_mean = available_bar[years - 1, age - 1] / (years - 1)
        for t in range(years - 1):
            slope = available[t, age - 1] * (1 - available[t, age - 1])
            yearly_bar[k * (years - 1) + t] += (available_bar[t, age - 1] + through_mean) * slope
    for age in range(CONSTANT_AGES[0], ages + 1):
        log_share_bar = 0.0
        for t in range(years):
            log_share_bar += available_bar[t, age - 1] * available[t, age - 1]
        for k in range(age - CONSTANT_AGES[0], step_logit.size):
            step_bar[k] += log_share_bar / (1 + math.exp(step_logit[k]))


@kernel
def selectivity(log_gillnet: Floats, selective: Bools, ages: int) -> Floats:
    """(G, K): 1 for a seine, and a coefficient by age for the `selective` (G,) gear."""
    selected = np.ones((selective.size, ages))
    for g in range(selective.size):
        if selective[g]:
            selected[g, 0] = 0.0
            for a in range(1, ages):
                selected[g, a] = math.exp(log_gillnet[min(a, log_gillnet.size) - 1])
    return selected


@kernel
def selectivity_back(
    selective: Bools, selected: Floats, selected_bar: Floats, log_gillnet_bar: Floats
) -> None:
    for g in range(selective.size):
        if selective[g]:
            for a in range(1, selected.shape[1]):
                coefficient = min(a, log_gillnet_bar.size) - 1
                log_gillnet_bar[coefficient] += selected_bar[g, a] * selected[g, a]
