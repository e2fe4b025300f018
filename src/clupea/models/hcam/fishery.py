"""Baranov's equation solved for F, so that the catch is exact."""

from typing import Any

import numpy as np

from clupea.arrays import Floats
from clupea.autodiff.functions import solve

MAX_F = 200.0


def fishing_mortality(catch_t: float, natural: Any, selected: Floats, biomass_t: Floats) -> Any:
    """The F that takes `catch_t` from `biomass_t` (A,); NaN if none up to MAX_F does."""
    selected_t = selected * biomass_t

    def excess_t(fishing: Any) -> Any:
        total = natural + selected * fishing
        return fishing * (selected_t @ ((1 - np.exp(-total)) / total)) - catch_t

    # The start is exact for fish that are all selected alike and do not die naturally.
    typical = selected_t @ selected / selected_t.sum()
    taken = typical * catch_t * (1 + 0.5 * natural) / selected_t.sum()
    return solve(excess_t, -np.log(1 - np.minimum(taken, 0.9)) / typical, 0, MAX_F)
