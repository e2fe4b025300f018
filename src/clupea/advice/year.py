"""One year of any model's dynamics, for D populations at once.

An F is shared by the areas, which splits a mixed-stock catch by vulnerable biomass.
"""

from dataclasses import dataclass, replace

import numpy as np

from clupea.arrays import Floats, Ints
from clupea.models.season import Season

MAX_F = 20.0
_MAX_STEPS = 200


@dataclass(frozen=True)
class Conditions:
    season: Season
    natural_mortality: Floats  # (D, P)
    selectivity: Floats  # (D, P, G, A)
    weight_g: Floats  # (A,)
    youngest_mortality: Floats | None = None  # (D, P) if that age has an M of its own

    def of(self, rows: Ints) -> "Conditions":
        mortality, selectivity = self.natural_mortality[rows], self.selectivity[rows]
        youngest = None if self.youngest_mortality is None else self.youngest_mortality[rows]
        return Conditions(self.season, mortality, selectivity, self.weight_g, youngest)

    def with_m_times(self, factor: Floats) -> "Conditions":
        return replace(self, natural_mortality=self.natural_mortality * factor)


@dataclass(frozen=True)
class Year:
    survivors: Floats  # (D, P, A) at the year's end, not yet aged
    spawners_t: Floats  # (D, P)
    vulnerable: Floats  # (D, P, G, A) proportional to the catch at age, even with no catch
    catch_t: Floats  # (D, P, G) below what was asked for if that needs an F over MAX_F

    @property
    def next_numbers(self) -> Floats:
        """The start of next year, with the youngest age empty."""
        numbers = np.zeros(self.survivors.shape)
        numbers[..., 1:] = self.survivors[..., :-1]
        numbers[..., -1] += self.survivors[..., -1]
        return numbers


def run_year(
    conditions: Conditions,
    numbers: Floats,
    *,
    catch_t: Floats | None = None,
    fishing: Floats | None = None,
) -> Year:
    """From `numbers` (D, P, A), take `catch_t` (D, G), or fish at `fishing` (D, G), or neither."""
    season, weight_g = conditions.season, conditions.weight_g
    if season.movement is not None:
        numbers = np.einsum("dpa,apq->dqa", numbers, season.movement)
    mortality = conditions.natural_mortality[..., None]
    available = numbers * season.availability
    vulnerable = np.zeros(conditions.selectivity.shape)
    taken_t = np.zeros(vulnerable.shape[:-1])
    for period, share in enumerate(season.mortality_shares):
        gears = np.flatnonzero(season.gear_period == period)
        selected, natural = conditions.selectivity[:, :, gears], share * mortality
        rate = np.zeros((len(numbers), gears.size)) if fishing is None else fishing[:, gears]
        asked_t = None if catch_t is None else catch_t[:, gears]
        fish = _discrete_catch if season.discrete else _baranov_catch
        available, exposed, share_taken = fish(
            available, natural, selected, weight_g, rate, asked_t
        )
        vulnerable[:, :, gears] = exposed
        taken_t[:, :, gears] = share_taken[:, None] * (exposed @ weight_g)
        if period == season.spawning_period:
            spawners_t = available @ (season.spawner_share * weight_g)
    hidden = numbers * (1 - season.availability) * np.exp(-mortality)
    survivors = available + hidden
    if conditions.youngest_mortality is not None:  # such fish are neither caught nor mature
        survivors[..., 0] = numbers[..., 0] * np.exp(-conditions.youngest_mortality)
    return Year(survivors, spawners_t, vulnerable, taken_t)


def unfished_run_t(conditions: Conditions, numbers: Floats) -> Floats:
    """(D, P) the spawners of `run_year` with no catch, at a fraction of its cost."""
    season = conditions.season
    if season.movement is not None:
        numbers = np.einsum("dpa,apq->dqa", numbers, season.movement)
    before = season.mortality_shares[: season.spawning_period + 1].sum()
    mature_g = season.availability * season.spawner_share * conditions.weight_g
    run_t: Floats = numbers @ mature_g * np.exp(-before * conditions.natural_mortality)
    return run_t


