"""Equilibrium reference points (Kronlund et al. 2018, sections 2.3 and 3.4)."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from scipy.optimize import brentq

from clupea.advice.settings import ReferencePointSettings
from clupea.advice.year import Conditions, run_year
from clupea.arrays import Floats
from clupea.models.reconstruction import BevertonHolt, Population
from clupea.models.season import Season

LARGEST_F = 4.0
_SLOPE_STEP = 1e-5


@dataclass(frozen=True)
class ReferencePoint:
    fishing_mortality: float  # infinity for "above 4"; NaN if even no fishing is too much
    biomass_t: float
    depletion: float  # against the unfished equilibrium in the same conditions
    yield_t: float


class Equilibrium:
    """One parameter vector (a stack of one), fished by one gear at mean M and mean weights.

    The stock-recruit curve stays as fitted. Areas are summed at a common F, without movement.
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
        )
        self._gear, self._at_year_start = gear, settings.spawners_counted == "year_start"
        scale = 1 / (5 * curve.steepness[0] - 1)
        self._most_recruits = 4 * curve.steepness[0] * curve.unfished_recruits[0] * scale
        self._half_saturation_t = curve.unfished_biomass_t[0] * (1 - curve.steepness[0]) * scale
        lag = int(season.ages[0])
        recruits, parents_t = population.recruits[0, lag:], population.area_biomass_t[0, :-lag]
        self._recruits_per_t = float(np.median(recruits.sum(axis=1) / parents_t.sum(axis=1)))

    def per_recruit(self, fishing: float) -> tuple[Floats, Floats]:
        """Spawning biomass and yield per recruit, by area."""
        shape = self.conditions.selectivity.shape
        rates = fishing * np.eye(shape[2])[[self._gear]]
        ones = np.ones((1, shape[1], shape[3]))
        survival = run_year(self.conditions, ones, fishing=rates).survivors
        alive = np.cumprod(np.concatenate([ones[..., :1], survival[..., :-1]], axis=2), axis=2)
        alive[..., -1] /= 1 - survival[..., -1]
        year = run_year(self.conditions, alive, fishing=rates)
        spawners_t = year.spawners_t[0]
        if self._at_year_start:
            season = self.conditions.season
            mature_g = season.availability * season.spawner_share * self.conditions.weight_g
            spawners_t = alive[0] @ mature_g
        return spawners_t, year.catch_t[0].sum(axis=1)

    def biomass_and_yield(self, fishing: float) -> tuple[float, float]:
        spawners, catch = self.per_recruit(fishing)
        recruits = np.maximum(self._most_recruits - self._half_saturation_t / spawners, 0)
        return float(recruits @ spawners), float(recruits @ catch)

    def reference_points(self) -> dict[str, ReferencePoint]:
        shares, spawners = self._most_recruits / self._most_recruits.sum(), self._spawners

        def extinction_margin(fishing: float) -> float:
            replaced = self.per_recruit(fishing)[0] * self._most_recruits / self._half_saturation_t
            return float(replaced.max() - 1)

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
