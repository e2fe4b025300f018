"""Stock status against the limit reference point and dynamic B0 (Kronlund et al. 2018, 2.3)."""

import numpy as np

from clupea.advice.year import Conditions, run_year
from clupea.arrays import Floats
from clupea.models.reconstruction import BevertonHolt, Population
from clupea.models.season import Season


def probability_below(biomass_t: Floats, threshold_t: Floats) -> float:
    """The share of draws below their own threshold. Every such probability comes from here."""
    return float(np.mean(biomass_t < threshold_t)) if np.isfinite(threshold_t).all() else np.nan


def dynamic_unfished_biomass(season: Season, population: Population, curve: BevertonHolt) -> Floats:
    """(D, T) spawning biomass had there been no catch since the first year.

    The history keeps its M, weights and recruitment deviations; recruits follow the larger stock.
    """
    lag = int(season.ages[0])
    spawners_t: Floats = np.empty(population.area_biomass_t.shape)
    numbers, actual = population.first_numbers.copy(), population.first_numbers.copy()
    no_gears, youngest = np.zeros_like(population.selectivity), population.youngest_mortality
    for t in range(spawners_t.shape[1]):
        numbers[..., 0] = population.recruits[:, t]
        if t >= lag:
            numbers[..., 0] *= curve.recruits(spawners_t[:, t - lag])
            numbers[..., 0] /= curve.recruits(population.area_biomass_t[:, t - lag])
        mortality, weight_g = population.natural_mortality[:, t], season.weight_g[t]
        if law := population.density_dependence:
            # The year keeps its error about the law, and the larger stock lowers M.
            fished = Conditions(season, mortality, population.selectivity, weight_g, youngest)
            mortality = mortality * law.mortality(numbers[..., 1:] @ weight_g[1:])
            mortality /= law.mortality(actual[..., 1:] @ weight_g[1:])
            actual[..., 0], fishing = (
                population.recruits[:, t],
                population.fishing_mortality[:, t, 0],
            )
            actual = run_year(fished, actual, fishing=fishing).next_numbers
        year = run_year(Conditions(season, mortality, no_gears, weight_g, youngest), numbers)
        spawners_t[:, t], numbers = year.spawners_t, year.next_numbers
    total_t: Floats = spawners_t.sum(axis=2)
    return total_t
