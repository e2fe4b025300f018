"""Performance measures and envelopes of closed-loop trajectories.

A replicate's years are not independent, so every Monte Carlo error is taken across replicates.
"""

import math
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from clupea.arrays import Floats
from clupea.closed_loop.batch import Trajectories
from clupea.closed_loop.settings import ClosedLoopSettings

WHOLE_STOCK = ""
QUANTILES = (0.05, 0.5, 0.95)
ENVELOPE = (
    "lower_t",
    "median_t",
    "upper_t",
    "depletion_lower",
    "depletion_median",
    "depletion_upper",
    "catch_median_t",
)


def performance_rows(
    trajectories: Trajectories,
    area_names: Sequence[str],
    settings: ClosedLoopSettings,
    limit_b0_share: float,
) -> list[dict[str, Any]]:
    """A row for the stock, then one for each area if the operating model has several."""
    closed = (trajectories.limit_t == 0).mean(axis=1)
    rows = []
    for area, biomass_t, unfished_t, catch_t in _by_area(trajectories, area_names):
        above = biomass_t >= limit_b0_share * unfished_t
        mean_catch_t = catch_t.mean(axis=1)
        # A ratio of means, which a replicate that is never fished cannot distort.
        change_t = np.abs(np.diff(catch_t, axis=1)).mean(axis=1)
        overall_t = float(mean_catch_t.mean()) or math.inf
        variation = float(change_t.mean()) / overall_t
        rows.append(
            {
                "area": area,
                "replicates": len(above),
                "p_above_lrp": float(above.mean()),
                "p_above_lrp_se": _standard_error(above.mean(axis=1)),
                "meets_objective": bool(above.mean() >= settings.objective_probability),
                "mean_catch_t": float(mean_catch_t.mean()),
                "mean_catch_se_t": _standard_error(mean_catch_t),
                "catch_variation": variation,
                "catch_variation_se": _standard_error(change_t - variation * mean_catch_t)
                / overall_t,
                "closed_share": float(closed.mean()),
                "closed_share_se": _standard_error(closed),
                "failed_refits": int(trajectories.refit_failed.sum()),
            }
        )
    return rows


def envelope_rows(
    trajectories: Trajectories, area_names: Sequence[str], first_year: int
) -> list[dict[str, Any]]:
    """The 5%, 50% and 95% points by year, from `first_year`, the first that is projected."""
    rows = []
    for area, biomass_t, unfished_t, catch_t in _by_area(trajectories, area_names):
        spreads = [
            np.quantile(part, QUANTILES, axis=0) for part in (biomass_t, biomass_t / unfished_t)
        ]
        table = np.vstack([*spreads, np.median(catch_t, axis=0)])
        for year, values in enumerate(table.T.tolist(), first_year):
            rows.append({"area": area, "year": year, **dict(zip(ENVELOPE, values, strict=True))})
    return rows


def _by_area(
    trajectories: Trajectories, area_names: Sequence[str]
) -> Iterator[tuple[str, Floats, Floats, Floats]]:
    """The name, biomass (R, Y), B0 (R, 1) and catch (R, Y) of the stock and of each area."""
    biomass_t, catch_t = trajectories.spawning_biomass_t, trajectories.catch_t
    unfished_t = trajectories.unfished_t[:, None]
    yield WHOLE_STOCK, biomass_t.sum(axis=2), unfished_t.sum(axis=2), catch_t.sum(axis=2)
    if biomass_t.shape[2] > 1:
        for p, name in zip(range(biomass_t.shape[2]), area_names, strict=True):
            yield name, biomass_t[..., p], unfished_t[..., p], catch_t[..., p]


def _standard_error(by_replicate: Floats) -> float:
    count = by_replicate.size
    return float(by_replicate.std(ddof=1)) / math.sqrt(count) if count > 1 else math.nan
