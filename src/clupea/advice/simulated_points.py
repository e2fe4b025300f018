"""Reference points from long projections at constant harvest rates (DFO 2024).

With noise in recruitment and M, a stock's usual size is not its deterministic equilibrium.
"""

import math
from dataclasses import dataclass, replace

import numpy as np
from scipy.interpolate import CubicSpline

from clupea.advice.projection import coming_conditions, recruitment_errors, with_fresh_cohorts
from clupea.advice.settings import SimulationSettings
from clupea.advice.year import run_year, unfished_run_t
from clupea.arrays import Floats
from clupea.models.reconstruction import BevertonHolt, Population, select
from clupea.models.season import Season

RATES = np.r_[np.arange(0, 0.29, 0.025), 0.3, 0.35, 0.4, 0.5, 0.6, 0.7]
GROUPS = 10  # of draws, each left out in turn for the Monte Carlo errors
_FINE = 1401


@dataclass(frozen=True)
class Curves:
    """Medians over draws and then years, at each of `RATES`.

    Row 0 has all the draws, and each later row lacks one group of them.
    """

    biomass_t: Floats  # (1 + GROUPS, U)
    yield_t: Floats  # (1 + GROUPS, U)


@dataclass(frozen=True)
class SimulatedPoint:
    """NaN where no rate of the grid reaches it."""

    harvest_rate: float
    biomass_t: float
    yield_t: float
    harvest_rate_se: float
    biomass_se_t: float
    yield_se_t: float


def simulate_curves(
    season: Season,
    population: Population,
    curve: BevertonHolt,
    shares: Floats,
    weight_g: Floats,
    settings: SimulationSettings,
    rng: np.random.Generator,
) -> Curves:
    """Every rate meets the same draws and errors. The catch is the rate times the run."""
    count, lag = settings.draws, int(season.ages[0])
    draws = np.linspace(0, len(population.recruits), count, endpoint=False).astype(int)
    population, curve = select(population, draws), select(curve, draws)
    numbers = with_fresh_cohorts(season, population, curve, population.next_numbers, rng)
    sd, law = curve.recruitment_sd, population.density_dependence
    m_sd = law.sd if law else 0 * sd
    each = np.tile(np.arange(count), RATES.size)
    spawners_t = list(population.area_biomass_t[each, -lag:].swapaxes(0, 1))
    # Only the mean M of the history is needed from here on.
    mean_m = population.natural_mortality.mean(axis=1, keepdims=True)
    population = select(replace(population, natural_mortality=mean_m), each)
    numbers, curve, rates = numbers[each], select(curve, each), RATES.repeat(count)
    history = np.empty((2, settings.years, RATES.size, count))
    for year in range(settings.years):
        errors = recruitment_errors(season, sd, rng)[each]
        numbers[..., 0] = curve.recruits(spawners_t.pop(0)) * errors
        errors = recruitment_errors(season, m_sd, rng)
        errors *= 1 if settings.mean_preserving_m else np.exp(0.5 * m_sd**2)
        conditions = coming_conditions(season, population, numbers, weight_g, slice(None))
        conditions = conditions.with_m_times(errors[each])
        run_t = unfished_run_t(conditions, numbers).sum(axis=1)
        fished = run_year(conditions, numbers, catch_t=(rates * run_t)[:, None] * shares)
        spawners_t.append(fished.spawners_t)
        # A stock that has died out must not underflow to a catch of 0 / 0.
        numbers = np.maximum(fished.next_numbers, 1e-100)
        totals = fished.spawners_t.sum(axis=1), fished.catch_t.sum(axis=(1, 2))
        history[:, year] = np.reshape(totals, (2, RATES.size, count))
    kept = [np.arange(count) % GROUPS != group for group in range(-1, GROUPS)]
    medians = [np.median(np.median(history[..., some], axis=3), axis=1) for some in kept]
    return Curves(*np.swapaxes(medians, 0, 1))


def simulated_points(curves: Curves, usr_t: float) -> dict[str, SimulatedPoint]:
    """B0, MSY, the rate that leaves the stock at `usr_t`, and that at which yield falls fastest."""
    found = [_points(*own, usr_t) for own in zip(curves.biomass_t, curves.yield_t, strict=True)]
    points = {}
    for name, values in found[0].items():
        jackknife = np.std([own[name] for own in found[1:]], axis=0) * math.sqrt(GROUPS - 1)
        points[name] = SimulatedPoint(*values, *jackknife)
    return points


def _points(biomass_t: Floats, yield_t: Floats, usr_t: float) -> dict[str, Floats]:
    """Each as (u, biomass, yield), where u is the catch over the catch plus the spawners."""
    fine = np.linspace(0, RATES[-1], _FINE)
    biomass_t, yield_t = np.maximum(CubicSpline(RATES, [biomass_t, yield_t], axis=1)(fine), 1e-9)
    table = np.column_stack([yield_t / (yield_t + biomass_t), biomass_t, yield_t])
    table[0, [0, 2]] = 0
    peak, unreached = int(yield_t.argmax()), np.full(3, np.nan)
    steepest = peak + int(np.gradient(yield_t)[peak:].argmin())
    below = np.flatnonzero(biomass_t < usr_t)
    return {
        "b0": table[0],
        "msy": table[peak] if peak < _FINE - 1 else unreached,
        "usr": table[below[0]] if below.size and below[0] else unreached,
        "crash": table[steepest] if steepest < _FINE - 1 else unreached,
    }
