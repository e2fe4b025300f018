"""The recent observations, and how unexpected each is, in standard deviations."""

import math
from collections.abc import Callable, Iterator, Sequence

import numpy as np

from clupea.advice.caveats import Observation
from clupea.arrays import Floats
from clupea.diagnostics.residuals import index_residuals
from clupea.explain.influence import SURPRISING_SDS, LeftOut
from clupea.explain.refits import Assessed
from clupea.explain.rows import without
from clupea.models.reconstruction import Predictions
from clupea.recipes.refitting import INFLUENCE_YEARS
from clupea.stock.data import WEIGHT_FILL_YEARS, StockData

# The fit bends toward an index, most in the last year, so these residuals may hide a surprise.
SUSPECT_INDEX_SDS, SUSPECT_LAST_INDEX_SDS = 2.1, 1.5
LEAST_TO_COMPARE = 10
LEAST_WEIGHT_SD = 0.05
"""Of the log: a table of long-term means has no scatter of its own."""
_SD_PER_MAD = 1.4826


def leave_out(
    data: StockData,
    base: Assessed,
    fits: Sequence[Predictions],
    assess: Callable[[StockData], Assessed],
    only_suspects: bool,
) -> Iterator[LeftOut]:
    """`fits` are those of `base`, and `assess` fits other data."""
    for observation, sds in _recent_surprises(data, fits).items():
        is_index, least = observation.table == "spawn_index", SURPRISING_SDS
        if is_index:
            is_last = observation.year == data.last_year
            least = SUSPECT_LAST_INDEX_SDS if is_last else SUSPECT_INDEX_SDS
        if only_suspects and not sds >= least:
            continue
        assessed, t = assess(without(data, observation)), observation.year - data.last_year - 1
        if is_index and fits and assessed.converged:
            # Studentised: the geometric mean of its residuals from the fits with it and without.
            pull = abs(math.log(base.biomass_t[t] / assessed.biomass_t[t])) / fits[0].index_sd[t]
            sds = math.sqrt(sds * (sds + pull))
        yield LeftOut(observation, sds, assessed)


def _recent_surprises(data: StockData, fits: Sequence[Predictions]) -> dict[Observation, float]:
    """The largest under any of the fits; NaN where nothing was expected of the observation.

    Catches are not among them: the models take a catch as known, and cannot do without one.
    """
    index, ages = np.full(data.years.size, np.nan), np.full(data.catch_t.shape, np.nan)
    for fit in fits:
        index, ages = np.fmax(index, np.abs(index_residuals(fit))), np.fmax(ages, _ages(fit))
    weights, found = _weights(data), {}
    for t, year in list(enumerate(data.years.tolist()))[-INFLUENCE_YEARS:]:
        if data.surveyed[t]:
            found[Observation("spawn_index", year)] = float(index[t])
        for g in np.flatnonzero(data.age_counts[t].any(axis=1)):
            found[Observation("age_composition", year, data.gears[g])] = float(ages[t, g])
        if np.isfinite(data.observed_weight_g[t]).any():
            found[Observation("weight_at_age", year)] = float(weights[t])
    return found


def _ages(fit: Predictions) -> Floats:
    """(T, G) each sample's misfit among the stock's others, since most exceed sampling error.

    The misfit is the Freeman-Tukey statistic, whose cube root is nearly normal.
    """
    apart = ((np.sqrt(fit.observed_ages) - np.sqrt(fit.ages)) ** 2).sum(axis=2)
    misfit = np.where(fit.age_sample_size > 0, np.cbrt(fit.age_sample_size * apart), np.nan)
    return np.maximum(_standardised(misfit, 1e-9), 0)


def _weights(data: StockData) -> Floats:
    """(T,) each year against the years before it, which would stand in for it."""
    logs, change = np.log(data.observed_weight_g), np.full(data.years.size, np.nan)
    for t in range(1, data.years.size):
        gaps = logs[t] - logs[max(t - WEIGHT_FILL_YEARS, 0) : t]
        if np.isfinite(gaps).any():
            change[t] = np.nanmedian(gaps)
    return np.abs(_standardised(change, LEAST_WEIGHT_SD))


def _standardised(values: Floats, least_sd: float) -> Floats:
    if np.isfinite(values).sum() < LEAST_TO_COMPARE:
        return np.full(values.shape, np.nan)
    centred: Floats = values - np.nanmedian(values)
    return centred / max(_SD_PER_MAD * float(np.nanmedian(np.abs(centred))), least_sd)
