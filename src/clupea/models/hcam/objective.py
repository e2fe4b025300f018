"""The objective of HCAMv2 and its gradient (Cleary et al. 2010, tables 8 and 9).

Values: log R0, log steepness, mean M, log initial F, a selectivity midpoint and log spread per
gear, the steps of log M, and the log size of each cohort (see `cohort_shear`) from the first
run-in year on. Cohort sizes stand in for the original's recruitment deviations. The map between
them has unit Jacobian, so mode and posterior are the same, but the data then fix each parameter
on its own and the posterior is nearly normal.
"""

import math
from typing import NamedTuple

import numpy as np

from clupea.arrays import Floats, Ints
from clupea.compiled import inner_kernel, kernel
from clupea.models.hcam.dynamics import Fisheries, History, run_years, run_years_back
from clupea.models.hcam.fishery import high_f_prior
from clupea.models.hcam.initial import run_in, run_in_back
from clupea.models.hcam.mortality import random_walk, random_walk_back
from clupea.models.pieces.age_likelihoods import multinomial, robust_normal
from clupea.models.pieces.cohort_shear import mortality_until_seen, mortality_until_seen_back
from clupea.models.pieces.cohorts import spawners_per_recruit
from clupea.models.pieces.priors import add_normal, normal_deviations
from clupea.models.pieces.recruitment import recruitment_likelihood
from clupea.models.pieces.selectivity import logistic_curves, logistic_curves_back
from clupea.models.pieces.spawn_index import index_likelihood
from clupea.models.surveys import Surveys
from clupea.stock.data import SURFACE

LOG_R0, LOG_STEEPNESS, MEAN_M, LOG_INITIAL_F, MIDPOINTS = range(5)
COMPONENTS = ("index_surface", "index_dive", "recruitment", "m_steps", "priors", "high_f_prior")
RECRUITMENT, M_STEPS, PRIORS, HIGH_F_PRIOR, AGES = range(2, 7)


class Inputs(NamedTuple):
    fisheries: Fisheries
    surveys: Surveys
    observed_ages: Floats  # (T, G, A)
    sample_size: Floats  # (T, G)
    curve_size: Floats  # (K, A) age or relative weight
    curve_gear: Ints  # (K,)
    mature_weight_g: Floats  # (A,) in the first year
    prior_mean: Floats  # of the values up to the last spread
    prior_sd: Floats
    high_f: tuple[float, float]  # where the prior starts, and its SD
    m_step_sd: float
    recruitment_sd: float
    recruitment_lag: int
    robust_ages: bool


class State(NamedTuple):
    feasible: bool
    mortality: Floats  # (T,)
    spread: Floats  # (G,)
    selected: Floats  # (K, A)
    log_recruits: Floats  # from the first run-in year on
    early_numbers: Floats
    spawners_t: Floats  # from the parents of the first run-in recruits on
    history: History


@kernel
def forward(values: Floats, inputs: Inputs) -> State:
    years, gears, ages = inputs.observed_ages.shape
    steps = MIDPOINTS + 2 * gears
    recruits = steps + years - 1
    mortality = random_walk(values[MEAN_M], values[steps:recruits])
    log_recruits = mortality_until_seen(_with_run_in(mortality, ages - 1))
    for t in range(log_recruits.size):
        log_recruits[t] += values[recruits + t]
    spread = np.empty(gears)
    for g in range(gears):
        spread[g] = math.exp(values[MIDPOINTS + gears + g])
    selected = logistic_curves(inputs.curve_size, inputs.curve_gear, values[MIDPOINTS:], spread)
    early = inputs.recruitment_lag + ages - 1
    spawners_t = np.empty(early + years)
    early_numbers = run_in(
        math.exp(values[LOG_R0]),
        log_recruits[: ages - 1],
        mortality[0],
        math.exp(values[LOG_INITIAL_F]),
        inputs.fisheries.availability,
        inputs.mature_weight_g,
        spawners_t[:early],
    )
    history, feasible = run_years(
        inputs.fisheries, early_numbers[-1], log_recruits[ages - 1 :], mortality, selected
    )
    for t in range(years):
        spawners_t[early + t] = history.spawners_t[t]
    return State(
        feasible, mortality, spread, selected, log_recruits, early_numbers, spawners_t, history
    )


@inner_kernel
def _with_run_in(mortality: Floats, run_in_years: int) -> Floats:
    every_m = np.empty(run_in_years + mortality.size)
    for t in range(every_m.size):
        every_m[t] = mortality[max(t - run_in_years, 0)]
    return every_m


