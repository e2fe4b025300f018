"""One slip at a time, put into a stock's record as a hurried analyst might."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from clupea.stock.data import StockData

Slip = Callable[[StockData, int, np.random.Generator], StockData | None]
"""Given the position of a year; None where that year has nothing to spoil."""

GRAMS_PER_UNIT = (1000, 453.6, 28.35, 10, 0.1)  # kg, pounds, ounces, and a moved decimal point


def _with(data: StockData, name: str, where: object, value: object) -> StockData:
    array = getattr(data, name).copy()
    array[where] = value
    return replace(data, **{name: array})


def _index(factor: float, data: StockData, t: int, rng: np.random.Generator) -> StockData | None:
    return _with(data, "index_t", t, factor * data.index_t[t]) if data.surveyed[t] else None


def _catch(factor: float, data: StockData, t: int, rng: np.random.Generator) -> StockData | None:
    """One gear's row, or the whole season."""
    fished = np.flatnonzero(data.catch_t[t])
    if not fished.size:
        return None
    gears = fished if rng.random() < 0.5 else rng.choice(fished, 1)
    return _with(data, "catch_t", (t, gears), factor * data.catch_t[t, gears])


def _ages(step: int, data: StockData, t: int, rng: np.random.Generator) -> StockData | None:
    """One gear's sample, or the whole season's. Fish made too young are left out, as on reading."""
    sampled = np.flatnonzero(data.age_counts[t].any(axis=1))
    if not sampled.size:
        return None
    gears = sampled if rng.random() < 0.5 else rng.choice(sampled, 1)
    counts = data.age_counts[t, gears]
    shifted = np.zeros(counts.shape)
    if step > 0:
        shifted[:, 1:] = counts[:, :-1]
        shifted[:, -1] += counts[:, -1]
    else:
        shifted[:, :-1] = counts[:, 1:]
    return _with(data, "age_counts", (t, gears), shifted)


def _weights(data: StockData, t: int, rng: np.random.Generator) -> StockData | None:
    if np.isnan(data.observed_weight_g[t]).all():
        return None
    weights = data.observed_weight_g[t] / rng.choice(GRAMS_PER_UNIT)
    return _with(data, "observed_weight_g", t, weights)


def _gears(name: str, data: StockData, t: int, rng: np.random.Generator) -> StockData | None:
    values = getattr(data, name)[t]
    pairs = [[a, b] for a in range(3) for b in range(a) if np.any(values[a] != values[b])]
    if not pairs:
        return None
    pair = pairs[rng.integers(len(pairs))]
    return _with(data, name, (t, pair), values[pair[::-1]])


SLIPS: dict[str, Slip] = {
    "index times 10": partial(_index, 10),
    "index over 10": partial(_index, 0.1),
    "catch times 10": partial(_catch, 10),
    "catch over 10": partial(_catch, 0.1),
    "ages a year older": partial(_ages, 1),
    "ages a year younger": partial(_ages, -1),
    "weights in a wrong unit": _weights,
    "gears exchanged in the catch": partial(_gears, "catch_t"),
    "gears exchanged in the ages": partial(_gears, "age_counts"),
}
