"""Sharing a change among its causes, as the mean over the orders of making them (Shapley 1953).

A mixture is the set of causes that have been applied so far. Where some causes must follow
another, the mean is over the orders that respect that (Faigle and Kern 1992).
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import NamedTuple

import numpy as np

from clupea.arrays import Floats

MOST_EXACT_MIXTURES = 300
SAMPLED_PAIRS = 16
# Orders through a mixture that has no value count only where every order meets one.
_WEIGHT_WITHOUT_VALUE = 1e-15


class Cause(NamedTuple):
    name: str
    part: str = ""


Mixture = frozenset[Cause]
YEAR = Cause("year")


@dataclass(frozen=True)
class Shares:
    mean: dict[Cause, Floats]
    error: dict[Cause, Floats]
    """The standard error from sampling the orders; 0 if all were taken."""


def routes(causes: Sequence[Cause], after_year: Mixture, seed: int = 0) -> list[list[Mixture]]:
    """Sets of mixtures to pass through: one that holds every order, or one for each sampled order.

    Each sampled order is followed by its reverse, which makes the shares of two causes exact and
    those of a swap of the two ends the exact opposite.
    """
    count = 2 ** len(causes)
    if after_year:
        count = count // 2 + 2 ** (len(causes) - len(after_year) - 1)
    if count <= MOST_EXACT_MIXTURES:
        return [[taken for taken in _subsets(causes) if YEAR in taken or not taken & after_year]]
    rng = np.random.default_rng(seed)
    drawn = [[causes[i] for i in rng.permutation(len(causes))] for _ in range(SAMPLED_PAIRS)]
    return [steps(_year_first(o, after_year)) for order in drawn for o in (order, order[::-1])]


def steps(order: Sequence[Cause]) -> list[Mixture]:
    return [frozenset(order[:count]) for count in range(len(order) + 1)]


def share_out(
    through: Sequence[Sequence[Mixture]],
    free: Sequence[Cause],
    value: Callable[[Mixture], Floats | None],
) -> Shares:
    """`free` causes cost nothing to apply, so they take every place in every route."""
    walked = [
        _walk([taken | more for taken in route for more in _subsets(free)], value)
        for route in through
    ]
    weights = np.array([weight for weight, _ in walked])
    mean, error = {}, {}
    for cause in walked[0][1]:
        each = np.array([shares[cause] for _, shares in walked])
        mean[cause] = np.average(each, axis=0, weights=weights)
        pulls = (each - mean[cause]) * (weights / weights.sum())[:, None]
        pairs = pulls[0::2] + pulls[1::2]
        error[cause] = np.sqrt((pairs**2).sum(axis=0) * len(pairs) / max(len(pairs) - 1, 1))
    return Shares(mean, error)


def _subsets(causes: Sequence[Cause]) -> Iterator[Mixture]:
    for size in range(len(causes) + 1):
        yield from map(frozenset, combinations(causes, size))


def _year_first(order: list[Cause], after_year: Mixture) -> list[Cause]:
    """Exchanging the year with the first that needs it leaves all allowed orders equally likely."""
    if not after_year:
        return order
    first = next(cause for cause in order if cause == YEAR or cause in after_year)
    return [{first: YEAR, YEAR: first}.get(cause, cause) for cause in order]


def _walk(
    mixtures: list[Mixture], value: Callable[[Mixture], Floats | None]
) -> tuple[float, dict[Cause, Floats]]:
    """The weight of all orders through these mixtures, and each cause's mean step.

    Orders are counted, not listed: a step lies on (ways to it) x (ways on from it) of them.
    """
    start, *others = sorted(mixtures, key=len)
    at_start = value(start)
    assert at_start is not None
    values, weight, ways_to, edges = {start: at_start}, {}, {start: 1.0}, []
    for taken in others:
        before = {cause: taken - {cause} for cause in sorted(taken) if taken - {cause} in values}
        ways, own = [ways_to[earlier] for earlier in before.values()], value(taken)
        weight[taken] = _WEIGHT_WITHOUT_VALUE if own is None else 1.0
        ways_to[taken] = weight[taken] * sum(ways)
        if own is None:
            own = np.average([values[earlier] for earlier in before.values()], 0, ways)
        values[taken] = own
        edges += [(earlier, cause, taken) for cause, earlier in before.items()]
    end = others[-1] if others else start
    ways_on = dict.fromkeys(values, 0.0) | {end: 1.0}
    shares = {cause: np.zeros(at_start.shape) for cause in sorted(end)}
    for earlier, cause, taken in reversed(edges):
        onward = weight[taken] * ways_on[taken]
        ways_on[earlier] += onward
        step = values[taken] - values[earlier]
        shares[cause] += step * (ways_to[earlier] * onward / ways_to[end])
    return ways_to[end], shares
