"""The age-structured model of the 1987 assessment behind the model interface."""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import ClassVar

import numpy as np

from clupea.arrays import Floats
from clupea.errors import CannotFitError
from clupea.models.age1987 import objective
from clupea.models.age1987.observations import (
    RELATIVE,
    Observations,
    as_stock_data,
    observe,
    regroup,
    weights_g,
)
from clupea.models.age1987.parameters import age1987_layout
from clupea.models.age1987.priors import LOG_PEAK, LOG_SLOPE
from clupea.models.age1987.settings import Age1987Settings
from clupea.models.forecast import RECRUITMENT_AGE, forecast_run, pre_fishery_t
from clupea.models.interface import Model
from clupea.models.reconstruction import AtAge, Population, Predictions, Reconstruction
from clupea.models.recruitment_span import within_span
from clupea.models.requirements import require_enough_data
from clupea.models.resampling import draw_ages, proportions
from clupea.models.surveys import Surveys, arrange_surveys, catchability
from clupea.stock.data import DIVE, GILLNET, SURVEYS, StockData

MIN_CATCH_YEARS = 3


class Age1987(Model):
    Settings = Age1987Settings
    inputs: objective.Inputs
    profiled: ClassVar[Mapping[str, tuple[float, float]]] = {
        "log_ricker_slope": (0.6, 0.6),
        "log_ricker_peak_t": (0.7, 1.0),
    }

    def __init__(self, data: StockData, settings: Age1987Settings) -> None:
        super().__init__(data, settings)
        require_enough_data(data)
        if len(settings.mortality_shares) != len(data.gears):
            message = f"age1987.mortality_shares needs {len(data.gears)} shares"
            raise CannotFitError("settings", message)
        if not data.age_counts[..., data.ages > 1].any():
            raise CannotFitError("too_few_ages", "the samples hold no fish older than age 1")
        within_span(np.ones(data.years.size), data.years, settings)  # fail before the fit
        if (fished := np.count_nonzero(data.catch_t.sum(axis=1))) < MIN_CATCH_YEARS:
            raise CannotFitError(
                "too_little_data",
                f"too little data to fit: {fished} years of catch (needs {MIN_CATCH_YEARS}), "
                "and only the catch gives this model a scale",
            )
        self.ages = np.arange(1, data.ages[-1] + 1)
        self.observed = observed = observe(data, settings)
        classes = self.ages[: settings.pool_ages_from]
        self.inputs = objective.Inputs(
            catch=np.ascontiguousarray(observed.catch),
            observed_ages=regroup(observed.shares, self.ages, classes),
            sample_weight=np.ascontiguousarray(observed.sample_weight),
            surveys=_by_series(observed),
            weight_g=weights_g(data),
            selective=np.array([gear == GILLNET for gear in data.gears]),
            natural=settings.natural_mortality * np.array(settings.mortality_shares),
            natural_mortality=settings.natural_mortality,
            index_sd=math.sqrt(settings.index_variance),
            catch_sd=math.sqrt(settings.catch_variance),
            recruitment_sd=math.sqrt(settings.recruitment_variance),
            availability_sd=settings.availability_sd,
        )
        self.evaluate = objective.evaluate
        self.layout = age1987_layout(data, observed.catch, settings.natural_mortality)
        self.component_names = (*objective.COMPONENTS, *(f"ages_{gear}" for gear in data.gears))

    def describe(self, values: Floats) -> Reconstruction:
        rates, cohorts = objective.forward(values, self.inputs)
        numbers, spawners_t = cohorts.numbers, cohorts.spawners_t
        age3 = numbers[:-1, RECRUITMENT_AGE - 1]
        ricker = spawners_t * np.exp(values[LOG_SLOPE] - spawners_t / math.exp(values[LOG_PEAK]))
        fullest = rates.selectivity.max(axis=1)
        run_weight_g = rates.availability[-1] * self.inputs.weight_g[-1]
        ranked = within_span(age3, self.data.years, self.settings)
        forecast = forecast_run(self.ages, numbers[-1], ranked, run_weight_g, rates.natural[0])
        if self.data.ages[0] == RECRUITMENT_AGE:
            forecast = replace(forecast, aged_recruit_t=np.array(np.nan))
        return Reconstruction(
            spawning_biomass_t=spawners_t,
            age3_strength=age3,
            catchability=self._standard_q(spawners_t),
            forecast=forecast,
            population=Population(
                recruits=numbers[:-1, :1],
                expected_recruits=np.append(np.nan, ricker[:-1])[:, None],
                first_numbers=numbers[:1],
                next_numbers=numbers[-1:],
                area_biomass_t=spawners_t[:, None],
                natural_mortality=np.full((spawners_t.size, 1), self.inputs.natural_mortality),
                fishing_mortality=(rates.fishing * fullest)[:, None],
                selectivity=(rates.selectivity / fullest[:, None])[None],
            ),
        )

    def at_age(self, values: Floats) -> AtAge:
        rates, cohorts = objective.forward(values, self.inputs)
        numbers, mature_weight_g = cohorts.numbers[:-1], rates.availability * self.inputs.weight_g
        selected = rates.selectivity / rates.selectivity.max(axis=1, keepdims=True)
        return AtAge(
            self.ages,
            numbers[:, None],
            np.tile(selected, (len(numbers), 1, 1, 1)),
            rates.availability[-1],
            pre_fishery_t(self.ages, numbers, mature_weight_g, rates.natural[0]),
        )

    def predict(self, values: Floats) -> Predictions:
        _, cohorts = objective.forward(values, self.inputs)
        return Predictions(
            observed_index=self.observed.index,
            index=self._expected_index(cohorts.spawners_t),
            index_sd=np.full(self.data.years.size, self.inputs.index_sd),
            observed_ages=regroup(self.observed.shares, self.ages, self.data.ages),
            ages=proportions(regroup(cohorts.vulnerable, self.ages, self.data.ages)),
            age_sample_size=self.observed.sample_weight,
        )

    def caveats(self) -> list[str]:
        """Other models take a dive index as absolute; this one estimates its q."""
        dived = self.data.index_survey[self.data.surveyed] == DIVE
        found = {
            "relative_index_only": dived.any(),
            "maturity_estimated": self.data.maturity is not None,
        }
        return [code for code, applies in found.items() if applies]

    def simulate(self, values: Floats, rng: np.random.Generator) -> StockData:
        """The catch is observed with error too."""
        rates, cohorts = objective.forward(values, self.inputs)
        index_noise, catch_noise = self._noise(rng)
        spawners_t = cohorts.spawners_t
        simulated = replace(
            self.observed,
            catch=rates.fishing * cohorts.vulnerable.sum(axis=2) * catch_noise,
            shares=draw_ages(cohorts.vulnerable, self.observed.sample_weight, rng),
            index=self._expected_index(spawners_t) * index_noise,
        )
        standard_t = self._standard_q(spawners_t)[self.data.index_survey] * spawners_t * index_noise
        index_t = np.where(simulated.series == RELATIVE, standard_t, simulated.index)
        return as_stock_data(simulated, np.where(self.data.surveyed, index_t, np.nan), self.data)

    def resample(self, values: Floats, rng: np.random.Generator) -> StockData:
        """A printed sample is redrawn at its weight: the size that has the loads' variance."""
        index_noise, catch_noise = self._noise(rng)
        printed = self.data.catch_at_age
        if printed is not None:
            printed = replace(
                printed,
                proportions=draw_ages(printed.proportions, printed.sample_weight, rng),
                catch_number=printed.catch_number * catch_noise,
                relative_index=printed.relative_index * index_noise,
            )
        return replace(
            super().resample(values, rng),
            index_t=self.data.index_t * index_noise,
            catch_t=self.data.catch_t * catch_noise,
            catch_at_age=printed,
        )

    def _noise(self, rng: np.random.Generator) -> tuple[Floats, Floats]:
        """Log-normal factors for the index (T,) and the catch (T, G)."""
        return (
            rng.lognormal(sigma=self.inputs.index_sd, size=self.data.years.size),
            rng.lognormal(sigma=self.inputs.catch_sd, size=self.data.catch_t.shape),
        )

    def _expected_index(self, spawners_t: Floats) -> Floats:
        observed = self.observed
        log_ratio = np.log(observed.index / spawners_t)
        expected = np.full(spawners_t.size, np.nan)
        for series in np.unique(observed.series[np.isfinite(observed.index)]):
            own = observed.series == series
            expected[own] = spawners_t[own] * np.exp(np.nanmean(log_ratio[own]))
        return expected

    def _standard_q(self, spawners_t: Floats) -> Floats:
        """Of the index in tonnes, even where the relative index is fitted in its place."""
        surveys = arrange_surveys(self.data, np.ones(spawners_t.size))
        return catchability(surveys, spawners_t, np.ones(len(SURVEYS), dtype=bool))


def _by_series(observed: Observations) -> Surveys:
    year = np.flatnonzero(np.isfinite(observed.index))
    year = year[np.argsort(observed.series[year], kind="stable")]
    edges = np.searchsorted(observed.series[year], np.arange(RELATIVE + 2))
    return Surveys(edges, year, np.log(observed.index[year]), np.ones(year.size))
