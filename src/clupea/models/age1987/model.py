"""The equations of the 1987 assessment's age-structured model (Haist et al. 1988, section 3)."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from clupea.arrays import Floats
from clupea.errors import CannotFitError
from clupea.models.age1987.observations import RELATIVE, as_stock_data, observe, regroup, weights_g
from clupea.models.age1987.settings import Age1987Settings
from clupea.models.layout import Block, Named
from clupea.models.pieces.age_samples import FittedAges, multinomial
from clupea.models.pieces.cohorts import follow_cohorts, logistic
from clupea.models.pieces.densities import normal
from clupea.models.pieces.surveys import catchability, surveys_of
from clupea.models.prior_settings import Normal
from clupea.models.reconstruction import Predictions, Reconstruction
from clupea.models.requirements import ranked_years, require_enough_data, shares_by_gear
from clupea.models.resampling import draw_ages, proportions
from clupea.models.single_area import History, SingleArea
from clupea.stock.data import DIVE, GILLNET, StockData

MIN_CATCH_YEARS = 3
START_YEARLY_LOGIT = {2: -2.0, 3: 0.5}  # by each age whose availability varies
CONSTANT_AGES = (4, 5, 6)
GILLNET_AGES = (2, 3, 4, 5, 6, 7)  # the last stands for all older ages too
REFERENCE_AGE = 6  # gillnet selectivity and F are confounded, so one age is held at 1
_START_LOG_GILLNET = (-5.0, -3.0, -1.5, -0.5, 0.0, 0.0)
_START_MAX_F = 0.7

# The report has no priors. Without these, an age that a sample lacks, a year with no sample or a
# fully available age leaves a parameter at infinity or with no curvature.
LOG_PEAK_PRIOR = Normal(mean=math.log(20_000), sd=3.0)  # the spawners that recruit the most
STEP_PRIOR = Normal(mean=3.0, sd=4.0)  # logit of an age's availability over the next age's
GILLNET_PRIOR = Normal(mean=0.0, sd=3.0)  # log selectivity, relative to age 6
MEAN_LOGIT_PRIOR = Normal(mean=0.0, sd=3.0)  # of yearly availability, at ages 2 and 3
FIRST_YEAR_SD = 2.0  # of log numbers, about the survivors of as many fish as are a year younger


class Age1987(SingleArea):
    Settings = Age1987Settings
    settings: Age1987Settings
    profiled = {"log_ricker_slope": (0.6, 0.6), "log_ricker_peak_t": (0.7, 1.0)}

    def __init__(self, data: StockData, settings: Age1987Settings) -> None:
        super().__init__(data, settings)
        require_enough_data(data)
        self.m_shares = shares_by_gear(data, settings.mortality_shares, "age1987")
        if not data.age_counts[..., data.ages > 1].any():
            raise CannotFitError("too_few_ages", "the samples hold no fish older than age 1")
        self.ranked = ranked_years(data.years, settings)
        if (fished := np.count_nonzero(data.catch_t.sum(axis=1))) < MIN_CATCH_YEARS:
            raise CannotFitError(
                "too_little_data",
                f"too little data to fit: {fished} years of catch (needs {MIN_CATCH_YEARS}), "
                "and only the catch gives this model a scale",
            )
        self.ages, self.weight_g = np.arange(1, data.ages[-1] + 1), weights_g(data)
        self.m_share_before_run = self.m_shares[0]
        self.varying_ages = [age for age in START_YEARLY_LOGIT if age >= data.ages[0]]
        self.observed = observed = observe(data, settings)
        self.index_sd = np.full(data.years.size, math.sqrt(settings.index_variance))
        self.series = surveys_of(observed.index, observed.series, count=RELATIVE + 1)
        # q is reported for the index in tonnes, even where the relative one is fitted in its place.
        self.surveys = surveys_of(data.index_t, data.index_survey)
        if self.surveys[DIVE].years.size:  # other models take it as absolute
            self.caveat_codes += ("relative_index_only",)
        if data.maturity is not None:
            self.caveat_codes += ("maturity_estimated",)

    def parameters(self) -> list[Block]:
        """Starts from a steady stock of twice the mean index plus catch."""
        data, catch, mortality = self.data, self.observed.catch, self.settings.natural_mortality

        def about_their_mean(logits: Floats) -> Any:
            spread = np.sum(((logits - logits.mean()) / self.settings.availability_sd) ** 2)
            return MEAN_LOGIT_PRIOR(logits.mean()) + 0.5 * spread

        years, first_ages = data.years.tolist(), self.ages[:0:-1]
        stock_t = 2 * float(np.nanmean(data.index_t) + data.catch_t.sum(axis=1).mean())
        adults = np.exp(-mortality * (data.ages - 1)) * (data.ages >= 3)
        recruits = stock_t / float(adults @ data.weight_g.mean(axis=0))
        log_first = math.log(recruits) - mortality * (first_ages - 1)
        fisheries = [f"{years[t]} {data.gears[g]}" for t, g in np.argwhere(catch > 0)]
        fishing = np.minimum(catch[catch > 0] / (recruits * adults.sum()), _START_MAX_F)
        return [
            Block("log_ricker_slope", math.log(recruits / stock_t) + 1),
            Block("log_ricker_peak_t", math.log(stock_t), prior=LOG_PEAK_PRIOR),
            Block("availability_step_logit", STEP_PRIOR.mean, CONSTANT_AGES, prior=STEP_PRIOR),
            Block(
                "log_gillnet_selectivity",
                _START_LOG_GILLNET,
                GILLNET_AGES,
                prior=GILLNET_PRIOR,
                fixed=np.equal(GILLNET_AGES, min(REFERENCE_AGE, self.ages[-1])),
            ),
            *(
                Block(f"age{age}_availability_logit", start, years[:-1], prior=about_their_mean)
                for age, start in START_YEARLY_LOGIT.items()
                if age in self.varying_ages
            ),
            Block("log_first_numbers", log_first, first_ages.tolist()),
            Block("log_recruits", math.log(recruits), years),
            Block("log_f", np.log(fishing), fisheries),
        ]

    def availability(self, p: Named) -> Floats:
        """(T, A). At ages 2 and 3, the last year takes the mean of the others.

        At ages 4 to 6, each age has a share of the next one's availability, so that it cannot fall.
        """
        steps = logistic(p["availability_step_logit"], 0, 1)
        available = np.zeros(self.weight_g.shape, like=steps)
        for age in self.varying_ages:
            yearly = logistic(p[f"age{age}_availability_logit"], 0, 1)
            available[:, age - 1] = np.append(yearly, yearly.mean())
        for age in self.ages[self.ages >= CONSTANT_AGES[0]]:
            available[:, age - 1] = np.prod(steps[age - CONSTANT_AGES[0] :])
        return available

    def history(self, p: Named) -> History:
        """Equations 3.1 and 3.2. Unlike in HCAMv2, each fishery's F is a parameter."""
        catch, mortality = self.observed.catch, self.settings.natural_mortality
        fishing = np.zeros(catch.shape, like=p["log_f"])
        fishing[catch > 0] = np.exp(p["log_f"])
        by_age = np.minimum(self.ages[1:], GILLNET_AGES[-1]) - GILLNET_AGES[0]
        gillnet = np.hstack([0.0, np.exp(p["log_gillnet_selectivity"])[by_age]])
        seine = np.ones(self.ages.size)
        selected = np.stack([gillnet if gear == GILLNET else seine for gear in self.data.gears])
        total = mortality * self.m_shares[:, None] + selected * fishing[..., None]
        left = np.cumprod(np.exp(-total), axis=1)  # of the available fish, after each period

        available = self.availability(p)
        survival = available * left[:, -1] + (1 - available) * math.exp(-mortality)
        first, recruits = np.exp(p["log_first_numbers"][::-1]), np.exp(p["log_recruits"])
        numbers = follow_cohorts(first, recruits, survival)
        fish = (numbers[:-1] * available)[:, None]
        present = np.concatenate([fish, fish * left], axis=1)
        vulnerable = selected * (present[:, :-1] - present[:, 1:]) / total
        spawners_t = (present[:, -1] * self.weight_g).sum(axis=1)  # weight stands in for fecundity

        crowding = spawners_t[:-1] / np.exp(p["log_ricker_peak_t"])
        fullest = selected.max(axis=1, keepdims=True)
        return History(
            numbers=numbers,
            mortality=np.full(spawners_t.size, mortality),
            fishing=fishing * fullest.T,
            selected=np.broadcast_to(selected / fullest, total.shape),
            mature=available,
            vulnerable=vulnerable / fullest,
            spawners_t=spawners_t,
            expected_recruits=spawners_t[:-1] * np.exp(p["log_ricker_slope"] - crowding),
        )

    def terms(self, p: Named) -> dict[str, Any]:
        """Equations 3.5 to 3.7."""
        history, observed, settings = self.history(p), self.observed, self.settings
        fished = observed.catch > 0
        catch = (history.fishing * history.vulnerable.sum(axis=2))[fished]
        catch_sd, recruitment_sd = np.sqrt([settings.catch_variance, settings.recruitment_variance])
        log_recruits, log_expected = p["log_recruits"], np.log(history.expected_recruits)
        log_first = np.append(p["log_first_numbers"], log_recruits[0])
        return {
            "index": sum(one.misfit(history.spawners_t, self.index_sd) for one in self.series),
            "catch": normal(np.log(observed.catch[fished]), np.log(catch), catch_sd),
            "recruitment": normal(log_recruits[1:], log_expected, recruitment_sd),
            "priors": normal(np.diff(log_first), settings.natural_mortality, FIRST_YEAR_SD),
            **{
                f"ages_{gear}": multinomial(one.observed, one.expected, one.size)
                for gear, one in zip(self.data.gears, self._pooled(history), strict=True)
            },
        }

    def fitted_ages(self, p: Named) -> Iterator[FittedAges]:
        return self._pooled(self.history(p))

    def estimate(self, p: Named) -> Reconstruction:
        fit = super().estimate(p)
        recruit_t = fit.forecast.recruit_t[self.ranked]
        return replace(fit, forecast=replace(fit.forecast, recruit_t=recruit_t))

    def expect(self, p: Named) -> Predictions:
        history, observed = self.history(p), self.observed
        by_series = catchability(self.series, history.spawners_t)
        return Predictions(
            observed_index=observed.index,
            index=by_series[observed.series] * history.spawners_t,
            index_sd=self.index_sd,
            observed_ages=regroup(observed.shares, self.ages, self.data.ages),
            ages=proportions(regroup(history.vulnerable, self.ages, self.data.ages)),
            age_sample_size=observed.sample_weight,
        )

    def simulate(self, values: Floats, rng: np.random.Generator) -> StockData:
        """The catch is observed with error too."""
        history, data = self.history(self.layout.named(values)), self.data
        index_noise, catch_noise = self._noise(rng)
        simulated = replace(
            self.observed,
            catch=history.fishing * history.vulnerable.sum(axis=2) * catch_noise,
            shares=draw_ages(history.vulnerable, self.observed.sample_weight, rng),
            index=self.predict(values).index * index_noise,
        )
        standard_q = catchability(self.surveys, history.spawners_t)[data.index_survey]
        standard_t = standard_q * history.spawners_t * index_noise
        index_t = np.where(simulated.series == RELATIVE, standard_t, simulated.index)
        return as_stock_data(simulated, np.where(data.surveyed, index_t, np.nan), data)

    def resample(self, values: Floats, rng: np.random.Generator) -> StockData:
        """A printed sample is redrawn at its weight: the size that has the loads' variance."""
        index_noise, catch_noise = self._noise(rng)
        printed = self.data.catch_at_age
        if printed is not None:
            printed = replace(
                printed,
                proportions=draw_ages(printed.proportions, printed.sample_weight, rng),
                catch_number=printed.catch_number * catch_noise,
                relative_index=printed.relative_index * index_noise,
            )
        return replace(
            super().resample(values, rng),
            index_t=self.data.index_t * index_noise,
            catch_t=self.data.catch_t * catch_noise,
            catch_at_age=printed,
        )

    def _pooled(self, history: History) -> Iterator[FittedAges]:
        ages, observed = self.ages[: self.settings.pool_ages_from], self.observed
        seen, met = (regroup(x, self.ages, ages) for x in (observed.shares, history.vulnerable))
        for g, weight in enumerate(observed.sample_weight.T):
            yield FittedAges(g, ages, seen[:, g], met[:, g], weight)

    def _noise(self, rng: np.random.Generator) -> tuple[Floats, Floats]:
        """Log-normal factors for the index (T,) and the catch (T, G)."""
        catch_sd = math.sqrt(self.settings.catch_variance)
        return rng.lognormal(0, self.index_sd), rng.lognormal(0, catch_sd, self.data.catch_t.shape)
