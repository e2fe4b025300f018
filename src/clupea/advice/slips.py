"""Recent observations that look like slips of the hand.

A fit bends toward a wrong value, most of all in its last year, so its residual alone misses many.
Each value is therefore set beside the years around it too.
"""

import math
from collections.abc import Iterator

import numpy as np

from clupea.advice.caveats import Caveat, Observation
from clupea.arrays import Floats, Ints
from clupea.models.reconstruction import Predictions
from clupea.stock.data import StockData

SLIP_YEARS, LATE_SLIP_YEARS = 3, 10
NEIGHBOURS = 3
USUAL_STEP = 0.5
"""In the log index from year to year, as in DFO's major stocks."""
LEAST_FISH = 100
"""Chance alone can make a smaller sample look shifted."""


def slip_caveats(data: StockData, catchability: Floats, fit: Predictions | None) -> list[Caveat]:
    """`catchability` is by survey. `fit` is None for a model that fits nothing."""
    count = data.years.size
    found: list[Caveat] = []
    for t in reversed(range(max(count - LATE_SLIP_YEARS, 1), count)):
        found += _index(data, t, fit)
        if t >= count - SLIP_YEARS:
            found += _catch(data, t, catchability)
            found += _gears(data, t)
            found += _weights(data, t)
            found += _ages(data, t, fit)
    return found


def _around(series: Floats, t: int) -> Floats:
    """The known values of the three nearest years on each side."""
    before, after = (part[np.isfinite(part)] for part in (series[:t], series[t + 1 :]))
    return np.concatenate([before[-NEIGHBOURS:], after[:NEIGHBOURS]])


def _index(data: StockData, t: int, fit: Predictions | None) -> Iterator[Caveat]:
    """Far from its neighbours for this stock, or fairly far and at odds with the fit too."""
    same = data.surveyed & (data.index_survey == data.index_survey[t])
    logs = np.log(np.where(same if same[:t].any() else data.surveyed, data.index_t, np.nan))
    earlier = logs[:t][np.isfinite(logs[:t])][-21:]
    if not data.surveyed[t] or not earlier.size:
        return
    usual = float(np.median(_around(logs, t)))
    gap, direction = abs(logs[t] - usual), np.sign(logs[t] - usual)
    usual_step = math.sqrt(np.mean(np.diff(earlier) ** 2)) if earlier.size > 4 else USUAL_STEP
    steps = gap / max(usual_step, 0.1)
    sds = direction * np.log(fit.observed_index[t] / fit.index[t]) / fit.index_sd[t] if fit else 0
    far = gap >= math.log(5) and steps >= 2.5
    at_odds = gap >= math.log(3) and (sds >= 3.5 or sds + steps >= 6)
    # An older value has had its chance to be noticed, so it takes both signs.
    if (far or at_odds) if t >= data.years.size - SLIP_YEARS else (far and sds >= 3.5):
        details = {"index": float(data.index_t[t]), "usual": math.exp(usual)}
        yield Caveat("index_slip", details, Observation("spawn_index", int(data.years[t])))


def _catch(data: StockData, t: int, catchability: Floats) -> Iterator[Caveat]:
    """A leap to over a third of the spawners, or a dip to a fifth between two fished years."""
    year, totals_t = int(data.years[t]), data.catch_t.sum(axis=1)
    nearby = [s for s in range(t - NEIGHBOURS, data.years.size) if 0 <= s != t]
    spawners_t = data.index_t / np.nan_to_num(catchability, nan=1)[data.index_survey]
    known_t = _around(spawners_t, t)
    level_t = np.fmax(spawners_t[t], np.median(known_t) if known_t.size else math.nan)
    leaps = data.catch_t[t] / np.maximum(data.catch_t[nearby].max(axis=0), 0.1 * level_t)
    gear, whole_leap = int(leaps.argmax()), totals_t[t] >= 2.5 * totals_t[nearby].max()
    if totals_t[t] >= level_t / 3 and (whole_leap or leaps[gear] >= 2.5):
        details = {"catch_t": float(totals_t[t]), "spawners_t": float(level_t)}
        alone = data.gears[gear] if (leaps >= 2.5).sum() == 1 else ""
        yield Caveat("catch_high", details, Observation("catch", year, alone))
    elif t + 1 < totals_t.size and 0 < 5 * totals_t[t] <= totals_t[[t - 1, t + 1]].min():
        details = {"catch_t": float(totals_t[t]), "usual_t": float(totals_t[[t - 1, t + 1]].mean())}
        yield Caveat("catch_low", details, Observation("catch", year))


