"""From SISCA's parameter values to its population, and back for the gradient."""

import math
from typing import NamedTuple

import numpy as np

from clupea.arrays import Floats, Ints
from clupea.compiled import kernel
from clupea.models.pieces.cohort_shear import mortality_until_seen, mortality_until_seen_back
from clupea.models.pieces.selectivity import logistic_curves, logistic_curves_back
from clupea.models.sisca.age_samples import Samples
from clupea.models.sisca.dynamics import Fisheries, History, run_years
from clupea.models.sisca.unfished import Unfished, unfished_state
from clupea.models.surveys import Surveys

# The blocks of the layout, in order. The first two are scalars, so these are their positions too.
LOG_B0, LOG_M, LOG_A50, LOG_STEP, AREA_M, AREA_A50, AREA_STEP = range(7)
LOG_SHARE, FIRST_LEVEL, INDEX_SD, AGE_CORRELATION, FIRST_NUMBERS, M_STEP, COHORT = range(7, 14)
LOG_19 = math.log(19)


class Priors(NamedTuple):
    mean: Floats  # of the normal priors on the values from LOG_M to the end of AREA_STEP
    sd: Floats
    steepness: float
    recruitment_sd: float
    recruitment_correlation: float
    m_step_sd: float
    m_correlation: float
    log_q_mean: float
    log_q_sd: float
    index_sd: float
    index_observations: float


class Inputs(NamedTuple):
    starts: Ints  # of the blocks in the values
    fisheries: Fisheries
    surveys: Surveys  # two series for each area, then two for an index that has no area
    samples: Samples
    priors: Priors
    mean_mature_weight_g: Floats  # (A,)
    spawning_time: float
    curve_age: Floats  # (P G, A)
    curve_number: Ints  # (P G,) counting from 0


class State(NamedTuple):
    mortality: Floats  # (P, T)
    a50: Floats  # (P G,)
    spread: Floats  # (P G,)
    selected: Floats  # (P, G, A)
    log_recruits: Floats  # (P, T)
    unfished: Unfished
    history: History


@kernel
def by_area(values: Floats, starts: Ints, block: int) -> Floats:
    """A view of a block with a row for each area."""
    areas = starts[AREA_M + 1] - starts[AREA_M]
    part = values[starts[block] : starts[block + 1]]
    return part.reshape(areas, part.size // areas)


@kernel
def forward(values: Floats, inputs: Inputs) -> State:
    starts, fisheries = inputs.starts, inputs.fisheries
    steps, cohorts = by_area(values, starts, M_STEP), by_area(values, starts, COHORT)
    (areas, years), (curves, ages) = cohorts.shape, inputs.curve_age.shape
    gears = curves // areas
    mortality, log_recruits = np.empty((areas, years)), np.empty((areas, years))
    mean_mortality = np.zeros(areas)
    for p in range(areas):
        log_m = values[LOG_M] + values[starts[AREA_M] + p]
        for t in range(years):
            log_m += steps[p, t - 1] if t else 0.0
            mortality[p, t] = math.exp(log_m)
            mean_mortality[p] += mortality[p, t] / years
        # Recruits are a year younger than those that the shear is made for.
        until_seen = mortality_until_seen(mortality[p])
        for t in range(years):
            later = until_seen[t + 1] if t + 1 < years else 0.0
            log_recruits[p, t] = cohorts[p, t] + mortality[p, t] + later
    a50, spread = np.empty(curves), np.empty(curves)
    for k in range(curves):
        g = k % gears
        a50[k] = math.exp(values[starts[LOG_A50] + g] + values[starts[AREA_A50] + k])
        spread[k] = math.exp(values[starts[LOG_STEP] + g] + values[starts[AREA_STEP] + k]) / LOG_19
    by_curve = logistic_curves(inputs.curve_age, inputs.curve_number, a50, spread)
    for k in range(curves):
        by_curve[k, 0] = 0.0
    selected = by_curve.reshape(areas, gears, ages)
    unfished = unfished_state(
        values[starts[LOG_SHARE] : starts[LOG_SHARE + 1]],
        mean_mortality,
        inputs.mean_mature_weight_g,
        fisheries.movement,
        inputs.spawning_time,
    )
    first = by_area(values, starts, FIRST_NUMBERS)
    history = run_years(fisheries, first, log_recruits, mortality, selected)
    return State(mortality, a50, spread, selected, log_recruits, unfished, history)


@kernel
def forward_back(
    inputs: Inputs,
    state: State,
    mortality_bar: Floats,
    mean_mortality_bar: Floats,
    selected_bar: Floats,
    values_bar: Floats,
) -> None:
    """The cohorts' block of `values_bar` already holds the derivatives in the log recruits."""
    starts, mortality = inputs.starts, state.mortality
    steps_bar, cohorts_bar = (
        by_area(values_bar, starts, M_STEP),
        by_area(values_bar, starts, COHORT),
    )
    areas, years = mortality.shape
    for p in range(areas):
        mortality_until_seen_back(cohorts_bar[p, :-1], mortality_bar[p, 1:])
        log_m_bar = 0.0
        for t in range(years - 1, -1, -1):
            total_bar = mortality_bar[p, t] + cohorts_bar[p, t] + mean_mortality_bar[p] / years
            log_m_bar += total_bar * mortality[p, t]
            if t:
                steps_bar[p, t - 1] += log_m_bar
        values_bar[LOG_M] += log_m_bar
        values_bar[starts[AREA_M] + p] += log_m_bar
    curves, ages = inputs.curve_age.shape
    a50_bar, log_spread_bar = np.zeros(curves), np.zeros(curves)
    logistic_curves_back(
        inputs.curve_age,
        inputs.curve_number,
        state.a50,
        state.spread,
        state.selected.reshape(curves, ages),
        selected_bar.reshape(curves, ages),
        a50_bar,
        log_spread_bar,
    )
    for k in range(curves):
        g = k % (curves // areas)
        values_bar[starts[LOG_A50] + g] += a50_bar[k] * state.a50[k]
        values_bar[starts[AREA_A50] + k] += a50_bar[k] * state.a50[k]
        values_bar[starts[LOG_STEP] + g] += log_spread_bar[k]
        values_bar[starts[AREA_STEP] + k] += log_spread_bar[k]
