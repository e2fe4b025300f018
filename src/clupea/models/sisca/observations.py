"""A stock's data by area, with one more column for whatever has no area, and back again."""

from dataclasses import dataclass, replace

import numpy as np

from clupea.arrays import Floats
from clupea.errors import CannotFitError
from clupea.models.requirements import MIN_AGE_SAMPLES, MIN_SURVEYS
from clupea.stock.data import AreaData, StockData

MAX_AREAS = 8  # the Hessian and the samplers' metric grow with the square of this


@dataclass(frozen=True)
class Observations:
    """Column P is the mixed stock. A stock of one area has everything in column 0."""

    names: tuple[str, ...]
    index_t: Floats  # (T, P + 1); the stock's index counts only in years when no area has one
    catch_t: Floats  # (T, P + 1, G)
    age_counts: Floats  # (T, P + 1, G, A) over the data's ages
    spawn_on_kelp_kg: Floats  # (T, P + 1)

    def require_enough(self, aged_years: int, min_fish: float) -> None:
        if len(self.names) > MAX_AREAS:
            message = f"the stock has {len(self.names)} areas; sisca takes at most {MAX_AREAS}"
            raise CannotFitError("settings", message)
        surveys = np.isfinite(self.index_t).sum(axis=0)
        short = [
            f"{count} years of spawn index in {name} (needs {MIN_SURVEYS})"
            for name, count in zip(self.names, surveys[:-1], strict=True)
            if count < MIN_SURVEYS
        ]
        if aged_years < MIN_AGE_SAMPLES:
            what = f"years with an age sample of {min_fish:g} fish or more"
            short.append(f"{aged_years} {what} (needs {MIN_AGE_SAMPLES})")
        if short:
            raise CannotFitError("too_little_data", f"too little data to fit: {'; '.join(short)}")


def observations_of(data: StockData) -> Observations:
    areas = data.areas
    if areas is None or len(areas.names) == 1:
        amounts = (data.catch_t, data.age_counts, data.spawn_on_kelp_kg)
        return Observations(
            areas.names if areas else (data.stock,),
            _joined(data.index_t[:, None], np.full(data.years.size, np.nan)),
            *(_joined(amount[:, None], 0 * amount) for amount in amounts),
        )
    undivided = np.isnan(areas.index_t).all(axis=1)
    return Observations(
        areas.names,
        _joined(areas.index_t, np.where(undivided, data.index_t, np.nan)),
        _joined(areas.catch_t, areas.mixed_catch_t),
        _joined(areas.age_counts, areas.mixed_age_counts),
        _joined(areas.spawn_on_kelp_kg, areas.mixed_spawn_on_kelp_kg),
    )


def with_observations(data: StockData, seen: Observations) -> StockData:
    """`data` with these observations, in its totals and in its areas."""
    areas = None
    if len(seen.names) > 1:
        amounts = (seen.catch_t, seen.age_counts, seen.spawn_on_kelp_kg)
        own, mixed = ([amount[:, part] for amount in amounts] for part in (slice(-1), -1))
        areas = AreaData(seen.names, seen.index_t[:, :-1], *own, *mixed)
    return replace(
        data,
        index_t=summed_index_t(seen.index_t),
        catch_t=seen.catch_t.sum(axis=1),
        age_counts=seen.age_counts.sum(axis=1),
        spawn_on_kelp_kg=seen.spawn_on_kelp_kg.sum(axis=1),
        age_samples=None,
        areas=areas,
    )


def summed_index_t(index_t: Floats) -> Floats:
    return np.where(np.isfinite(index_t).any(axis=1), np.nansum(index_t, axis=1), np.nan)


def _joined(own: Floats, mixed: Floats) -> Floats:
    return np.concatenate([own, mixed[:, None]], axis=1)
