"""Equilibrium reference points (Kronlund et al. 2018, sections 2.3 and 3.4)."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from scipy.optimize import brentq

from clupea.advice.settings import ReferencePointSettings
from clupea.advice.year import Conditions, Year, run_year
from clupea.arrays import Floats
from clupea.models.reconstruction import BevertonHolt, Population
from clupea.models.season import Season

LARGEST_F = 4.0
_SLOPE_STEP = 1e-5
_TRIALS, _REFINEMENTS = 200, 3


@dataclass(frozen=True)
class ReferencePoint:
    fishing_mortality: float  # infinity for "above 4"; NaN if even no fishing is too much
    biomass_t: float
    depletion: float  # against the unfished equilibrium in the same conditions
    yield_t: float


class Equilibrium:
    """One parameter vector (a stack of one), fished by one gear at mean M and mean weights.

    The stock-recruit curve stays as fitted. Areas are summed at a common F, without movement.
    Where M follows a law, biomass and yield have the M that the law gives at that biomass, and the
    points that are per recruit have the unfished M.
    """

    def __init__(
        self,
        season: Season,
        population: Population,
        curve: BevertonHolt,
        gear: int,
        settings: ReferencePointSettings,
    ) -> None:
        self.conditions = Conditions(
            replace(season, movement=None),
            population.natural_mortality[:, -(settings.m_years or 0) :].mean(axis=1),
            population.selectivity,
            season.weight_g[-(settings.weight_years or 0) :].mean(axis=0),
            population.youngest_mortality,
        )
        self._law = population.density_dependence
        self._gear, self._at_year_start = gear, settings.spawners_counted == "year_start"
        scale = 1 / (5 * curve.steepness[0] - 1)
        self._most_recruits = 4 * curve.steepness[0] * curve.unfished_recruits[0] * scale
        self._half_saturation_t = curve.unfished_biomass_t[0] * (1 - curve.steepness[0]) * scale
        self.conditions = self.settled(0)
        lag = int(season.ages[0])
        recruits, parents_t = population.recruits[0, lag:], population.area_biomass_t[0, :-lag]
        self._recruits_per_t = float(np.median(recruits.sum(axis=1) / parents_t.sum(axis=1)))

    def settled(self, fishing: float) -> Conditions:
        """With the lowest M at which the law gives that M back. It may leave no stock."""
        if (law := self._law) is None:
            return self.conditions

        def excess(trials: Floats) -> Floats:
            conditions = self.conditions.of(np.zeros(trials.size, np.int64))
            conditions = replace(conditions, natural_mortality=trials[:, None])
            alive, year = self._cohort(conditions, fishing)
            older_t = self._recruits(year.spawners_t) * (alive[..., 1:] @ conditions.weight_g[1:])
            return law.mortality(older_t)[:, 0] - trials

        # The law never gives more than its base plus one.
        ends = law.base[0, 0] + np.array([0, 1.001])
        for _ in range(_REFINEMENTS):
            trials = np.linspace(ends[0], ends[1], _TRIALS)
            over = excess(trials)
            first = max(int((over <= 0).argmax()), 1)
            ends, over = trials[first - 1 : first + 1], over[first - 1 : first + 1]
        return replace(self.conditions, natural_mortality=np.interp([[0]], -over, ends))

    def per_recruit(
        self, fishing: float, conditions: Conditions | None = None
    ) -> tuple[Floats, Floats]:
        """Spawning biomass and yield per recruit, by area."""
        alive, year = self._cohort(conditions or self.conditions, fishing)
        spawners_t = year.spawners_t[0]
        if self._at_year_start:
            season = self.conditions.season
            mature_g = season.availability * season.spawner_share * self.conditions.weight_g
            spawners_t = alive[0] @ mature_g
        return spawners_t, year.catch_t[0].sum(axis=1)

    def biomass_and_yield(self, fishing: float) -> tuple[float, float]:
        spawners, catch = self.per_recruit(fishing, self.settled(fishing))
        recruits = self._recruits(spawners)
        return float(recruits @ spawners), float(recruits @ catch)

    def reference_points(self) -> dict[str, ReferencePoint]:
        shares, spawners = self._most_recruits / self._most_recruits.sum(), self._spawners

        def extinction_margin(fishing: float) -> float:
            per_recruit = self.per_recruit(fishing, self.settled(fishing))[0]
            return float((per_recruit * self._most_recruits / self._half_saturation_t).max() - 1)

        yield_slope = _slope(lambda fishing: self.biomass_and_yield(fishing)[1])
        per_recruit_slope = _slope(lambda fishing: float(shares @ self.per_recruit(fishing)[1]))
        unfished, first_slope = spawners(0), per_recruit_slope(0)
        rates = {
            "unfished_equilibrium": 0.0,
            "f_msy": _first_zero(yield_slope),
            "f_0.1": _first_zero(lambda fishing: per_recruit_slope(fishing) - 0.1 * first_slope),
            "f_spr40": _first_zero(lambda fishing: spawners(fishing) - 0.4 * unfished),
            "f_spr30": _first_zero(lambda fishing: spawners(fishing) - 0.3 * unfished),
            "f_rep": _first_zero(lambda fishing: spawners(fishing) * self._recruits_per_t - 1),
            "f_ext": _first_zero(extinction_margin),
        }
        return {name: self._at(fishing) for name, fishing in rates.items()}

    def replacement_slopes(self, points: dict[str, ReferencePoint]) -> dict[str, float]:
        """Millions of recruits that a tonne of spawners needs to replace itself at each point.

        Those that are defined by their slope have one even where no F reaches it.
        """
        slopes = {
            name: 1 / self._spawners(point.fishing_mortality)
            for name, point in points.items()
            if math.isfinite(point.fishing_mortality)
        }
        return slopes | {
            "f_spr40": 1 / (0.4 * self._spawners(0)),
            "f_spr30": 1 / (0.3 * self._spawners(0)),
            "f_rep": self._recruits_per_t,
            "f_ext": float((self._most_recruits / self._half_saturation_t).max()),
        }

    def _cohort(self, conditions: Conditions, fishing: float) -> tuple[Floats, Year]:
        """Numbers per recruit, and their year."""
        count, areas, gears, ages = conditions.selectivity.shape
        rates, ones = fishing * np.eye(gears)[[self._gear] * count], np.ones((count, areas, ages))
        survival = run_year(conditions, ones, fishing=rates).survivors
        alive = np.cumprod(np.concatenate([ones[..., :1], survival[..., :-1]], axis=2), axis=2)
        alive[..., -1] /= 1 - survival[..., -1]
        return alive, run_year(conditions, alive, fishing=rates)

    def _recruits(self, spawners_per_recruit: Floats) -> Floats:
        recruits: Floats = self._most_recruits - self._half_saturation_t / spawners_per_recruit
        return np.maximum(recruits, 0)

    def _spawners(self, fishing: float) -> float:
        return float(np.average(self.per_recruit(fishing)[0], weights=self._most_recruits))

    def _at(self, fishing: float) -> ReferencePoint:
        unfished_t = self.biomass_and_yield(0)[0]
        if not math.isfinite(fishing) or unfished_t == 0:
            return ReferencePoint(fishing, math.nan, math.nan, math.nan)
        biomass_t, yield_t = self.biomass_and_yield(fishing)
        return ReferencePoint(fishing, biomass_t, biomass_t / unfished_t, yield_t)


def _slope(function: Callable[[float], float]) -> Callable[[float], float]:
    return lambda x: (function(x + _SLOPE_STEP) - function(x - _SLOPE_STEP)) / (2 * _SLOPE_STEP)


def _first_zero(falling: Callable[[float], float]) -> float:
    """Where a function first stops being positive, for F from 0 to 4."""
    if falling(0) <= 0:
        return math.nan
    lower = 0.0
    for upper in LARGEST_F * 0.5 ** np.arange(5, -1, -1):
        if falling(upper) <= 0:
            # Past extinction the slope of yield is exactly 0; the root wanted is its sign change.
            return float(brentq(lambda x: falling(x) or -1.0, lower, upper, xtol=1e-8))
        lower = upper
    return math.inf
