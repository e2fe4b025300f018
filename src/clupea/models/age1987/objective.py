"""The objective (Haist et al. 1988, equations 3.5 to 3.7), weak priors, and their gradient.

Values: the two Ricker parameters, the availability of ages 4 to 6, gillnet selectivity, the yearly
availability of ages 2 and 3, the log size of each cohort, and the log F of each catch.
"""

import math
from typing import NamedTuple

import numpy as np

from clupea.arrays import Bools, Floats
from clupea.compiled import kernel
from clupea.models.age1987 import schedules
from clupea.models.age1987.dynamics import Cohorts, Rates, run_seasons, run_seasons_back
from clupea.models.age1987.priors import (
    GILLNET,
    LOG_PEAK,
    LOG_SLOPE,
    STEPS,
    YEARLY,
    weak_priors,
)
from clupea.models.pieces.age_likelihoods import multinomial
from clupea.models.pieces.priors import normal
from clupea.models.pieces.spawn_index import index_likelihood
from clupea.models.surveys import Surveys

COMPONENTS = ("index", "catch", "recruitment", "priors")
INDEX, CATCH, RECRUITMENT, PRIORS, AGES = range(5)


class Inputs(NamedTuple):
    catch: Floats  # (T, G) millions of fish
    observed_ages: Floats  # (T, G, C) over the classes of the likelihood, from age 1
    sample_weight: Floats  # (T, G)
    surveys: Surveys
    weight_g: Floats  # (T, K); it stands in for fecundity too
    selective: Bools  # (G,)
    natural: Floats  # (G,) M in each gear's period
    natural_mortality: float
    index_sd: float
    catch_sd: float
    recruitment_sd: float
    availability_sd: float


@kernel
def _positions(inputs: Inputs) -> tuple[int, int]:
    """Where the cohorts and the fishing rates begin among the values."""
    years, ages = inputs.weight_g.shape
    first_cohort = YEARLY + len(schedules.VARYING_AGES) * (years - 1)
    return first_cohort, first_cohort + ages - 1 + years


@kernel
def forward(values: Floats, inputs: Inputs) -> tuple[Rates, Cohorts]:
    years, gears = inputs.catch.shape
    ages = inputs.weight_g.shape[1]
    first_cohort, position = _positions(inputs)
    fishing = np.zeros((years, gears))
    for t in range(years):
        for g in range(gears):
            if inputs.catch[t, g] > 0:
                fishing[t, g] = math.exp(values[position])
                position += 1
    rates = Rates(
        schedules.availability(values[YEARLY:first_cohort], values[STEPS:GILLNET], ages),
        schedules.selectivity(values[GILLNET:YEARLY], inputs.selective, ages),
        fishing,
        inputs.natural,
    )
    return rates, run_seasons(values[first_cohort:], rates, inputs.weight_g)


@kernel
def evaluate(values: Floats, values_bar: Floats, components: Floats, inputs: Inputs) -> float:
    rates, cohorts = forward(values, inputs)
    years, gears, ages = cohorts.vulnerable.shape
    first_cohort, position = _positions(inputs)
    spawners_bar, fishing_bar = np.zeros(years), np.zeros((years, gears))

    vulnerable_bar = _age_samples(cohorts.vulnerable, inputs, components[AGES:])
    components[CATCH] = _catches(
        rates.fishing, cohorts.vulnerable, inputs, fishing_bar, vulnerable_bar
    )
    edges, year, log_index, weight = inputs.surveys
    for s in range(edges.size - 1):
        rows = slice(edges[s], edges[s + 1])
        components[INDEX] += index_likelihood(
            cohorts.spawners_t,
            year[rows],
            log_index[rows],
            weight[rows],
            inputs.index_sd,
            True,
            0.0,
            math.inf,
            spawners_bar,
        )[0]
    components[RECRUITMENT] = _ricker(
        values, values_bar, first_cohort + ages, cohorts.spawners_t, inputs, spawners_bar
    )
    components[PRIORS] = weak_priors(
        values, values_bar, years, ages, inputs.natural_mortality, inputs.availability_sd
    )

    availability_bar, selectivity_bar = run_seasons_back(
        rates,
        inputs.weight_g,
        cohorts,
        spawners_bar,
        vulnerable_bar,
        values_bar[first_cohort:],
        fishing_bar,
    )
    schedules.availability_back(
        values[STEPS:GILLNET],
        rates.availability,
        availability_bar,
        values_bar[YEARLY:],
        values_bar[STEPS:],
    )
    schedules.selectivity_back(
        inputs.selective, rates.selectivity, selectivity_bar, values_bar[GILLNET:YEARLY]
    )
    for t in range(years):
        for g in range(gears):
            if inputs.catch[t, g] > 0:
                values_bar[position] += fishing_bar[t, g] * rates.fishing[t, g]
                position += 1
    total = 0.0
    for part in components:
        total += part
    return total


@kernel
def _age_samples(vulnerable: Floats, inputs: Inputs, by_gear: Floats) -> Floats:
    """Pools the oldest ages for the likelihood, and returns the adjoint of `vulnerable`."""
    years, gears, ages = vulnerable.shape
    oldest = inputs.observed_ages.shape[2] - 1
    pooled, pooled_bar = np.zeros((years, gears, oldest + 1)), np.zeros((years, gears, oldest + 1))
    for t in range(years):
        for g in range(gears):
            for a in range(ages):
                pooled[t, g, min(a, oldest)] += vulnerable[t, g, a]
    multinomial(pooled, inputs.observed_ages, inputs.sample_weight, pooled_bar, by_gear)
    vulnerable_bar = np.empty((years, gears, ages))
    for t in range(years):
        for g in range(gears):
            for a in range(ages):
                vulnerable_bar[t, g, a] = pooled_bar[t, g, min(a, oldest)]
    return vulnerable_bar


@kernel
def _catches(
    fishing: Floats, vulnerable: Floats, inputs: Inputs, fishing_bar: Floats, vulnerable_bar: Floats
) -> float:
    years, gears, ages = vulnerable.shape
    total = 0.0
    for t in range(years):
        for g in range(gears):
            if inputs.catch[t, g] > 0:
                exposed = 0.0
                for a in range(ages):
                    exposed += vulnerable[t, g, a]
                residual = math.log(fishing[t, g] * exposed / inputs.catch[t, g])
                density, pull = normal(residual, inputs.catch_sd)
                total += density
                fishing_bar[t, g] += pull / fishing[t, g]
                for a in range(ages):
                    vulnerable_bar[t, g, a] += pull / exposed
    return total


@kernel
def _ricker(
    values: Floats,
    values_bar: Floats,
    first_spawned: int,
    spawners_t: Floats,
    inputs: Inputs,
    spawners_bar: Floats,
) -> float:
    """Age-1 fish are slope * S * exp(-S / peak), from the spawners S of the year before."""
    peak_t, total = math.exp(values[LOG_PEAK]), 0.0
    for t in range(spawners_t.size - 1):
        crowding = spawners_t[t] / peak_t
        expected = values[LOG_SLOPE] + math.log(spawners_t[t]) - crowding
        density, pull = normal(values[first_spawned + t] - expected, inputs.recruitment_sd)
        total += density
        values_bar[first_spawned + t] += pull
        values_bar[LOG_SLOPE] -= pull
        values_bar[LOG_PEAK] -= pull * crowding
        spawners_bar[t] -= pull * (1 - crowding) / spawners_t[t]
    return total
