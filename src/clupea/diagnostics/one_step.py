"""One-step-ahead residuals of age samples (Trijoulet et al. 2023).

A sample is taken apart into a chain of conditional distributions, one for each age class against
all older fish. If the model is right, their normal quantiles are independent and standard normal.
"""

from dataclasses import dataclass

import numpy as np
from scipy import special

from clupea.arrays import Floats
from clupea.models.pieces.age_samples import FittedAges, pooling_bins

_LEAST_CHANCE = 1e-300


@dataclass(frozen=True)
class Summary:
    observations: int
    residual_mean: float
    residual_sd: float
    sd_lower: float
    sd_upper: float
    """With `sd_lower`, where the SD of so many standard normals lies 95% of the time."""


def one_step_residuals(series: FittedAges, rng: np.random.Generator) -> Floats:
    """(T, A); NaN where nothing is fitted, and for the oldest class, which the others fix."""
    residuals = np.full(series.observed.shape, np.nan)
    years = np.flatnonzero(series.size)
    if series.common is None:
        parts = series.observed[years], series.expected[years], series.size[years]
        residuals[years] = _multinomial(*parts, rng)
    else:
        for t in years.tolist():
            residuals[t, np.flatnonzero(series.common[t])[:-1]] = _logistic_normal(series, t)
    return residuals


def summarise(residuals: Floats) -> Summary:
    """Of two or more."""
    freedom = residuals.size - 1
    lower, upper = np.sqrt(special.chdtri(freedom, [0.975, 0.025]) / freedom)
    return Summary(residuals.size, residuals.mean(), residuals.std(ddof=1), lower, upper)


def _multinomial(
    observed: Floats, expected: Floats, size: Floats, rng: np.random.Generator
) -> Floats:
    """Each age is binomial among the fish of that age and older.

    Shares of the effective sample are rounded at random to whole fish, and each quantile is drawn
    from within its step of the distribution (Dunn and Smyth 1996).
    """
    seen, met = (np.cumsum(x[:, ::-1], axis=1)[:, ::-1] for x in (observed, expected))
    exact = np.round(np.ceil(size)[:, None] * seen / seen[:, :1], 6)
    from_age = np.floor(exact + rng.random((size.size, 1))).astype(int)
    fish = -np.diff(from_age, append=0)
    share = expected / np.where(met > 0, met, 1)
    below = np.where(fish > 0, special.bdtr(np.maximum(fish - 1, 0), from_age, share), 0)
    at_least = special.bdtrc(fish - 1, from_age, share)
    within = rng.random(fish.shape)
    lower = (1 - within) * below + within * special.bdtr(fish, from_age, share)
    upper = (1 - within) * at_least + within * special.bdtrc(fish, from_age, share)
    # The nearer tail keeps its digits.
    quantile = special.ndtri(np.maximum(np.minimum(lower, upper), _LEAST_CHANCE))
    foregone = (from_age == 0) | ((share == 0) & (fish == 0)) | ((share == 1) & (fish == from_age))
    return np.where(foregone, np.nan, np.where(lower < upper, quantile, -quantile))


def _logistic_normal(series: FittedAges, year: int) -> Floats:
    """The log ratios to the oldest class are normal, and are whitened from the old to the young."""
    assert series.common is not None
    places = np.flatnonzero(series.common[year])
    places = places if series.correlated_by_age else np.arange(places.size)
    bins = pooling_bins(1.0 * series.common[year], 0)
    seen, met = (np.bincount(bins, x[year]) for x in (series.observed, series.expected))
    ratios = (np.eye(places.size)[:-1] - np.eye(places.size)[-1])[::-1]
    errors = series.correlation ** np.abs(places[:, None] - places) / series.size[year]
    factor = np.linalg.cholesky(ratios @ errors @ ratios.T)
    return np.linalg.solve(factor, ratios @ np.log(seen / met))[::-1]
