"""From a model's estimates to next year's harvest."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from clupea.advice.control_rules import ControlRule
from clupea.advice.own_forecast import OwnForecast, own_forecast
from clupea.advice.recruitment import LEVELS, MODELLED, at_level, choose_recruitment
from clupea.arrays import Floats
from clupea.models.reconstruction import Reconstruction
from clupea.models.season import Season
from clupea.stock.data import StockData

ROE_GEARS = ("roe_seine", "roe_gillnet")


@dataclass(frozen=True)
class Outlook:
    """The estimates that a control rule reads."""

    spawning_biomass_t: float
    age4plus_t: float
    recruit_t: Floats  # (3,) poor, average, good
    aged_recruit_t: float
    unfished_t: float  # NaN for a model without one
    age3_strength: Floats  # (T,)
    own: OwnForecast | None = None
    """Where the rule reads it."""


@dataclass(frozen=True)
class Harvest:
    recruitment: str
    chosen: bool
    recruitment_rule: str
    forecast_t: float
    cutoff_t: float
    harvest_t: float
    outcome: str


def outlook_of(draws: Reconstruction, own: OwnForecast | None = None) -> Outlook:
    """Each estimate is its own median over the stack, as in Cleary et al. 2010."""
    return Outlook(
        spawning_biomass_t=float(np.median(draws.spawning_biomass_t[:, -1])),
        age4plus_t=float(np.median(draws.forecast.age4plus_t)),
        recruit_t=np.median(draws.forecast.recruit_t, axis=0),
        aged_recruit_t=float(np.median(draws.forecast.aged_recruit_t)),
        unfished_t=math.nan if draws.unfished_t is None else float(np.median(draws.unfished_t)),
        age3_strength=np.median(draws.age3_strength, axis=0),
        own=own,
    )


def weighted_outlook(outlooks: Mapping[str, Outlook], weights: Mapping[str, float]) -> Outlook:
    """The weighted mean of the models' forecasts (Haist et al. 1988, section 4).

    Models rank year-classes in different units, so the ranking is that of the heaviest model.
    """
    parts = [outlooks[model] for model in weights]
    shares = np.array(list(weights.values())) / sum(weights.values())
    unfished = np.array([part.unfished_t for part in parts])
    known = np.isfinite(unfished)
    runs_t = [np.median(part.own.run_t) for part in parts if part.own]
    return replace(
        parts[int(shares.argmax())],
        own=OwnForecast(np.array([[shares @ runs_t]]), np.full(1, np.nan)) if runs_t else None,
        spawning_biomass_t=shares @ [part.spawning_biomass_t for part in parts],
        age4plus_t=shares @ [part.age4plus_t for part in parts],
        recruit_t=shares @ np.array([part.recruit_t for part in parts]),
        aged_recruit_t=shares @ [part.aged_recruit_t for part in parts],
        unfished_t=np.average(unfished[known], weights=shares[known]) if known.any() else math.nan,
    )


def roe_catch_t(data: StockData) -> Floats:
    """(T,) the catch taken between the forecast run and spawning."""
    catch_t: Floats = data.catch_t[:, [gear in ROE_GEARS for gear in data.gears]].sum(axis=1)
    return catch_t


def harvest_at(outlook: Outlook, rule: ControlRule, level: str) -> tuple[float, float]:
    """The forecast run and the harvest at one level of recruitment."""
    if level == MODELLED and outlook.own:
        harvest_t = _own_harvest_t(outlook, outlook.own, rule)
        return float(np.median(outlook.own.run_t)), float(np.median(harvest_t))
    run_t = outlook.age4plus_t + at_level(outlook.recruit_t, level)
    return run_t, float(rule.harvest_t(run_t, outlook.unfished_t))


def applied_rate(outlook: Outlook, rule: ControlRule, harvest: Harvest) -> float:
    """The harvest as a share of the run; with draws, the median of that share."""
    if harvest.recruitment != MODELLED or outlook.own is None:
        return harvest.harvest_t / harvest.forecast_t
    return float(np.median(_own_harvest_t(outlook, outlook.own, rule) / outlook.own.run_t))


def _own_harvest_t(outlook: Outlook, own: OwnForecast, rule: ControlRule) -> Floats:
    return rule.harvest_t(own.run_t, np.nan_to_num(own.unfished_t, nan=outlook.unfished_t))


def advise(
    outlook: Outlook,
    rule: ControlRule,
    last_roe_catch_t: float,
    forced: str | None = None,
    surveyed: str | None = None,
) -> list[Harvest]:
    """The harvest at each level of recruitment, and at a midpoint if one is chosen."""
    cutoff_t = float(rule.cutoff_t(outlook.unfished_t))
    chosen, reason = choose_recruitment(
        forced=forced,
        surveyed=surveyed,
        pre_fishery_t=outlook.spawning_biomass_t + last_roe_catch_t,
        cutoff_t=cutoff_t,
        age3_strength=outlook.age3_strength,
    )
    if rule.forecast != "by_recruitment":
        chosen, reason = MODELLED, f"own_{rule.forecast}"
    harvests = []
    for level in dict.fromkeys((*LEVELS, chosen)):
        run_t, harvest_t = harvest_at(outlook, rule, level)
        outcome = rule.outcome(run_t, outlook.unfished_t)
        if (outcome == "closed") != (harvest_t == 0):  # the median draw is not that of the medians
            outcome = "reduced_rate" if harvest_t else "closed"
        harvests.append(
            Harvest(level, level == chosen, reason, run_t, cutoff_t, harvest_t, outcome)
        )
    return harvests


@dataclass(frozen=True)
class Policy:
    """How one stock's estimates become a harvest."""

    rule: ControlRule
    recruitment: str | None = None
    """A level that the config forces."""
    forecasts: Mapping[int, str] = field(default_factory=dict)
    """The levels of the `recruitment_forecast` table, by year."""
    recent_years: int = 5
    """Behind the weights and M of a model's own forecast."""

    def outlook(
        self, season: Season | None, stack: Reconstruction, rng: np.random.Generator | None = None
    ) -> Outlook:
        own = self.rule.forecast != "by_recruitment"
        return outlook_of(
            stack, own_forecast(season, stack, self.recent_years, rng) if own else None
        )

    def harvests(self, outlook: Outlook, data: StockData) -> list[Harvest]:
        surveyed = self.forecasts.get(data.last_year + 1)
        return advise(outlook, self.rule, roe_catch_t(data)[-1], self.recruitment, surveyed)

    def chosen(self, outlook: Outlook, data: StockData) -> Harvest:
        return next(harvest for harvest in self.harvests(outlook, data) if harvest.chosen)
