"""iSCAM's objective for herring, constants included, and its gradient."""

import math

import numpy as np

from clupea.arrays import Floats
from clupea.compiled import inner_kernel, kernel
from clupea.models.pieces.cohorts import spawners_per_recruit
from clupea.models.pieces.priors import add_normal, gamma, normal, normal_deviations, scaled_beta
from clupea.models.pieces.recruitment import recruitment_likelihood
from clupea.models.pieces.spawn_index import index_likelihood
from clupea.models.sca.age_samples import logistic_likelihood
from clupea.models.sca.catches import catch_likelihood
from clupea.models.sca.mortality import smoothness_penalty
from clupea.models.sca.state import (
    LOG_M,
    LOG_R0,
    PRECISION,
    RHO,
    STEEPNESS,
    Inputs,
    State,
    StateBar,
    backward,
    forward,
    offsets,
    shear,
)

COMPONENTS = (
    "index_surface",
    "index_dive",
    "catch",
    "stock_recruit",
    "priors",
    "q_prior",
    "penalties",
)
CATCH, STOCK_RECRUIT, PRIORS, Q_PRIOR, PENALTIES, AGES = range(2, 8)

STEEPNESS_BOUNDS = (0.2, 1.0)
RHO_BOUNDS = (0.001, 0.999)
LOG_LEVEL_BOUNDS = (-5.0, 15.0)
# iSCAM adds the log of its three flat densities where it should subtract it.
FLAT_PRIOR_CONSTANT = -3 * math.log(LOG_LEVEL_BOUNDS[1] - LOG_LEVEL_BOUNDS[0])
MEAN_LOG_F, MEAN_LOG_F_SD = math.log(0.2), 2.0
DEVIATION_SD, MEAN_DEVIATION_WEIGHT = 2.0, 1e5


@kernel
def evaluate(values: Floats, values_bar: Floats, components: Floats, inputs: Inputs) -> float:
    state = forward(values, inputs)
    years, ages = inputs.weight_g.shape
    gears = inputs.curve_gear.size
    log_f = offsets(inputs)[3]
    bar = StateBar(
        np.zeros(years),
        np.zeros(years - 1),
        np.zeros((gears, ages)),
        np.zeros(years),
        np.zeros((years, ages)),
        np.zeros(years),
    )
    components[CATCH] = catch_likelihood(
        inputs.ages,
        inputs.catches,
        values[log_f:],
        state.history.mean_numbers,
        state.selected,
        inputs.weight_g,
        values_bar[log_f:],
        bar.mean_numbers,
        bar.selected,
    )
    logistic_likelihood(
        inputs.ages,
        inputs.samples,
        state.history.mean_numbers,
        state.selected,
        inputs.age_weight,
        bar.mean_numbers,
        bar.selected,
        components[AGES:],
        np.empty(gears),
    )
    _index_and_recruits(values, values_bar, components, inputs, state, bar)
    components[PRIORS] = _priors(values, values_bar, inputs.priors)
    components[PENALTIES] = _penalties(values, values_bar, inputs, state, bar)
    backward(values_bar, inputs, state, bar)
    total = 0.0
    for part in components:
        total += part
    return total


@inner_kernel
def _index_and_recruits(
    values: Floats,
    values_bar: Floats,
    components: Floats,
    inputs: Inputs,
    state: State,
    bar: StateBar,
) -> None:
    """The two terms that share the total variance."""
    rho, precision = values[RHO], values[PRECISION]
    index_sd, recruitment_sd = math.sqrt(rho / precision), math.sqrt((1 - rho) / precision)
    spawners_t = state.history.spawners_t
    edges, year, log_index, weight = inputs.surveys
    index_sd_bar = 0.0
    for s in range(edges.size - 1):
        rows = slice(edges[s], edges[s + 1])
        components[s], q_prior, sd_bar = index_likelihood(
            spawners_t,
            year[rows],
            log_index[rows],
            weight[rows],
            index_sd,
            True,
            inputs.priors[4 + s, 0],
            inputs.priors[4 + s, 1],
            bar.spawners,
        )
        components[Q_PRIOR] += q_prior
        index_sd_bar += sd_bar

    years, lag = spawners_t.size, inputs.recruitment_lag
    mean_m = 0.0
    for t in range(years):
        mean_m += state.mortality[t] / years
    per_recruit, per_recruit_slope = spawners_per_recruit(mean_m, inputs.mean_mature_weight_g)
    unfished_recruits = math.exp(values[LOG_R0])
    components[STOCK_RECRUIT], log_r0_bar, b0_bar, steepness_bar, sd_bar = recruitment_likelihood(
        state.log_recruits[lag:],
        spawners_t,
        values[LOG_R0],
        unfished_recruits * per_recruit,
        values[STEEPNESS],
        recruitment_sd,
        bar.log_recruits[lag:],
        bar.spawners,
    )
    for t in range(years):
        bar.mortality[t] += b0_bar * unfished_recruits * per_recruit_slope / years
    values_bar[LOG_R0] += log_r0_bar + b0_bar * unfished_recruits * per_recruit
    values_bar[STEEPNESS] += steepness_bar
    index_pull, recruitment_pull = 0.5 * index_sd_bar * index_sd, 0.5 * sd_bar * recruitment_sd
    values_bar[RHO] += index_pull / rho - recruitment_pull / (1 - rho)
    values_bar[PRECISION] -= (index_pull + recruitment_pull) / precision


