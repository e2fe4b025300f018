"""SISCA behind the model interface."""

from collections.abc import Mapping
from dataclasses import replace
from typing import ClassVar

import numpy as np

from clupea.arrays import Floats
from clupea.models.interface import Model
from clupea.models.reconstruction import AtAge, Predictions, Reconstruction
from clupea.models.requirements import maturity_of, require_enough_data
from clupea.models.resampling import CATCH_SD, draw_ages, proportions
from clupea.models.season import Season
from clupea.models.sisca.age_samples import age_likelihood, arrange_samples, correlated_errors
from clupea.models.sisca.describe import AGE3, describe_areas
from clupea.models.sisca.objective import COMPONENTS, evaluate
from clupea.models.sisca.observations import (
    observations_of,
    require_enough_by_area,
    summed_index_t,
    with_observations,
)
from clupea.models.sisca.parameters import sisca_layout, sisca_priors
from clupea.models.sisca.season import arrange_fisheries, sisca_season
from clupea.models.sisca.settings import SiscaSettings
from clupea.models.sisca.state import Inputs, State, forward
from clupea.models.surveys import Surveys, arrange_surveys, catchability
from clupea.stock.data import SURFACE, SURVEYS, StockData

CONDITIONAL_Q = np.arange(len(SURVEYS)) == SURFACE


