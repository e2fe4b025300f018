"""Likelihoods of one gear's age samples. Expected numbers (T, A) need not sum to 1."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from clupea.arrays import Bools, Floats, Ints

ROBUST_FLOOR = 0.01


@dataclass(frozen=True)
class FittedAges:
    """One gear's samples as they are fitted: multinomial, or logistic-normal if `common`."""

    gear: int
    ages: Ints
    observed: Floats  # (T, A)
    expected: Floats  # (T, A)
    size: Floats  # (T,) the effective size, or 1 / variance; 0 for a sample that is not fitted
    common: Bools | None = None  # (T, A) the ages that the others are pooled into
    correlation: Any = 0.0  # of neighbouring bins, or else of neighbouring ages
    correlated_by_age: bool = False
    area: str = ""


def multinomial(observed: Floats, expected: Floats, sample_size: Floats) -> Any:
    """n sum(p log(p / p_hat)), for `observed` proportions p (Cleary et al. 2010, T8.1)."""
    fish = observed * sample_size[:, None]
    seen, shares = fish > 0, expected / expected.sum(axis=1, keepdims=True)
    return -fish[seen] @ np.log(shares[seen] / observed[seen])


def robust_normal(observed: Floats, expected: Floats, sample_size: Floats) -> Any:
    """T8.2 and T8.3 of the same report."""
    sampled = sample_size > 0
    variance = (observed * (1 - observed) + ROBUST_FLOOR / len(observed))[sampled]
    residual = expected[sampled] / expected[sampled].sum(axis=1, keepdims=True) - observed[sampled]
    bell = np.exp(-0.5 * sample_size[sampled, None] / variance * residual**2)
    return np.sum(0.5 * np.log(variance) - np.log(bell + ROBUST_FLOOR))


def pooling_bins(observed: Floats, min_proportion: float) -> Ints:
    """A rare age joins the next older age that is not rare; trailing ones join the last bin."""
    common = observed > min_proportion
    bins: Ints = np.cumsum(common, axis=-1) - common
    last: Ints = np.maximum(common.sum(axis=-1, keepdims=True) - 1, 0)
    return np.minimum(bins, last)


class LogisticSamples:
    """S samples with their rare ages pooled, for a logistic-normal likelihood.

    A sample that pools to one bin says nothing, and is left out.
    """

    def __init__(self, shares: Floats, min_proportion: float, usable: Bools | bool = True) -> None:
        bin_of_age = pooling_bins(shares, min_proportion)
        self.years = np.flatnonzero(usable & (bin_of_age[:, -1] > 0))
        self.common, self.fitted = shares > min_proportion, np.isin(range(len(shares)), self.years)
        self.bins = bin_of_age[self.years, -1] + 1  # (S,)
        self.freedom = int(np.sum(self.bins - 1))
        self._first_ages = np.flatnonzero(np.diff(bin_of_age[self.years], prepend=-1))
        self._last_bins = np.cumsum(self.bins) - 1
        self._first_bins = self._last_bins - (self.bins - 1)
        self._log_observed = self._log_pooled(shares)

    def squares(self, expected: Floats, correlation: Any = 0.0) -> Floats:
        """(S,) the quadratic form of log residuals that are AR(1) across a sample's bins.

        Only their contrasts are observed, so their generalised mean is taken out.
        """
        residual = self._log_observed - self._log_pooled(expected)
        first, last = residual[self._first_bins], residual[self._last_bins]
        following = np.roll(residual, -1)
        following[self._last_bins] = 0
        total, squared, lagged = (
            np.add.reduceat(amount, self._first_bins)
            for amount in (residual, residual**2, residual * following)
        )
        form = squared + correlation**2 * (squared - first**2 - last**2) - 2 * correlation * lagged
        weighted_total = (1 - correlation) * total + correlation * (first + last)
        of_mean = (1 - correlation) * weighted_total**2 / self._total_weight(correlation)
        squares: Floats = (form - of_mean) / (1 - correlation**2)
        return squares

    def log_determinant(self, correlation: Any) -> Any:
        """Of the covariance of all the contrasts, at unit variance."""
        of_means = np.log(self._total_weight(correlation) / (1 + correlation))
        return self.freedom * np.log(1 - correlation**2) + of_means.sum()

    def _total_weight(self, correlation: Any) -> Any:
        return 2 + (self.bins - 2) * (1 - correlation)

    def _log_pooled(self, amounts: Floats) -> Floats:
        return np.log(np.add.reduceat(amounts[self.years].ravel(), self._first_ages))
