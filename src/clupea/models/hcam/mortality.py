"""Natural mortality as a random walk in logs with a given mean (Cleary et al., T6.3 to T6.7)."""

import math

import numpy as np

from clupea.arrays import Floats
from clupea.compiled import kernel


@kernel
def random_walk(mean: float, steps: Floats) -> Floats:
    mortality = np.empty(steps.size + 1)
    level, total = 0.0, 0.0
    for t in range(mortality.size):
        level += steps[t - 1] if t else 0.0
        mortality[t] = math.exp(level)
        total += mortality[t]
    for t in range(mortality.size):
        mortality[t] *= mean * mortality.size / total
    return mortality


@kernel
def random_walk_back(
    mean: float, mortality: Floats, mortality_bar: Floats, steps_bar: Floats
) -> float:
    """Returns the adjoint of the mean."""
    mean_bar, level_bar = 0.0, 0.0
    for t in range(mortality.size):
        mean_bar += mortality_bar[t] * mortality[t] / mean
    for t in range(mortality.size - 1, 0, -1):
        level_bar += mortality[t] * (mortality_bar[t] - mean_bar / mortality.size)
        steps_bar[t - 1] += level_bar
    return mean_bar