def _gears(data: StockData, t: int) -> Iterator[Caveat]:
    """A gear that fished, or is usually sampled, has no ages, and one that did not fish has."""
    fish, catch_t, earlier = data.age_counts.sum(axis=2), data.catch_t, slice(max(t - 10, 0), t)
    usually = (fish[earlier] > 0).sum(axis=0) >= 0.7 * max(fish[earlier].any(axis=1).sum(), 3)
    unsampled = ((catch_t > 0.25 * catch_t.sum(axis=1, keepdims=True)) | usually) & (fish == 0)
    unfished = (catch_t == 0) & (fish >= LEAST_FISH)
    pairs = unsampled[:, :, None] & unfished[:, None, :]
    for lacking, sampled in np.argwhere(pairs[t] & ~pairs[earlier].any(axis=0))[:1]:
        where = Observation("age_composition", int(data.years[t]), data.gears[sampled])
        yield Caveat("gears_apart", {"other_gear": data.gears[lacking]}, where)


def _exchanged(data: StockData, t: int, gear: int) -> bool:
    """Whether its fish are younger than those of a gear that has always taken younger ones."""
    fish = data.age_counts.sum(axis=2)
    mean_age = data.age_counts @ data.ages / np.where(fish >= LEAST_FISH, fish, np.nan)
    for older_by in (mean_age[:, [gear]] - mean_age).T:
        before = older_by[:t][np.isfinite(older_by[:t])][-10:]
        if before.size >= 5 and before.min() > 0 and older_by[t] < -0.5:
            return True
    return False


def _weights(data: StockData, t: int) -> Iterator[Caveat]:
    ratios = [
        weights[t] / np.median(around)
        for weights in data.observed_weight_g.T
        if np.isfinite(weights[t]) and (around := _around(weights, t)).size > 1
    ]
    if ratios and not 0.5 < (ratio := float(np.median(ratios))) < 2:
        where = Observation("weight_at_age", int(data.years[t]))
        yield Caveat("weights_slip", {"ratio": ratio}, where)


def _ages(data: StockData, t: int, fit: Predictions | None) -> Iterator[Caveat]:
    fish = data.age_counts.sum(axis=2)
    for g in np.flatnonzero(fish[t] >= LEAST_FISH).tolist():
        where = Observation("age_composition", int(data.years[t]), data.gears[g])
        earlier = np.flatnonzero(fish[:t, g] >= LEAST_FISH / 2)[-20:]
        youngest = data.age_counts[[t, *earlier], g, 0] / fish[[t, *earlier], g]
        if _exchanged(data, t, g):
            yield Caveat("ages_of_another_gear", {}, where)
        elif fit and fit.age_sample_size[t, g] and (code := _better_read_as(fit, t, g, earlier)):
            yield Caveat(code, {}, where)
        elif earlier.size >= 5 and youngest[0] >= 2 * youngest[1:].max() + 0.05:
            details = {"age": int(data.ages[0]), "share": youngest[0], "most": youngest[1:].max()}
            yield Caveat("ages_too_young", details, where)


def _better_read_as(fit: Predictions, t: int, gear: int, earlier: Ints) -> str:
    """The slip that would explain a poorly fitted sample better than no slip does, if any."""
    seen, expected = fit.observed_ages[t, gear], fit.ages[t]
    if expected[gear, 0] - seen[0] > 0.25:
        return ""  # the fit has made up a year-class, as it can where rare ages are pooled
    sampled = np.flatnonzero(fit.age_sample_size.any(axis=0))
    others = [_distance(seen, expected[g]) for g in sampled if g != gear]
    past = [_distance(fit.observed_ages[s, gear], fit.ages[s, gear]) for s in earlier]
    poor = max(0.15, 2 * float(np.median(past or [0])))
    distances = {
        "ages_shifted": min(
            _distance(seen, _a_year_older(expected[gear])),
            _distance(_a_year_older(seen), expected[gear]),
        ),
        "ages_of_another_gear": min(others, default=1.0),
    }
    code, as_given = min(distances, key=distances.__getitem__), _distance(seen, expected[gear])
    return code if as_given >= poor and distances[code] <= 0.8 * as_given else ""


def _a_year_older(shares: Floats) -> Floats:
    return np.concatenate([[0], shares[:-2], [shares[-2:].sum()]])


def _distance(first: Floats, second: Floats) -> float:
    """Hellinger's, from 0 for the same proportions to 1 for no age in common.

    The youngest age is left out: no earlier sample has seen it, so the fit may put it anywhere.
    """
    first, second = first[1:], second[1:]
    totals = first.sum() * second.sum()
    return math.sqrt(max(1 - np.sqrt(first * second / totals).sum(), 0)) if totals > 0 else 1.0
