"""iSCAM's multivariate logistic likelihood of age samples, with small classes pooled."""

import math
from typing import NamedTuple

import numpy as np

from clupea.arrays import Floats, Positions
from clupea.compiled import kernel
from clupea.models.pieces.elementary import log
from clupea.models.pooling import pooling_bins
from clupea.models.resampling import proportions


class PooledSamples(NamedTuple):
    """S samples in order of gear; those of gear g are at edges[g] to edges[g + 1]."""

    edges: Positions  # (G + 1,)
    year: Positions  # (S,)
    bin_of_age: Positions  # (S, A) among the B bins of all samples
    log_observed: Floats  # (B,)
    first_bin: Positions  # (S + 1,)


def pool_samples(age_counts: Floats, min_proportion: float) -> PooledSamples:
    """A sample that pools to one bin says nothing, and is left out."""
    shares = proportions(age_counts)
    # Rounding decides a share of exactly 0.02, such as 7 fish in 350. Normalising a second time,
    # summing in order of age, decides it as iSCAM's fits show that it does.
    shares /= np.maximum(np.cumsum(shares, axis=-1)[..., -1:], 0.5)
    gear, year = np.nonzero(pooling_bins(shares, min_proportion)[..., -1].T > 0)
    observed = shares[year, gear]
    bin_of_age = pooling_bins(observed, min_proportion)
    first_bin = np.cumsum([0, *(bin_of_age[:, -1] + 1)])
    bin_of_age += first_bin[:-1, None]
    pooled = np.bincount(bin_of_age.ravel(), observed.ravel()).astype(np.float64)
    edges = np.searchsorted(gear, np.arange(age_counts.shape[1] + 1))
    return PooledSamples(
        edges=edges.astype(np.uint32),
        year=year.astype(np.uint32),
        bin_of_age=bin_of_age.astype(np.uint32),
        log_observed=np.log(pooled),
        first_bin=first_bin.astype(np.uint32),
    )


@kernel
def logistic_likelihood(
    age_list: tuple[int, ...],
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
    edges, year, bin_of_age, log_observed, first_bin = samples
    expected = np.zeros(log_observed.size)
    for g in range(edges.size - 1):
        for i in range(edges[g], edges[g + 1]):
            for a in range(len(age_list)):
                expected[bin_of_age[i, a]] += selected[g, a] * mean_numbers[year[i], a]
    residual = np.empty(expected.size)
    for b in range(expected.size):
        residual[b] = log_observed[b] - log(expected[b])
        expected[b] = 1 / expected[b]
    for g in range(edges.size - 1):
        squares, freedom = 0.0, 0.0
        for i in range(edges[g], edges[g + 1]):
            bins = range(first_bin[i], first_bin[i + 1])
            mean = 0.0
            for b in bins:
                mean += residual[b]
            mean /= first_bin[i + 1] - first_bin[i]
            for b in bins:
                centred = residual[b] - mean
                squares += centred**2
                residual[b] = centred * expected[b]
            freedom += first_bin[i + 1] - first_bin[i] - 1
        if freedom == 0:
            continue
        variance[g] = squares / freedom
        by_gear[g] = weight * freedom * math.log(variance[g])
        scale = -2 * weight / variance[g]
        for i in range(edges[g], edges[g + 1]):
            t = year[i]
            for a in range(len(age_list)):
                expected_bar = scale * residual[bin_of_age[i, a]]
                mean_numbers_bar[t, a] += expected_bar * selected[g, a]
                selected_bar[g, a] += expected_bar * mean_numbers[t, a]
