"""Survivorship, spawners per recruit, and the ageing of cohorts."""

import math

import numpy as np

from clupea.arrays import Floats
from clupea.compiled import kernel


@kernel
def survivorship(mortality: float, age_count: int) -> tuple[Floats, Floats]:
    """Unfished numbers per recruit (A,), and the derivative of their logs with respect to M."""
    survival = math.exp(-mortality)
    alive, log_slope = np.empty(age_count), np.empty(age_count)
    for a in range(age_count):
        alive[a] = alive[a - 1] * survival if a else 1.0
        log_slope[a] = -a
    alive[-1] /= 1 - survival
    log_slope[-1] -= survival / (1 - survival)
    return alive, log_slope


@kernel
def spawners_per_recruit(mortality: float, mature_weight_g: Floats) -> tuple[float, float]:
    """Unfished spawning biomass per recruit after a full year's M, and its derivative in M."""
    alive, log_slope = survivorship(mortality, mature_weight_g.size)
    total, slope = 0.0, 0.0
    for a in range(alive.size):
        total += alive[a] * mature_weight_g[a]
        slope += alive[a] * mature_weight_g[a] * (log_slope[a] - 1)
    return total * math.exp(-mortality), slope * math.exp(-mortality)
