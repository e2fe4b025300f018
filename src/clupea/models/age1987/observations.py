"""The data as the model reads them: catch in numbers, weighted samples and relative indices.

Arrays run over the model's own K ages, from 1 to the stock's plus group. The figures of
`StockData.catch_at_age` are used where they exist, and the rest are derived from the standard
tables. Age 1 is not available to any gear, so it is taken out of samples and catches.
"""

from dataclasses import dataclass, replace

import numpy as np

from clupea.arrays import Floats, Ints
from clupea.models.age1987.settings import Age1987Settings
from clupea.models.resampling import proportions
from clupea.stock.data import SURVEYS, StockData

RELATIVE = len(SURVEYS)  # the series of the relative index, after those of the two surveys
MILLION = 1e6


@dataclass(frozen=True)
class Observations:
    catch: Floats  # (T, G) millions of fish
    shares: Floats  # (T, G, K), zeros where there is no sample
    sample_weight: Floats  # (T, G)
    index: Floats  # (T,), NaN where not surveyed
    series: Ints  # (T,) each series of the index has its own q


def observe(data: StockData, settings: Age1987Settings) -> Observations:
    counts = _older_fish(data.age_counts, data.ages, data)
    shares = proportions(counts)
    catch = data.catch_t / _mean_weight_g(shares, data)
    sample_weight = settings.weight_per_fish * counts.sum(axis=2)
    index, series = data.index_t, data.index_survey
    if (printed := data.catch_at_age) is not None:
        given = printed.proportions.sum(axis=2) > 0
        older = _older_fish(printed.proportions, printed.ages, data)
        shares[given] = proportions(older)[given]
        catch[given] = (printed.catch_number * older.sum(axis=2))[given] / MILLION
        sample_weight[given] = (printed.sample_weight * older.sum(axis=2))[given]
        relative = printed.relative_index > 0
        index = np.where(relative, printed.relative_index, index)
        series = np.where(relative, RELATIVE, series)
    sample_weight = np.minimum(sample_weight, settings.max_sample_weight or np.inf)
    return Observations(catch, shares, sample_weight, index, series)


def as_stock_data(observed: Observations, index_t: Floats, data: StockData) -> StockData:
    """`data` with other observations, the inverse of `observe`; `index_t` is its standard index."""
    own_ages = np.arange(1, observed.shares.shape[2] + 1)
    fish = _older_fish(data.age_counts, data.ages, data).sum(axis=2, keepdims=True)
    printed = data.catch_at_age
    if printed is not None:
        given = printed.proportions.sum(axis=2) > 0
        printed = replace(
            printed,
            proportions=regroup(observed.shares, own_ages, printed.ages) * given[..., None],
            catch_number=observed.catch * MILLION * given,
            relative_index=np.where(observed.series == RELATIVE, observed.index, np.nan),
        )
    return replace(
        data,
        catch_t=observed.catch * _mean_weight_g(observed.shares, data),
        index_t=index_t,
        age_counts=regroup(observed.shares, own_ages, data.ages) * fish,
        age_samples=None,
        catch_at_age=printed,
    )


def regroup(amounts: Floats, ages: Ints, new_ages: Ints) -> Floats:
    """Amounts by age (last axis) over `new_ages`: younger fish are dropped, older ones pooled."""
    belongs = np.minimum(ages, new_ages[-1])[:, None] == new_ages
    regrouped: Floats = amounts @ belongs
    return regrouped


def weights_g(data: StockData) -> Floats:
    """(T, K). No fish of age 1 spawns or is caught, so its weight may be left at 0."""
    return regroup(data.weight_g, data.ages, np.arange(1, data.ages[-1] + 1))


def _older_fish(amounts: Floats, ages: Ints, data: StockData) -> Floats:
    return regroup(amounts * (ages > 1), ages, np.arange(1, data.ages[-1] + 1))


def _mean_weight_g(shares: Floats, data: StockData) -> Floats:
    """(T, G) of a fish caught. With no sample, the gear's mean composition, or else all gears'."""
    by_gear = shares.sum(axis=0)
    usual = proportions(np.where(by_gear.any(axis=1, keepdims=True), by_gear, by_gear.sum(axis=0)))
    composition = np.where(shares.any(axis=2, keepdims=True), shares, usual)
    mean_g: Floats = np.einsum("tgk,tk->tg", composition, weights_g(data))
    return mean_g
