"""SISCA's state as the reconstruction that every model shares."""

import math

import numpy as np

from clupea.arrays import Floats
from clupea.models.forecast import RECRUITMENT_AGE, means_of_thirds
from clupea.models.reconstruction import BevertonHolt, Forecast, Population, Reconstruction
from clupea.models.sisca.state import LOG_B0, Inputs, State

AGE3 = RECRUITMENT_AGE - 1


def describe_areas(
    values: Floats, inputs: Inputs, state: State, catchability: Floats
) -> Reconstruction:
    history, unfished, priors = state.history, state.unfished, inputs.priors
    scale, each = math.exp(values[LOG_B0]) / unfished.total_t, np.ones(len(state.mortality))
    curve = BevertonHolt(
        unfished_biomass_t=scale * unfished.spawners_t,
        unfished_recruits=scale * unfished.numbers[0],
        steepness=priors.steepness * each,
        recruitment_sd=priors.recruitment_sd * each,
    )
    spawners_t = history.spawners_t.T
    expected = np.full(spawners_t.shape, np.nan)
    expected[1:] = curve.recruits(spawners_t[:-1])
    return Reconstruction(
        spawning_biomass_t=spawners_t.sum(axis=1),
        age3_strength=history.numbers[:-1, :, AGE3].sum(axis=1),
        catchability=catchability,
        forecast=_forecast(inputs, state),
        population=Population(
            recruits=history.numbers[:-1, :, 0],
            expected_recruits=expected,
            first_numbers=history.numbers[0],
            next_numbers=history.numbers[-1],
            area_biomass_t=spawners_t,
            natural_mortality=state.mortality.T,
            fishing_mortality=-np.log1p(-history.rate[:, inputs.samples.event]).swapaxes(1, 2),
            selectivity=state.selected,
        ),
        stock_recruit=curve,
    )


def _forecast(inputs: Inputs, state: State) -> Forecast:
    """The run is next year's spawning biomass with no catch, at the last year's M and weights."""
    numbers, fisheries = state.history.numbers, inputs.fisheries
    survival = np.exp(-inputs.spawning_time * state.mortality[:, -1])
    tonnes_per_million = (fisheries.movement @ survival).T * fisheries.mature_weight_g[-1]
    biomass_t = (numbers[-1] * tonnes_per_million).sum(axis=0)
    return Forecast(
        age4plus_t=biomass_t[AGE3 + 1 :].sum(),
        recruit_t=means_of_thirds(numbers[:-1, :, AGE3] @ tonnes_per_million[:, AGE3]),
        aged_recruit_t=biomass_t[AGE3] if inputs.curve_age[0, 1] > 0 else np.array(np.nan),
    )
