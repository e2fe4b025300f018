"""Survivorship, selectivity, and the ageing of cohorts. Ages lie along the last axis."""

from typing import Any

import numpy as np

from clupea.arrays import Floats

YEARS_UNTIL_SEEN = (1.0, 1.0, 0.5)


def logistic(size: Any, midpoint: Any, spread: Any) -> Floats:
    share: Floats = 1 / (1 + np.exp((midpoint - size) / spread))
    return share


def survivorship(mortality: Any, ages: int) -> Floats:
    """(A,) unfished numbers per recruit."""
    alive: Floats = np.exp(-mortality * np.arange(ages))
    alive[-1] /= 1 - np.exp(-mortality)
    return alive


def spawners_per_recruit(mortality: Any, mature_weight_g: Floats) -> Any:
    """Unfished, after a full year's M."""
    return survivorship(mortality, mature_weight_g.size) @ mature_weight_g * np.exp(-mortality)


def a_year_older(survivors: Floats) -> Floats:
    """The youngest age is left empty for the recruits."""
    numbers = np.zeros_like(survivors)
    numbers[..., 1:] = survivors[..., :-1]
    numbers[..., -1] += survivors[..., -1]
    return numbers


def follow_cohorts(first: Floats, recruits: Floats, survival: Any) -> Floats:
    """Numbers (T + 1, A), from the first year's older fish (A - 1,) and survival (T, A)."""
    numbers = np.zeros((len(recruits) + 1, first.size + 1), like=recruits)
    numbers[0, 1:], numbers[:-1, 0] = first, recruits
    for t in range(len(recruits)):
        numbers[t + 1, 1:] = a_year_older(numbers[t] * survival[t])[1:]
    return numbers


def mortality_until_seen(mortality: Floats, years: tuple[float, ...] = YEARS_UNTIL_SEEN) -> Floats:
    """(T, ...) the M that each year's recruits suffer until about age 4, or the record's end.

    Catches and surveys fix a cohort's numbers at that age. Its log recruits are those plus the M on
    the way, which is exponential in the parameters of M: a curved ridge. With the cohort's size as
    the parameter there is no curve. This shear has unit Jacobian, so it leaves the mode and the
    posterior as they are.
    """
    total = np.zeros_like(mortality)
    for ahead, share in enumerate(years):
        total[: len(total) - ahead] += share * mortality[ahead:]
    return total
