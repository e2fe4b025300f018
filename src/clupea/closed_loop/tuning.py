"""The largest harvest rate that meets the conservation objective."""

import math
from collections.abc import Mapping

import numpy as np

from clupea.arrays import Floats
from clupea.closed_loop.performance import standard_error

RESAMPLES = 2000


def tune(above_lrp: Mapping[float, Floats], objective: float) -> dict[str, float | str]:
    """`above_lrp` has, for each rate of a grid, each replicate's share of years above the limit.

    The rates share their replicates, so the errors come from resampling those as a whole.
    """
    rates = np.array(sorted(above_lrp))
    shares = np.array([above_lrp[rate] for rate in rates])
    means, count = shares.mean(axis=1), shares.shape[1]
    if not (passed := _passed(means, objective)):
        return {"note": "no_rate_meets_it"}
    picks = np.random.default_rng(0).integers(count, size=(RESAMPLES, count))
    resampled = [shares[:, pick].mean(axis=1) for pick in picks]
    # Resamples may cross off the grid, which a quantile tolerates and an SD does not.
    crossings = [_crossing(rates, one, objective) for one in resampled]
    limits = np.quantile(crossings, (0.05, 0.95), method="inverted_cdf")
    found = {
        "crossing_rate": _crossing(rates, means, objective),
        "crossing_lower": limits[0],
        "crossing_upper": limits[1],
    }
    return {
        "harvest_rate": rates[passed - 1],
        "p_above_lrp": means[passed - 1],
        "p_above_lrp_se": standard_error(shares[passed - 1]),
        **{name: rate if math.isfinite(rate) else math.nan for name, rate in found.items()},
        "note": "every_rate_meets_it" if passed == rates.size else "",
    }


def _passed(means: Floats, objective: float) -> int:
    """How many rates meet the objective before the first that does not."""
    return int(np.cumprod(means >= objective).sum())


def _crossing(rates: Floats, means: Floats, objective: float) -> float:
    passed = _passed(means, objective)
    if passed in (0, rates.size):
        return math.inf if passed else -math.inf
    return float(np.interp(objective, means[[passed, passed - 1]], rates[[passed, passed - 1]]))
