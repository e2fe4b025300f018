"""Whether the choice of model matters (Haist et al. 1988, section 4)."""

import math

import numpy as np

from clupea.arrays import Floats

MATERIAL_CHANGE = 0.1


def biomass_ratios(biomass_t: Floats, baseline_t: Floats | None) -> tuple[float, float]:
    """Biomass over the baseline's: in the last year, and the median over years."""
    if baseline_t is None:
        return math.nan, math.nan
    ratios = biomass_t / baseline_t
    return float(ratios[-1]), float(np.nanmedian(ratios))


def change_in_advice(harvest_t: float, advised_t: float) -> str:
    """`opens`, `closes`, `higher` or `lower` (by over a tenth); or nothing."""
    if math.isnan(harvest_t) or abs(harvest_t - advised_t) <= MATERIAL_CHANGE * advised_t:
        return ""
    if harvest_t > advised_t:
        return "higher" if advised_t else "opens"
    return "lower" if harvest_t else "closes"
