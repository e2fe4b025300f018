"""From the model's values to its population, and back.

Values: the seven scalars named below, log a50 and then log spread by gear, the spline's nodes,
the first year's deviations, the cohorts' deviations, and log F for each catch.

Two pairs of blocks are sheared from iSCAM's. It writes first-year log numbers as a level, plus
deviations, plus log survivorship under first-year M, so that M trades off against them along a
curved ridge. Here the mean of log survivorship is moved into the level and the rest into the
deviations. The mortality of `cohort_shear` is shared likewise between the level and the deviations
of recruitment. Both shears have unit Jacobian, and leave the mode and the posterior as they are.
"""

import math
from typing import NamedTuple

import numpy as np

from clupea.arrays import Floats, Ints
from clupea.compiled import inner_kernel, kernel
from clupea.models.pieces.cohort_shear import mortality_until_seen, mortality_until_seen_back
from clupea.models.pieces.cohorts import survivorship
from clupea.models.pieces.elementary import exp
from clupea.models.pieces.selectivity import logistic_curves, logistic_curves_back
from clupea.models.sca.age_samples import PooledSamples
from clupea.models.sca.catches import Catches
from clupea.models.sca.dynamics import History, run_years, run_years_back
from clupea.models.sca.mortality import spline_mortality, spline_mortality_back
from clupea.models.surveys import Surveys

LOG_R0, STEEPNESS, LOG_M, LOG_MEAN_COHORT, LOG_FIRST_NUMBERS, RHO, PRECISION, LOG_A50 = range(8)


class Inputs(NamedTuple):
    ages: tuple[int, ...]  # as a tuple its length is a constant, and loops over ages unroll
    catches: Catches
    surveys: Surveys
    samples: PooledSamples
    weight_g: Floats  # (T, A)
    mature_weight_g: Floats  # (T, A)
    mean_mature_weight_g: Floats  # (A,)
    basis: Floats  # (nodes, T - 1)
    curve_age: Floats  # (G, A)
    curve_gear: Ints  # (G,)
    priors: Floats  # (6, 2) steepness, log M, rho, precision, then log q by survey
    age_weight: float
    m_step_sd: float
    recruitment_lag: int


class State(NamedTuple):
    mortality: Floats  # (T,)
    m_changes: Floats  # (T - 1,)
    curve: Floats  # (2 G,) a50 and then spread
    selected: Floats  # (G, A)
    fishing: Floats  # (T, G)
    log_recruits: Floats  # (T,)
    history: History


class StateBar(NamedTuple):
    mortality: Floats
    m_changes: Floats
    selected: Floats
    log_recruits: Floats
    mean_numbers: Floats
    spawners: Floats


@inner_kernel
def offsets(inputs: Inputs) -> tuple[int, int, int, int]:
    """Where the nodes, the first-year deviations, the recruitment deviations and log F start."""
    years, ages = inputs.weight_g.shape
    nodes = LOG_A50 + 2 * inputs.curve_gear.size
    first = nodes + inputs.basis.shape[0]
    return nodes, first, first + ages - 1, first + ages - 1 + years


@kernel
def forward(values: Floats, inputs: Inputs) -> State:
    years, ages = inputs.weight_g.shape
    gears = inputs.curve_gear.size
    nodes, first, recruits, log_f = offsets(inputs)
    mortality, m_changes = spline_mortality(values[LOG_M], values[nodes:first], inputs.basis)
    curve = np.empty(2 * gears)
    for i in range(curve.size):
        curve[i] = exp(values[LOG_A50 + i])
    selected = logistic_curves(inputs.curve_age, inputs.curve_gear, curve, curve[gears:])
    fishing = np.zeros((years, gears))
    for i in range(inputs.catches.year.size):
        fishing[inputs.catches.year[i], inputs.catches.gear[i]] = exp(values[log_f + i])
    first_numbers, recruited = np.zeros(ages), np.empty(years)
    log_recruits = mortality_until_seen(mortality)
    for a in range(1, ages):
        first_numbers[a] = exp(values[LOG_FIRST_NUMBERS] + values[first + a - 1])
    for t in range(years):
        log_recruits[t] += values[LOG_MEAN_COHORT] + values[recruits + t]
        recruited[t] = exp(log_recruits[t])
    history = run_years(
        inputs.ages, first_numbers, recruited, mortality, fishing, selected, inputs.mature_weight_g
    )
    return State(mortality, m_changes, curve, selected, fishing, log_recruits, history)


@inner_kernel
def backward(values_bar: Floats, inputs: Inputs, state: State, bar: StateBar) -> None:
    years, gears = state.fishing.shape
    nodes, first, recruits, log_f = offsets(inputs)
    fishing_bar = np.zeros((years, gears))
    first_bar = run_years_back(
        inputs.ages,
        state.history,
        state.fishing,
        state.selected,
        inputs.mature_weight_g,
        bar.spawners,
        bar.mean_numbers,
        bar.log_recruits,
        bar.mortality,
        fishing_bar,
        bar.selected,
    )
    for t in range(years):
        values_bar[LOG_MEAN_COHORT] += bar.log_recruits[t]
        values_bar[recruits + t] += bar.log_recruits[t]
    mortality_until_seen_back(bar.log_recruits, bar.mortality)
    for a in range(1, first_bar.size):
        values_bar[LOG_FIRST_NUMBERS] += first_bar[a] * state.history.numbers[0, a]
        values_bar[first + a - 1] += first_bar[a] * state.history.numbers[0, a]
    for i in range(inputs.catches.year.size):
        t, g = inputs.catches.year[i], inputs.catches.gear[i]
        values_bar[log_f + i] += fishing_bar[t, g] * state.fishing[t, g]
    a50_bar = np.zeros(gears)
    logistic_curves_back(
        inputs.curve_age,
        inputs.curve_gear,
        state.curve,
        state.curve[gears:],
        state.selected,
        bar.selected,
        a50_bar,
        values_bar[LOG_A50 + gears :],
    )
    for g in range(gears):
        values_bar[LOG_A50 + g] += a50_bar[g] * state.curve[g]
    values_bar[LOG_M] += spline_mortality_back(
        state.mortality, inputs.basis, bar.mortality, bar.m_changes, values_bar[nodes:first]
    )


@kernel
def shear(first_m: float, ages: int) -> tuple[float, Floats, Floats]:
    """Log survivorship above the youngest age: its mean, the rest, and the rest's slope in M."""
    alive, log_slope = survivorship(first_m, ages)
    rest, slope = np.empty(ages - 1), np.empty(ages - 1)
    mean, mean_slope = 0.0, 0.0
    for a in range(1, ages):
        rest[a - 1] = math.log(alive[a])
        mean += rest[a - 1] / (ages - 1)
        mean_slope += log_slope[a] / (ages - 1)
    for a in range(1, ages):
        rest[a - 1] -= mean
        slope[a - 1] = log_slope[a] - mean_slope
    return mean, rest, slope
