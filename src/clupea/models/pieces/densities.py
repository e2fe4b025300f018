"""Negative log densities, each summed over its values."""

import math
from typing import Any

import numpy as np

HALF_LOG_2PI = 0.5 * math.log(2 * math.pi)


def normal(value: Any, mean: Any, sd: Any) -> Any:
    return np.sum(HALF_LOG_2PI + np.log(sd) + 0.5 * ((value - mean) / sd) ** 2)


def beta(
    value: Any, shape_low: float, shape_high: float, bounds: tuple[float, float] = (0, 1)
) -> Any:
    """Of the share of the way from the lower bound to the upper."""
    share = (value - bounds[0]) / (bounds[1] - bounds[0])
    log_beta = math.lgamma(shape_low) + math.lgamma(shape_high)
    log_beta -= math.lgamma(shape_low + shape_high)
    return np.sum(log_beta - (shape_low - 1) * np.log(share) - (shape_high - 1) * np.log(1 - share))


def gamma(value: Any, shape: float, rate: float) -> Any:
    constant = math.lgamma(shape) - shape * math.log(rate)
    return np.sum(constant - (shape - 1) * np.log(value) + rate * value)


def correlated_normal(deviations: Any, sd: float, correlation: float) -> Any:
    """Independent rows of `deviations` (N, P), with one correlation between any two columns."""
    count, areas = deviations.shape
    own, shared = (1 - correlation) * sd**2, (1 + (areas - 1) * correlation) * sd**2
    common = correlation * sd**2 / shared * np.sum(deviations.sum(axis=1) ** 2)
    log_determinant = (areas - 1) * math.log(own) + math.log(shared)
    squares = (np.sum(deviations**2) - common) / own
    return count * (areas * HALF_LOG_2PI + 0.5 * log_determinant) + 0.5 * squares
