"""iSCAM's multivariate logistic likelihood of age samples, with small classes pooled."""

import math
from typing import NamedTuple

import numpy as np

from clupea.arrays import Floats, Ints
from clupea.compiled import kernel
from clupea.models.resampling import proportions


class PooledSamples(NamedTuple):
    """S samples in order of gear; those of gear g are at edges[g] to edges[g + 1]."""

    edges: Ints  # (G + 1,)
    year: Ints  # (S,)
    bin_of_age: Ints  # (S, A)
    log_observed: Floats  # (S, A) by bin; the rest of a row is unused


def pooling_bins(observed: Floats, min_proportion: float) -> Ints:
    """A rare age joins the next older age that is not rare; trailing ones join the last bin."""
    common = observed > min_proportion
    bins: Ints = np.cumsum(common, axis=-1) - common
    return np.minimum(bins, np.maximum(common.sum(axis=-1, keepdims=True) - 1, 0))


def pool_samples(age_counts: Floats, min_proportion: float) -> PooledSamples:
    """A sample that pools to one bin says nothing, and is left out."""
    shares = proportions(age_counts)
    # Rounding decides a share of exactly 0.02, such as 7 fish in 350. Normalising a second time,
    # summing in order of age, decides it as iSCAM's fits show that it does.
    shares /= np.maximum(np.cumsum(shares, axis=-1)[..., -1:], 0.5)
    gear, year = np.nonzero(pooling_bins(shares, min_proportion)[..., -1].T > 0)
    observed = shares[year, gear]
    bin_of_age = pooling_bins(observed, min_proportion)
    pooled = np.zeros(observed.shape)
    np.add.at(pooled, (np.arange(year.size)[:, None], bin_of_age), observed)
    edges = np.searchsorted(gear, np.arange(age_counts.shape[1] + 1))
    return PooledSamples(edges, year.copy(), bin_of_age, np.log(np.where(pooled > 0, pooled, 1)))


@kernel
def logistic_likelihood(
    samples: PooledSamples,
    mean_numbers: Floats,
    selected: Floats,
    weight: float,
    mean_numbers_bar: Floats,
    selected_bar: Floats,
    by_gear: Floats,
    variance: Floats,
) -> None:
    """Writes `weight` D log(S / D) to `by_gear` (G,), and S / D to `variance` (G,)."""
    edges, year, bin_of_age, log_observed = samples
    ages = selected.shape[1]
    expected, residual = np.zeros((year.size, ages)), np.empty((year.size, ages))
    for g in range(edges.size - 1):
        squares, freedom = 0.0, 0
        for i in range(edges[g], edges[g + 1]):
            bins = bin_of_age[i, ages - 1] + 1
            for a in range(ages):
                expected[i, bin_of_age[i, a]] += selected[g, a] * mean_numbers[year[i], a]
            mean = 0.0
            for b in range(bins):
                residual[i, b] = log_observed[i, b] - math.log(expected[i, b])
                mean += residual[i, b] / bins
            for b in range(bins):
                centred = residual[i, b] - mean
                squares += centred**2
                residual[i, b] = centred / expected[i, b]
            freedom += bins - 1
        if freedom == 0:
            continue
        variance[g] = squares / freedom
        by_gear[g] = weight * freedom * math.log(variance[g])
        scale = -2 * weight / variance[g]
        for i in range(edges[g], edges[g + 1]):
            for a in range(ages):
                expected_bar = scale * residual[i, bin_of_age[i, a]]
                mean_numbers_bar[year[i], a] += expected_bar * selected[g, a]
                selected_bar[g, a] += expected_bar * mean_numbers[year[i], a]