@inner_kernel
def _priors(values: Floats, values_bar: Floats, priors: Floats) -> float:
    total = FLAT_PRIOR_CONSTANT + add_normal(values, values_bar, LOG_M, priors[1, 0], priors[1, 1])
    for position, row, (lower, upper) in ((STEEPNESS, 0, STEEPNESS_BOUNDS), (RHO, 2, RHO_BOUNDS)):
        density, slope = scaled_beta(values[position], lower, upper, priors[row, 0], priors[row, 1])
        total += density
        values_bar[position] += slope
    density, slope = gamma(values[PRECISION], priors[3, 0], priors[3, 1])
    values_bar[PRECISION] += slope
    return total + density


@inner_kernel
def _penalties(
    values: Floats, values_bar: Floats, inputs: Inputs, state: State, bar: StateBar
) -> float:
    nodes, first, recruits, log_f = offsets(inputs)
    total = smoothness_penalty(
        values[nodes:first],
        state.m_changes,
        inputs.m_step_sd,
        values_bar[nodes:first],
        bar.m_changes,
    )
    total += _recruitment_penalty(values[recruits:log_f], values_bar[recruits:log_f], state, bar)

    _, deviations, slope = shear(state.mortality[0], recruits - first + 1)
    for a in range(deviations.size):
        deviations[a] = values[first + a] - deviations[a]
    deviations_bar = np.zeros(deviations.size)
    total += _deviation_penalty(deviations, deviations_bar)
    for a in range(deviations.size):
        values_bar[first + a] += deviations_bar[a]
        bar.mortality[0] -= deviations_bar[a] * slope[a]

    catches = values.size - log_f
    if catches:
        mean_log_f = 0.0
        for i in range(log_f, values.size):
            mean_log_f += values[i] / catches
        density, pull = normal(mean_log_f - MEAN_LOG_F, MEAN_LOG_F_SD)
        total += density
        for i in range(log_f, values.size):
            values_bar[i] += pull / catches
    return total


@inner_kernel
def _recruitment_penalty(
    cohorts: Floats, cohorts_bar: Floats, state: State, bar: StateBar
) -> float:
    years = cohorts.size
    deviations, deviations_bar = np.empty(years), np.zeros(years)
    level, level_bar = 0.0, 0.0
    for t in range(years):
        level += (state.log_recruits[t] - cohorts[t]) / years
    for t in range(years):
        deviations[t] = state.log_recruits[t] - level
    total = _deviation_penalty(deviations, deviations_bar)
    for t in range(years):
        level_bar -= deviations_bar[t] / years
    for t in range(years):
        bar.log_recruits[t] += deviations_bar[t] + level_bar
        cohorts_bar[t] -= level_bar
    return total


@inner_kernel
def _deviation_penalty(deviations: Floats, deviations_bar: Floats) -> float:
    mean = 0.0
    for i in range(deviations.size):
        mean += deviations[i] / deviations.size
    for i in range(deviations.size):
        deviations_bar[i] += 2 * MEAN_DEVIATION_WEIGHT * mean / deviations.size
    spread = normal_deviations(deviations, deviations_bar, DEVIATION_SD)
    return spread + MEAN_DEVIATION_WEIGHT * mean**2
