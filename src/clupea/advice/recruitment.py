"""Which recruitment to assume next year (Cleary et al. 2010, section 4.6)."""

import math

import numpy as np

from clupea.arrays import Floats

LEVELS = ("poor", "average", "good")
MODELLED = "modelled"  # in place of a level, where the rule reads the model's own forecast


def at_level(by_level: Floats, level: str) -> float:
    """The value for a level, or midway between two, as in `poor_average`."""
    return float(np.mean([by_level[LEVELS.index(part)] for part in level.split("_")]))


def level_limits(age3_strength: Floats) -> tuple[float, float]:
    """The largest year-class of the lowest third, and the smallest of the highest."""
    ranked = np.sort(age3_strength[np.isfinite(age3_strength)])
    third = round(ranked.size / 3)
    return (ranked[third - 1], ranked[-third]) if third else (math.nan, math.nan)


def choose_recruitment(
    *,
    forced: str | None,
    surveyed: str | None,
    pre_fishery_t: float,
    cutoff_t: float,
    age3_strength: Floats,
) -> tuple[str, str]:
    """The level and the name of the rule that gave it. `cutoff_t` is NaN for a fixed rate."""
    if forced is not None:
        return forced, "config"
    if surveyed is not None:
        return surveyed, "forecast_table"
    if math.isnan(cutoff_t):
        return "average", "no_cutoff"
    if pre_fishery_t < cutoff_t:
        return "poor", "below_cutoff"
    if (age3_strength[-2:] >= level_limits(age3_strength)[1]).all():
        return "good", "two_good_years"
    return "average", "otherwise"
