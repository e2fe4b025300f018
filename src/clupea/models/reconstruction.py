"""What a model says of a stock, in the terms that every model shares.

Shapes are for one parameter vector, with T years, P areas (1 for most models), G gears and
A ages. `stack` puts D of them behind a leading axis; the mode alone is a stack of one.
"""

from collections.abc import Sequence
from dataclasses import dataclass, fields, is_dataclass
from typing import Any, TypeVar

import numpy as np

from clupea.arrays import Floats, Ints

Record = TypeVar("Record")


@dataclass(frozen=True)
class Forecast:
    """Next year's biomass before the roe fishery."""

    age4plus_t: Floats  # ()
    recruit_t: Floats  # (3,) age-3 biomass under poor, average and good recruitment
    aged_recruit_t: Floats  # () age-3 biomass from this year's age-2 fish; NaN if not estimated


@dataclass(frozen=True)
class DensityDependence:
    """M that rises as the biomass of all but the youngest age falls, at the start of a year."""

    base: Floats  # (P,)
    decay: Floats  # (P,)
    unfished_older_t: Floats  # (P,)
    sd: Floats  # (P,) of log M about it

    def mortality(self, older_t: Floats) -> Floats:
        return self.base + np.exp(-self.decay * older_t / self.unfished_older_t)


@dataclass(frozen=True)
class Population:
    """The age-structured state, in millions of fish at the start of a year."""

    recruits: Floats  # (T, P) at the youngest age
    expected_recruits: Floats  # (T, P) mean of the stock-recruit curve; NaN before it applies
    first_numbers: Floats  # (P, A)
    next_numbers: Floats  # (P, A) the year after the last; the youngest age is 0
    area_biomass_t: Floats  # (T, P) spawning biomass
    natural_mortality: Floats  # (T, P)
    fishing_mortality: Floats  # (T, P, G) on fully selected fish
    selectivity: Floats  # (P, G, A) in the last year
    youngest_mortality: Floats | None = None  # (P,) if the youngest age has an M of its own
    density_dependence: DensityDependence | None = None
    untaken_share: Floats | None = None  # (T, G) of the recorded catch, where fish were too few


@dataclass(frozen=True)
class BevertonHolt:
    """The stock-recruit curve. Recruits were spawned as many years ago as their age."""

    unfished_biomass_t: Floats  # (P,)
    unfished_recruits: Floats  # (P,)
    steepness: Floats  # (P,)
    recruitment_sd: Floats  # (P,)

    def recruits(self, spawners_t: Floats) -> Floats:
        steepness = self.steepness
        half_saturation = self.unfished_biomass_t * (1 - steepness)
        return (4 * steepness * self.unfished_recruits * spawners_t) / (
            half_saturation + (5 * steepness - 1) * spawners_t
        )


@dataclass(frozen=True)
class Reconstruction:
    spawning_biomass_t: Floats  # (T,)
    age3_strength: Floats  # (T,) what poor, average and good are ranked on; NaN where unknown
    catchability: Floats  # (2,) surface and dive; NaN for a survey with no data
    forecast: Forecast
    population: Population | None = None
    stock_recruit: BevertonHolt | None = None
    unfished_without_curve_t: Floats | None = None  # () of a model with no `stock_recruit`

    @property
    def unfished_t(self) -> Floats | None:
        """The stock's B0, if the model has one."""
        if self.stock_recruit is None:
            return self.unfished_without_curve_t
        total_t: Floats = self.stock_recruit.unfished_biomass_t.sum(axis=-1)
        return total_t


@dataclass(frozen=True)
class Predictions:
    """The observations that the model was fitted to, and what it expects of them."""

    observed_index: Floats  # (T,), NaN where not fitted
    index: Floats  # (T,)
    index_sd: Floats  # (T,) on the log scale
    observed_ages: Floats  # (T, G, A) proportions
    ages: Floats  # (T, G, A) proportions
    age_sample_size: Floats  # (T, G) effective size; 0 where no sample was fitted


@dataclass(frozen=True)
class AtAge:
    """The stock by age. It is kept for the mode alone."""

    ages: Ints  # (A,)
    numbers: Floats  # (T, P, A) millions at the start of the year
    selectivity: Floats  # (T, P, G, A)
    maturity: Floats  # (A,) the share that spawns; the mean over the years if it varies


def stack(records: Sequence[Record]) -> Record:
    return _combine(records, np.array)


def concatenate(stacks: Sequence[Record]) -> Record:
    return _combine(stacks, np.concatenate)


def select(record: Record, draws: Any) -> Record:
    """Index the leading axis of a stack."""
    return _combine([record], lambda arrays: arrays[0][draws])


def _combine(records: Sequence[Record], join: Any) -> Record:
    first: Any = records[0]
    joined = {}
    for field in fields(first):
        parts = [getattr(record, field.name) for record in records]
        if parts[0] is not None:
            joined[field.name] = _combine(parts, join) if is_dataclass(parts[0]) else join(parts)
    return type(records[0])(**joined)
