"""The equations of the iSCAM-compatible model. Its objective is iSCAM's, constants included."""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any, ClassVar

import numpy as np

from clupea.arrays import Floats
from clupea.models.layout import Block, Named
from clupea.models.pieces.age_samples import LogisticSamples
from clupea.models.pieces.cohorts import (
    follow_cohorts,
    logistic,
    mortality_until_seen,
    spawners_per_recruit,
)
from clupea.models.pieces.densities import normal
from clupea.models.pieces.surveys import catchability, surveys_of
from clupea.models.reconstruction import Predictions
from clupea.models.requirements import maturity_of, require_enough_data
from clupea.models.resampling import proportions
from clupea.models.sca.parameters import LOG_LEVEL_BOUNDS, sca_parameters, shears
from clupea.models.sca.settings import Am1Settings, Am2Settings, ScaSettings
from clupea.models.sca.spline import spline_basis
from clupea.models.season import Season
from clupea.models.single_area import History, SingleArea, beverton_holt, recruitment_misfit
from clupea.stock.data import DIVE, SURVEYS, StockData

RECENT_WEIGHT_YEARS = 5
# iSCAM adds the log of its three flat densities where it should subtract it.
FLAT_PRIOR_CONSTANT = -3 * math.log(LOG_LEVEL_BOUNDS[1] - LOG_LEVEL_BOUNDS[0])
MEAN_LOG_F, MEAN_LOG_F_SD = math.log(0.2), 2.0
DEVIATION_SD, MEAN_DEVIATION_WEIGHT = 2.0, 1e5


