"""The years before the record (Cleary et al. 2010, table 4), and their adjoint.

An unfished equilibrium is followed by one year for each older age, with its own recruits and a
constant F on available fish.
"""

import math

import numpy as np

from clupea.arrays import Floats
from clupea.compiled import inner_kernel
from clupea.models.pieces.cohorts import spawners_per_recruit, survivorship


@inner_kernel
def run_in(
    unfished_recruits: float,
    log_recruits: Floats,
    mortality: float,
    fishing: float,
    availability: Floats,
    mature_weight_g: Floats,
    spawners_t: Floats,
) -> Floats:
    """Numbers (Y + 1, A) for Y = `log_recruits.size` years and the first recorded one.

    Writes `spawners_t`: the equilibrium, for the parents of the first recruits, and then Y years.
    """
    years, ages = log_recruits.size, availability.size
    lag = spawners_t.size - years
    alive, _ = survivorship(mortality, ages)
    per_recruit, _ = spawners_per_recruit(mortality, mature_weight_g)
    numbers = np.zeros((years + 1, ages))
    for a in range(ages):
        numbers[0, a] = unfished_recruits * alive[a]
    for t in range(lag):
        spawners_t[t] = unfished_recruits * per_recruit
    natural, fished = math.exp(-mortality), math.exp(-fishing)
    for t in range(years):
        numbers[t, 0] = math.exp(log_recruits[t])
        spawners_t[lag + t] = 0.0
        for a in range(ages):
            spawners_t[lag + t] += numbers[t, a] * mature_weight_g[a] * natural * fished
            survival = natural * (1 - availability[a] * (1 - fished))
            numbers[t + 1, min(a + 1, ages - 1)] += numbers[t, a] * survival
    return numbers


@inner_kernel
def run_in_back(
    numbers: Floats,
    mortality: float,
    fishing: float,
    availability: Floats,
    mature_weight_g: Floats,
    spawners_t: Floats,
    spawners_bar: Floats,
    numbers_bar: Floats,
    log_recruits_bar: Floats,
) -> tuple[float, float, float]:
    """Consumes `numbers_bar`; returns the adjoints of log R0, M and F."""
    years, ages = log_recruits_bar.size, availability.size
    lag = spawners_t.size - years
    natural, fished = math.exp(-mortality), math.exp(-fishing)
    log_r0_bar, mortality_bar, fishing_bar = 0.0, 0.0, 0.0
    for t in range(years - 1, -1, -1):
        for a in range(ages):
            next_bar = numbers_bar[min(a + 1, ages - 1)]
            spawning_bar = spawners_bar[lag + t] * mature_weight_g[a]
            fished_bar = natural * fished * (spawning_bar + next_bar * availability[a])
            numbers_bar[a] = fished_bar + natural * next_bar * (1 - availability[a])
            fishing_bar -= fished_bar * numbers[t, a]
            mortality_bar -= numbers_bar[a] * numbers[t, a]
        log_recruits_bar[t] += numbers_bar[0] * numbers[t, 0]
    _, log_slope = survivorship(mortality, ages)
    for a in range(1, ages):
        log_r0_bar += numbers_bar[a] * numbers[0, a]
        mortality_bar += numbers_bar[a] * numbers[0, a] * log_slope[a]
    per_recruit, per_recruit_slope = spawners_per_recruit(mortality, mature_weight_g)
    for t in range(lag):
        log_r0_bar += spawners_bar[t] * spawners_t[t]
        mortality_bar += spawners_bar[t] * spawners_t[t] * per_recruit_slope / per_recruit
    return log_r0_bar, mortality_bar, fishing_bar
