"""The iSCAM-compatible model behind the model interface."""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import ClassVar

import numpy as np

from clupea.arrays import Floats
from clupea.models.forecast import pre_fishery_t
from clupea.models.interface import Model
from clupea.models.pieces.cohorts import spawners_per_recruit
from clupea.models.reconstruction import AtAge, Predictions, Reconstruction
from clupea.models.requirements import maturity_of, require_enough_data
from clupea.models.resampling import proportions
from clupea.models.sca.age_samples import logistic_likelihood, pool_samples
from clupea.models.sca.catches import Catches
from clupea.models.sca.mortality import spline_basis
from clupea.models.sca.objective import COMPONENTS, evaluate
from clupea.models.sca.parameters import prior_table, sca_layout
from clupea.models.sca.settings import Am1Settings, Am2Settings, ScaSettings
from clupea.models.sca.state import LOG_R0, PRECISION, RHO, STEEPNESS, Inputs, State, forward
from clupea.models.season import Season
from clupea.models.single_area import describe_single_area
from clupea.models.surveys import arrange_surveys, catchability
from clupea.stock.data import DIVE, StockData

CONDITIONAL_Q = np.array([True, True])
RECENT_WEIGHT_YEARS = 5
M_SHARE_BEFORE_RUN = 0.9  # the model has no periods, so its forecast takes HCAMv2's


class Sca(Model):
    season: Season
    inputs: Inputs
    profiled: ClassVar[Mapping[str, tuple[float, float]]] = {
        "log_r0": (0.6, 0.6),
        "steepness": (0.35, 0.2),
        "log_m": (0.8, 0.8),
    }

    def __init__(self, data: StockData, settings: ScaSettings) -> None:
        super().__init__(data, settings)
        require_enough_data(data)
        gears = len(data.gears)
        maturity, self.caveat_codes = maturity_of(data, settings, "maturity")
        weight = data.index_weight
        if weight is None:
            weight = np.where(data.index_survey == DIVE, settings.dive_weight, 1.0)
        self._index_weight = weight / weight[data.surveyed].mean()
        gear, year = (np.ascontiguousarray(axis) for axis in np.nonzero(data.catch_t.T))
        # iSCAM's weight table has one more row, for the forecast year, and B0 averages them all.
        with_forecast = np.vstack(
            [data.weight_g, data.weight_g[-RECENT_WEIGHT_YEARS:].mean(axis=0)]
        )
        self.inputs = Inputs(
            ages=tuple(data.ages.tolist()),
            catches=Catches(year, gear, np.log(data.catch_t[year, gear]), settings.catch_sd),
            surveys=arrange_surveys(data, self._index_weight),
            samples=pool_samples(data.age_counts, settings.min_age_proportion),
            weight_g=data.weight_g,
            mature_weight_g=maturity * data.weight_g,
            mean_mature_weight_g=maturity * with_forecast.mean(axis=0),
            basis=spline_basis(data.years.size, settings.m_nodes),
            curve_age=np.tile(data.ages.astype(float), (gears, 1)),
            curve_gear=np.arange(gears),
            priors=prior_table(settings),
            age_weight=settings.age_weight,
            m_step_sd=settings.m_step_sd,
            recruitment_lag=int(data.ages[0]),
        )
        self.evaluate = evaluate
        self.layout = sca_layout(data, settings, self.inputs)
        self.component_names = (*COMPONENTS, *(f"ages_{name}" for name in data.gears))
        self.season = Season(
            ages=data.ages,
            weight_g=data.weight_g,
            availability=np.ones(data.ages.size),
            spawner_share=maturity,
            mortality_shares=np.ones(1),
            gear_period=np.zeros(gears, dtype=np.int64),
            spawning_period=0,
        )

    def describe(self, values: Floats) -> Reconstruction:
        inputs = self.inputs
        state = forward(values, inputs)
        unfished_recruits = math.exp(values[LOG_R0])
        per_recruit, _ = spawners_per_recruit(state.mortality.mean(), inputs.mean_mature_weight_g)
        sd = math.sqrt((1 - values[RHO]) / values[PRECISION])
        return describe_single_area(
            self.season,
            numbers=state.history.numbers,
            spawners_t=state.history.spawners_t,
            natural_mortality=state.mortality,
            m_share_before_run=M_SHARE_BEFORE_RUN,
            fishing_mortality=state.fishing,
            selectivity=state.selected,
            curve=(unfished_recruits * per_recruit, unfished_recruits, values[STEEPNESS], sd),
            catchability=catchability(inputs.surveys, state.history.spawners_t, CONDITIONAL_Q),
        )

    def at_age(self, values: Floats) -> AtAge:
        state, ages = forward(values, self.inputs), self.data.ages
        numbers, before_run = state.history.numbers[:-1], M_SHARE_BEFORE_RUN * state.mortality
        return AtAge(
            ages,
            numbers[:, None],
            np.tile(state.selected, (len(numbers), 1, 1, 1)),
            self.season.spawner_share,
            pre_fishery_t(ages, numbers, self.inputs.mature_weight_g, before_run),
        )

    def predict(self, values: Floats) -> Predictions:
        state = forward(values, self.inputs)
        spawners_t = state.history.spawners_t
        by_survey = catchability(self.inputs.surveys, spawners_t, CONDITIONAL_Q)
        # A log-ratio variance v is that of a multinomial sample of A / v fish in equal classes.
        size = self.data.ages.size / self._age_variance(state)
        return Predictions(
            observed_index=self.data.index_t,
            index=by_survey[self.data.index_survey] * spawners_t,
            index_sd=math.sqrt(values[RHO] / values[PRECISION]) / self._index_weight,
            observed_ages=proportions(self.data.age_counts),
            ages=proportions(state.history.mean_numbers[:, None] * state.selected),
            age_sample_size=self.data.age_counts.any(axis=2) * size,
        )

    def simulate(self, values: Floats, rng: np.random.Generator) -> StockData:
        """With logistic-normal ages and log-normal catches, as the likelihood has them."""
        data, state = self.data, forward(values, self.inputs)
        vulnerable = state.history.mean_numbers[:, None] * state.selected
        age_sd = np.sqrt(self._age_variance(state))[:, None]
        ages = proportions(vulnerable * np.exp(age_sd * rng.standard_normal(vulnerable.shape)))
        catch_t = state.fishing * (vulnerable * data.weight_g[:, None]).sum(axis=2)
        return replace(
            super().simulate(values, rng),
            age_counts=ages * data.age_counts.sum(axis=2, keepdims=True),
            catch_t=catch_t * np.exp(self.settings.catch_sd * rng.standard_normal(catch_t.shape)),
        )

    def _age_variance(self, state: State) -> Floats:
        mean_numbers, selected = state.history.mean_numbers, state.selected
        variance = np.ones(len(selected))
        unused = np.zeros(mean_numbers.shape), np.zeros(selected.shape), np.zeros(len(selected))
        logistic_likelihood(
            self.inputs.ages, self.inputs.samples, mean_numbers, selected, 1.0, *unused, variance
        )
        return variance


class ScaAm1(Sca):
    Settings = Am1Settings


class ScaAm2(Sca):
    Settings = Am2Settings
