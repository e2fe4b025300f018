"""The truth of a closed loop: posterior draws carried forward, and what surveys see of them."""

from dataclasses import dataclass, replace

import numpy as np

from clupea.advice.projection import (
    coming_conditions,
    gear_shares,
    recruitment_errors,
    with_fresh_cohorts,
)
from clupea.advice.year import Year, unfished_run_t
from clupea.arrays import Floats, Ints
from clupea.closed_loop.fisheries import Ponds, take_limit
from clupea.closed_loop.settings import SCENARIOS, ClosedLoopSettings, Fishery
from clupea.errors import ClupeaError
from clupea.models.reconstruction import Reconstruction, select
from clupea.models.season import Season
from clupea.stock.data import StockData

DRAW, RECRUITS, MORTALITY, INDEX, AGES = range(5)  # each gear has a stream of ages
COHORTS, IMPLEMENTATION = 10, 11
MIN_RESIDUALS = 5  # fewer in the latest survey, and both surveys set the index's SD


def stream(seed: int, replicate: int, purpose: int, year: int = 0) -> np.random.Generator:
    """Each use of chance has its own stream, so that no procedure shifts another's numbers."""
    return np.random.default_rng([seed, replicate, purpose, year])


def latest_survey(data: StockData) -> int:
    return int(data.index_survey[data.surveyed][-1])


@dataclass(frozen=True)
class Noise:
    """Multipliers (R, Y, P) for R replicates over Y years."""

    recruits: Floats
    mortality: Floats
    index: Floats  # catchability included
    catch: Floats


@dataclass(frozen=True)
class Outcome:
    """A year that has been fished and surveyed."""

    year: Year
    ponds: Ponds
    index_t: Floats  # (R, P)


