"""Judging the data, the fit and the harvest. Every check reads only what all models share."""

from collections.abc import Iterator

import numpy as np

from clupea.advice.caveats import Caveat, Observation
from clupea.advice.control_rules import ControlRule
from clupea.advice.harvest import Harvest
from clupea.advice.slips import SLIP_YEARS, slip_caveats
from clupea.models.reconstruction import Predictions, Reconstruction
from clupea.stock.data import DIVE, StockData
from clupea.stock.names import STOCK_NAMES

RECENT_YEARS = 5
PLAUSIBLE_M = (0.1, 1.25)  # the top is 4 SDs above the mean of the prior in Cleary et al. 2010
INDEX_MISFIT_SDS = 3
AGES_MISFIT_SHARE, AGES_MISFIT_FISH = 0.3, 50
TINY_SAMPLE_FISH = 20
SAME_SCALE_Q = (0.8, 1.25)
CUTOFFS_REPLACED_YEAR = 2020
UNTAKEN_SHARE = 0.01
RUN_AGAINST_PROJECTION = 2


def data_caveats(data: StockData, at_mode: Reconstruction) -> list[Caveat]:
    surveyed = data.surveyed[-1]
    if data.areas and at_mode.population and at_mode.population.area_biomass_t.shape[-1] > 1:
        surveyed |= np.isfinite(data.areas.index_t[-1]).any()
    found = {
        "no_recent_ages": not data.age_counts[-RECENT_YEARS:].any(),
        "no_recent_weights": np.isnan(data.observed_weight_g[-RECENT_YEARS:]).all(),
        "no_recent_index": not surveyed,
        "relative_index_only": not (data.index_survey[data.surveyed] == DIVE).any(),
        "no_catch": not data.catch_t.any() and not data.catch_withheld.any(),
        "withheld_catch": data.catch_withheld.any(),
    }
    return [Caveat(code, {"years": RECENT_YEARS}) for code, applies in found.items() if applies]


def fit_caveats(data: StockData, at_mode: Reconstruction, fit: Predictions | None) -> list[Caveat]:
    """`fit` is None for a model that takes the observations as they are."""
    caveats = [*slip_caveats(data, at_mode.catchability[0], fit), *_tiny_samples(data, fit)]
    if fit is not None:
        caveats += [*_index_misfit(data, fit), *_ages_misfit(data, fit)]
    if at_mode.population is not None:
        mortality, (low, high) = at_mode.population.natural_mortality, PLAUSIBLE_M
        if not low <= mortality.min() <= mortality.max() <= high:
            caveats.append(Caveat("m_out_of_range", {"low": low, "high": high}))
        if (untaken := at_mode.population.untaken_share) is not None:
            recent = untaken[0, -SLIP_YEARS:]
            t, g = np.unravel_index(recent.argmax(), recent.shape)
            if recent[t, g] > UNTAKEN_SHARE:
                where = Observation("catch", int(data.years[t - len(recent)]), data.gears[g])
                caveats.append(Caveat("catch_untaken", {"share": float(recent[t, g])}, where))
    return caveats


def rule_caveats(data: StockData, rule: ControlRule, dive_q: float) -> Iterator[Caveat]:
    """A cutoff in tonnes means something only on the scale, and in the years, it was set for."""
    if rule.kind != "cutoff" or not rule.fixed_cutoff_t:
        return
    if dive_q < SAME_SCALE_Q[0] or dive_q > SAME_SCALE_Q[1]:
        yield Caveat("cutoff_scale", {"q": dive_q})
    if data.stock in STOCK_NAMES and data.last_year + 1 >= CUTOFFS_REPLACED_YEAR:
        yield Caveat("cutoff_replaced", {"since_year": CUTOFFS_REPLACED_YEAR})


def harvest_caveats(
    harvest: Harvest, spawners_t: float, limit_t: float, projected_t: float
) -> Iterator[Caveat]:
    """`projected_t` is the decision table's biomass with no catch. Unknown values are NaN."""
    if np.isnan(harvest.harvest_t):
        yield Caveat("needs_b0")
    if harvest.harvest_t > 0 and spawners_t < limit_t:
        yield Caveat("open_below_limit", {"spawners_t": spawners_t, "limit_t": limit_t})
    run_t, factor = harvest.forecast_t, RUN_AGAINST_PROJECTION
    if run_t > factor * projected_t or projected_t > factor * run_t:
        yield Caveat("run_far_from_projection", {"run_t": run_t, "projected_t": projected_t})


def _index_misfit(data: StockData, fit: Predictions) -> Iterator[Caveat]:
    sds = np.nan_to_num(np.log(fit.observed_index / fit.index) / fit.index_sd)[-SLIP_YEARS:]
    worst = int(np.abs(sds).argmax()) - sds.size
    if abs(sds[worst]) >= INDEX_MISFIT_SDS:
        where = Observation("spawn_index", int(data.years[worst]))
        yield Caveat("index_misfit", {"sds": round(abs(float(sds[worst])), 1)}, where)


def _ages_misfit(data: StockData, fit: Predictions) -> Iterator[Caveat]:
    """Age by age, whatever the likelihood pools: the forecast carries each age forward apart."""
    fish = data.age_counts[-1].sum(axis=1)
    judged = (fit.age_sample_size[-1] > 0) & (fish >= AGES_MISFIT_FISH)
    gaps = np.where(judged[:, None], np.abs(fit.observed_ages[-1] - fit.ages[-1]), 0)
    gear = int(gaps.sum(axis=1).argmax())
    if gaps[gear].sum() / 2 >= AGES_MISFIT_SHARE:
        at = -1, gear, int(gaps[gear].argmax())
        details = {"age": int(data.ages[at[2]]), "share": fit.observed_ages[at]}
        where = Observation("age_composition", data.last_year, data.gears[gear])
        yield Caveat("ages_misfit", details | {"fitted": fit.ages[at]}, where)


def _tiny_samples(data: StockData, fit: Predictions | None) -> Iterator[Caveat]:
    """Those that count for more fish than they hold."""
    fish = data.age_counts.sum(axis=2)
    if fit is None:
        counts_for = np.zeros(fish.shape)
        counts_for[-1] = np.inf if fish[-1].sum() < TINY_SAMPLE_FISH else 0
    else:
        counts_for = fit.age_sample_size
    heavy = (fish > 0) & (fish < TINY_SAMPLE_FISH) & (counts_for > fish)
    heavy &= not data.ages_as_proportions
    for t, g in np.argwhere(heavy)[::-1].tolist():
        if t >= data.years.size - SLIP_YEARS:
            where = Observation("age_composition", int(data.years[t]), data.gears[g])
            yield Caveat("tiny_sample", {"fish": float(fish[t, g])}, where)
