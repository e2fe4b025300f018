"""The likelihoods of SISCA's observations. A series is one survey or gear in one column."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from clupea.arrays import Floats
from clupea.models.layout import Named
from clupea.models.pieces.age_samples import FittedAges, LogisticSamples
from clupea.models.pieces.surveys import surveys_of
from clupea.models.resampling import proportions
from clupea.models.sisca.observations import Observations
from clupea.models.sisca.settings import SiscaSettings
from clupea.stock.data import DIVE, SURFACE, SURVEYS, StockData


def with_mixed_stock(by_area: Floats) -> Floats:
    """(T, P + 1, ...) from (T, P, ...)."""
    return np.concatenate([by_area, by_area.sum(axis=1, keepdims=True)], axis=1)


class IndexSeries:
    """L.1 to L.4: log-normal, each series with its own SD. The dive index is absolute."""

    def __init__(self, data: StockData, seen: Observations, settings: SiscaSettings) -> None:
        self.survey, self.observed = data.index_survey, np.isfinite(seen.index_t)
        self.weight = np.ones(data.years.size) if data.index_weight is None else data.index_weight
        self.columns = [surveys_of(one, self.survey, absolute=[DIVE]) for one in seen.index_t.T]
        self.q_prior = settings.surface_q_prior

    def terms(self, p: Named, spawners_t: Floats) -> dict[str, Any]:
        terms: dict[str, Any] = {f"index_{name}": 0.0 for name in SURVEYS} | {"priors": 0.0}
        columns = zip(self.columns, with_mixed_stock(spawners_t).T, self._sd(p).T, strict=True)
        for surveys, biomass_t, sd in columns:
            for name, survey in zip(SURVEYS, surveys, strict=True):
                terms[f"index_{name}"] += survey.misfit(biomass_t, sd)
            if (prior := self.q_prior) and surveys[SURFACE].years.size:
                terms["priors"] += prior.of_log(surveys[SURFACE].log_q(biomass_t))
        return terms

    def expected_t(self, spawners_t: Floats) -> Floats:
        """(T, P + 1)"""
        return with_mixed_stock(spawners_t) * self._catchability(spawners_t)[self.survey]

    def noise(self, p: Named, rng: np.random.Generator) -> Floats:
        return np.exp(self._sd(p) * rng.standard_normal(self.observed.shape))

    def stock_catchability(self, spawners_t: Floats) -> Floats:
        """By survey, the mean of its series' q, weighted by their biomass."""
        used = np.array([[one.years.size > 0 for one in surveys] for surveys in self.columns]).T
        weight = proportions(used * with_mixed_stock(spawners_t).mean(axis=0))
        mean_q = (self._catchability(spawners_t) * weight).sum(axis=1)
        return np.where(used.any(axis=1), mean_q, np.nan)

    def for_the_stock(self, p: Named, spawners_t: Floats) -> tuple[Floats, Floats]:
        """The index (T,) and the SD of its log. A year with no survey counts every area."""
        counted = self.observed.copy()
        counted[~counted.any(axis=1), :-1] = True
        index_t = counted * self.expected_t(spawners_t)
        total_t = index_t.sum(axis=1)
        return total_t, np.sqrt(((index_t * self._sd(p)) ** 2).sum(axis=1)) / total_t

    def _catchability(self, spawners_t: Floats) -> Floats:
        """(2, P + 1)"""
        pairs = zip(self.columns, with_mixed_stock(spawners_t).T, strict=True)
        log_q = [one.log_q(biomass_t) for surveys, biomass_t in pairs for one in surveys]
        return np.reshape(np.exp(np.stack(log_q)), (-1, len(SURVEYS))).T

    def _sd(self, p: Named) -> Floats:
        """(T, P + 1)"""
        by_survey = np.exp(p["log_index_sd"]).reshape(-1, len(SURVEYS)).T
        return by_survey[self.survey] / self.weight[:, None]


