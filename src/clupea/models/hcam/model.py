"""The equations of HCAMv2. Table numbers are those of Cleary et al. 2010, appendix B."""

import math
from functools import partial
from typing import Any

import numpy as np

from clupea.arrays import Floats
from clupea.autodiff.functions import solve
from clupea.errors import CannotFitError
from clupea.models.hcam.settings import HcamSettings
from clupea.models.layout import Block, Named
from clupea.models.pieces import cohorts
from clupea.models.pieces.age_samples import multinomial, robust_normal
from clupea.models.pieces.densities import normal
from clupea.models.pieces.surveys import surveys_of
from clupea.models.reconstruction import Predictions
from clupea.models.requirements import maturity_of, require_enough_data, shares_by_gear
from clupea.models.resampling import proportions
from clupea.models.season import Season
from clupea.models.single_area import History, SingleArea, beverton_holt, recruitment_misfit
from clupea.stock.data import DIVE, GILLNET, StockData

# The original leaves these flat within unprinted bounds. Each is a mean and an SD.
LOG_R0_PRIOR = (math.log(500), 3.0)  # millions of fish
# Selectivity's midpoint and log spread: in years, and relative to the mean of all weights at age.
BY_AGE_PRIORS = ((3.0, 2.0), (math.log(0.7), 0.7))
BY_WEIGHT_PRIORS = ((1.0, 0.5), (math.log(0.1), 0.7))
LOG_STEEPNESS_BOUNDS, MEAN_M_BOUNDS = (math.log(0.2), math.log(0.99)), (0.0, 2.0)
MAX_F, MAX_INITIAL_F = 200.0, 20.0
_STARTING_F, _MOST_DOUBLINGS, _YEARS_IN_THE_FISHERY = 2.0, 30, 5


