"""The zones of DFO's precautionary approach: critical, cautious and healthy."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from clupea.advice.settings import ReferencePointSettings
from clupea.advice.status import probability_below
from clupea.arrays import Floats, Ints

# DFO's provisional upper stock references: a share of the mean biomass from one year to another.
PRODUCTIVE_PERIODS = {
    "HG": (0.75, (1975, 1985)),
    "PRD": (1.0, (1983, 1992)),
    "CC": (1.0, (1990, 1999)),
    "SOG": (0.8, (1988, 2007)),
    "WCVI": (1.0, (1990, 1999)),
}


@dataclass(frozen=True)
class Yardsticks:
    """What D draws of a stock are measured against. NaN where there is no such point."""

    b0_basis: str
    last_t: Floats  # (D,) spawning biomass in the last year
    unfished_t: Floats  # (D,)
    lrp_t: Floats  # (D,)
    usr_t: Floats  # (D,)
    historical_mean_t: Floats  # (D,)
    msy_biomass_t: float = math.nan
    msy_rate: float = math.nan


def upper_stock_reference(
    stock: str, years: Ints, biomass_t: Floats, settings: ReferencePointSettings
) -> Floats:
    """(D,) from `biomass_t` (D, T). NaN unless the record holds the whole productive period."""
    share, period = PRODUCTIVE_PERIODS.get(stock, (1.0, None))
    period = settings.productive_years or period
    if period is None or period[0] < years[0] or period[1] > years[-1]:
        return np.full(len(biomass_t), np.nan)
    productive = (period[0] <= years) & (years <= period[1])
    usr_t: Floats = (settings.usr_share or share) * biomass_t[:, productive].mean(axis=1)
    return usr_t


def status_of(members: Sequence[Yardsticks], weights: Sequence[float]) -> dict[str, float | str]:
    """Weighted means of the members' medians and probabilities, and the mixture's 90% interval."""
    each = [_medians(member) for member in members]
    mean = {
        name: float(np.average([own[name] for own in each], weights=weights)) for name in each[0]
    }
    limits = mixture_quantiles([member.last_t for member in members], weights, (0.05, 0.95))
    biomass_t, zone = mean["spawning_biomass_t"], "above_lrp"
    if biomass_t < mean["lrp_t"]:
        zone = "critical"
    elif not math.isnan(mean["usr_t"]):
        zone = "cautious" if biomass_t < mean["usr_t"] else "healthy"
    basis = members[0].b0_basis
    return {**mean, "lower_t": limits[0], "upper_t": limits[1], "zone": zone, "b0_basis": basis}


def mixture_quantiles(draws: Sequence[Floats], weights: ArrayLike, levels: ArrayLike) -> Floats:
    """Along the first axis. Each member counts by its weight, however many draws it has."""
    sizes, levels = np.array([len(own) for own in draws]), np.asarray(levels)
    each = np.repeat(np.asarray(weights) / sizes, sizes)
    mixed: dict[str, Any] = {"weights": each, "method": "inverted_cdf"} if sizes.size > 1 else {}
    quantiles: Floats = np.quantile(np.concatenate(draws), levels, axis=0, **mixed)
    return quantiles


def _medians(member: Yardsticks) -> dict[str, float]:
    critical = probability_below(member.last_t, member.lrp_t)
    unhealthy = probability_below(member.last_t, np.maximum(member.usr_t, member.lrp_t))
    return {
        "spawning_biomass_t": float(np.median(member.last_t)),
        "unfished_biomass_t": float(np.median(member.unfished_t)),
        "depletion": float(np.median(member.last_t / member.unfished_t)),
        "lrp_t": float(np.median(member.lrp_t)),
        "usr_t": float(np.median(member.usr_t)),
        "p_critical": critical,
        "p_cautious": unhealthy - critical,
        "p_healthy": 1 - unhealthy,
    }
