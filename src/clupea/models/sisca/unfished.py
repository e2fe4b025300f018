"""The unfished equilibrium (Cox et al. 2020, EQ.2 to EQ.5), extended to allow for movement."""

import math
from typing import NamedTuple

import numpy as np

from clupea.arrays import Floats
from clupea.compiled import kernel
from clupea.models.pieces.cohorts import spawners_per_recruit


class Unfished(NamedTuple):
    """On any one scale: multiply `numbers` and `spawners_t` by the same factor."""

    numbers: Floats  # (A, P) before movement
    moved: Floats  # (A, P)
    spawners_t: Floats  # (P,)
    total_t: float
    survival: Floats  # (P,)
    recruits_slope: Floats  # (P,) of log recruits in M
    plus_group: Floats  # (P, P) numbers in the plus group for each fish that joins it


@kernel
def unfished_state(
    log_share: Floats, mortality: Floats, weight_g: Floats, movement: Floats, spawning_time: float
) -> Unfished:
    """An area's recruits would give it exp(`log_share`) tonnes of spawners if no fish moved."""
    ages, areas = weight_g.size, mortality.size
    numbers, moved = np.zeros((ages, areas)), np.zeros((ages, areas))
    survival, recruits_slope, spawners_t = np.empty(areas), np.empty(areas), np.zeros(areas)
    plus_group = np.empty((areas, areas))
    for p in range(areas):
        per_recruit, slope = spawners_per_recruit(mortality[p], weight_g)
        numbers[0, p] = math.exp(log_share[p] - (1 - spawning_time) * mortality[p]) / per_recruit
        recruits_slope[p] = spawning_time - 1 - slope / per_recruit
        survival[p] = math.exp(-mortality[p])
        for origin in range(areas):
            plus_group[p, origin] = (p == origin) - survival[p] * movement[ages - 1, origin, p]
    _invert(plus_group)
    total_t = 0.0
    for a in range(ages):
        for p in range(areas):
            if a == ages - 1:
                for q in range(areas):
                    numbers[a, p] += plus_group[p, q] * survival[q] * moved[a - 1, q]
            elif a:
                numbers[a, p] = survival[p] * moved[a - 1, p]
        for p in range(areas):
            for origin in range(areas):
                moved[a, p] += numbers[a, origin] * movement[a, origin, p]
            spawners_t[p] += moved[a, p] * weight_g[a]
    for p in range(areas):
        spawners_t[p] *= math.exp(-spawning_time * mortality[p])
        total_t += spawners_t[p]
    return Unfished(numbers, moved, spawners_t, total_t, survival, recruits_slope, plus_group)


@kernel
def unfished_state_back(
    state: Unfished,
    weight_g: Floats,
    movement: Floats,
    spawning_time: float,
    numbers_bar: Floats,
    spawners_bar: Floats,
    log_share_bar: Floats,
    mortality_bar: Floats,
) -> None:
    """Uses up `numbers_bar`."""
    numbers, moved, spawners_t, _, survival, recruits_slope, plus_group = state
    ages, areas = numbers.shape
    joining_bar, mature_bar = np.zeros(areas), np.empty(areas)
    for p in range(areas):
        mortality_bar[p] -= spawning_time * spawners_bar[p] * spawners_t[p]
        mature_bar[p] = spawners_bar[p] * survival[p] ** spawning_time
    for a in range(ages - 1, -1, -1):
        for p in range(areas):
            moved_bar = mature_bar[p] * weight_g[a] + joining_bar[p] * survival[p]
            for origin in range(areas):
                numbers_bar[a, origin] += moved_bar * movement[a, origin, p]
        for p in range(areas):
            if a == ages - 1:
                for q in range(areas):
                    joining_bar[p] += plus_group[q, p] * numbers_bar[a, q]
                mortality_bar[p] -= joining_bar[p] * survival[p] * moved[a, p]
            else:
                joining_bar[p] = numbers_bar[a, p]
            if a:
                mortality_bar[p] -= joining_bar[p] * survival[p] * moved[a - 1, p]
    for p in range(areas):
        log_share_bar[p] += numbers_bar[0, p] * numbers[0, p]
        mortality_bar[p] += numbers_bar[0, p] * numbers[0, p] * recruits_slope[p]


@kernel
def _invert(matrix: Floats) -> None:
    """Gauss-Jordan in place. Some fish always die, so the diagonal dominates and needs no pivot."""
    size = matrix.shape[0]
    for i in range(size):
        pivot, matrix[i, i] = matrix[i, i], 1.0
        for j in range(size):
            matrix[i, j] /= pivot
        for row in range(size):
            if row != i:
                factor, matrix[row, i] = matrix[row, i], 0.0
                for j in range(size):
                    matrix[row, j] -= factor * matrix[i, j]