class Hcam(SingleArea):
    Settings = HcamSettings
    settings: HcamSettings
    profiled = {"log_r0": (0.6, 0.6), "log_steepness": (0.6, 0.35), "mean_m": (0.15, 0.15)}

    def __init__(self, data: StockData, settings: HcamSettings) -> None:
        super().__init__(data, settings)
        require_enough_data(data, free_scale=DIVE not in data.index_survey)
        self.ages, self.weight_g = data.ages, data.weight_g
        self.m_shares = shares_by_gear(data, settings.mortality_shares, "hcam")
        self.m_share_before_run = self.m_shares[0]
        self.availability, self.caveat_codes = maturity_of(data, settings, "availability")
        if not self.availability.all() and self.availability is not data.maturity:
            message = f"hcam.availability must be above 0 from age {data.ages[0]}"
            raise CannotFitError("settings", message)
        self.mature_weight_g = self.availability * self.weight_g[0]
        counts = data.age_counts * (self.availability > 0)  # only mature fish can be caught
        self.observed_ages, fish = proportions(counts), counts.sum(axis=2)
        self.sample_size = fish / (1 + settings.age_process_error * fish)
        self.surveys = surveys_of(data.index_t, data.index_survey, absolute=[DIVE])
        self.index_sd = np.array([settings.surface_sd, settings.dive_sd])[data.index_survey]
        self.season = Season(
            ages=data.ages,
            weight_g=data.weight_g,
            availability=self.availability,
            spawner_share=np.ones(data.ages.size),
            mortality_shares=self.m_shares,
            gear_period=np.arange(len(data.gears)),
            spawning_period=len(data.gears) - 1,
        )

    def parameters(self) -> list[Block]:
        """Log cohort sizes (see `mortality_until_seen`) stand in for recruitment deviations."""
        data, settings, log_cohorts = self.data, self.settings, _large_cohorts(self.data)

        def weak(mean: Any, sd: Any) -> Any:
            return partial(normal, mean=mean, sd=sd * settings.weak_prior_scale)

        by_gear = [BY_WEIGHT_PRIORS if gear == GILLNET else BY_AGE_PRIORS for gear in data.gears]
        midpoint, log_spread = np.transpose(by_gear, (1, 2, 0))
        first_cohort = data.years[0] - (data.ages.size - 1)
        held, initial_f = settings.fixed_steepness, settings.initial_f_prior
        return [
            Block("log_r0", log_cohorts.mean() + 1, prior=weak(*LOG_R0_PRIOR)),
            Block(
                "log_steepness",
                math.log(held or 0.67),
                prior=settings.steepness_prior.of_log,
                bounds=LOG_STEEPNESS_BOUNDS,
                fixed=held is not None,
            ),
            Block("mean_m", 0.45, prior=settings.mean_m_prior, bounds=MEAN_M_BOUNDS),
            Block(
                "log_initial_f",
                math.log(initial_f.median),
                prior=initial_f.of_log,
                largest_rate=MAX_INITIAL_F,
            ),
            Block("selectivity_midpoint", midpoint[0], data.gears, prior=weak(*midpoint)),
            Block("selectivity_log_spread", log_spread[0], data.gears, prior=weak(*log_spread)),
            Block("m_step", 0.0, [*data.years[1:]], fixed=settings.constant_m),
            Block("log_cohort", log_cohorts, range(first_cohort, data.last_year + 1)),
        ]

    def start(self) -> Floats:
        """Doubles every cohort until no catch needs a high F."""
        values = self.layout.start_values.copy()
        for _ in range(_MOST_DOUBLINGS):
            with np.errstate(all="ignore"):
                if self.history(self.layout.named(values)).fishing.max() < _STARTING_F:
                    break
            values[self.layout.slices["log_cohort"]] += math.log(2)
        return self.layout.point(values)

    def natural_mortality(self, p: Named) -> Floats:
        """(T,) a random walk in logs, with a given mean (T6.3 to T6.7)."""
        walk = np.exp(np.cumsum(np.hstack([0.0, p["m_step"]])))
        mortality: Floats = walk * (p["mean_m"] / walk.mean())
        return mortality

    def selectivity(self, p: Named) -> Floats:
        """(T, G, A) logistic in age, but for the gillnet in that year's weight."""
        midpoint, spread = p["selectivity_midpoint"], np.exp(p["selectivity_log_spread"])
        selected = np.ones(self.observed_ages.shape, like=midpoint)
        for g, gear in enumerate(self.data.gears):
            size = self.weight_g / self.weight_g.mean() if gear == GILLNET else self.ages
            selected[:, g] = cohorts.logistic(size, midpoint[g], spread[g])
            if gear == GILLNET and self.settings.gillnet_full_from_age is not None:
                selected[:, g, self.ages >= self.settings.gillnet_full_from_age] = 1
        return selected

    def history(self, p: Named) -> History:
        """Available fish pass through one period for each gear, and then spawn (table 7)."""
        mortality, selected = self.natural_mortality(p), self.selectivity(p)
        recruits, natural = self._recruits(p, mortality), mortality[:, None] * self.m_shares
        hidden_survival = (1 - self.availability) * np.exp(-mortality)[:, None]
        (years, gears), early = natural.shape, self.ages.size - 1

        numbers = np.zeros((years + 1, self.ages.size), like=recruits)
        present = np.zeros((years, gears + 1, self.ages.size), like=recruits)
        fishing = np.zeros((years, gears), like=recruits)
        numbers[0], early_spawners_t = self._run_in(p, recruits[:early], mortality[0])
        numbers[:-1, 0] = recruits[early:]
        for t in range(years):
            present[t, 0] = fish = self.availability * numbers[t]
            for g, catch_t in enumerate(self.data.catch_t[t]):
                total = natural[t, g]
                if catch_t > 0:
                    biomass_t = fish * self.weight_g[t]
                    fishing[t, g] = fishing_mortality(catch_t, total, selected[t, g], biomass_t)
                    total = total + selected[t, g] * fishing[t, g]
                present[t, g + 1] = fish = fish * np.exp(-total)
            numbers[t + 1, 1:] = cohorts.a_year_older(fish + numbers[t] * hidden_survival[t])[1:]
        total = natural[..., None] + selected * fishing[..., None]
        vulnerable = selected * (present[:, :-1] - present[:, 1:]) / total
        spawners_t = (present[:, -1] * self.weight_g).sum(axis=1)

        per_recruit_g = cohorts.spawners_per_recruit(mortality.mean(), self.mature_weight_g)
        steepness, sd = np.exp(p["log_steepness"]), self.settings.recruitment_sd
        curve = beverton_holt(p["log_r0"], per_recruit_g, steepness, sd)
        expected = curve.recruits(np.hstack([early_spawners_t, spawners_t])[: recruits.size])
        mature = np.broadcast_to(self.availability, self.weight_g.shape)
        return History(
            numbers, mortality, fishing, selected, mature, vulnerable, spawners_t, expected, curve
        )

    def terms(self, p: Named) -> dict[str, Any]:
        """Tables 8 and 9."""
        history, settings = self.history(p), self.settings
        recruits, expected = self._recruits(p, history.mortality), history.expected_recruits
        # F runs to infinity as a catch nears the whole available stock. The data do not always
        # object, and a sampler would then meet that edge with no warning from the gradient.
        high_f = np.maximum(history.fishing - settings.high_f_from, 0) / settings.high_f_sd
        age_misfit = robust_normal if settings.age_likelihood == "robust_normal" else multinomial
        terms = self.index_terms(history, self.index_sd)
        for g, gear in enumerate(self.data.gears):
            seen, met = self.observed_ages[:, g], history.vulnerable[:, g]
            terms[f"ages_{gear}"] = age_misfit(seen, met, self.sample_size[:, g])
        return terms | {
            "recruitment": recruitment_misfit(recruits, expected, settings.recruitment_sd),
            "m_steps": normal(p["m_step"], 0, settings.m_step_sd),
            "high_f_prior": 0.5 * np.sum(high_f**2),
        }

    def expect(self, p: Named) -> Predictions:
        return self.predictions(self.history(p), self.index_sd, self.sample_size)

    def _recruits(self, p: Named, mortality: Floats) -> Floats:
        """From the first year of the run-in."""
        with_run_in = np.hstack([np.repeat(mortality[:1], self.ages.size - 1), mortality])
        recruits: Floats = np.exp(p["log_cohort"] + cohorts.mortality_until_seen(with_run_in))
        return recruits

    def _run_in(self, p: Named, recruits: Floats, mortality: Any) -> tuple[Floats, Floats]:
        """The first recorded year's numbers, and the spawners before it (table 4).

        An unfished equilibrium is followed by one year for each older age, with its own recruits
        and a constant F on available fish.
        """
        natural, fished = np.exp(-mortality), np.exp(-np.exp(p["log_initial_f"]))
        unfished = np.exp(p["log_r0"]) * cohorts.survivorship(mortality, self.ages.size)
        survival = natural * (1 - self.availability * (1 - fished))
        numbers = cohorts.follow_cohorts(unfished[1:], recruits, [survival] * recruits.size)
        equilibrium_t = [unfished @ self.mature_weight_g * natural] * self.ages[0]
        fished_t = numbers[:-1] @ self.mature_weight_g * (natural * fished)
        return numbers[-1], np.hstack([*equilibrium_t, fished_t])


