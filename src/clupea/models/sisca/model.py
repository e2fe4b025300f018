"""The equations of SISCA (Cox et al. 2020, tables 2 to 4).

Observations have a column for each of the P areas, and one more for the mixed stock.
"""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from clupea.arrays import Floats
from clupea.models.forecast import RECRUITMENT_AGE, forecast_run
from clupea.models.interface import Model
from clupea.models.layout import Block, Named
from clupea.models.pieces.age_samples import FittedAges
from clupea.models.pieces.cohorts import logistic, mortality_until_seen
from clupea.models.pieces.densities import correlated_normal
from clupea.models.reconstruction import (
    AtAge,
    BevertonHolt,
    Population,
    Predictions,
    Reconstruction,
)
from clupea.models.requirements import maturity_of, require_enough_data
from clupea.models.resampling import CATCH_SD, draw_ages
from clupea.models.season import Season
from clupea.models.sisca.dynamics import Dynamics, History
from clupea.models.sisca.likelihood import AgeSeries, IndexSeries
from clupea.models.sisca.observations import observations_of, summed_index_t, with_observations
from clupea.models.sisca.parameters import FROM_AGE_1, sisca_parameters
from clupea.models.sisca.season import sisca_season
from clupea.models.sisca.settings import SiscaSettings
from clupea.stock.data import StockData

AGE3 = RECRUITMENT_AGE - 1
SHORTFALL_SD = 0.05  # of the log of the catch that a bent harvest rate leaves untaken


