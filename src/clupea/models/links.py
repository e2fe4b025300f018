"""Maps from the unbounded numbers that optimisers and samplers move to parameter values."""

import math
from typing import NamedTuple

import numpy as np

from clupea.arrays import Floats, Ints
from clupea.compiled import kernel

IDENTITY, BOUNDED, LOG_RATE = range(3)
"""BOUNDED is logistic between two bounds. LOG_RATE gives the log of a mortality rate below an
upper bound: the rate is exponential in the unbounded number while small, and linear in it while
large. Log abundance is linear in a large rate, so this straightens the posterior's ridges."""


class Links(NamedTuple):
    start_values: Floats  # (V,) which the fixed parameters keep
    free: Ints  # (N,) positions in the values
    kind: Ints  # (N,)
    lower: Floats  # (N,)
    upper: Floats  # (N,) for LOG_RATE, exp(-largest rate)


@kernel
def constrain(links: Links, point: Floats) -> tuple[Floats, Floats]:
    """The values (V,), and (2, N): each one's slope in its number, and that slope's log slope."""
    start_values, free, kind, lower, upper = links
    values, slopes = start_values.copy(), np.empty((2, free.size))
    for i in range(free.size):
        if kind[i] == IDENTITY:
            values[free[i]], slopes[0, i], slopes[1, i] = point[i], 1.0, 0.0
        elif kind[i] == BOUNDED:
            share, width = 1 / (1 + math.exp(-point[i])), upper[i] - lower[i]
            values[free[i]] = lower[i] + width * share
            slopes[0, i], slopes[1, i] = width * share * (1 - share), 1 - 2 * share
        else:
            odds = math.exp(point[i])
            open_share, capped_share = 1 / (1 + odds), 1 / (1 + odds * upper[i])
            excess = odds * (1 - upper[i]) * capped_share
            rate = math.log1p(excess)
            values[free[i]] = math.log(rate)
            slopes[0, i] = excess * open_share / rate
            slopes[1, i] = open_share + capped_share - 1 - slopes[0, i]
    return values, slopes


@kernel
def constrain_back(
    free: Ints, slopes: Floats, values_bar: Floats, jacobian: bool, gradient: Floats
) -> float:
    """Write the gradient at the point. With `jacobian`, include and return -log |dvalue/dpoint|."""
    for i in range(free.size):
        gradient[i] = values_bar[free[i]] * slopes[0, i]
    penalty, product = 0.0, 1.0
    if jacobian:
        for i in range(free.size):
            gradient[i] -= slopes[1, i]
            product *= slopes[0, i]
            if not 1e-100 < product < 1e100:  # one log serves many slopes
                penalty -= math.log(product)
                product = 1.0
    return penalty - math.log(product)


def unconstrain(links: Links, values: Floats) -> Floats:
    point = values[links.free]
    bounded, rates = links.kind == BOUNDED, links.kind == LOG_RATE
    share = (point[bounded] - links.lower[bounded]) / (links.upper - links.lower)[bounded]
    share = np.clip(share, 1e-12, 1 - 1e-12)
    point[bounded] = np.log(share / (1 - share))
    rate = np.exp(point[rates])
    room = np.maximum(1 - links.upper[rates] * np.exp(rate), 1e-12)
    point[rates] = np.log(np.expm1(rate) / room)
    return point
