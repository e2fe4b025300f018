"""The population through the years (Haist et al. 1988, equations 3.1 and 3.2), and its adjoint.

Unlike in HCAMv2, each fishery's F is a parameter and availability is estimated.
"""

import math
from typing import NamedTuple

import numpy as np

from clupea.arrays import Floats
from clupea.compiled import kernel


class Rates(NamedTuple):
    availability: Floats  # (T, K)
    selectivity: Floats  # (G, K)
    fishing: Floats  # (T, G)
    natural: Floats  # (G,) in each gear's period


class Cohorts(NamedTuple):
    numbers: Floats  # (T + 1, K) at the start of the year
    present: Floats  # (T, G + 1, K) available fish at the start of each period, and the spawners
    survival: Floats  # (T, G, K)
    vulnerable: Floats  # (T, G, K) mean selected numbers; times F, the catch
    spawners_t: Floats  # (T,)


@kernel
def run_seasons(log_numbers: Floats, rates: Rates, weight_g: Floats) -> Cohorts:
    """`log_numbers` has one cohort after another, from the oldest fish of the first year."""
    availability, selectivity, fishing, natural = rates
    years, gears = fishing.shape
    ages = selectivity.shape[1]
    numbers, spawners_t = np.zeros((years + 1, ages)), np.zeros(years)
    present = np.empty((years, gears + 1, ages))
    survival, vulnerable = np.empty((years, gears, ages)), np.empty((years, gears, ages))
    hidden_survival = _unfished_survival(natural)
    for a in range(1, ages):
        numbers[0, a] = math.exp(log_numbers[ages - 1 - a])
    for t in range(years):
        numbers[t, 0] = math.exp(log_numbers[ages - 1 + t])
        for a in range(ages):
            present[t, 0, a] = availability[t, a] * numbers[t, a]
        for g in range(gears):
            previous_z, surviving, mean_alive = -1.0, 0.0, 0.0
            for a in range(ages):
                total_z = natural[g] + selectivity[g, a] * fishing[t, g]
                if total_z != previous_z:  # most ages share one exponential
                    previous_z, surviving = total_z, math.exp(-total_z)
                    mean_alive = (1 - surviving) / total_z
                survival[t, g, a] = surviving
                vulnerable[t, g, a] = present[t, g, a] * selectivity[g, a] * mean_alive
                present[t, g + 1, a] = present[t, g, a] * surviving
        for a in range(ages):
            spawners_t[t] += present[t, gears, a] * weight_g[t, a]
            hidden = (numbers[t, a] - present[t, 0, a]) * hidden_survival
            numbers[t + 1, min(a + 1, ages - 1)] += present[t, gears, a] + hidden
    return Cohorts(numbers, present, survival, vulnerable, spawners_t)


@kernel
def run_seasons_back(
    rates: Rates,
    weight_g: Floats,
    cohorts: Cohorts,
    spawners_bar: Floats,
    vulnerable_bar: Floats,
    log_numbers_bar: Floats,
    fishing_bar: Floats,
) -> tuple[Floats, Floats]:
    """Returns the adjoints of availability and selectivity."""
    availability, selectivity, fishing, natural = rates
    numbers, present, survival, _, _ = cohorts
    years, gears, ages = survival.shape
    availability_bar, selectivity_bar = np.empty((years, ages)), np.zeros((gears, ages))
    numbers_bar = np.zeros(ages)
    hidden_survival = _unfished_survival(natural)
    for t in range(years - 1, -1, -1):
        for a in range(ages):
            next_bar = numbers_bar[min(a + 1, ages - 1)]
            present_bar = next_bar + spawners_bar[t] * weight_g[t, a]
            for g in range(gears - 1, -1, -1):
                selected, surviving = selectivity[g, a], survival[t, g, a]
                inverse_z = 1 / (natural[g] + selected * fishing[t, g])
                mean_alive = (1 - surviving) * inverse_z
                pull = vulnerable_bar[t, g, a] * present[t, g, a]
                z_bar = pull * selected * (surviving - mean_alive) * inverse_z
                z_bar -= present_bar * present[t, g + 1, a]
                fishing_bar[t, g] += z_bar * selected
                selectivity_bar[g, a] += z_bar * fishing[t, g] + pull * mean_alive
                present_bar *= surviving
                present_bar += vulnerable_bar[t, g, a] * selected * mean_alive
            hidden_bar = next_bar * hidden_survival
            availability_bar[t, a] = (present_bar - hidden_bar) * numbers[t, a]
            numbers_bar[a] = hidden_bar + (present_bar - hidden_bar) * availability[t, a]
        log_numbers_bar[ages - 1 + t] += numbers_bar[0] * numbers[t, 0]
    for a in range(1, ages):
        log_numbers_bar[ages - 1 - a] += numbers_bar[a] * numbers[0, a]
    return availability_bar, selectivity_bar


@kernel
def _unfished_survival(natural: Floats) -> float:
    total = 0.0
    for mortality in natural:
        total += mortality
    return math.exp(-total)
