"""Performance measures and envelopes of closed-loop trajectories.

A replicate's years are not independent, so every Monte Carlo error is taken across replicates.
"""

import math
from collections.abc import Sequence
from typing import Any, TypeAlias

import numpy as np

from clupea.advice.zones import Yardsticks, mixture_quantiles
from clupea.arrays import Floats
from clupea.closed_loop.settings import ClosedLoopSettings
from clupea.closed_loop.trajectories import Trajectories

Measures: TypeAlias = dict[str, Floats]
"""By name, a value for each replicate. A measure with no reference point is NaN."""

QUANTILES, CENTRAL_95 = (0.05, 0.5, 0.95), (0.025, 0.975)
B0_PERCENTS = (40, 50, 60)
ENVELOPES = {
    "biomass_t": (QUANTILES, "lower_t median_t upper_t"),
    "depletion": (QUANTILES, "depletion_lower depletion_median depletion_upper"),
    "catch_t": ((0.5, *CENTRAL_95), "catch_median_t catch_lower_t catch_upper_t"),
    "index_t": ((0.5, *CENTRAL_95), "index_median_t index_lower_t index_upper_t"),
}


def series_of(runs: Trajectories, against: Yardsticks, area: int | None) -> dict[str, Floats]:
    """(R, Y) of the stock or one area. An area's B0 is its share of the stock's."""
    own = slice(None) if area is None else slice(area, area + 1)
    names = ("spawning_biomass_t", "catch_t", "index_t", "ponded_t", "product_t", "pond_deaths_t")
    series = {name: getattr(runs, name)[..., own].sum(axis=2) for name in names}
    series["biomass_t"] = series.pop("spawning_biomass_t")
    share = runs.unfished_t[:, own].sum(axis=1) / runs.unfished_t.sum(axis=1)
    limit_t = runs.limit_t[..., own] if runs.limit_t.shape[2] > 1 else runs.limit_t
    return series | {
        "depletion": series["biomass_t"] / (share * against.unfished_t[runs.draw])[:, None],
        "lrp_t": (share * against.lrp_t[runs.draw])[:, None],
        "limit_t": limit_t.sum(axis=2),
    }


def measures_of(runs: Trajectories, against: Yardsticks, area: int | None = None) -> Measures:
    """The upper stock reference, the historical mean and MSY are the whole stock's."""
    series = series_of(runs, against, area)
    biomass_t, catch_t, depletion = series["biomass_t"], series["catch_t"], series["depletion"]
    change_t = np.abs(np.diff(catch_t, axis=1))
    whole = 1.0 if area is None else math.nan

    def share(larger: Any, smaller: Any) -> Floats:
        known = np.isfinite(larger - smaller).all()
        return np.where(known, (larger >= smaller).mean(axis=1), np.nan)

    return {
        "p_above_lrp": share(biomass_t, series["lrp_t"]),
        **{f"p_above_{percent}_b0": share(depletion, percent / 100) for percent in B0_PERCENTS},
        "p_above_usr": share(biomass_t, whole * against.usr_t[runs.draw, None]),
        "p_above_mean": share(biomass_t, whole * against.historical_mean_t[runs.draw, None]),
        "p_above_b_msy": share(biomass_t, whole * against.msy_biomass_t),
        "p_above_u_msy": share(catch_t / (catch_t + biomass_t), whole * against.msy_rate),
        "mean_catch_t": catch_t.mean(axis=1),
        "change_t": change_t.mean(axis=1),
        "aav": change_t.sum(axis=1) / np.maximum(catch_t.sum(axis=1), 1e-300),
        "closed_share": (series["limit_t"] == 0).mean(axis=1),
        "mean_depletion": depletion.mean(axis=1),
        "final_depletion": depletion[:, -1],
        "final_biomass_t": biomass_t[:, -1],
        **{f"mean_{n}": series[n].mean(axis=1) for n in ("ponded_t", "product_t", "pond_deaths_t")},
    }


def pooled(members: Sequence[Measures], weights: Sequence[float]) -> Measures:
    """The weighted mean of each replicate over the operating models."""
    return {
        name: np.average([member[name] for member in members], axis=0, weights=weights)
        for name in members[0]
    }


def performance_row(measures: Measures, settings: ClosedLoopSettings) -> dict[str, Any]:
    row: dict[str, Any] = {name: float(values.mean()) for name, values in measures.items()}
    catch_t, overall_t = measures["mean_catch_t"], row["mean_catch_t"] or math.inf
    # A ratio of means, which a replicate that is never fished cannot distort.
    variation = row.pop("change_t") / overall_t
    with_errors = ("p_above_lrp", "p_above_usr", "aav", "closed_share")
    has_usr = not math.isnan(row["p_above_usr"])
    return row | {
        **{f"{name}_se": standard_error(measures[name]) for name in with_errors},
        "replicates": catch_t.size,
        "mean_catch_se_t": standard_error(catch_t),
        "catch_variation": variation,
        "catch_variation_se": standard_error(measures["change_t"] - variation * catch_t)
        / overall_t,
        "meets_objective": row["p_above_lrp"] >= settings.objective_probability,
        "meets_usr_objective": row["p_above_usr"] >= settings.usr_probability if has_usr else None,
        "meets_aav_objective": row["aav"] < settings.largest_aav,
    }


def ranks(rows: Sequence[dict[str, Any]]) -> list[int]:
    """From 1, by DFO's objectives in order. Those that miss the first go by how near they come."""

    def merit(row: dict[str, Any]) -> tuple[float, ...]:
        first = 1 if row["meets_objective"] else row["p_above_lrp"]
        met = bool(row["meets_usr_objective"]), row["meets_aav_objective"]
        return first, *met, row["mean_catch_t"]

    return [1 + sum(merit(other) > merit(row) for other in rows) for row in rows]


def envelopes(members: Sequence[dict[str, Floats]], weights: Sequence[float]) -> dict[str, Floats]:
    """Quantiles (Y,) of the mixture of the members' series."""
    columns: dict[str, Floats] = {}
    for name, (levels, labels) in ENVELOPES.items():
        found = mixture_quantiles([member[name] for member in members], weights, levels)
        columns |= dict(zip(labels.split(), found, strict=True))
    return columns


def standard_error(by_replicate: Floats) -> float:
    count = by_replicate.size
    return float(by_replicate.std(ddof=1)) / math.sqrt(count) if count > 1 else math.nan
