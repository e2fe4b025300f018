"""The years of P areas fished in discrete events (Cox et al. 2020, table 2: C, M, K and A).

A year has K events in order of time: one for each gear, then ponding, after which fish spawn.
"""

import math
from typing import NamedTuple

import numpy as np

from clupea.arrays import Floats, Ints
from clupea.compiled import kernel

SHORTFALL_SD = 0.05  # of the log of the catch that a bent harvest rate leaves untaken


class Fisheries(NamedTuple):
    gear: Ints  # (K,) whose selectivity an event has
    wait: Floats  # (K + 1,) share of the year before each event, and after the last
    landed_t: Floats  # (T, K, P + 1) catch, or spawn-on-kelp product; the last has no area
    yield_g: Floats  # (T, K, A) landed for each fish that is taken
    mature_weight_g: Floats  # (T, A)
    movement: Floats  # (A, P, P) from row to column
    exact_rate: float
    pond_survival: float


class History(NamedTuple):
    numbers: Floats  # (T + 1, P, A) at the start of a year, before movement
    met: Floats  # (T, K, P, A) the fish that an event meets
    survival: Floats  # (T, K + 1, P) over each wait
    exposed_t: Floats  # (T, K, P + 1) what a harvest rate of 1 would land; the last is the sum
    asked: Floats  # (T, K, P) the harvest rate that would land all that was reported
    rate: Floats  # (T, K, P)
    spawners_t: Floats  # (P, T)


@kernel
def bend(asked: float, exact: float) -> tuple[float, float]:
    """A harvest rate that is `asked` up to `exact`, then bends smoothly towards 1; its slope."""
    if asked <= exact:
        return asked, 1.0
    excess = (asked - exact) / (1 - exact)
    left = 1 / (1 + excess + excess**2)
    return 1 - (1 - exact) * left, (1 + 2 * excess) * left**2


@kernel
def run_years(
    fisheries: Fisheries, first: Floats, log_recruits: Floats, mortality: Floats, selected: Floats
) -> History:
    """From log numbers at ages 2 and up (P, A - 1), recruits and M (P, T), and curves (P, G, A)."""
    gear, wait, landed_t, yield_g, mature_weight_g, movement, exact_rate, pond_survival = fisheries
    years, events, ages = yield_g.shape
    areas = mortality.shape[0]
    numbers, met = np.zeros((years + 1, areas, ages)), np.empty((years, events, areas, ages))
    survival, exposed_t = np.empty((years, events + 1, areas)), np.zeros(landed_t.shape)
    asked, rate = np.empty((years, events, areas)), np.empty((years, events, areas))
    spawners_t, alive = np.zeros((areas, years)), np.empty((areas, ages))
    for p in range(areas):
        for a in range(1, ages):
            numbers[0, p, a] = math.exp(first[p, a - 1])
    for t in range(years):
        for p in range(areas):
            numbers[t, p, 0] = math.exp(log_recruits[p, t])
            for k in range(events + 1):
                survival[t, k, p] = math.exp(-wait[k] * mortality[p, t]) if wait[k] else 1.0
        for p in range(areas):
            for a in range(ages):
                arrived = 0.0
                for origin in range(areas):
                    arrived += numbers[t, origin, a] * movement[a, origin, p]
                alive[p, a] = arrived
        for k in range(events):
            g = gear[k]
            for p in range(areas):
                exposed = 0.0
                for a in range(ages):
                    met[t, k, p, a] = fish = alive[p, a] * survival[t, k, p]
                    exposed += fish * selected[p, g, a] * yield_g[t, k, a]
                exposed_t[t, k, p] = exposed
                exposed_t[t, k, areas] += exposed
            mixed = landed_t[t, k, areas] / exposed_t[t, k, areas]
            for p in range(areas):
                asked[t, k, p] = landed_t[t, k, p] / exposed_t[t, k, p] + mixed
                rate[t, k, p] = taken = bend(asked[t, k, p], exact_rate)[0]
                for a in range(ages):
                    alive[p, a] = met[t, k, p, a] * (1 - taken * selected[p, g, a])
        for p in range(areas):
            for a in range(ages):
                spawners_t[p, t] += alive[p, a] * mature_weight_g[t, a]
                ponded = met[t, events - 1, p, a] - alive[p, a]
                survivors = alive[p, a] * survival[t, events, p] + ponded * pond_survival
                numbers[t + 1, p, min(a + 1, ages - 1)] += survivors
    return History(numbers, met, survival, exposed_t, asked, rate, spawners_t)


