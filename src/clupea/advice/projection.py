"""Next year under each catch option, from every posterior draw."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from clupea.advice.year import Conditions, run_year, take_catch
from clupea.arrays import Floats
from clupea.models.reconstruction import BevertonHolt, Population
from clupea.models.season import Season
from clupea.stock.data import StockData

GEAR_SHARE_YEARS = 20
DEFAULT_GEAR = "roe_seine"


@dataclass(frozen=True)
class Projection:
    catch_t: Floats  # (C,) the options
    pre_fishery_t: Floats  # (D,) spawning biomass with no catch
    spawning_biomass_t: Floats  # (C, D)
    taken_t: Floats  # (C, D) below the option where the stock cannot supply it
    unfished_t: Floats  # (D,)

    @property
    def harvest_rate(self) -> Floats:
        return self.taken_t / (self.spawning_biomass_t + self.taken_t)


def gear_shares(data: StockData, configured: Mapping[Any, float] | None = None) -> Floats:
    """As configured, or as in the last 20 years with catch; all roe seine if never fished."""
    amounts = data.catch_t[data.catch_t.any(axis=1)][-GEAR_SHARE_YEARS:].sum(axis=0)
    if configured is not None or not amounts.any():
        by_gear = configured or {DEFAULT_GEAR: 1.0}
        amounts = np.array([by_gear.get(gear, 0.0) for gear in data.gears])
    shares: Floats = amounts / amounts.sum()
    return shares


def round_catch_options(run_t: float) -> Floats:
    """Zero and up to ten round steps, to about 30% of the run."""
    least = 0.03 * run_t
    decade = 10.0 ** math.floor(math.log10(least))
    step = next(decade * size for size in (1, 2, 5, 10) if decade * size >= least)
    return step * np.arange(math.ceil(10 * least / step) + 1.0)


def recruitment_errors(season: Season, sd: Floats, rng: np.random.Generator) -> Floats:
    """Log-normal multipliers (D, P) with mean 1, correlated among areas as the model has it."""
    areas = sd.shape[1]
    correlation = np.where(np.eye(areas), 1.0, season.recruitment_correlation)
    normal = rng.standard_normal(sd.shape) @ np.linalg.cholesky(correlation).T
    errors: Floats = np.exp(sd * normal - 0.5 * sd**2)
    return errors


def coming_conditions(
    season: Season, population: Population, numbers: Floats, weight_g: Floats, m_years: slice
) -> Conditions:
    """M is what the model's law gives for `numbers` or, without a law, its mean over `m_years`."""
    mortality = population.natural_mortality[:, m_years].mean(axis=1)
    if law := population.density_dependence:
        mortality = law.mortality(numbers[..., 1:] @ weight_g[1:])
    youngest = population.youngest_mortality
    return Conditions(season, mortality, population.selectivity, weight_g, youngest)


def with_fresh_cohorts(
    season: Season,
    population: Population,
    curve: BevertonHolt,
    numbers: Floats,
    rng: np.random.Generator,
) -> Floats:
    """Next year's `numbers`, with the cohorts that the fit assumed drawn from the curve."""
    numbers, lag = numbers.copy(), int(season.ages[0])
    for back in range(1, season.assumed_cohorts):
        drawn = curve.recruits(population.area_biomass_t[:, -back - lag])
        drawn *= recruitment_errors(season, curve.recruitment_sd, rng)
        numbers[..., back] *= drawn / population.recruits[:, -back]
    return numbers


def next_year(
    season: Season,
    population: Population,
    curve: BevertonHolt,
    recent_years: int,
    rng: np.random.Generator | None,
    fresh_cohorts: bool = False,
) -> tuple[Conditions, Floats]:
    """The forecast year's conditions, and its numbers (D, P, A). With `rng`, recruits are drawn."""
    numbers, recent = population.next_numbers.copy(), slice(-recent_years, None)
    numbers[..., 0] = curve.recruits(population.area_biomass_t[:, -int(season.ages[0])])
    if rng:
        numbers[..., 0] *= recruitment_errors(season, curve.recruitment_sd, rng)
    if rng and fresh_cohorts:
        numbers = with_fresh_cohorts(season, population, curve, numbers, rng)
    weight_g = season.weight_g[recent].mean(axis=0)
    return coming_conditions(season, population, numbers, weight_g, recent), numbers


def project(
    season: Season,
    population: Population,
    curve: BevertonHolt,
    options_t: Sequence[float] | None,
    shares: Floats,
    recent_years: int,
    rng: np.random.Generator,
) -> Projection:
    """Every option meets the same recruits."""
    conditions, numbers = next_year(
        season, population, curve, recent_years, rng, fresh_cohorts=True
    )
    pre_fishery_t = run_year(conditions, numbers).spawners_t.sum(axis=1)
    if options_t is None:
        catch_t = round_catch_options(float(np.median(pre_fishery_t)))
    else:
        catch_t = np.unique([0.0, *options_t])
    spawners_t, taken_t = np.empty((2, catch_t.size, len(numbers)))
    for i, option_t in enumerate(catch_t):
        year = take_catch(conditions, numbers, np.full(len(numbers), option_t), shares)
        spawners_t[i], taken_t[i] = year.spawners_t.sum(axis=1), year.catch_t.sum(axis=(1, 2))
    unfished_t = curve.unfished_biomass_t.sum(axis=1)
    return Projection(catch_t, pre_fishery_t, spawners_t, taken_t, unfished_t)
