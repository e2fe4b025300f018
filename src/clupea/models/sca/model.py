"""The equations of the iSCAM-compatible model. Its objective is iSCAM's, constants included."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from clupea.arrays import Floats
from clupea.models.layout import Block, Named
from clupea.models.pieces import cohorts
from clupea.models.pieces.age_samples import FittedAges, LogisticSamples
from clupea.models.pieces.densities import beta, gamma, normal
from clupea.models.pieces.surveys import surveys_of
from clupea.models.reconstruction import Predictions
from clupea.models.requirements import maturity_of, require_enough_data
from clupea.models.resampling import proportions
from clupea.models.sca.coordinates import straightened
from clupea.models.sca.settings import Am1Settings, Am2Settings, ScaSettings
from clupea.models.season import Season
from clupea.models.single_area import History, SingleArea, beverton_holt, recruitment_misfit
from clupea.stock.data import DIVE, GILLNET, StockData

RECENT_WEIGHT_YEARS = 5
STEEPNESS_BOUNDS, RHO_BOUNDS, PRECISION_BOUNDS = (0.2, 1.0), (0.001, 0.999), (0.01, 5.0)
LOG_LEVEL_BOUNDS, LARGEST_F = (-5.0, 15.0), math.exp(3)
START_M, START_SEINE_A50, START_GILLNET_A50, START_SPREAD = 0.45, 3.0, 5.0, 0.5
# With fewer samples than this, nothing keeps a gear's curve finite.
MIN_SAMPLES_FOR_SELECTIVITY = 2
# iSCAM adds the log of its three flat densities where it should subtract it.
FLAT_PRIOR_CONSTANT = -3 * math.log(LOG_LEVEL_BOUNDS[1] - LOG_LEVEL_BOUNDS[0])
MEAN_LOG_F, MEAN_LOG_F_SD = math.log(0.2), 2.0
DEVIATION_SD, MEAN_DEVIATION_WEIGHT = 2.0, 1e5


class Sca(SingleArea):
    settings: ScaSettings
    m_share_before_run = 0.9  # the model has no periods, so its forecast takes HCAMv2's
    profiled = {"log_r0": (0.6, 0.6), "steepness": (0.35, 0.2), "log_m": (0.8, 0.8)}

    def __init__(self, data: StockData, settings: ScaSettings) -> None:
        super().__init__(data, settings)
        q_priors = (settings.surface_log_q_prior, settings.dive_log_q_prior)
        require_enough_data(data, not any(q_priors[s] for s in data.index_survey[data.surveyed]))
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
        self.observed_ages = proportions(data.age_counts)
        # Rounding decides a share of exactly 0.02, such as 7 fish in 350. Normalising a second
        # time, summing in order of age, decides it as iSCAM's fits show that it does.
        totals = np.cumsum(self.observed_ages, axis=-1)[..., -1:]
        shares = (self.observed_ages / np.maximum(totals, 0.5)).swapaxes(0, 1)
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
        """Starts from a steady stock the size of the mean index plus the mean catch."""
        data, settings = self.data, self.settings
        typical_t = np.nanmean(data.index_t) + data.catch_t.sum(axis=1).mean()
        alive = np.exp(-START_M * np.arange(1, data.ages.size + 1))
        log_recruits = math.log(typical_t / (alive @ self.mean_mature_weight_g))
        first, cohort = self.shears(np.full(data.years.size, START_M))
        gear, year = np.nonzero(data.catch_t.T)
        catches = [f"{data.gears[g]} {data.years[t]}" for g, t in zip(gear, year, strict=True)]
        log_f = np.minimum(np.log(data.catch_t[year, gear] / typical_t), 0)
        unsampled = [one.years.size < MIN_SAMPLES_FOR_SELECTIVITY for one in self.samples]
        a50 = [START_GILLNET_A50 if gear == GILLNET else START_SEINE_A50 for gear in data.gears]
        steep = partial(beta, **dict(settings.steepness_prior), bounds=STEEPNESS_BOUNDS)
        rho = partial(beta, **dict(settings.rho_prior), bounds=RHO_BOUNDS)
        precision = partial(gamma, **dict(settings.precision_prior))
        held, is_held = settings.fixed_steepness, settings.fixed_steepness is not None
        return [
            Block("log_r0", log_recruits, bounds=LOG_LEVEL_BOUNDS),
            Block("steepness", held or 0.75, prior=steep, bounds=STEEPNESS_BOUNDS, fixed=is_held),
            Block("log_m", math.log(START_M), prior=settings.log_m_prior),
            Block("log_mean_cohort", log_recruits - cohort.mean()),
            Block("log_first_numbers", log_recruits + first.mean()),
            Block("rho", 0.3, prior=rho, bounds=RHO_BOUNDS),
            Block("precision", 0.9, prior=precision, bounds=PRECISION_BOUNDS),
            Block("log_a50", np.log(a50), data.gears, fixed=unsampled),
            Block("log_spread", math.log(START_SPREAD), data.gears, fixed=unsampled),
            Block("m_node", 0.0, range(1, settings.m_nodes + 1), fixed=settings.constant_m),
            Block("first_deviation", first - first.mean(), [*data.ages[1:]]),
            Block("cohort_deviation", cohort.mean() - cohort, [*data.years]),
            Block("log_f", log_f, catches, largest_rate=LARGEST_F),
        ]

    def shears(self, mortality: Floats) -> tuple[Floats, Floats]:
        """First-year log survivorship (A - 1,), and each cohort's `mortality_until_seen` (T,).

        With iSCAM's levels and deviations, M trades off against these along curved ridges. Here the
        mean of each is moved into its level, and the rest into the deviations.
        """
        alive = cohorts.survivorship(mortality[0], self.ages.size)
        return np.log(alive[1:]), cohorts.mortality_until_seen(mortality)

    def natural_mortality(self, p: Named) -> Floats:
        """(T,)"""
        mortality: Floats = np.exp(np.cumsum(np.hstack([p["log_m"], p["m_node"] @ self.basis])))
        return mortality

    def selectivity(self, p: Named) -> Floats:
        """(T, G, A)"""
        a50, spread = np.exp(p["log_a50"])[:, None], np.exp(p["log_spread"])[:, None]
        return np.broadcast_to(cohorts.logistic(self.ages, a50, spread), self.data.age_counts.shape)

    def history(self, p: Named) -> History:
        """Every gear fishes all year, and the survivors spawn."""
        mortality, selected = self.natural_mortality(p), self.selectivity(p)
        fishing = np.zeros(self.data.catch_t.shape, like=p["log_f"])
        fishing.T[self.data.catch_t.T > 0] = np.exp(p["log_f"])
        total = mortality[:, None] + (fishing[..., None] * selected).sum(axis=1)
        survival = np.exp(-total)

        first = np.exp(p["log_first_numbers"] + p["first_deviation"])
        log_cohorts = p["log_mean_cohort"] + p["cohort_deviation"]
        recruits = np.exp(log_cohorts + cohorts.mortality_until_seen(mortality))
        numbers = cohorts.follow_cohorts(first, recruits, survival)
        survivors = numbers[:-1] * survival
        vulnerable = ((numbers[:-1] - survivors) / total)[:, None] * selected
        mature = np.broadcast_to(self.maturity, survivors.shape)
        spawners_t = (survivors * (mature * self.weight_g)).sum(axis=1)

        per_recruit_g = cohorts.spawners_per_recruit(mortality.mean(), self.mean_mature_weight_g)
        curve = beverton_holt(p["log_r0"], per_recruit_g, p["steepness"], _recruitment_sd(p))
        expected = curve.recruits(spawners_t[: -self.ages[0]])
        return History(
            numbers, mortality, fishing, selected, mature, vulnerable, spawners_t, expected, curve
        )

    def terms(self, p: Named) -> dict[str, Any]:
        history, settings, catch_t = self.history(p), self.settings, self.data.catch_t.T
        log_catch = p["log_f"] + np.log(self._vulnerable_t(history).T[catch_t > 0])
        recruits, expected = history.numbers[self.ages[0] : -1, 0], history.expected_recruits
        q_priors = (settings.surface_log_q_prior, settings.dive_log_q_prior)
        terms = self.index_terms(history, self._index_sd(p))
        by_gear = zip(self.data.gears, self.samples, self._age_variances(history), strict=True)
        for gear, samples, variance in by_gear:
            terms[f"ages_{gear}"] = settings.age_weight * samples.freedom * np.log(variance)
        return terms | {
            "catch": normal(np.log(catch_t[catch_t > 0]), log_catch, settings.catch_sd),
            "stock_recruit": recruitment_misfit(recruits, expected, _recruitment_sd(p)),
            "priors": FLAT_PRIOR_CONSTANT,
            "q_prior": sum(
                prior(survey.log_q(history.spawners_t))
                for survey, prior in zip(self.surveys, q_priors, strict=True)
                if prior and survey.years.size
            ),
            "penalties": self._penalties(p, history.mortality),
        }

    def expect(self, p: Named) -> Predictions:
        history = self.history(p)
        # A log-ratio variance v is that of a multinomial sample of A / v fish in equal classes.
        size = self.observed_ages.any(axis=2) * self.ages.size / self._age_variances(history)
        return self.predictions(history, self._index_sd(p), size)

    def fitted_ages(self, p: Named) -> Iterator[FittedAges]:
        variances = self._age_variances(self.history(p))
        for one, own, variance in zip(super().fitted_ages(p), self.samples, variances, strict=True):
            yield replace(one, size=own.fitted / variance, common=own.common)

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

    def straightened(self, centre: Floats, position: Floats) -> tuple[Floats, Any]:
        history = self.history(self.layout.named(self.layout.values(centre)))
        dived = (self.data.surveyed & (self.data.index_survey == DIVE))[:, None]
        surveyed_t = dived * history.numbers[:-1] * history.mature * self.weight_g
        caught_t = history.fishing[..., None] * history.vulnerable * self.weight_g[:, None]
        return straightened(self.layout, centre, position, surveyed_t, caught_t)

    def _penalties(self, p: Named, mortality: Floats) -> Any:
        nodes = p["m_node"]
        total = normal(np.diff(nodes @ self.basis), 0, self.settings.m_step_sd)
        total += 0.5 * nodes @ nodes
        first, cohort = (shear - shear.mean() for shear in self.shears(mortality))
        for deviations in (p["first_deviation"] - first, p["cohort_deviation"] + cohort):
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


def spline_basis(years: int, nodes: int) -> Floats:
    """(nodes, T - 1): the yearly changes in log M are the node values times this.

    It is cubic, on evenly spaced nodes. Mirroring a B-spline at each end makes it flat there.
    """
    places = np.append(np.arange(nodes), np.linspace(0, nodes - 1, years)[:-1])
    gap = np.abs(places - np.arange(-1, nodes + 1)[:, None])
    bells = np.maximum(2 - gap, 0) ** 3 - 4 * np.maximum(1 - gap, 0) ** 3
    mirrored = np.eye(nodes)[:, [1, *range(nodes), -2]] @ bells
    return np.linalg.solve(mirrored[:, :nodes], mirrored[:, nodes:])


def _recruitment_sd(p: Named) -> Any:
    return np.sqrt((1 - p["rho"]) / p["precision"])


class ScaAm1(Sca):
    Settings = Am1Settings


class ScaAm2(Sca):
    Settings = Am2Settings
