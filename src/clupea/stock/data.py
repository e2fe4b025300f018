"""All that a model sees of one stock.

Shapes are written with T years, G gears, A ages and P areas. Years come first on every array
that has them, so that cutting the record at a year is one slice.
"""

from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any

import numpy as np

from clupea.arrays import Bools, Floats, Ints
from clupea.errors import CannotFitError

GILLNET = "roe_gillnet"
GEARS = ("other", "roe_seine", GILLNET)
SURVEYS = ("surface", "dive")
SURFACE, DIVE = range(2)
WEIGHT_FILL_YEARS = 5


@dataclass(frozen=True)
class AgeSamples:
    """The S samples behind the age counts, for the two-stage bootstrap."""

    year: Ints  # (S,)
    gear: Ints  # (S,) position in StockData.gears
    counts: Floats  # (S, A)


@dataclass(frozen=True)
class AreaData:
    """What is known by sub-stock. `mixed_` rows had no area; the stock's totals hold both."""

    names: tuple[str, ...]
    index_t: Floats  # (T, P), NaN where no spawn was recorded
    catch_t: Floats  # (T, P, G)
    age_counts: Floats  # (T, P, G, A)
    spawn_on_kelp_kg: Floats  # (T, P)
    mixed_catch_t: Floats  # (T, G)
    mixed_age_counts: Floats  # (T, G, A)
    mixed_spawn_on_kelp_kg: Floats  # (T,)


@dataclass(frozen=True)
class CatchAtAge:
    """What the tables of Haist et al. 1988 add to the standard ones, over their own K ages."""

    ages: Ints  # (K,) from age 1
    proportions: Floats  # (T, G, K), zeros where there is no sample
    number_aged: Floats  # (T, G)
    sample_weight: Floats  # (T, G)
    catch_number: Floats  # (T, G) fish
    relative_index: Floats  # (T,), NaN where not surveyed
    weight_g: Floats  # (G, K) long-term means, with no gaps


@dataclass(frozen=True)
class StockData:
    """One stock's observations over consecutive years."""

    stock: str
    years: Ints  # (T,)
    ages: Ints  # (A,), the last is a plus group
    gears: tuple[str, ...]
    catch_t: Floats  # (T, G)
    catch_withheld: Bools  # (T,), true where the catch is only a lower bound
    index_t: Floats  # (T,), NaN where not surveyed
    index_survey: Ints  # (T,) position in SURVEYS; 0 where not surveyed
    age_counts: Floats  # (T, G, A)
    observed_weight_g: Floats  # (T, A), NaN where not measured
    spawn_on_kelp_kg: Floats  # (T,)
    index_weight: Floats | None = None  # (T,) when an iSCAM file departs from DFO's usual weights
    maturity: Floats | None = None  # (A,) likewise
    age_samples: AgeSamples | None = None
    areas: AreaData | None = None
    catch_at_age: CatchAtAge | None = None
    blend: Floats | None = None  # (T,) `surface_share`, unless `index_survey` says it all
    index_unit: str | None = None  # if `index_t` is not in tonnes, and so shows only a trend
    ages_as_proportions: bool | None = None  # true if `age_counts` say nothing of sample sizes

    @property
    def last_year(self) -> int:
        return int(self.years[-1])

    @property
    def surveyed(self) -> Bools:
        return np.isfinite(self.index_t)

    @property
    def surface_share(self) -> Floats:
        """(T,) the part of each year's index that surface surveys found."""
        return 1.0 * (self.index_survey == SURFACE) if self.blend is None else self.blend

    def with_surface_share(self, share: Floats) -> "StockData":
        by_series = self.index_survey == SURFACE
        share = np.where(self.surveyed, share, by_series)
        return replace(self, blend=None if np.array_equal(share, by_series) else share)

    @cached_property
    def weight_g(self) -> Floats:
        """(T, A) weights with gaps filled. Computed after any cut, so no later year leaks in."""
        unweighed = self.ages[np.isnan(self.observed_weight_g).all(axis=0)]
        if unweighed.size:
            listed = ", ".join(map(str, unweighed))
            raise CannotFitError("no_weights", f"no weight at age {listed} in any year")
        return fill_weights(self.observed_weight_g)

    def until(self, last_year: int) -> "StockData":
        """The record as it stood at the end of `last_year`."""
        kept = int(np.sum(self.years <= last_year))
        samples, areas = self.age_samples, self.areas
        if samples is not None:
            early = samples.year <= last_year
            samples = AgeSamples(samples.year[early], samples.gear[early], samples.counts[early])
        if areas is not None:
            areas = replace(areas, **_first_years(areas, kept))
        at_age = self.catch_at_age
        return replace(
            self,
            **_first_years(self, kept, timeless=("ages", "maturity")),
            age_samples=samples if samples is not None and samples.year.size else None,
            areas=areas if areas is not None and _holds_data(areas) else None,
            catch_at_age=at_age
            and replace(at_age, **_first_years(at_age, kept, timeless=("ages", "weight_g"))),
        ).with_surface_share(self.surface_share[:kept])


def fill_weights(observed_g: Floats) -> Floats:
    """Fill each gap with the mean of up to five earlier years, themselves already filled.

    A gap at the start takes the first later value. An age never weighed stays NaN.
    """
    filled = observed_g.copy()
    for column in filled.T:
        known = np.flatnonzero(np.isfinite(column))
        if known.size:
            column[: known[0]] = column[known[0]]
            for year in np.flatnonzero(np.isnan(column)):
                column[year] = column[max(0, year - WEIGHT_FILL_YEARS) : year].mean()
    return filled


def _first_years(part: Any, count: int, timeless: tuple[str, ...] = ()) -> dict[str, Any]:
    values = {field.name: getattr(part, field.name) for field in fields(part)}
    return {
        name: value[:count].copy()
        for name, value in values.items()
        if isinstance(value, np.ndarray) and name not in timeless
    }


def _holds_data(areas: AreaData) -> bool:
    amounts = (areas.catch_t, areas.age_counts, areas.spawn_on_kelp_kg)
    return bool(np.isfinite(areas.index_t).any() or any(amount.any() for amount in amounts))
