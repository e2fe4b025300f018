"""Retrospective bias (Mohn 1999) and hindcast skill (Hyndman and Koehler 2006)."""

import math

import numpy as np

from clupea.arrays import Floats

LEAST_ESCAPEMENT = 0.05


def relative_errors(peeled_t: Floats, later_t: Floats) -> Floats:
    """Of each peel's last year against the full fit. Their mean is Mohn's rho."""
    return peeled_t / later_t - 1


def mean_or_nan(values: Floats) -> float:
    return float(values.mean()) if values.size else math.nan


def hindcast_index(run_t: float, roe_catch_t: float, catchability: float) -> float:
    """The index that a forecast run implies once the roe catch is taken from it.

    A forecast smaller than the catch would have no logarithm, so a twentieth always escapes.
    """
    return catchability * max(run_t - roe_catch_t, LEAST_ESCAPEMENT * run_t)


def scaled_error(predicted: Floats, observed: Floats, year_before: Floats) -> tuple[int, float]:
    """The hindcasts that can be scored, and their mean absolute log error over that of "the same
    as last year". Below 1, the model has skill."""
    known = np.isfinite(predicted * observed * year_before)
    error = mean_or_nan(np.abs(np.log(predicted / observed))[known])
    naive = mean_or_nan(np.abs(np.log(year_before / observed))[known])
    return int(known.sum()), error / naive if naive else math.nan