def fishing_mortality(catch_t: float, natural: Any, selected: Floats, biomass_t: Floats) -> Any:
    """Baranov's F that takes `catch_t` from `biomass_t` (A,); NaN if none up to MAX_F does."""
    selected_t = selected * biomass_t

    def excess_t(fishing: Any) -> Any:
        total = natural + selected * fishing
        return fishing * (selected_t @ ((1 - np.exp(-total)) / total)) - catch_t

    # The start is exact for fish that are all selected alike and do not die naturally.
    typical = selected_t @ selected / selected_t.sum()
    taken = typical * catch_t * (1 + 0.5 * natural) / selected_t.sum()
    return solve(excess_t, -np.log(1 - np.minimum(taken, 0.9)) / typical, 0, MAX_F)


def _large_cohorts(data: StockData) -> Floats:
    """Each cohort alone, at about age 4, outweighs the catch and index of the years around it."""
    seen_t = np.interp(data.years, data.years[data.surveyed], data.index_t[data.surveyed])
    stock_t = 2 * data.catch_t.sum(axis=1) + seen_t
    padded = np.pad(stock_t, (data.ages.size - 1, _YEARS_IN_THE_FISHERY - 1), mode="edge")
    windows = np.lib.stride_tricks.sliding_window_view(padded, _YEARS_IN_THE_FISHERY)
    log_cohorts: Floats = np.log(windows.max(axis=1) / data.weight_g.mean())
    return log_cohorts