class Sisca(Model):
    Settings = SiscaSettings
    settings: SiscaSettings
    season: Season
    profiled = {"log_b0": (0.6, 0.6), "log_m": (0.8, 0.8)}

    def __init__(self, data: StockData, settings: SiscaSettings) -> None:
        super().__init__(data, settings)
        require_enough_data(data)
        self.seen = seen = observations_of(data)
        self.season = sisca_season(data, seen.names, settings)
        self.caveat_codes = maturity_of(data, settings, "maturity")[1]
        self.samples = AgeSeries(data, seen, settings)
        seen.require_enough(self.samples.aged_years, settings.min_fish_aged)
        self.indices = IndexSeries(data, seen, settings)
        self.dynamics = Dynamics(self.season, data.gears, seen, settings)

    def parameters(self) -> list[Block]:
        return sisca_parameters(self.data, self.seen, self.season, self.settings)

    def history(self, p: Named) -> History:
        first_m = p["log_m"] + p["area_log_m"]
        steps = np.vstack([first_m, self._by_area(p["m_step"]).T])
        mortality = np.exp(np.cumsum(steps, axis=0))
        a50 = np.exp(p["log_a50"] + self._by_area(p["area_log_a50"]))
        step = np.exp(p["log_step"] + self._by_area(p["area_log_step"]))
        selected = logistic(self.season.ages, a50[..., None], step[..., None] / math.log(19))
        selected[..., self.season.ages < max(2, self.data.ages[0])] = 0
        log_cohorts = self._by_area(p["log_cohort"]).T
        recruits = np.exp(log_cohorts + mortality_until_seen(mortality, FROM_AGE_1))
        first = np.exp(self._by_area(p["log_first_numbers"]))
        return self.dynamics.run(first, recruits, mortality, selected)

    def unfished(self, p: Named, history: History) -> tuple[Floats, BevertonHolt]:
        """Numbers (P, A) under each area's mean M, and the curves."""
        mean_m, settings = history.mortality.mean(axis=0), self.settings
        numbers, spawners_t = self.dynamics.unfished(np.exp(p["log_share"]), mean_m)
        scale, each = np.exp(p["log_b0"]) / spawners_t.sum(), np.ones(len(numbers))
        steepness, sd = settings.steepness * each, settings.recruitment_sd * each
        numbers = scale * numbers
        return numbers, BevertonHolt(scale * spawners_t, numbers[:, 0], steepness, sd)

    def terms(self, p: Named) -> dict[str, Any]:
        history, settings = self.history(p), self.settings
        unfished, curve = self.unfished(p, history)
        first = np.log(history.numbers[0] / unfished) - p["log_first_level"][:, None]  # NEQ.3
        expected = curve.recruits(history.spawners_t[:-1])
        later = np.log(history.numbers[1:-1, :, 0]) - np.log(expected)  # A.2
        # Half the variance is added, so that the curve gives the mean of recruitment.
        deviations = np.vstack([first.T, later]) + 0.5 * settings.recruitment_sd**2
        m_steps = self._by_area(p["m_step"]).T
        return {
            **self.indices.terms(p, history.spawners_t),
            "recruitment": correlated_normal(
                deviations, settings.recruitment_sd, settings.recruitment_correlation
            ),
            "m_steps": correlated_normal(m_steps, settings.m_step_sd, settings.m_correlation),
            "catch_shortfall": 0.5 * np.sum((history.log_shortfall / SHORTFALL_SD) ** 2),
            **self.samples.terms(p, history.vulnerable),
        }

    def estimate(self, p: Named) -> Reconstruction:
        history = self.history(p)
        numbers, spawners_t = history.numbers, history.spawners_t
        _, curve = self.unfished(p, history)
        unknown = np.full(spawners_t.shape[1], np.nan)
        # The run is the spawning biomass with no catch, at the last year's M and weights.
        survival = np.exp(-self.settings.timing.spawning * history.mortality[-1])
        run_weight_g = (self.dynamics.movement @ survival).T * self.dynamics.mature_weight_g[-1]
        return Reconstruction(
            spawning_biomass_t=spawners_t.sum(axis=1),
            age3_strength=numbers[:-1, :, AGE3].sum(axis=1),
            catchability=self.indices.stock_catchability(spawners_t),
            forecast=forecast_run(self.season.ages, numbers, run_weight_g, self.data.ages[0]),
            population=Population(
                recruits=numbers[:-1, :, 0],
                expected_recruits=np.vstack([unknown, curve.recruits(spawners_t[:-1])]),
                first_numbers=numbers[0],
                next_numbers=numbers[-1],
                area_biomass_t=spawners_t,
                natural_mortality=history.mortality,
                fishing_mortality=-np.log1p(-history.rate),
                selectivity=history.selected,
            ),
            stock_recruit=curve,
        )

    def at_age(self, values: Floats) -> AtAge:
        history, season = self.history(self.layout.named(values)), self.season
        numbers = history.numbers[:-1]
        selected = np.tile(history.selected, (len(numbers), 1, 1, 1))
        return AtAge(season.ages, numbers, selected, season.spawner_share)

    def expect(self, p: Named) -> Predictions:
        """For the stock: each year's index and ages are summed over the areas that have them."""
        history = self.history(p)
        return Predictions(
            summed_index_t(self.seen.index_t),
            *self.indices.for_the_stock(p, history.spawners_t),
            *self.samples.for_the_stock(p, history.vulnerable),
        )

    def fitted_ages(self, p: Named) -> Iterator[FittedAges]:
        return self.samples.each(p, self.history(p).vulnerable)

    def simulate(self, values: Floats, rng: np.random.Generator) -> StockData:
        """Area by area, with the errors that the likelihood has. Catches are exact."""
        p, seen = self.layout.named(values), self.seen
        history = self.history(p)
        index_t = self.indices.expected_t(history.spawners_t) * self.indices.noise(p, rng)
        simulated = replace(
            seen,
            index_t=np.where(np.isfinite(seen.index_t), index_t, np.nan),
            age_counts=self.samples.simulate(p, history.vulnerable, rng),
        )
        return with_observations(self.data, simulated)

    def resample(self, values: Floats, rng: np.random.Generator) -> StockData:
        seen = self.seen
        if len(seen.names) == 1:
            return super().resample(values, rng)
        fish = seen.age_counts.sum(axis=3)
        resampled = replace(
            seen,
            index_t=seen.index_t * self.indices.noise(self.layout.named(values), rng),
            catch_t=seen.catch_t * np.exp(CATCH_SD * rng.standard_normal(seen.catch_t.shape)),
            age_counts=draw_ages(seen.age_counts, fish, rng) * fish[..., None],
        )
        return with_observations(self.data, resampled)

    def _by_area(self, block: Floats) -> Floats:
        return block.reshape(len(self.seen.names), -1)