class AgeSeries:
    """Logistic-normal, with residuals that are AR(1) across ages and a conditional variance."""

    def __init__(self, data: StockData, seen: Observations, settings: SiscaSettings) -> None:
        self.gears, self.prior, self.recorded = data.gears, settings.age_sd_prior, seen.age_counts
        self.areas = (*seen.names, "") if len(seen.names) > 1 else ("",)
        self.kept = data.ages - 1  # the data's ages among the model's
        self.counts = np.zeros((*seen.age_counts.shape[:-1], data.ages[-1]))
        self.counts[..., self.kept] = seen.age_counts * (data.ages > 1)
        shares, fish = proportions(self.counts), self.counts.sum(axis=3)
        # Counts made from proportions can fall short of their total by rounding.
        usable = fish >= settings.min_fish_aged * (1 - 1e-9)
        self.series: dict[tuple[int, int], LogisticSamples] = {}
        self.weight = np.zeros(fish.shape)  # a sample's size over the mean size in its series
        for column, g in np.ndindex(fish.shape[1:]):
            own = np.s_[:, column, g]
            samples = LogisticSamples(shares[own], settings.min_age_proportion, usable[own])
            if samples.freedom:
                size = fish[own][samples.years]
                self.series[column, g] = samples
                self.weight[samples.years, column, g] = size / size.mean()
        self.fitted = self.weight > 0
        self.aged_years = int(self.fitted.any(axis=(1, 2)).sum())

    def terms(self, p: Named, vulnerable: Floats) -> dict[str, Any]:
        terms: dict[str, Any] = {f"ages_{gear}": 0.0 for gear in self.gears}
        variance = self._variance(p, vulnerable)
        for (column, g), samples in self.series.items():
            spread = (samples.freedom + self.prior.observations) * np.log(variance[column, g])
            spread += samples.log_determinant(p["age_correlation"][g])
            terms[f"ages_{self.gears[g]}"] += 0.5 * spread
        return terms

    def for_the_stock(self, p: Named, vulnerable: Floats) -> tuple[Floats, Floats, Floats]:
        """Observed and expected proportions (T, G, A), and effective sample sizes (T, G)."""
        counts = self.counts * self.fitted[..., None]
        mixing = counts.sum(axis=3)
        mixing[:, -1] += ~mixing.any(axis=1)
        mixing /= mixing.sum(axis=1, keepdims=True)
        expected = (proportions(with_mixed_stock(vulnerable)) * mixing[..., None]).sum(axis=1)
        variance = (mixing**2 * self._sample_variance(p, vulnerable)).sum(axis=1)
        # As in the other logistic model, a log-ratio variance v is that of A / v fish.
        size = self.fitted.any(axis=1) * self.kept.size / variance
        return proportions(counts.sum(axis=1))[..., self.kept], expected[..., self.kept], size

    def each(self, p: Named, vulnerable: Floats) -> Iterator[FittedAges]:
        size = self.fitted / self._sample_variance(p, vulnerable)
        ages, expected = np.arange(self.counts.shape[-1]) + 1, with_mixed_stock(vulnerable)
        for (column, g), samples in self.series.items():
            seen, met, own_size = (part[:, column, g] for part in (self.counts, expected, size))
            correlation, area = p["age_correlation"][g], self.areas[column]
            yield FittedAges(g, ages, seen, met, own_size, samples.common, correlation, area=area)

    def simulate(self, p: Named, vulnerable: Floats, rng: np.random.Generator) -> Floats:
        """Counts (T, P + 1, G, A) over the data's ages. Samples that are not fitted are kept."""
        errors, correlation = rng.standard_normal([*self.counts.shape]), p["age_correlation"]
        for a in range(1, errors.shape[-1]):
            errors[..., a] *= np.sqrt(1 - correlation**2)
            errors[..., a] += correlation * errors[..., a - 1]
        errors *= np.sqrt(self._sample_variance(p, vulnerable))[..., None]
        shares = proportions(with_mixed_stock(vulnerable) * np.exp(errors))
        counts = (shares * self.counts.sum(axis=3, keepdims=True))[..., self.kept]
        return np.where(self.fitted[..., None], counts, self.recorded)

    def _variance(self, p: Named, vulnerable: Floats) -> Floats:
        """(P + 1, G) for a sample of the mean size; 1 where there is no series."""
        expected, prior = with_mixed_stock(vulnerable), self.prior
        variance = np.ones(self.weight.shape[1:], like=vulnerable)
        for (column, g), samples in self.series.items():
            squares = samples.squares(expected[:, column, g], p["age_correlation"][g])
            total = self.weight[samples.years, column, g] @ squares
            total += prior.observations * prior.sd**2
            variance[column, g] = total / (samples.freedom + prior.observations)
        return variance

    def _sample_variance(self, p: Named, vulnerable: Floats) -> Floats:
        return self._variance(p, vulnerable) / np.where(self.fitted, self.weight, 1)