def take_catch(conditions: Conditions, numbers: Floats, total_t: Floats, shares: Floats) -> Year:
    """Take `total_t` (D,), split among the gears by `shares` (G,).

    What one gear cannot take, as gillnets cannot when the fish are small, goes to the others that
    have a share. Leaving it in the water would make a large catch look safe. The more they take,
    the less it finds, so all are asked for more, by the secant method, until the total is met.
    """
    year = run_year(conditions, numbers, catch_t=total_t[:, None] * shares)
    asked_t, earlier = total_t.copy(), np.zeros((2, total_t.size))
    for _ in range(_MAX_STEPS):
        by_gear_t = year.catch_t.sum(axis=1)
        taken_t = by_gear_t.sum(axis=1)
        able_share = (by_gear_t >= (1 - 1e-6) * asked_t[:, None] * shares) @ shares
        missed = np.abs(total_t - taken_t) > 1e-8 * total_t
        rows = np.flatnonzero(missed & ((able_share > 0) | (taken_t > total_t)))
        if not rows.size:
            break
        now = np.array([asked_t[rows], taken_t[rows]])
        more_asked_t, more_taken_t = now - earlier[:, rows]
        slope = np.clip(more_taken_t / more_asked_t, 1e-3 * shares[shares > 0].min(), 1)
        earlier[:, rows] = now
        asked_t[rows] = np.maximum(now[0] + (total_t[rows] - now[1]) / slope, total_t[rows])
        again = run_year(conditions.of(rows), numbers[rows], catch_t=asked_t[rows, None] * shares)
        for name, values in vars(again).items():
            getattr(year, name)[rows] = values
    return year


def _discrete_catch(
    available: Floats,
    natural: Floats,
    selected: Floats,
    weight_g: Floats,
    rate: Floats,
    asked_t: Floats | None,
) -> tuple[Floats, Floats, Floats]:
    available = available * np.exp(-natural)
    exposed = available[:, :, None] * selected
    share = -np.expm1(-rate)
    if asked_t is not None:
        share = np.minimum(asked_t / (exposed @ weight_g).sum(axis=1), -np.expm1(-MAX_F))
    return available - np.einsum("dg,dpga->dpa", share, exposed), exposed, share


def _baranov_catch(
    available: Floats,
    natural: Floats,
    selected: Floats,
    weight_g: Floats,
    rate: Floats,
    asked_t: Floats | None,
) -> tuple[Floats, Floats, Floats]:
    if asked_t is not None:
        rate = _solve_baranov(available * weight_g, natural, selected, asked_t)
    total = natural + np.einsum("dg,dpga->dpa", rate, selected)
    mean_numbers = available * -np.expm1(-total) / total
    return available * np.exp(-total), mean_numbers[:, :, None] * selected, rate


def _solve_baranov(biomass_t: Floats, natural: Floats, selected: Floats, asked_t: Floats) -> Floats:
    """Newton's method gear by gear. A catch is concave in its own F and falls with the others',
    so from zero every F rises to its solution, or to MAX_F."""
    rate = np.zeros(asked_t.shape)
    moving = np.flatnonzero(asked_t.any(axis=1))
    for _ in range(_MAX_STEPS):
        if not moving.size:
            break
        curves, current = selected[moving], rate[moving]
        total = natural[moving] + np.einsum("dg,dpga->dpa", current, curves)
        survival = np.exp(-total)
        mean_alive = (1 - survival) / total
        per_f = np.einsum("dpa,dpga->dg", biomass_t[moving] * mean_alive, curves)
        bend = biomass_t[moving] * (survival - mean_alive) / total
        slope = per_f + current * np.einsum("dpa,dpga->dg", bend, curves**2)
        shortfall_t = asked_t[moving] - current * per_f
        rate[moving] = np.clip(current + shortfall_t / np.maximum(slope, 1e-300), 0, MAX_F)
        moving = moving[(np.abs(rate[moving] - current) > 1e-10 * current).any(axis=1)]
    return rate
