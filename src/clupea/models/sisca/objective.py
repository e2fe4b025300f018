"""The objective of SISCA and its gradient (Cox et al. 2020, tables 2 to 4).

Log cohort sizes (see `cohort_shear`) stand in for the draft's recruitment deviations. The map
between them has unit Jacobian, so mode and posterior are the same.
"""

import math

import numpy as np

from clupea.arrays import Floats
from clupea.compiled import kernel
from clupea.models.pieces.priors import add_normal, normal, scaled_beta
from clupea.models.pieces.spawn_index import index_likelihood
from clupea.models.sisca.age_samples import age_likelihood
from clupea.models.sisca.deviations import (
    correlated_normal,
    recruitment_deviations,
    recruitment_deviations_back,
)
from clupea.models.sisca.dynamics import run_years_back
from clupea.models.sisca.state import (
    AGE_CORRELATION,
    COHORT,
    FIRST_LEVEL,
    FIRST_NUMBERS,
    INDEX_SD,
    LOG_M,
    LOG_SHARE,
    M_STEP,
    Inputs,
    by_area,
    forward,
    forward_back,
)
from clupea.stock.data import SURFACE

COMPONENTS = ("index_surface", "index_dive", "recruitment", "m_steps", "priors", "catch_shortfall")
RECRUITMENT, M_STEPS, PRIORS, SHORTFALL, AGES = range(2, 7)
# Weak priors, without which the posterior of an area with few data would not be proper.
LOG_SHARE_SD, FIRST_LEVEL_SD, AGE_CORRELATION_SHAPE = 1.5, 1.0, 3.0


@kernel
def evaluate(values: Floats, values_bar: Floats, components: Floats, inputs: Inputs) -> float:
    starts, priors, state = inputs.starts, inputs.priors, forward(values, inputs)
    history, selected = state.history, state.selected
    spawners_bar, mortality_bar = np.zeros(state.mortality.shape), np.zeros(state.mortality.shape)
    met_bar, selected_bar = np.zeros(history.met.shape), np.zeros(selected.shape)
    mean_mortality_bar = np.zeros(len(selected))
    _indices(values, values_bar, components, inputs, history.spawners_t, spawners_bar)
    first, end = starts[AGE_CORRELATION], starts[AGE_CORRELATION + 1]
    age_likelihood(
        inputs.samples,
        history.met,
        selected,
        values[first:end],
        met_bar,
        selected_bar,
        values_bar[first:end],
        components[AGES:],
        np.empty(inputs.samples.edges.size - 1),
    )
    deviations = recruitment_deviations(values, inputs, state)
    deviations_bar = np.zeros(deviations.shape)
    components[RECRUITMENT] = correlated_normal(
        deviations, deviations_bar, priors.recruitment_sd, priors.recruitment_correlation
    )
    components[M_STEPS] = correlated_normal(
        by_area(values, starts, M_STEP),
        by_area(values_bar, starts, M_STEP),
        priors.m_step_sd,
        priors.m_correlation,
    )
    components[PRIORS] += _priors(values, values_bar, inputs)
    recruitment_deviations_back(
        values, inputs, state, deviations_bar, spawners_bar, mean_mortality_bar, values_bar
    )
    components[SHORTFALL] = run_years_back(
        inputs.fisheries,
        history,
        selected,
        met_bar,
        spawners_bar,
        by_area(values_bar, starts, FIRST_NUMBERS),
        by_area(values_bar, starts, COHORT),
        mortality_bar,
        selected_bar,
    )
    forward_back(inputs, state, mortality_bar, mean_mortality_bar, selected_bar, values_bar)
    total = 0.0
    for part in components:
        total += part
    return total


@kernel
def _indices(
    values: Floats,
    values_bar: Floats,
    components: Floats,
    inputs: Inputs,
    spawners_t: Floats,
    spawners_bar: Floats,
) -> None:
    """L.1 to L.4, with the priors on each series' q and SD."""
    (edges, year, log_index, weight), priors = inputs.surveys, inputs.priors
    areas, years = spawners_t.shape
    total_t, total_bar = np.zeros(years), np.zeros(years)
    for p in range(areas):
        for t in range(years):
            total_t[t] += spawners_t[p, t]
    for series in range(edges.size - 1):
        first, end, area, survey = edges[series], edges[series + 1], series // 2, series % 2
        if first == end:
            continue
        position = inputs.starts[INDEX_SD] + series
        sd = math.exp(values[position])
        density, q_prior, sd_bar = index_likelihood(
            total_t if area == areas else spawners_t[area],
            year[first:end],
            log_index[first:end],
            weight[first:end],
            sd,
            survey == SURFACE,
            priors.log_q_mean if survey == SURFACE else 0.0,
            priors.log_q_sd,
            total_bar if area == areas else spawners_bar[area],
        )
        components[survey] += density
        components[PRIORS] += q_prior
        ratio = (priors.index_sd / sd) ** 2
        components[PRIORS] += priors.index_observations * (values[position] + 0.5 * ratio)
        values_bar[position] += sd_bar * sd + priors.index_observations * (1 - ratio)
    for p in range(areas):
        for t in range(years):
            spawners_bar[p, t] += total_bar[t]


@kernel
def _priors(values: Floats, values_bar: Floats, inputs: Inputs) -> float:
    starts, priors, total = inputs.starts, inputs.priors, 0.0
    for i in range(priors.mean.size):
        total += add_normal(values, values_bar, LOG_M + i, priors.mean[i], priors.sd[i])
    areas, mean_share = starts[LOG_SHARE + 1] - starts[LOG_SHARE], 0.0
    for p in range(areas):
        mean_share += values[starts[LOG_SHARE] + p] / areas
    for p in range(areas):
        # The deviations sum to zero, so nothing passes back through their mean.
        density, slope = normal(values[starts[LOG_SHARE] + p] - mean_share, LOG_SHARE_SD)
        values_bar[starts[LOG_SHARE] + p] += slope
        total += density
        total += add_normal(values, values_bar, starts[FIRST_LEVEL] + p, 0.0, FIRST_LEVEL_SD)
    for i in range(starts[AGE_CORRELATION], starts[AGE_CORRELATION + 1]):
        shape = AGE_CORRELATION_SHAPE
        density, slope = scaled_beta(values[i], -1.0, 1.0, shape, shape)
        values_bar[i] += slope
        total += density
    return total
