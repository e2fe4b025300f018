"""Coordinates that straighten the posterior where the data see only a sum of cohorts.

A sum of exponentials that is known closely is a curved ridge. So the level of all cohorts follows
the dive survey's sum, each F follows the sum that its gear meets, and the first year's numbers are
linear, not exponential, while large. Shares of the sums are taken at the centre.
"""

from typing import Any

import numpy as np

from clupea.arrays import Floats
from clupea.models.layout import Layout

_BLOCKS = ("log_first_numbers", "first_deviation", "log_mean_cohort", "cohort_deviation", "log_f")
_LINEAR_FROM = 0.5  # of the mean of the first year's numbers at age


def straightened(
    layout: Layout, centre: Floats, position: Floats, surveyed_t: Floats, caught_t: Floats
) -> tuple[Floats, Any]:
    """The weights, (T, A) and (T, G, A), are zero where there is no survey or catch."""
    if not all(name in layout.slices for name in _BLOCKS):
        return position, 0.0
    where = [np.flatnonzero(np.isin(layout.free, np.r_[layout.slices[name]])) for name in _BLOCKS]
    (years, ages), (gear, year) = surveyed_t.shape, np.nonzero(caught_t.any(axis=2).T)
    if [part.size for part in where] != [1, ages - 1, 1, years, year.size]:
        return position, 0.0
    (first_level, first, level, later, log_f), point, moved = (
        where,
        position.copy(),
        position - centre,
    )

    numbers, stretch = np.exp(centre[first]), moved[first_level] + moved[first]
    start = numbers / (_LINEAR_FROM * numbers.mean())
    odds = np.expm1(start) * np.exp(-stretch * start / np.expm1(-start))
    first_change = np.log(np.log1p(odds) / start)
    bend = first_change - stretch
    point[first_level] += bend.mean()
    point[first] += bend - bend.mean()

    cohort = np.arange(years)[:, None] - np.arange(ages) + ages - 1
    change = np.hstack([first_change[::-1], moved[level] + moved[later]])
    growth = np.exp(change)[cohort]
    if (seen := surveyed_t.any(axis=1)).any():
        shares = surveyed_t[seen] / surveyed_t[seen].sum(axis=1, keepdims=True)
        gap = np.mean(
            (shares * change[cohort[seen]]).sum(1) - np.log((shares * growth[seen]).sum(1))
        )
        point[np.r_[first_level, level]] += gap
        point[log_f] -= gap
    caught_t = caught_t[year, gear]
    point[log_f] -= np.log((caught_t * growth[year]).sum(axis=1) / caught_t.sum(axis=1))
    return point, np.sum(np.log(odds / (1 + odds) / -np.expm1(-start)) - first_change)
