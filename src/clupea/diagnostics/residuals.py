"""Residuals of a fit, and the runs test of their signs (Carvalho et al. 2021)."""

import math

import numpy as np

from clupea.arrays import Floats
from clupea.models.reconstruction import Predictions


def index_residuals(fit: Predictions) -> Floats:
    """(T,) log residuals in SDs; NaN where there is no index."""
    residuals: Floats = np.log(fit.observed_index / fit.index) / fit.index_sd
    return residuals


def pearson_residuals(fit: Predictions) -> Floats:
    """(T, G, A); 0 where there is no sample."""
    variance = np.maximum(fit.ages * (1 - fit.ages), 1e-12)
    scale: Floats = np.sqrt(fit.age_sample_size[..., None] / variance)
    return (fit.observed_ages - fit.ages) * scale


def runs_test(residuals: Floats) -> tuple[int, float]:
    """The number of runs of one sign, and the two-sided Wald-Wolfowitz p value."""
    positive = residuals > 0
    runs = 1 + int((positive[1:] != positive[:-1]).sum())
    count, pairs = positive.size, 2 * int(positive.sum()) * int((~positive).sum())
    if pairs <= count:
        return runs, math.nan
    variance = pairs * (pairs - count) / (count**2 * (count - 1))
    return runs, math.erfc(abs(runs - 1 - pairs / count) / math.sqrt(2 * variance))
