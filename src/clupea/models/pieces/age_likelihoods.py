"""Likelihoods of age samples (Cleary et al. 2010, table 8).

Arrays are (T, G, A). The expected numbers need not sum to 1.
"""

import math

from clupea.arrays import Floats
from clupea.compiled import kernel

ROBUST_FLOOR = 0.01


@kernel
def multinomial(
    expected: Floats, observed: Floats, sample_size: Floats, expected_bar: Floats, by_gear: Floats
) -> None:
    """Adds n sum(p log(p / p_hat)) to `by_gear`, for `observed` proportions p (T8.1)."""
    for t in range(expected.shape[0]):
        for g in range(expected.shape[1]):
            size = sample_size[t, g]
            if size > 0:
                total = 0.0
                for a in range(expected.shape[2]):
                    total += expected[t, g, a]
                for a in range(expected.shape[2]):
                    expected_bar[t, g, a] += size / total
                    if observed[t, g, a] > 0:
                        fish = size * observed[t, g, a]
                        ratio = observed[t, g, a] * total / expected[t, g, a]
                        by_gear[g] += fish * math.log(ratio)
                        expected_bar[t, g, a] -= fish / expected[t, g, a]


@kernel
def robust_normal(
    expected: Floats, observed: Floats, sample_size: Floats, expected_bar: Floats, by_gear: Floats
) -> None:
    """The robust normal likelihood of proportions (T8.2 and T8.3)."""
    years, gears, ages = expected.shape
    for t in range(years):
        for g in range(gears):
            if sample_size[t, g] > 0:
                total, total_bar = 0.0, 0.0
                for a in range(ages):
                    total += expected[t, g, a]
                for a in range(ages):
                    share = expected[t, g, a] / total
                    variance = observed[t, g, a] * (1 - observed[t, g, a]) + ROBUST_FLOOR / years
                    pull = (share - observed[t, g, a]) * sample_size[t, g] / variance
                    bell = math.exp(-0.5 * pull * (share - observed[t, g, a]))
                    by_gear[g] += 0.5 * math.log(variance) - math.log(bell + ROBUST_FLOOR)
                    share_bar = pull * bell / (bell + ROBUST_FLOOR)
                    expected_bar[t, g, a] += share_bar / total
                    total_bar -= share_bar * share / total
                for a in range(ages):
                    expected_bar[t, g, a] += total_bar
