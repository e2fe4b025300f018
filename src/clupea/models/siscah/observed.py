"""SISCAH's observations as plain numbers, and the likelihood of its age samples.

Which ages a sample pools is a number here and not a shape, so that one traced objective serves any
continuation of a record.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from clupea.arrays import Floats
from clupea.models.requirements import MIN_AGE_SAMPLES
from clupea.models.resampling import proportions
from clupea.models.siscah.settings import SiscahSettings
from clupea.stock.data import StockData

_ROUNDING = 1 - 1e-9  # counts made from proportions can fall short of a threshold by this


@dataclass(frozen=True)
class Observed:
    """Over the model's A ages. A sample that is not fitted is all zeros."""

    catch_t: Floats  # (T, G)
    log_index: Floats  # (T,), 0 where not surveyed
    fish: Floats  # (T, G) aged
    bins: Floats  # (T, G, A) 1 at an age that is common enough to have a bin
    last_bin: Floats  # (T, G, A) 1 at the oldest of those
    log_shares: Floats  # (T, G, A) of the bins

    def since(self, first: int) -> Floats:
        """The years from position `first` on, as one vector."""
        return np.concatenate([part[first:].ravel() for part in vars(self).values()])

    def with_later(self, first: int, later: Floats) -> "Observed":
        """The inverse of `since`."""
        parts = list(vars(self).values())
        pieces = np.split(later, np.cumsum([part[first:].size for part in parts])[:-1])
        return Observed(
            *(
                np.concatenate([part[:first], piece.reshape(part[first:].shape)])
                for part, piece in zip(parts, pieces, strict=True)
            )
        )


def observe(data: StockData, caught: Floats, settings: SiscahSettings) -> tuple[Observed, Floats]:
    """Also the shares (T, G, A) before pooling. `caught` (G, A) is 1 at the ages that a gear takes.

    A gear with too few samples to give a variance has none fitted.
    """
    counts = np.zeros((data.years.size, *caught.shape))
    counts[..., data.ages - 1] = data.age_counts
    shares = proportions(counts * caught)
    common = shares > settings.min_age_proportion * _ROUNDING
    usable = (counts.sum(axis=2) >= settings.min_fish_aged * _ROUNDING) & (common.sum(axis=2) > 1)
    usable &= usable.sum(axis=0) >= MIN_AGE_SAMPLES
    bins = 1.0 * (common & usable[..., None])
    last_bin = bins * (np.cumsum(bins[..., ::-1], axis=2)[..., ::-1] == 1)
    return Observed(
        catch_t=data.catch_t,
        log_index=np.log(np.where(data.surveyed, data.index_t, 1)),
        fish=(counts * caught).sum(axis=2) * usable,
        bins=bins,
        last_bin=last_bin,
        log_shares=_log_pooled(shares, bins, last_bin),
    ), shares


def age_misfit(
    seen: Observed, gears: list[int], expected: Floats, correlation: Floats
) -> tuple[Floats, Floats]:
    """For each of `gears`, its logistic-normal term, and the conditional variance of one fish.

    Residuals are a Markov chain over the ages, seen at the bins, so each is whitened by the one
    before. Only their contrasts are observed, so their generalised mean is taken out.
    """
    fish, bins, last_bin = seen.fish[:, gears], seen.bins[:, gears], seen.last_bin[:, gears]
    residuals = seen.log_shares[:, gears] - _log_pooled(expected[:, gears], bins, last_bin)
    unused, contrasts = 1 - last_bin.sum(axis=2), (bins - last_bin).sum(axis=2)
    link: Any = 0.0
    foreseen, squares, total, ones, unexplained = link, link, link, unused, 1.0
    for here, residual in zip(bins.transpose(2, 0, 1), residuals.transpose(2, 0, 1), strict=True):
        near = here * link
        fresh, of_mean, spread = residual - here * foreseen, 1 / (1 + near), 1 - near**2
        squares, total = squares + fresh**2 / spread, total + fresh * of_mean
        ones, unexplained = ones + (here - near) * of_mean, unexplained * spread
        link = correlation[gears] * (here + (1 - here) * link)
        foreseen = correlation[gears] * (residual + (1 - here) * foreseen)
    freedom = contrasts.sum(axis=0)
    variance = (fish * (squares - total**2 / ones)).sum(axis=0) / freedom
    by_sample = np.log(unexplained * ones) - contrasts * np.log(fish + unused)
    return 0.5 * (freedom * (np.log(variance) + 1) + by_sample.sum(axis=0)), variance


def scattered(expected: Floats, sd: Floats, correlation: float, rng: np.random.Generator) -> Floats:
    """Logistic-normal shares (S, A) about `expected`, with an SD (S, 1) for each sample."""
    ages = np.arange(expected.shape[1])
    factor = np.linalg.cholesky(correlation ** np.abs(ages - ages[:, None]))
    return proportions(expected * np.exp(sd * (rng.standard_normal(expected.shape) @ factor.T)))


def _log_pooled(amounts: Floats, bins: Floats, last_bin: Floats) -> Floats:
    """A rare age joins the next older bin, and trailing ones the last. Zero off the bins."""
    pooled: list[Any] = []
    carried: Any = 0.0
    for a in range(amounts.shape[2]):
        pooled.append(carried + amounts[..., a])
        carried = (1 - bins[..., a]) * pooled[-1]
    by_bin = bins * np.stack(pooled, axis=2) + last_bin * carried[..., None]
    logs: Floats = bins * np.log(by_bin + (1 - bins))
    return logs
