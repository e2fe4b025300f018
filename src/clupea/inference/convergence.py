"""The convergence gate of a set of chains (Vehtari et al. 2021)."""

from dataclasses import dataclass

import numpy as np
from arviz_stats.base import array_stats

from clupea.arrays import Floats

MAX_RHAT = 1.01
MIN_BULK_ESS = 400
MAX_DIVERGENCE_RATE = 0.005


@dataclass(frozen=True)
class Convergence:
    rhat: Floats  # (Q,)
    ess_bulk: Floats  # (Q,)
    divergence_rate: float

    @property
    def converged(self) -> bool:
        mixed = self.rhat.max() <= MAX_RHAT and self.ess_bulk.min() >= MIN_BULK_ESS
        return bool(mixed and self.divergence_rate < MAX_DIVERGENCE_RATE)


def judge_chains(quantities: Floats, divergence_rate: float) -> Convergence:
    """Rank-normalised split R-hat and bulk ESS of (chains, draws, Q) quantities."""
    axes = {"chain_axis": 0, "draw_axis": 1}
    with np.errstate(divide="ignore", invalid="ignore"):
        rhat = array_stats.rhat(quantities, **axes)
        ess = array_stats.ess(quantities, method="bulk", **axes)
    # A chain that never moved has no R-hat, and must fail.
    return Convergence(np.nan_to_num(rhat, nan=np.inf), np.nan_to_num(ess), divergence_rate)