@kernel
def evaluate(values: Floats, values_bar: Floats, components: Floats, inputs: Inputs) -> float:
    state = forward(values, inputs)
    if not state.feasible:
        return math.inf
    years, gears, ages = inputs.observed_ages.shape
    early = state.spawners_t.size - years
    steps = MIDPOINTS + 2 * gears
    recruits = steps + years - 1
    spawners_bar = np.zeros(early + years)
    vulnerable_bar = np.zeros((years, gears, ages))

    _observations(state.history, inputs, components, spawners_bar[early:], vulnerable_bar)
    per_recruit, per_recruit_slope = spawners_per_recruit(values[MEAN_M], inputs.mature_weight_g)
    unfished_recruits, steepness = math.exp(values[LOG_R0]), math.exp(values[LOG_STEEPNESS])
    components[RECRUITMENT], log_r0_bar, unfished_bar, steepness_bar, _ = recruitment_likelihood(
        state.log_recruits,
        state.spawners_t,
        values[LOG_R0],
        unfished_recruits * per_recruit,
        steepness,
        inputs.recruitment_sd,
        values_bar[recruits:],
        spawners_bar,
    )
    values_bar[LOG_R0] += log_r0_bar + unfished_bar * unfished_recruits * per_recruit
    values_bar[MEAN_M] += unfished_bar * unfished_recruits * per_recruit_slope
    values_bar[LOG_STEEPNESS] += steepness_bar * steepness
    components[M_STEPS] = normal_deviations(
        values[steps:recruits], values_bar[steps:recruits], inputs.m_step_sd
    )
    for i in range(steps):
        mean, sd = inputs.prior_mean[i], inputs.prior_sd[i]
        components[PRIORS] += add_normal(values, values_bar, i, mean, sd)
    fishing_bar = np.zeros((years, gears))
    components[HIGH_F_PRIOR] = high_f_prior(state.history.fishing, *inputs.high_f, fishing_bar)
    _backward(values, values_bar, inputs, state, spawners_bar, vulnerable_bar, fishing_bar)
    total = 0.0
    for part in components:
        total += part
    return total


@inner_kernel
def _observations(
    history: History,
    inputs: Inputs,
    components: Floats,
    spawners_bar: Floats,
    vulnerable_bar: Floats,
) -> None:
    edges, year, log_index, weight = inputs.surveys
    for s in range(edges.size - 1):
        rows = slice(edges[s], edges[s + 1])
        components[s], _, _ = index_likelihood(
            history.spawners_t,
            year[rows],
            log_index[rows],
            weight[rows],
            1.0,
            s == SURFACE,
            0.0,
            math.inf,
            spawners_bar,
        )
    observed, size = inputs.observed_ages, inputs.sample_size
    if inputs.robust_ages:
        robust_normal(history.vulnerable, observed, size, vulnerable_bar, components[AGES:])
    else:
        multinomial(history.vulnerable, observed, size, vulnerable_bar, components[AGES:])


@inner_kernel
def _backward(
    values: Floats,
    values_bar: Floats,
    inputs: Inputs,
    state: State,
    spawners_bar: Floats,
    vulnerable_bar: Floats,
    fishing_bar: Floats,
) -> None:
    years, gears, ages = vulnerable_bar.shape
    early = spawners_bar.size - years
    steps = MIDPOINTS + 2 * gears
    recruits = steps + years - 1
    recorded = recruits + ages - 1
    every_m_bar, selected_bar = np.zeros(ages - 1 + years), np.zeros(state.selected.shape)
    mortality_bar = every_m_bar[ages - 1 :]
    first_bar = run_years_back(
        inputs.fisheries,
        state.history,
        state.mortality,
        state.selected,
        spawners_bar[early:],
        vulnerable_bar,
        fishing_bar,
        values_bar[recorded:],
        mortality_bar,
        selected_bar,
    )
    initial_f = math.exp(values[LOG_INITIAL_F])
    log_r0_bar, first_m_bar, initial_f_bar = run_in_back(
        state.early_numbers,
        state.mortality[0],
        initial_f,
        inputs.fisheries.availability,
        inputs.mature_weight_g,
        state.spawners_t[:early],
        spawners_bar,
        first_bar,
        values_bar[recruits:recorded],
    )
    mortality_until_seen_back(values_bar[recruits:], every_m_bar)
    for t in range(ages - 1):
        first_m_bar += every_m_bar[t]
    mortality_bar[0] += first_m_bar
    values_bar[LOG_R0] += log_r0_bar
    values_bar[LOG_INITIAL_F] += initial_f_bar * initial_f
    values_bar[MEAN_M] += random_walk_back(
        values[MEAN_M], state.mortality, mortality_bar, values_bar[steps:recruits]
    )
    logistic_curves_back(
        inputs.curve_size,
        inputs.curve_gear,
        values[MIDPOINTS:],
        state.spread,
        state.selected,
        selected_bar,
        values_bar[MIDPOINTS:],
        values_bar[MIDPOINTS + gears :],
    )
