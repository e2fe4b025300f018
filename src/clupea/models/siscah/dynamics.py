"""SISCAH's years: one area, with each gear's fishery an instant, then ponding, then spawning."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from clupea.arrays import Bools, Floats
from clupea.models.pieces.cohorts import a_year_older
from clupea.models.pieces.instants import KG_PER_T, PONDING_GEAR, PRODUCT_PER_SPAWNER
from clupea.models.season import Season
from clupea.stock.data import StockData

LEAST_ESCAPING = 0.05


@dataclass(frozen=True)
class History:
    numbers: Floats  # (T + 1, A) at the start of a year
    mortality: Floats  # (T,) of ages 2 and up
    selected: Floats  # (G, A)
    met: Floats  # (T, G, A) proportional to the selected fish that each gear meets
    rate: Floats  # (T, G) harvest rates
    overdrawn: Floats  # (T, G + 1) how far the rate that the catch asks for is above 0.95
    spawners_t: Floats  # (T,)


def run_years(
    data: StockData,
    season: Season,
    catch_t: Floats,
    fished: Bools,
    first: Floats,
    age2: Floats,
    mortality: Floats,
    selected: Floats,
    pond_spawning: Floats,
) -> History:
    """From the first year's fish of age 2 and up, and the fish (T,) that turn 2 after each year.

    Age 1 is neither caught nor mature, and is left empty. `catch_t` (T, G) is 0 where not
    `fished`, and `pond_spawning` is (T,).
    """
    assert season.ponding is not None
    years, order = data.years.size, np.argsort(season.gear_period).tolist()
    times = np.cumsum(season.mortality_shares)
    survival = np.exp(-mortality[:, None] * times)  # to each gear, to spawning, to the year's end
    mature_g, ponds = season.weight_g * season.spawner_share, data.gears.index(PONDING_GEAR)
    numbers = np.zeros((years + 1, season.ages.size), like=age2)
    met = np.zeros((years, *selected.shape), like=age2)
    rate, overdrawn = (np.zeros((years, len(order) + 1), like=age2) for _ in range(2))
    wild = np.zeros_like(numbers[:-1])
    numbers[0, 1:] = first
    for t in range(years):
        # M is alike at these ages, so `uncaught` leaves it out, and it is applied where needed.
        uncaught, rejoining = numbers[t], 0.0
        for k, g in enumerate(order):
            met[t, g] = exposed = uncaught * selected[g]
            if fished[t, g]:
                asked = catch_t[t, g] / (exposed @ season.weight_g[t] * survival[t, k])
                rate[t, g], overdrawn[t, g] = _harvest_rate(asked)
                uncaught = uncaught - exposed * rate[t, g]
        if product_t := data.spawn_on_kelp_kg[t] / KG_PER_T:
            exposed, product = uncaught * selected[ponds], PRODUCT_PER_SPAWNER * pond_spawning[t]
            asked = product_t / (product * (exposed @ mature_g[t]) * survival[t, -2])
            rate[t, -1], overdrawn[t, -1] = _harvest_rate(asked)
            uncaught = uncaught - exposed * rate[t, -1]
            rejoining = exposed * (rate[t, -1] * math.exp(-season.ponding.mortality))
        wild[t] = uncaught
        numbers[t + 1] = a_year_older((uncaught + rejoining) * survival[t, -1])
        numbers[t + 1, 1] = age2[t]
    spawners_t = (wild * mature_g).sum(axis=1) * survival[:, -2]
    return History(numbers, mortality, selected, met, rate[:, :-1], overdrawn, spawners_t)


def untaken_share(overdrawn: Floats) -> Floats:
    share: Floats = overdrawn**2 / ((LEAST_ESCAPING + overdrawn) * (1 - LEAST_ESCAPING + overdrawn))
    return share


def _harvest_rate(asked: Any) -> tuple[Any, Any]:
    """Exact up to 0.95, and then bending towards 1, so that less than the catch is taken."""
    over = np.maximum(asked - (1 - LEAST_ESCAPING), 0)
    return asked - over * over / (LEAST_ESCAPING + over), over
