"""The years of P areas fished in discrete events (Cox et al. 2020, table 2: C, M, K, A and EQ).

A year has K events in order of time: one for each gear, then ponding, after which fish spawn.
"""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from clupea.arrays import Floats
from clupea.models.pieces.cohorts import a_year_older, spawners_per_recruit
from clupea.models.pieces.instants import KG_PER_T, PONDING_GEAR, PRODUCT_PER_SPAWNER
from clupea.models.season import Season
from clupea.models.sisca.observations import Observations
from clupea.models.sisca.settings import SiscaSettings


@dataclass(frozen=True)
class History:
    numbers: Floats  # (T + 1, P, A) at the start of a year, before movement
    mortality: Floats  # (T, P)
    selected: Floats  # (P, G, A)
    vulnerable: Floats  # (T, P, G, A) the selected fish that each gear meets
    rate: Floats  # (T, P, G) harvest rates
    log_shortfall: Floats  # (T, K, P) of what a bent rate lands, against what was reported
    spawners_t: Floats  # (T, P)


class Dynamics:
    def __init__(
        self, season: Season, gears: tuple[str, ...], seen: Observations, settings: SiscaSettings
    ) -> None:
        self.season, self.settings = season, settings
        order = np.argsort(season.gear_period)
        self.gear_of_event = np.append(order, gears.index(PONDING_GEAR))
        self.time_of_event = np.cumsum(season.mortality_shares)[:-1]
        product_t = seen.spawn_on_kelp_kg[..., None] / KG_PER_T
        # (T, K, P + 1); the last column has no area.
        self.landed_t = np.concatenate([seen.catch_t[..., order], product_t], axis=2).swapaxes(1, 2)
        self.mature_weight_g = season.weight_g * season.spawner_share
        product_share = PRODUCT_PER_SPAWNER * settings.pond_spawning_share
        # (K, T, A) landed for each fish that is taken.
        self.yield_g = [season.weight_g] * order.size + [product_share * self.mature_weight_g]
        staying = np.tile(np.eye(len(seen.names)), (season.ages.size, 1, 1))
        self.movement = staying if season.movement is None else season.movement

    def moved(self, numbers: Floats) -> Floats:
        """(..., P, A) after the year's movement."""
        if self.season.movement is None:
            return numbers
        arrived: Floats = (numbers[..., None, :] * self.movement.transpose(1, 2, 0)).sum(axis=-3)
        return arrived

    def run(self, first: Floats, recruits: Floats, mortality: Floats, selected: Floats) -> History:
        """From the first year's older fish (P, A - 1), and recruits and M (T, P)."""
        years, areas = mortality.shape
        # M is alike at every age, so `uncaught` leaves it out, and it is applied where needed.
        survival = np.exp(-mortality[:, None] * self.time_of_event[:, None])  # (T, K, P)
        whole_year = np.exp(-mortality)[..., None]
        in_pond = survival[:, -1, :, None] * math.exp(-self.settings.ponding_mortality)
        numbers = np.zeros((years + 1, areas, self.season.ages.size), like=recruits)
        met = np.zeros((*survival.shape, self.season.ages.size), like=recruits)
        wild = np.zeros_like(numbers[:-1])
        rate, log_shortfall = np.zeros_like(survival), np.zeros_like(survival)
        numbers[0, :, 1:], numbers[:-1, :, 0] = first, recruits
        for t in range(years):
            uncaught = self.moved(numbers[t])
            for k, g in enumerate(self.gear_of_event):
                met[t, k], taken = uncaught * selected[:, g], 0.0
                if (landed_t := self.landed_t[t, k]).any():
                    exposed_t = met[t, k] @ self.yield_g[k][t] * survival[t, k]
                    rate[t, k], log_shortfall[t, k] = self._harvest_rate(landed_t, exposed_t)
                    taken = met[t, k] * rate[t, k, :, None]
                    uncaught = uncaught - taken
            wild[t] = uncaught
            survivors = uncaught * whole_year[t] + taken * in_pond[t]
            numbers[t + 1, :, 1:] = a_year_older(survivors)[:, 1:]
        spawners_t = (wild * self.mature_weight_g[:, None]).sum(axis=2) * survival[:, -1]
        vulnerable, rate = (
            by_event[:, self.season.gear_period].swapaxes(1, 2)
            for by_event in (met * survival[..., None], rate)
        )
        return History(numbers, mortality, selected, vulnerable, rate, log_shortfall, spawners_t)

    def unfished(self, share: Floats, mortality: Floats) -> tuple[Floats, Floats]:
        """Numbers (P, A) and spawners (P,) at equilibrium (EQ.2 to EQ.5), allowing for movement.

        An area's recruits would give it `share` tonnes of spawners if no fish moved.
        """
        weight_g, survival = self.mature_weight_g.mean(axis=0), np.exp(-mortality)
        to_spawning = np.exp(-self.time_of_event[-1] * mortality)
        per_recruit_g = np.stack([spawners_per_recruit(one, weight_g) for one in mortality])
        by_age = [share * survival / (per_recruit_g * to_spawning)]
        for movement in self.movement[:-1]:
            by_age.append(by_age[-1] @ movement * survival)
        staying_on = (self.movement[-1] * survival).T
        by_age[-1] = _solve_linear(np.eye(share.size) - staying_on, by_age[-1])
        numbers = np.stack(by_age, axis=1)
        return numbers, self.moved(numbers) @ weight_g * to_spawning

    def _harvest_rate(self, landed_t: Floats, exposed_t: Floats) -> tuple[Floats, Any]:
        """(P,) exact up to `exact_harvest_rate`, and then bending smoothly towards 1."""
        exact = self.settings.exact_harvest_rate
        asked = landed_t[:-1] / exposed_t + landed_t[-1] / exposed_t.sum()
        excess = np.maximum(asked - exact, 0) / (1 - exact)
        bent = (1 - exact) * (1 - 1 / (1 + excess + excess**2))
        return np.minimum(asked, exact) + bent, np.log((exact + bent) / np.maximum(asked, exact))


def _solve_linear(matrix: Floats, vector: Floats) -> Floats:
    """Gauss-Jordan. Some fish always die, so the diagonal dominates and needs no pivot."""
    rows = np.column_stack([matrix, vector])
    for i in range(len(rows)):
        pivot = rows[i] / rows[i, i]
        rows = rows - rows[:, i, None] * pivot
        rows[i] = pivot
    return rows[:, -1]
