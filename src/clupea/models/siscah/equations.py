"""The equations of SISCAH (Johnson et al. 2024; DFO 2024), as docs/siscah.md sets them out.

DFO's parameters are standardised deviations. Here they are the states that the data fix: the first
year's numbers, each cohort's size and each year's log M. The change has a constant Jacobian, so the
mode and the posterior are DFO's; but m1 and B0 no longer move the history, and so they mix.
"""

import copy
import math
from abc import abstractmethod
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, ClassVar, Self

import numpy as np

from clupea.arrays import Floats
from clupea.autodiff.functions import infeasible_unless
from clupea.autodiff.tape import GradientGiven
from clupea.errors import CannotFitError
from clupea.models.forecast import RECRUITMENT_AGE, forecast_run
from clupea.models.interface import Model
from clupea.models.layout import Block, Named
from clupea.models.pieces.age_samples import FittedAges
from clupea.models.pieces.cohorts import logistic, mortality_until_seen, survivorship
from clupea.models.pieces.densities import normal
from clupea.models.pieces.instants import PRODUCT_PER_SPAWNER, instant_season
from clupea.models.reconstruction import (
    AtAge,
    BevertonHolt,
    DensityDependence,
    Population,
    Predictions,
    Reconstruction,
)
from clupea.models.requirements import MIN_AGE_SAMPLES, maturity_of, require_enough_data
from clupea.models.resampling import proportions
from clupea.models.season import Ponding, Season
from clupea.models.siscah.dynamics import History, run_years, untaken_share
from clupea.models.siscah.observed import age_misfit, observe, scattered
from clupea.models.siscah.settings import SiscahSettings
from clupea.stock.data import GILLNET, SURVEYS, StockData

ASSUMED_COHORTS = 3  # the last two years' and next year's are the mean recruitment
DEVIATION_SCALE, LARGEST_DEVIATION = 10, 9
FIRST_A50 = {"other": 2.85, "roe_seine": 3.22, GILLNET: 5.1}
LOG_A50_BOUNDS = (math.log(0.5), math.log(15))
POND_SPAWNING = (0.25, 0.45)
INDEX_SD_PRIOR, HARVEST_PENALTY = 0.27, 10
UNTIL_SEEN = (0.0, 1.0, 0.5)  # of the M of the years in which a cohort is aged 1, 2 and 3
LOG_T_PER_KT = math.log(1000)


@dataclass(frozen=True)
class State:
    history: History
    unfished_m: Any
    unfished_numbers: Floats  # (A,)
    curve: BevertonHolt
    recruits: Floats  # (T,)
    deviations: Floats  # (T - 3,) of the years 2 to T - 2
    dependence: DensityDependence | None


