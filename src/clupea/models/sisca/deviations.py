"""Process errors that are correlated among areas: recruitment, the first year's ages and M."""

import math

import numpy as np

from clupea.arrays import Floats
from clupea.compiled import kernel
from clupea.models.pieces.priors import HALF_LOG_2PI
from clupea.models.sisca.state import (
    COHORT,
    FIRST_LEVEL,
    FIRST_NUMBERS,
    LOG_B0,
    LOG_SHARE,
    Inputs,
    State,
    by_area,
)
from clupea.models.sisca.unfished import unfished_state_back


@kernel
def correlated_normal(
    deviations: Floats, deviations_bar: Floats, sd: float, correlation: float
) -> float:
    """Independent columns of `deviations` (P, N), with one correlation between any two rows."""
    areas, count = deviations.shape
    shared = 1 + (areas - 1) * correlation
    own_variance, squares = (1 - correlation) * sd**2, 0.0
    for i in range(count):
        common = 0.0
        for p in range(areas):
            common += deviations[p, i] * correlation / shared
        for p in range(areas):
            pull = (deviations[p, i] - common) / own_variance
            squares += pull * deviations[p, i]
            deviations_bar[p, i] += pull
    log_determinant = (areas - 1) * math.log(own_variance) + math.log(shared * sd**2)
    density: float = count * (areas * HALF_LOG_2PI + 0.5 * log_determinant) + 0.5 * squares
    return density


@kernel
def recruitment_deviations(values: Floats, inputs: Inputs, state: State) -> Floats:
    """(P, A + T - 1): the first year's ages (NEQ.3), then each later year's recruits (A.2).

    Half the variance is added, so that the curve gives the mean of recruitment.
    """
    starts, unfished, steepness = inputs.starts, state.unfished, inputs.priors.steepness
    (ages, areas), years = unfished.numbers.shape, state.mortality.shape[1]
    first, scale = by_area(values, starts, FIRST_NUMBERS), math.exp(values[LOG_B0])
    scale /= unfished.total_t
    deviations, shift = np.empty((areas, ages + years - 1)), 0.5 * inputs.priors.recruitment_sd**2
    for p in range(areas):
        for a in range(ages):
            expected = values[starts[FIRST_LEVEL] + p] + math.log(scale * unfished.numbers[a, p])
            log_numbers = first[p, a - 1] if a else state.log_recruits[p, 0]
            deviations[p, a] = log_numbers - expected + shift
        for t in range(1, years):
            relative = scale * unfished.spawners_t[p] / state.history.spawners_t[p, t - 1]
            crowding = relative * (1 - steepness) + 5 * steepness - 1
            expected = math.log(4 * steepness * scale * unfished.numbers[0, p] / crowding)
            deviations[p, ages + t - 1] = state.log_recruits[p, t] - expected + shift
    return deviations


@kernel
def recruitment_deviations_back(
    values: Floats,
    inputs: Inputs,
    state: State,
    deviations_bar: Floats,
    spawners_bar: Floats,
    mean_mortality_bar: Floats,
    values_bar: Floats,
) -> None:
    starts, unfished, steepness = inputs.starts, state.unfished, inputs.priors.steepness
    (ages, areas), years = unfished.numbers.shape, state.mortality.shape[1]
    first_bar = by_area(values_bar, starts, FIRST_NUMBERS)
    log_recruits_bar = by_area(values_bar, starts, COHORT)
    numbers_bar, unfished_bar = np.zeros((ages, areas)), np.zeros(areas)
    scale, log_scale_bar = math.exp(values[LOG_B0]) / unfished.total_t, 0.0
    for p in range(areas):
        for a in range(ages):
            pull = deviations_bar[p, a]
            if a:
                first_bar[p, a - 1] += pull
            else:
                log_recruits_bar[p, 0] += pull
            values_bar[starts[FIRST_LEVEL] + p] -= pull
            numbers_bar[a, p] -= pull / unfished.numbers[a, p]
            log_scale_bar -= pull
        for t in range(1, years):
            pull, parents_t = deviations_bar[p, ages + t - 1], state.history.spawners_t[p, t - 1]
            scarcity = scale * unfished.spawners_t[p] * (1 - steepness) / parents_t
            log_relative_bar = pull * scarcity / (scarcity + 5 * steepness - 1)
            log_recruits_bar[p, t] += pull
            spawners_bar[p, t - 1] -= log_relative_bar / parents_t
            unfished_bar[p] += log_relative_bar / unfished.spawners_t[p]
            numbers_bar[0, p] -= pull / unfished.numbers[0, p]
            log_scale_bar += log_relative_bar - pull
    values_bar[LOG_B0] += log_scale_bar
    for p in range(areas):
        unfished_bar[p] -= log_scale_bar / unfished.total_t
    unfished_state_back(
        unfished,
        inputs.mean_mature_weight_g,
        inputs.fisheries.movement,
        inputs.spawning_time,
        numbers_bar,
        unfished_bar,
        values_bar[starts[LOG_SHARE] : starts[LOG_SHARE + 1]],
        mean_mortality_bar,
    )