class Sisca(Model):
    Settings = SiscaSettings
    season: Season
    inputs: Inputs
    profiled: ClassVar[Mapping[str, tuple[float, float]]] = {
        "log_b0": (0.6, 0.6),
        "log_m": (0.8, 0.8),
    }

    def __init__(self, data: StockData, settings: SiscaSettings) -> None:
        super().__init__(data, settings)
        require_enough_data(data)
        self._seen = seen = observations_of(data)
        self.season = season = sisca_season(data, seen.names, settings)
        self._counts = np.zeros((*seen.age_counts.shape[:-1], season.ages.size))
        self._counts[..., data.ages[data.ages > 1] - 1] = seen.age_counts[..., data.ages > 1]
        self.caveat_codes = maturity_of(data, settings, "maturity")[1]
        samples = arrange_samples(
            self._counts,
            season.gear_period,
            settings.min_fish_aged,
            settings.min_age_proportion,
            (float(settings.age_sd_prior.sd), float(settings.age_sd_prior.observations)),
        )
        require_enough_by_area(seen, np.unique(samples.year).size, settings.min_fish_aged)
        weight = np.ones(data.years.size) if data.index_weight is None else data.index_weight
        self._index_weight = weight
        self._surveys = [
            arrange_surveys(replace(data, index_t=one), weight) for one in seen.index_t.T
        ]
        sizes = np.concatenate([[0], *(np.diff(one.edges) for one in self._surveys)])
        columns = [np.concatenate(parts) for parts in zip(*self._surveys, strict=True)]
        self.layout = sisca_layout(data, seen, season, settings)
        fisheries = arrange_fisheries(season, data.gears, seen, settings)
        curves = len(seen.names) * len(data.gears)
        self.inputs = Inputs(
            starts=np.cumsum([0, *(len(block.names) for block in self.layout.blocks)]),
            fisheries=fisheries,
            surveys=Surveys(np.cumsum(sizes), *columns[1:]),
            samples=samples,
            priors=sisca_priors(data.gears, len(seen.names), settings),
            mean_mature_weight_g=fisheries.mature_weight_g.mean(axis=0),
            spawning_time=float(settings.timing.spawning),
            curve_age=np.tile(np.where(season.ages < data.ages[0], -1e3, season.ages), (curves, 1)),
            curve_number=np.arange(curves),
        )
        self.evaluate = evaluate
        self.component_names = (*COMPONENTS, *(f"ages_{name}" for name in data.gears))

    def describe(self, values: Floats) -> Reconstruction:
        """The stock's catchability is the mean of its series', weighted by their biomass."""
        state = forward(values, self.inputs)
        biomass_t, by_series = self._catchability(state)
        weight = np.isfinite(by_series) * biomass_t.mean(axis=0)[:, None]
        overall = np.nansum(by_series * proportions(weight.T).T, axis=0)
        return describe_areas(values, self.inputs, state, np.where(overall > 0, overall, np.nan))

    def at_age(self, values: Floats) -> AtAge:
        state, season, fisheries = forward(values, self.inputs), self.season, self.inputs.fisheries
        numbers = state.history.numbers[:-1]
        survival = np.exp(-self.inputs.spawning_time * state.mortality)
        mature_t = np.einsum(
            "tpa,apq,qt,ta->ta", numbers, fisheries.movement, survival, fisheries.mature_weight_g
        )
        selected = np.tile(state.selected, (len(numbers), 1, 1, 1))
        run_t = mature_t[:, AGE3:].sum(axis=1)
        return AtAge(season.ages, numbers, selected, season.spawner_share, run_t)

    def predict(self, values: Floats) -> Predictions:
        """For the stock: each year's index and ages are summed over the areas that have them."""
        state = forward(values, self.inputs)
        index_t, index_sd = self._expected_index(values, state)
        observed = np.isfinite(self._seen.index_t)
        observed[~observed.any(axis=1), :-1] = True
        index_t = np.where(observed, index_t, 0)
        total_t = index_t.sum(axis=1)
        ages, variance = self._expected_ages(values, state)
        # As in the other logistic model, a log-ratio variance v is that of A / v fish.
        size = np.nan_to_num(self.data.ages.size / variance)
        fish = np.where(size > 0, self._counts.sum(axis=3), 0)
        mixing = fish.copy()
        mixing[:, -1] += ~fish.any(axis=1)
        mixing = proportions(mixing.swapaxes(1, 2)).swapaxes(1, 2)
        spread = (mixing**2 / np.where(size > 0, size, np.inf)).sum(axis=1)
        kept = self.data.ages - 1
        return Predictions(
            observed_index=summed_index_t(self._seen.index_t),
            index=total_t,
            index_sd=np.sqrt(((index_t * index_sd) ** 2).sum(axis=1)) / total_t,
            observed_ages=proportions((self._counts * (size > 0)[..., None]).sum(axis=1))[
                ..., kept
            ],
            ages=(ages * mixing[..., None]).sum(axis=1)[..., kept],
            age_sample_size=1 / np.where(spread > 0, spread, np.inf),
        )

    def simulate(self, values: Floats, rng: np.random.Generator) -> StockData:
        """Area by area, with the errors that the likelihood has. Catches are exact."""
        state, seen = forward(values, self.inputs), self._seen
        index_t, index_sd = self._expected_index(values, state)
        index_t *= np.exp(index_sd * rng.standard_normal(index_t.shape))
        ages, variance = self._expected_ages(values, state)
        errors = correlated_errors(self.layout.unpack(values)["age_correlation"], ages.shape, rng)
        ages = proportions(ages * np.exp(np.sqrt(variance)[..., None] * errors))
        counts = (ages * self._counts.sum(axis=3, keepdims=True))[..., self.data.ages - 1]
        simulated = replace(
            seen,
            index_t=np.where(np.isfinite(seen.index_t), index_t, np.nan),
            age_counts=np.where(np.isfinite(variance)[..., None], counts, seen.age_counts),
        )
        return with_observations(self.data, simulated)

    def resample(self, values: Floats, rng: np.random.Generator) -> StockData:
        seen = self._seen
        if len(seen.names) == 1:
            return super().resample(values, rng)
        _, index_sd = self._expected_index(values, forward(values, self.inputs))
        fish = seen.age_counts.sum(axis=3)
        resampled = replace(
            seen,
            index_t=seen.index_t * np.exp(index_sd * rng.standard_normal(index_sd.shape)),
            catch_t=seen.catch_t * np.exp(CATCH_SD * rng.standard_normal(seen.catch_t.shape)),
            age_counts=draw_ages(seen.age_counts, fish, rng) * fish[..., None],
        )
        return with_observations(self.data, resampled)

    def _catchability(self, state: State) -> tuple[Floats, Floats]:
        """The biomass (T, P + 1) that each column of the index measures, and its q (P + 1, 2)."""
        spawners_t = state.history.spawners_t
        biomass_t = np.vstack([spawners_t, spawners_t.sum(axis=0)])
        pairs = zip(self._surveys, biomass_t, strict=True)
        return biomass_t.T, np.array([catchability(*pair, CONDITIONAL_Q) for pair in pairs])

    def _expected_index(self, values: Floats, state: State) -> tuple[Floats, Floats]:
        """The index and the SD of its log, both (T, P + 1)."""
        biomass_t, by_series = self._catchability(state)
        survey = self.data.index_survey
        sd = np.exp(self.layout.unpack(values)["log_index_sd"]).reshape(by_series.shape)
        index_t = biomass_t * np.nan_to_num(by_series, nan=1).T[survey]
        return index_t, sd.T[survey] / self._index_weight[:, None]

    def _expected_ages(self, values: Floats, state: State) -> tuple[Floats, Floats]:
        """Proportions (T, P + 1, G, A), and each fitted sample's variance; NaN for the others."""
        samples, met, selected = self.inputs.samples, state.history.met, state.selected
        caught = met[:, samples.event].swapaxes(1, 2) * selected
        caught = np.concatenate([caught, caught.sum(axis=1, keepdims=True)], axis=1)
        correlations = self.layout.unpack(values)["age_correlation"]
        unused = np.zeros(met.shape), np.zeros(selected.shape), 0 * correlations, 0 * correlations
        by_series = np.empty(samples.edges.size - 1)
        age_likelihood(samples, met, selected, correlations, *unused, by_series)
        series = np.repeat(np.arange(by_series.size), np.diff(samples.edges))
        variance = np.full((len(caught), by_series.size), np.nan)
        variance[samples.year, series] = by_series[series] / samples.weight
        return proportions(caught), variance.reshape(caught.shape[:-1])