class Sca(SingleArea):
    settings: ScaSettings
    m_share_before_run = 0.9  # the model has no periods, so its forecast takes HCAMv2's
    profiled: ClassVar[Mapping[str, tuple[float, float]]] = {
        "log_r0": (0.6, 0.6),
        "steepness": (0.35, 0.2),
        "log_m": (0.8, 0.8),
    }

    def __init__(self, data: StockData, settings: ScaSettings) -> None:
        super().__init__(data, settings)
        require_enough_data(data)
        self.ages, self.weight_g = data.ages, data.weight_g
        self.maturity, self.caveat_codes = maturity_of(data, settings, "maturity")
        # iSCAM's weight table has one more row, for the forecast year, and B0 averages them all.
        weights_g = np.vstack([data.weight_g, data.weight_g[-RECENT_WEIGHT_YEARS:].mean(axis=0)])
        self.mean_mature_weight_g = self.maturity * weights_g.mean(axis=0)
        self.basis = spline_basis(data.years.size, settings.m_nodes)
        self.surveys = surveys_of(data.index_t, data.index_survey)
        weight = data.index_weight
        if weight is None:
            weight = np.where(data.index_survey == DIVE, settings.dive_weight, 1.0)
        self.index_weight = weight / weight[data.surveyed].mean()
        shares = proportions(data.age_counts.swapaxes(0, 1))
        # Rounding decides a share of exactly 0.02, such as 7 fish in 350. Normalising a second
        # time, summing in order of age, decides it as iSCAM's fits show that it does.
        shares /= np.maximum(np.cumsum(shares, axis=-1)[..., -1:], 0.5)
        self.samples = [LogisticSamples(one, settings.min_age_proportion) for one in shares]
        self.season = Season(
            ages=data.ages,
            weight_g=data.weight_g,
            availability=np.ones(data.ages.size),
            spawner_share=self.maturity,
            mortality_shares=np.ones(1),
            gear_period=np.zeros(len(data.gears), dtype=np.int64),
            spawning_period=0,
        )

    def parameters(self) -> list[Block]:
        samples = [one.years.size for one in self.samples]
        return sca_parameters(self.data, self.settings, self.mean_mature_weight_g, samples)

    def natural_mortality(self, p: Named) -> Floats:
        """(T,)"""
        mortality: Floats = np.exp(np.cumsum(np.hstack([p["log_m"], p["m_node"] @ self.basis])))
        return mortality

    def selectivity(self, p: Named) -> Floats:
        """(T, G, A)"""
        a50, spread = np.exp(p["log_a50"])[:, None], np.exp(p["log_spread"])[:, None]
        return np.broadcast_to(logistic(self.ages, a50, spread), self.data.age_counts.shape)

    def history(self, p: Named) -> History:
        """Every gear fishes all year, and the survivors spawn."""
        mortality, selected = self.natural_mortality(p), self.selectivity(p)
        fishing = np.zeros(self.data.catch_t.shape, like=p["log_f"])
        fishing.T[self.data.catch_t.T > 0] = np.exp(p["log_f"])
        total = mortality[:, None] + (fishing[..., None] * selected).sum(axis=1)
        survival = np.exp(-total)

        first = np.exp(p["log_first_numbers"] + p["first_deviation"])
        log_cohorts = p["log_mean_cohort"] + p["cohort_deviation"]
        recruits = np.exp(log_cohorts + mortality_until_seen(mortality))
        numbers = follow_cohorts(first, recruits, survival)
        survivors = numbers[:-1] * survival
        vulnerable = ((numbers[:-1] - survivors) / total)[:, None] * selected
        mature = np.broadcast_to(self.maturity, survivors.shape)
        spawners_t = (survivors * (mature * self.weight_g)).sum(axis=1)

        per_recruit_g = spawners_per_recruit(mortality.mean(), self.mean_mature_weight_g)
        curve = beverton_holt(p["log_r0"], per_recruit_g, p["steepness"], _recruitment_sd(p))
        expected = curve.recruits(spawners_t[: -self.ages[0]])
        return History(
            numbers, mortality, fishing, selected, mature, vulnerable, spawners_t, expected, curve
        )

    def terms(self, p: Named) -> dict[str, Any]:
        history, settings, catch_t = self.history(p), self.settings, self.data.catch_t
        spawners_t, index_sd = history.spawners_t, self._index_sd(p)
        vulnerable_t = self._vulnerable_t(history).T[catch_t.T > 0]
        log_catch = np.log(catch_t.T[catch_t.T > 0])
        recruits = history.numbers[self.ages[0] : -1, 0]
        q_priors = (settings.surface_log_q_prior, settings.dive_log_q_prior)
        by_gear = zip(self.data.gears, self.samples, self._age_variances(history), strict=True)
        return {
            **{
                f"index_{name}": survey.misfit(spawners_t, index_sd)
                for name, survey in zip(SURVEYS, self.surveys, strict=True)
            },
            "catch": normal(log_catch, p["log_f"] + np.log(vulnerable_t), settings.catch_sd),
            "stock_recruit": recruitment_misfit(
                recruits, history.expected_recruits, _recruitment_sd(p)
            ),
            "priors": FLAT_PRIOR_CONSTANT,
            "q_prior": sum(
                normal(survey.log_q(spawners_t), prior.mean, prior.sd)
                for survey, prior in zip(self.surveys, q_priors, strict=True)
                if prior and survey.years.size
            ),
            "penalties": self._penalties(p, history.mortality),
            **{
                f"ages_{gear}": settings.age_weight * samples.freedom * np.log(variance)
                for gear, samples, variance in by_gear
            },
        }

    def expect(self, p: Named) -> Predictions:
        history, data = self.history(p), self.data
        by_survey = catchability(self.surveys, history.spawners_t)
        # A log-ratio variance v is that of a multinomial sample of A / v fish in equal classes.
        size = data.ages.size / self._age_variances(history)
        return Predictions(
            observed_index=data.index_t,
            index=by_survey[data.index_survey] * history.spawners_t,
            index_sd=self._index_sd(p),
            observed_ages=proportions(data.age_counts),
            ages=proportions(history.vulnerable),
            age_sample_size=data.age_counts.any(axis=2) * size,
        )

    def simulate(self, values: Floats, rng: np.random.Generator) -> StockData:
        """With logistic-normal ages and log-normal catches, as the likelihood has them."""
        history = self.history(self.layout.named(values))
        vulnerable, age_sd = history.vulnerable, np.sqrt(self._age_variances(history))[:, None]
        ages = proportions(vulnerable * np.exp(age_sd * rng.standard_normal(vulnerable.shape)))
        catch_t = history.fishing * self._vulnerable_t(history)
        return replace(
            super().simulate(values, rng),
            age_counts=ages * self.data.age_counts.sum(axis=2, keepdims=True),
            catch_t=catch_t * np.exp(self.settings.catch_sd * rng.standard_normal(catch_t.shape)),
        )

    def _penalties(self, p: Named, mortality: Floats) -> Any:
        nodes = p["m_node"]
        total = normal(np.diff(nodes @ self.basis), 0, self.settings.m_step_sd)
        total += 0.5 * nodes @ nodes
        _, first_rest, _, cohort_rest = shears(mortality, self.ages.size)
        for deviations in (p["first_deviation"] - first_rest, p["cohort_deviation"] + cohort_rest):
            total += normal(deviations, 0, DEVIATION_SD)
            total += MEAN_DEVIATION_WEIGHT * deviations.mean() ** 2
        if p["log_f"].size:
            total += normal(p["log_f"].mean(), MEAN_LOG_F, MEAN_LOG_F_SD)
        return total

    def _index_sd(self, p: Named) -> Floats:
        sd: Floats = np.sqrt(p["rho"] / p["precision"]) / self.index_weight
        return sd

    def _vulnerable_t(self, history: History) -> Floats:
        vulnerable_t: Floats = (history.vulnerable * self.weight_g[:, None]).sum(axis=2)
        return vulnerable_t

    def _age_variances(self, history: History) -> Floats:
        """(G,) of the log residuals; 1 for a gear with no samples."""
        pairs = zip(self.samples, history.vulnerable.swapaxes(0, 1), strict=True)
        return np.stack(
            [s.squares(fish).sum() / s.freedom if s.freedom else 1 for s, fish in pairs]
        )


def _recruitment_sd(p: Named) -> Any:
    return np.sqrt((1 - p["rho"]) / p["precision"])


class ScaAm1(Sca):
    Settings = Am1Settings


class ScaAm2(Sca):
    Settings = Am2Settings
