"""Surplus production (Kronlund et al. 2018, section 2.2)."""

from itertools import groupby

import numpy as np

from clupea.advice.settings import ProductionSettings
from clupea.arrays import Floats


def surplus_production(biomass_t: Floats, catch_t: Floats) -> Floats:
    """P_t = B_{t+1} - B_t + C_{t+1}, which the last year lacks."""
    return np.append(np.diff(biomass_t) + catch_t[1:], np.nan)


def low_states(
    biomass_t: Floats, production_t: Floats, unfished_t: float, settings: ProductionSettings
) -> list[str]:
    """For each year: `low_production_low_biomass`, `low_biomass` or nothing.

    A state is a run of at least `min_years` of low biomass. Its last year's production is what
    ends it, so the mean that tells the two states apart leaves that year out.
    """
    states: list[str] = []
    for low, run in groupby(biomass_t < settings.low_depletion * unfished_t):
        first, length = len(states), len(list(run))
        state = ""
        if low and length >= settings.min_years:
            mean_t = production_t[first : first + length - 1].mean()
            stuck = mean_t < settings.low_production_b0_share * unfished_t
            state = "low_production_low_biomass" if stuck else "low_biomass"
        states += [state] * length
    return states
