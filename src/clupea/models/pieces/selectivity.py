"""Logistic selectivity, in age or in weight."""

import numpy as np

from clupea.arrays import Floats, Ints
from clupea.compiled import kernel
from clupea.models.pieces.elementary import exp


@kernel
def logistic_curves(size: Floats, gear: Ints, midpoint: Floats, spread: Floats) -> Floats:
    """K curves (K, A) over `size` (K, A), each with the parameters of its `gear` (K,)."""
    selected = np.empty(size.shape)
    for k in range(size.shape[0]):
        middle, steepness = midpoint[gear[k]], 1 / spread[gear[k]]
        for a in range(size.shape[1]):
            selected[k, a] = 1 / (1 + exp((middle - size[k, a]) * steepness))
    return selected


@kernel
def logistic_curves_back(
    size: Floats,
    gear: Ints,
    midpoint: Floats,
    spread: Floats,
    selected: Floats,
    selected_bar: Floats,
    midpoint_bar: Floats,
    log_spread_bar: Floats,
) -> None:
    for k in range(size.shape[0]):
        g = gear[k]
        for a in range(size.shape[1]):
            pull = selected_bar[k, a] * selected[k, a] * (1 - selected[k, a]) / spread[g]
            midpoint_bar[g] -= pull
            log_spread_bar[g] -= pull * (size[k, a] - midpoint[g])