@kernel
def run_years_back(
    fisheries: Fisheries,
    history: History,
    selected: Floats,
    met_bar: Floats,
    spawners_bar: Floats,
    first_bar: Floats,
    log_recruits_bar: Floats,
    mortality_bar: Floats,
    selected_bar: Floats,
) -> float:
    """Also returns the penalty on bent harvest rates, whose derivative it includes."""
    gear, wait, landed_t, yield_g, mature_weight_g, movement, exact_rate, pond_survival = fisheries
    numbers, met, survival, exposed_t, asked, rate, _ = history
    years, events, areas, ages = met.shape
    numbers_bar, alive_bar = np.zeros((areas, ages)), np.empty((areas, ages))
    asked_bar, ponds, penalty = np.empty(areas), events - 1, 0.0
    for t in range(years - 1, -1, -1):
        for p in range(areas):
            for a in range(ages):
                survivors_bar = numbers_bar[p, min(a + 1, ages - 1)]
                wild_bar = survivors_bar * survival[t, events, p]
                wild = met[t, ponds, p, a] * (1 - rate[t, ponds, p] * selected[p, gear[ponds], a])
                mortality_bar[p, t] -= wait[events] * wild_bar * wild
                met_bar[t, ponds, p, a] += survivors_bar * pond_survival
                spawning_bar = spawners_bar[p, t] * mature_weight_g[t, a]
                alive_bar[p, a] = wild_bar - survivors_bar * pond_survival + spawning_bar
        for k in range(events - 1, -1, -1):
            g, mixed_bar = gear[k], 0.0
            for p in range(areas):
                rate_bar = 0.0
                for a in range(ages):
                    rate_bar -= alive_bar[p, a] * met[t, k, p, a] * selected[p, g, a]
                asked_bar[p] = rate_bar
                if asked[t, k, p] > exact_rate:
                    slope = bend(asked[t, k, p], exact_rate)[1]
                    shortfall = math.log(asked[t, k, p] / rate[t, k, p]) / SHORTFALL_SD
                    penalty += 0.5 * shortfall**2
                    growth = (1 / asked[t, k, p] - slope / rate[t, k, p]) / SHORTFALL_SD
                    asked_bar[p] = rate_bar * slope + shortfall * growth
                mixed_bar -= asked_bar[p] * landed_t[t, k, areas] / exposed_t[t, k, areas] ** 2
            for p in range(areas):
                exposed_bar = mixed_bar - asked_bar[p] * landed_t[t, k, p] / exposed_t[t, k, p] ** 2
                deaths_bar = 0.0
                for a in range(ages):
                    caught_bar = exposed_bar * yield_g[t, k, a] - alive_bar[p, a] * rate[t, k, p]
                    selected_bar[p, g, a] += caught_bar * met[t, k, p, a]
                    fish_bar = met_bar[t, k, p, a] + alive_bar[p, a]
                    fish_bar += caught_bar * selected[p, g, a]
                    deaths_bar += fish_bar * met[t, k, p, a]
                    alive_bar[p, a] = fish_bar * survival[t, k, p]
                mortality_bar[p, t] -= wait[k] * deaths_bar
        for origin in range(areas):
            for a in range(ages):
                moved_bar = 0.0
                for p in range(areas):
                    moved_bar += alive_bar[p, a] * movement[a, origin, p]
                numbers_bar[origin, a] = moved_bar
            log_recruits_bar[origin, t] += numbers_bar[origin, 0] * numbers[t, origin, 0]
    for p in range(areas):
        for a in range(1, ages):
            first_bar[p, a - 1] += numbers_bar[p, a] * numbers[0, p, a]
    return penalty
