"""Likelihoods of age samples (Cleary et al. 2010, table 8).

Arrays are (T, G, A). The expected numbers need not sum to 1.
"""

import math

import numpy as np

from clupea.arrays import Floats
from clupea.compiled import kernel
from clupea.models.pieces.elementary import log

ROBUST_FLOOR = 0.01


@kernel
def multinomial(
    expected: Floats, observed: Floats, sample_size: Floats, expected_bar: Floats, by_gear: Floats
) -> None:
    """Adds n sum(p log(p / p_hat)) to `by_gear`, for `observed` proportions p (T8.1)."""
    years, gears, ages = expected.shape
    count, sampled = 0, np.empty((years * gears, 2), np.uint32)
    for year in range(years):
        for gear in range(gears):
            sampled[count, 0], sampled[count, 1] = year, gear
            count += sample_size[year, gear] > 0
    fish, ratio = np.empty((count, ages)), np.empty((count, ages))
    for i in range(count):
        t, g = sampled[i, 0], sampled[i, 1]
        total = 0.0
        for a in range(ages):
            total += expected[t, g, a]
        for a in range(ages):
            fish[i, a] = sample_size[t, g] * observed[t, g, a]
            share = observed[t, g, a] * total / expected[t, g, a] if fish[i, a] > 0 else 0.0
            expected_bar[t, g, a] += (1 - share) * (sample_size[t, g] / total)
            ratio[i, a] = share if fish[i, a] > 0 else 1.0
    flat_fish, terms = fish.ravel(), ratio.ravel()
    for i in range(terms.size):  # one long loop vectorises where short ones do not
        terms[i] = flat_fish[i] * log(terms[i])
    for i in range(count):
        total = 0.0
        for a in range(ages):
            total += ratio[i, a]
        by_gear[sampled[i, 1]] += total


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