class Siscah(Model):
    """All but the law of M."""

    settings: SiscahSettings
    season: Season
    profiled: ClassVar[Mapping[str, tuple[float, float]]] = {"log_b0": (0.6, 0.6)}

    def __init__(self, data: StockData, settings: SiscahSettings) -> None:
        super().__init__(data, settings)
        require_enough_data(data)
        product = PRODUCT_PER_SPAWNER * float(np.mean(POND_SPAWNING))
        self.season = replace(
            instant_season(data, settings),
            assumed_cohorts=ASSUMED_COHORTS,
            ponding=Ponding(product, settings.ponding_mortality, beside_m=True),
        )
        ages = self.season.ages
        youngest = [max(data.ages[0], 3 if gear == GILLNET else 2) for gear in data.gears]
        self.caught = np.where(ages >= np.array(youngest)[:, None], 1.0, 0.0)
        self.seen, self.shares = observe(data, self.caught, settings)
        self.aged: list[int] = np.flatnonzero(self.seen.fish.any(axis=0)).tolist()
        if not self.aged:
            raise CannotFitError(
                "too_little_data",
                f"too little data to fit: no gear has {MIN_AGE_SAMPLES} age samples of "
                f"{settings.min_fish_aged:g} fish or more",
            )
        self.mean_weight_g = self.season.weight_g.mean(axis=0)
        self._tapes: dict[bytes, GradientGiven] = {}
        self.fished, self.ponded = data.catch_t > 0, data.spawn_on_kelp_kg > 0
        shares = set(data.surface_share[data.surveyed].tolist())
        self.caveat_codes = maturity_of(data, settings, "maturity")[1]
        self.caveat_codes += ("index_not_blended",) if shares == {0, 1} else ()

    @abstractmethod
    def mortality_parameters(self) -> list[Block]: ...

    @abstractmethod
    def unfished_m(self, p: Named) -> Any:
        """M0, which age 1 has in every year."""

    @abstractmethod
    def mortality(
        self, p: Named, unfished_numbers: Floats
    ) -> tuple[Floats, DensityDependence | None]:
        """M (T,) of ages 2 and up, and its law if it has one."""

    @abstractmethod
    def mortality_terms(self, p: Named, state: State) -> dict[str, Any]: ...

    def parameters(self) -> list[Block]:
        data, ages, m = self.data, self.season.ages, self.settings.m_prior.median
        catch_t = data.catch_t.sum(axis=1)
        typical_t = np.nanmean(data.index_t) + catch_t.max() + catch_t.mean()
        log_recruits = math.log(typical_t / self._spawners_per_recruit_g(m))
        unaged = [g not in self.aged for g in range(len(data.gears))]
        log_a50 = np.log([FIRST_A50[gear] for gear in data.gears])
        q_prior = self.settings.surface_q_prior
        return [
            Block("log_b0", math.log(typical_t)),
            Block("log_mean_recruitment", log_recruits),
            *self.mortality_parameters(),
            Block("log_first_numbers", log_recruits + np.log(survivorship(m, ages.size)), [*ages]),
            Block("log_cohort", log_recruits - m * (1 + sum(UNTIL_SEEN)), [*data.years[1:-2]]),
            # Far below age 2 every a50 selects alike, so an unbounded posterior is improper.
            Block("log_a50", log_a50, data.gears, bounds=LOG_A50_BOUNDS, fixed=unaged),
            Block("age_correlation_logit", 0.0, data.gears, fixed=unaged),
            Block("log_index_sd", math.log(0.5), SURVEYS),
            Block(
                "log_q_surface",
                math.log(q_prior.median),
                prior=partial(normal, mean=math.log(q_prior.median), sd=q_prior.log_sd),
            ),
            Block("pond_spawning_logit", 0.0, [*data.years[self.ponded]], prior=_uniform_share),
        ]

    def state(self, p: Named) -> State:
        settings, ages, unfished_m = self.settings, self.season.ages, self.unfished_m(p)
        unfished_t, sd = np.exp(p["log_b0"]), settings.recruitment_sd
        r0 = unfished_t / self._spawners_per_recruit_g(unfished_m)
        curve = BevertonHolt(*np.stack([unfished_t, r0, settings.steepness, sd])[:, None])
        unfished_numbers = r0 * survivorship(unfished_m, ages.size)
        mortality, dependence = self.mortality(p, unfished_numbers)
        # DFO's parameter x is a fifth of `unbounded`.
        lost = unfished_m + mortality_until_seen(mortality, UNTIL_SEEN)[1:-2]
        unbounded = (p["log_cohort"] + lost - p["log_mean_recruitment"]) / sd
        deviations = DEVIATION_SCALE * np.tanh(unbounded / DEVIATION_SCALE)
        first = np.exp(p["log_first_numbers"])
        later = np.exp(p["log_mean_recruitment"] + sd * np.hstack([deviations, np.zeros(2)]))
        recruits = np.hstack([first[:1], later])
        steps = np.array([getattr(settings.selectivity_steps, gear) for gear in self.data.gears])
        selected = logistic(ages, np.exp(p["log_a50"])[:, None], steps[:, None] / math.log(19))
        pond_spawning = np.zeros(recruits.size, like=recruits)
        along = logistic(p["pond_spawning_logit"], 0, 1)
        pond_spawning[self.ponded] = POND_SPAWNING[0] + np.ptp(POND_SPAWNING) * along
        history = run_years(
            self.data,
            self.season,
            self.seen.catch_t,
            self.fished,
            first[1:],
            recruits * np.exp(-unfished_m),
            mortality,
            selected / selected[:, -1:] * self.caught,
            pond_spawning,
        )
        history.numbers[:-1, 0] = recruits
        return State(history, unfished_m, unfished_numbers, curve, recruits, deviations, dependence)

    def terms(self, p: Named) -> dict[str, Any]:
        state, settings, data = self.state(p), self.settings, self.data
        history, deviations, sd = state.history, state.deviations, settings.recruitment_sd
        index_t, index_sd = (part[data.surveyed] for part in self._index(p, history))
        residuals = np.log(state.recruits[1:] / state.curve.recruits(history.spawners_t[:-1]))
        ages = zip(self.aged, self._ages(p, history)[0], strict=True)
        log_scale = p["log_b0"] - LOG_T_PER_KT + p["log_mean_recruitment"]
        return {
            "index": normal(self.seen.log_index[data.surveyed], np.log(index_t), index_sd),
            **{f"ages_{data.gears[g]}": misfit for g, misfit in ages},
            "recruitment": settings.mean_recruitment_prior * normal(deviations, 0, 1),
            "stock_recruit": normal(residuals, 0, sd),
            "mean_residual": settings.mean_residual_weight * (residuals[:-2].mean() / sd) ** 2,
            "tilt": settings.recruitment_tilt * np.log(1 + deviations / DEVIATION_SCALE).sum()
            + infeasible_unless(deviations**2 < LARGEST_DEVIATION**2),
            "first_numbers": normal(
                (p["log_first_numbers"] - np.log(state.unfished_numbers)) / sd, 0, 1
            ),
            **self.mortality_terms(p, state),
            "catch_shortfall": HARVEST_PENALTY * np.sum(history.overdrawn**2),
            "priors": np.sum(p["log_index_sd"] + INDEX_SD_PRIOR * np.exp(-2 * p["log_index_sd"]))
            + np.sum(p["age_correlation_logit"] ** 2)
            + settings.scale_prior * log_scale,
        }

    def estimate(self, p: Named) -> Reconstruction:
        state, season = self.state(p), self.season
        history, share = state.history, self.data.surface_share[self.data.surveyed]
        numbers, spawners_t = history.numbers[:, None], history.spawners_t
        survival = np.exp(-self.settings.timing.spawning * history.mortality[-1])
        run_weight_g = season.weight_g[-1:] * season.spawner_share * survival
        q_surface = np.exp(p["log_q_surface"]) if share.any() else np.nan
        q_dive = 1.0 if share.min() < 1 else np.nan
        expected = np.hstack([np.nan, state.curve.recruits(spawners_t[:-1])])
        return Reconstruction(
            spawning_biomass_t=spawners_t,
            age3_strength=numbers[:-1, 0, RECRUITMENT_AGE - 1],
            catchability=np.stack([q_surface, q_dive]),
            forecast=forecast_run(season.ages, numbers, run_weight_g, self.data.ages[0]),
            population=Population(
                recruits=state.recruits[:, None],
                expected_recruits=expected[:, None],
                first_numbers=numbers[0],
                next_numbers=numbers[-1],
                area_biomass_t=spawners_t[:, None],
                natural_mortality=history.mortality[:, None],
                fishing_mortality=-np.log1p(-history.rate[:, None]),
                selectivity=history.selected[None],
                youngest_mortality=state.unfished_m[None],
                density_dependence=state.dependence,
                untaken_share=untaken_share(history.overdrawn[:, :-1]),
            ),
            stock_recruit=state.curve,
        )

    def at_age(self, values: Floats) -> AtAge:
        history, season = self.state(self.layout.named(values)).history, self.season
        selected = np.tile(history.selected, (self.data.years.size, 1, 1, 1))
        return AtAge(season.ages, history.numbers[:-1, None], selected, season.spawner_share)

    def expect(self, p: Named) -> Predictions:
        history, kept = self.state(p).history, self.data.ages - 1
        size = np.zeros(history.rate.shape, like=history.rate)
        # As in the other logistic models, a log-ratio variance v is that of A / v fish.
        size[:, self.aged] = self.seen.fish[:, self.aged] * kept.size / self._ages(p, history)[1]
        observed = self.shares[..., kept]
        expected = proportions(history.met)[..., kept]
        return Predictions(self.data.index_t, *self._index(p, history), observed, expected, size)

    def fitted_ages(self, p: Named) -> Iterator[FittedAges]:
        history, seen = self.state(p).history, self.seen
        correlation = np.tanh(p["age_correlation_logit"] / 2)
        for g, variance in zip(self.aged, self._ages(p, history)[1], strict=True):
            fit = self.shares[:, g], history.met[:, g], seen.fish[:, g] / variance
            common = seen.bins[:, g] > 0
            yield FittedAges(
                g, self.season.ages, *fit, common, correlation[g], correlated_by_age=True
            )

    def simulate(self, values: Floats, rng: np.random.Generator) -> StockData:
        """With the errors that the likelihood has. Samples that are not fitted are kept."""
        p, counts = self.layout.named(values), self.data.age_counts.copy()
        history, correlation = self.state(p).history, np.tanh(p["age_correlation_logit"] / 2)
        for g, variance in zip(self.aged, self._ages(p, history)[1], strict=True):
            years = self.seen.fish[:, g] > 0
            fish = self.seen.fish[years, g, None]
            shares = scattered(history.met[years, g], np.sqrt(variance / fish), correlation[g], rng)
            counts[years, g] = counts[years, g].sum(axis=1)[:, None] * shares[:, self.data.ages - 1]
        return replace(super().simulate(values, rng), age_counts=counts)

    def continued(self, data: StockData) -> Self:
        """Continuations of one length and shape share a tape, whose inputs are the later data."""
        model, first = self.refitted_to(data), self.data.years.size

        def objective(point: Floats, later: Floats) -> dict[str, Any]:
            traced = copy.copy(model)
            traced.seen = model.seen.with_later(first, later)
            traced.fished = model.fished | (data.years > self.data.last_year)[:, None]
            return traced._with_priors(model.layout.values(point))

        if model.ponded[first:].any() or model.aged != self.aged:
            return model
        built_in = (data.surveyed, data.surface_share, model.season.weight_g)
        shape, later = b"".join(part.tobytes() for part in built_in), model.seen.since(first)
        if shape not in self._tapes:
            self._tapes[shape] = GradientGiven(objective, model.layout.size, later.size)
        model._densities[False] = self._tapes[shape].given(later)
        return model

    def _ages(self, p: Named, history: History) -> tuple[Floats, Floats]:
        correlation = np.tanh(p["age_correlation_logit"] / 2)
        return age_misfit(self.seen, self.aged, history.met, correlation)

    def _index(self, p: Named, history: History) -> tuple[Floats, Floats]:
        """The blended index (T,) and the SD of its log."""
        share, (surface, dive) = self.data.surface_share, np.exp(2 * p["log_index_sd"])
        q = share * np.exp(p["log_q_surface"]) + (1 - share)
        return q * history.spawners_t, np.sqrt(share * surface + (1 - share) * dive)

    def _spawners_per_recruit_g(self, mortality: Any) -> Any:
        mature_g = self.mean_weight_g * self.season.spawner_share
        at_start_g = survivorship(mortality, mature_g.size) @ mature_g
        return at_start_g * np.exp(-self.settings.timing.spawning * mortality)


def _uniform_share(logit: Floats) -> Any:
    """The data say almost nothing of a year's share, so with no prior it has no mode."""
    return np.sum(2 * np.log1p(np.exp(logit)) - logit)
