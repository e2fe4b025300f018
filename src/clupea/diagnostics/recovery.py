"""How well estimates recover a known truth."""

from dataclasses import dataclass

import numpy as np

from clupea.arrays import Floats
from clupea.models.reconstruction import Reconstruction

QUANTITIES = ("spawning_biomass_t", "age4plus_t", "unfished_biomass_t")
NORMAL_95 = 1.6448536269514722


@dataclass(frozen=True)
class SelfTest:
    """R converged replicates of the quantities in QUANTITIES, in logs."""

    log_estimate: Floats  # (R, Q)
    log_sd: Floats  # (R, Q)


def log_quantities(stack: Reconstruction) -> Floats:
    """(D, Q): last-year spawning biomass, the age 4+ forecast, and B0 (NaN without one)."""
    biomass_t = stack.spawning_biomass_t[:, -1]
    unfished_t = np.nan * biomass_t if stack.unfished_t is None else stack.unfished_t
    logs: Floats = np.log([biomass_t, stack.forecast.age4plus_t, unfished_t]).T
    return logs


def bias_and_coverage(test: SelfTest, log_truth: Floats) -> tuple[Floats, Floats]:
    """By quantity, the median relative error and the share of 90% intervals that cover."""
    error = test.log_estimate - log_truth
    if not len(error):
        return np.nan * log_truth, np.nan * log_truth
    covered = np.abs(error) <= NORMAL_95 * test.log_sd
    return np.expm1(np.median(error, axis=0)), covered.mean(axis=0)
