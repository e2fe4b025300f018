"""Negative log densities. Each scalar piece returns its value and its derivative."""

import math

from clupea.arrays import Floats
from clupea.compiled import kernel

HALF_LOG_2PI = 0.5 * math.log(2 * math.pi)


@kernel
def normal(deviation: float, sd: float) -> tuple[float, float]:
    return HALF_LOG_2PI + math.log(sd) + 0.5 * (deviation / sd) ** 2, deviation / sd**2


@kernel
def add_normal(values: Floats, values_bar: Floats, position: int, mean: float, sd: float) -> float:
    """A normal prior on one element of `values`."""
    density, slope = normal(values[position] - mean, sd)
    values_bar[position] += slope
    return density


@kernel
def normal_deviations(deviations: Floats, deviations_bar: Floats, sd: float) -> float:
    squares = 0.0
    for i in range(deviations.size):
        squares += deviations[i] ** 2
        deviations_bar[i] += deviations[i] / sd**2
    return deviations.size * (HALF_LOG_2PI + math.log(sd)) + 0.5 * squares / sd**2


@kernel
def scaled_beta(
    value: float, lower: float, upper: float, shape_low: float, shape_high: float
) -> tuple[float, float]:
    """The beta density of the share of the way from `lower` to `upper`."""
    share = (value - lower) / (upper - lower)
    log_beta = math.lgamma(shape_low) + math.lgamma(shape_high)
    log_beta -= math.lgamma(shape_low + shape_high)
    density = log_beta - (shape_low - 1) * math.log(share) - (shape_high - 1) * math.log(1 - share)
    return density, ((shape_high - 1) / (1 - share) - (shape_low - 1) / share) / (upper - lower)


@kernel
def gamma(value: float, shape: float, rate: float) -> tuple[float, float]:
    constant = math.lgamma(shape) - shape * math.log(rate)
    return constant - (shape - 1) * math.log(value) + rate * value, rate - (shape - 1) / value
