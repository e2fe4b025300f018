"""The logistic-normal likelihood of age samples, with residuals that are AR(1) across ages.

Only contrasts between log proportions are observed, so the density is that of the residuals with
their generalised mean taken out. A series is one gear in one area, or in the mixed stock.
"""

import math
from typing import NamedTuple

import numpy as np

from clupea.arrays import Floats, Ints
from clupea.compiled import kernel
from clupea.models.pooling import pooling_bins
from clupea.models.resampling import proportions


class Samples(NamedTuple):
    """S samples in order of series; those of area p and gear g start at edges[p G + g]."""

    edges: Ints  # ((P + 1) G + 1,); area P is the mixed stock
    event: Ints  # (G,) of each gear
    year: Ints  # (S,)
    weight: Floats  # (S,) the sample's size over the mean size in its series
    bin_of_age: Ints  # (S, A); age 1 is never selected and adds nothing to its bin
    log_observed: Floats  # (S, A) by bin; the rest of a row is unused
    prior_squares: float
    prior_freedom: float


def arrange_samples(
    counts: Floats, event: Ints, min_fish: float, min_proportion: float, prior: tuple[float, float]
) -> Samples:
    """From `counts` (T, P + 1, G, A). `prior` is an SD, and the observations that it is worth."""
    by_series = counts.reshape(len(counts), -1, counts.shape[-1]).swapaxes(0, 1)
    shares, fish = proportions(by_series), by_series.sum(axis=2)
    bins = pooling_bins(shares, min_proportion)
    # Counts made from proportions can fall short of their total by rounding.
    series, year = np.nonzero((fish >= min_fish * (1 - 1e-9)) & (bins[..., -1] > 0))
    size, bin_of_age = fish[series, year], bins[series, year]
    weight = size * np.bincount(series)[series] / np.bincount(series, size)[series]
    pooled = np.zeros(bin_of_age.shape)
    np.add.at(pooled, (np.arange(year.size)[:, None], bin_of_age), shares[series, year])
    edges = np.searchsorted(series, np.arange(len(by_series) + 1))
    log_observed = np.log(pooled, out=np.zeros(pooled.shape), where=pooled > 0)
    sd, worth = prior
    return Samples(
        edges, event, year.copy(), weight, bin_of_age, log_observed, worth * sd**2, worth
    )


@kernel
def contrast_squares(residual: Floats, bins: int, correlation: float) -> tuple[float, float]:
    """The quadratic form of the first `bins` residuals, and its derivative in the correlation.

    Replaces each residual with the derivative in it.
    """
    last, innovation = bins - 1, 1 - correlation**2
    total = residual[0] + residual[last]
    for b in range(1, last):
        total += (1 - correlation) * residual[b]
    mean = total / (2 + (bins - 2) * (1 - correlation))
    previous = residual[0] - mean
    squares, slope, residual[0] = previous**2, 0.0, 2 * previous
    for b in range(1, bins):
        centred = residual[b] - mean
        pull = (centred - correlation * previous) / innovation
        squares += pull**2 * innovation
        slope += 2 * pull * (pull * correlation - previous)
        residual[b - 1] -= 2 * pull * correlation
        residual[b], previous = 2 * pull, centred
    return squares, slope


@kernel
def age_likelihood(
    samples: Samples,
    met: Floats,
    selected: Floats,
    correlations: Floats,
    met_bar: Floats,
    selected_bar: Floats,
    correlations_bar: Floats,
    by_gear: Floats,
    variance: Floats,
) -> None:
    """Adds to `by_gear` (G,), and writes each series' conditional `variance`."""
    edges, event, year, weight, bin_of_age, log_observed, prior_squares, prior_freedom = samples
    areas, gears, ages = selected.shape
    expected_bar, expected = np.empty((year.size, ages)), np.empty(ages)
    residual = np.empty(ages)
    for series in range(edges.size - 1):
        area, g = series // gears, series % gears
        first_area, end_area = (0, areas) if area == areas else (area, area + 1)
        k, correlation = event[g], correlations[g]
        squares, squares_slope, steps, spread, spread_slope = prior_squares, 0.0, 0, 0.0, 0.0
        for i in range(edges[series], edges[series + 1]):
            bins = bin_of_age[i, ages - 1] + 1
            expected.fill(0)
            for p in range(first_area, end_area):
                for a in range(ages):
                    expected[bin_of_age[i, a]] += met[year[i], k, p, a] * selected[p, g, a]
            for b in range(bins):
                residual[b] = log_observed[i, b] - math.log(expected[b])
            form, form_slope = contrast_squares(residual, bins, correlation)
            for b in range(bins):
                expected_bar[i, b] = -weight[i] * residual[b] / expected[b]
            squares += weight[i] * form
            squares_slope += weight[i] * form_slope
            steps += bins - 1
            # With the innovations' variances, this is the determinant of the contrasts' covariance.
            level = 2 + (bins - 2) * (1 - correlation)
            spread += math.log(level / (1 + correlation))
            spread_slope -= (bins - 2) / level + 1 / (1 + correlation)
        variance[series] = squares / (steps + prior_freedom)
        if steps == 0:
            continue
        innovation = 1 - correlation**2
        spread += steps * math.log(innovation)
        spread_slope -= 2 * steps * correlation / innovation
        by_gear[g] += 0.5 * ((steps + prior_freedom) * math.log(variance[series]) + spread)
        squares_bar = 0.5 / variance[series]
        correlations_bar[g] += squares_bar * squares_slope + 0.5 * spread_slope
        for i in range(edges[series], edges[series + 1]):
            for p in range(first_area, end_area):
                for a in range(ages):
                    caught_bar = squares_bar * expected_bar[i, bin_of_age[i, a]]
                    met_bar[year[i], k, p, a] += caught_bar * selected[p, g, a]
                    selected_bar[p, g, a] += caught_bar * met[year[i], k, p, a]


def correlated_errors(
    correlations: Floats, shape: tuple[int, ...], rng: np.random.Generator
) -> Floats:
    """Standard normal errors (..., G, A), AR(1) across ages with each gear's correlation."""
    errors = rng.standard_normal(shape)
    for a in range(1, shape[-1]):
        errors[..., a] *= np.sqrt(1 - correlations**2)
        errors[..., a] += correlations * errors[..., a - 1]
    return errors
