"""The population with every gear fishing all year, and its adjoint."""

from typing import NamedTuple

import numpy as np

from clupea.arrays import Floats
from clupea.compiled import inner_kernel
from clupea.models.pieces.elementary import exp


class History(NamedTuple):
    numbers: Floats  # (T + 1, A) at the start of the year
    inverse_z: Floats  # (T, A)
    survival: Floats  # (T, A)
    mean_numbers: Floats  # (T, A) N (1 - exp(-Z)) / Z
    spawners_t: Floats  # (T,)


@inner_kernel
def run_years(
    age_list: tuple[int, ...],
    first: Floats,
    recruits: Floats,
    mortality: Floats,
    fishing: Floats,
    selected: Floats,
    mature_weight_g: Floats,
) -> History:
    years, ages = len(mature_weight_g), len(age_list)
    numbers = np.zeros((years + 1, ages))
    inverse_z, survival = np.empty((years, ages)), np.empty((years, ages))
    mean_numbers, spawners_t = np.empty((years, ages)), np.empty(years)
    for t in range(years):
        for a in range(ages):
            survival[t, a] = mortality[t]
        for g in range(fishing.shape[1]):
            if fishing[t, g] > 0:
                for a in range(ages):
                    survival[t, a] += fishing[t, g] * selected[g, a]
    flat_survival, flat_inverse = survival.ravel(), inverse_z.ravel()
    for i in range(flat_survival.size):  # one long loop vectorises where short ones do not
        flat_inverse[i] = 1 / flat_survival[i]
        flat_survival[i] = exp(-flat_survival[i])
    for a in range(ages):
        numbers[0, a] = first[a]
    for t in range(years):
        numbers[t, 0] = recruits[t]
        biomass_t = 0.0
        for a in range(ages):
            survivors = numbers[t, a] * survival[t, a]
            mean_numbers[t, a] = (numbers[t, a] - survivors) * inverse_z[t, a]
            biomass_t += survivors * mature_weight_g[t, a]
            numbers[t + 1, min(a + 1, ages - 1)] += survivors
        spawners_t[t] = biomass_t
    return History(numbers, inverse_z, survival, mean_numbers, spawners_t)


@inner_kernel
def run_years_back(
    age_list: tuple[int, ...],
    history: History,
    fishing: Floats,
    selected: Floats,
    mature_weight_g: Floats,
    spawners_bar: Floats,
    mean_numbers_bar: Floats,
    log_recruits_bar: Floats,
    mortality_bar: Floats,
    fishing_bar: Floats,
    selected_bar: Floats,
) -> Floats:
    """Returns the adjoint of the first year's numbers."""
    numbers, inverse_z, survival, mean_numbers, _ = history
    years, ages = len(mature_weight_g), len(age_list)
    numbers_bar, z_bar = np.zeros(ages), np.empty(ages)
    for t in range(years - 1, -1, -1):
        natural_bar = 0.0
        for a in range(ages):
            survivors_bar = numbers_bar[min(a + 1, ages - 1)]
            survivors_bar += spawners_bar[t] * mature_weight_g[t, a]
            deaths_bar = mean_numbers_bar[t, a] * inverse_z[t, a]
            net_bar = (survivors_bar - deaths_bar) * survival[t, a]
            numbers_bar[a] = deaths_bar + net_bar
            z_bar[a] = -net_bar * numbers[t, a] - deaths_bar * mean_numbers[t, a]
            natural_bar += z_bar[a]
        mortality_bar[t] += natural_bar
        log_recruits_bar[t] += numbers_bar[0] * numbers[t, 0]
        for g in range(fishing.shape[1]):
            if fishing[t, g] > 0:
                rate_bar = 0.0
                for a in range(ages):
                    rate_bar += z_bar[a] * selected[g, a]
                    selected_bar[g, a] += z_bar[a] * fishing[t, g]
                fishing_bar[t, g] += rate_bar
    return numbers_bar