class OperatingModel:
    """R replicates, each from a draw of its own, stepped a year at a time."""

    def __init__(
        self,
        data: StockData,
        season: Season,
        draws: Reconstruction,
        scenario: str,
        replicates: range,
        settings: ClosedLoopSettings,
        seed: int,
        fishery: Fishery,
    ) -> None:
        if scenario not in SCENARIOS:
            raise ClupeaError(f"unknown scenario {scenario}; use one of {', '.join(SCENARIOS)}")
        count = len(draws.spawning_biomass_t)
        self.draw: Ints = np.array([stream(seed, r, DRAW).integers(count) for r in replicates])
        chosen = select(draws, self.draw)
        population, curve = chosen.population, chosen.stock_recruit
        if population is None or curve is None:
            raise ClupeaError("an operating model needs numbers at age and a stock-recruit curve")
        recent = slice(-settings.recent_years, None)
        self._m_years = recent if scenario == "recent_m" else slice(None)
        law = population.density_dependence if scenario == "fitted_m" else None
        self._season, self._population = season, replace(population, density_dependence=law)
        weight_years = recent if settings.weights == "recent" else slice(None)
        self.weight_g: Floats = season.weight_g[weight_years].mean(axis=0)
        self._ponded_share = fishery.ponded_share
        self._extra_m = (scenario == "density_dependent_m") * (settings.low_biomass_m_factor - 1)
        self._curve, self._shares = curve, gear_shares(data, fishery.gear_shares)
        self._spawners_t = list(population.area_biomass_t.swapaxes(0, 1))
        # The mean M is that of the mean biomass, so density dependence starts below it.
        self._mean_spawners_t = population.area_biomass_t.mean(axis=1)
        self._numbers = population.next_numbers
        for i, replicate in enumerate(replicates if season.assumed_cohorts else ()):
            own, rng = (
                (select(population, [i]), select(curve, [i])),
                stream(seed, replicate, COHORTS),
            )
            self._numbers[i] = with_fresh_cohorts(season, *own, self._numbers[[i]], rng)[0]
        self.unfished_t = curve.unfished_biomass_t

        def errors(purpose: int, of: Season, sd: Floats, override: float | None) -> Floats:
            sd = sd if override is None else np.full(sd.shape, override)
            return np.array(
                [
                    recruitment_errors(
                        of, np.tile(one, (settings.years, 1)), stream(seed, r, purpose)
                    )
                    for r, one in zip(replicates, sd, strict=True)
                ]
            )

        log_q, index_sd = _survey_errors(data, population.area_biomass_t, chosen.catchability)
        if settings.index_sd is not None:
            index_sd = np.full(index_sd.shape, settings.index_sd)
        # The models take q B as the median of the index, not its mean.
        to_median = np.exp(log_q + 0.5 * index_sd**2)[:, None]
        apart = replace(season, recruitment_correlation=0.0)
        self._noise = Noise(
            errors(RECRUITS, season, curve.recruitment_sd, settings.recruitment_sd),
            errors(
                MORTALITY, season, law.sd if law else np.full(index_sd.shape, settings.m_sd), None
            ),
            errors(INDEX, apart, index_sd, None) * to_median,
            errors(IMPLEMENTATION, apart, index_sd, settings.implementation_sd),
        )
        self._year = 0
        self._begin_year()

    def run_t(self) -> Floats:
        """(R, P) this year's spawning biomass if nothing is caught."""
        return unfished_run_t(self._conditions, self._numbers)

    def fish(self, limit_t: Floats) -> Outcome:
        """Take the limit (R, 1) or (R, P), with its error, or all that can be taken of it."""
        asked_t = limit_t * self._noise.catch[:, self._year, : limit_t.shape[1]]
        stock = self._conditions, self._numbers
        year, ponds = take_limit(*stock, asked_t, self._shares, self._ponded_share)
        index_t = year.spawners_t * self._noise.index[:, self._year]
        self._spawners_t.append(year.spawners_t)
        self._numbers = year.next_numbers
        self._year += 1
        if self._year < self._noise.index.shape[1]:
            self._begin_year()
        return Outcome(year, ponds, index_t)

    def _begin_year(self) -> None:
        parents_t = self._spawners_t[-int(self._season.ages[0])]
        self._numbers[..., 0] = (
            self._curve.recruits(parents_t) * self._noise.recruits[:, self._year]
        )
        lost = np.maximum(1 - self._spawners_t[-1] / self._mean_spawners_t, 0)
        factor = (1 + self._extra_m * lost) * self._noise.mortality[:, self._year]
        stock = self._season, self._population, self._numbers
        usual = coming_conditions(*stock, self.weight_g, self._m_years)
        self._conditions = usual.with_m_times(factor)


def _survey_errors(
    data: StockData, biomass_t: Floats, catchability: Floats
) -> tuple[Floats, Floats]:
    """Log q and the SD of the log index (R, P), from each draw's fit to the latest survey."""
    by_area = biomass_t.shape[2] > 1 and data.areas is not None
    index_t = data.areas.index_t if data.areas and by_area else data.index_t[:, None]
    residual = np.log(index_t / biomass_t)
    latest = latest_survey(data)
    log_q = np.repeat(np.log(catchability[:, [latest]]), biomass_t.shape[2], axis=1)
    sd = np.empty(log_q.shape)
    for p, surveyed in enumerate(np.isfinite(np.broadcast_to(index_t, biomass_t.shape[1:])).T):
        by_survey = {
            survey: residual[:, surveyed & (data.index_survey == survey), p]
            for survey in np.unique(data.index_survey[surveyed]).tolist()
        }
        if latest in by_survey and by_survey[latest].shape[1] >= MIN_RESIDUALS:
            by_survey = {latest: by_survey[latest]}
            log_q[:, p] = by_survey[latest].mean(axis=1)
        centred = [part - part.mean(axis=1, keepdims=True) for part in by_survey.values()]
        sd[:, p] = np.hstack(centred).std(axis=1, ddof=len(centred))
    return log_q, sd
