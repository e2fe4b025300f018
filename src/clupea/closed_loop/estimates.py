"""How a management procedure sees the stock, and the catch limit that it sets."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from clupea.advice.control_rules import ControlRule
from clupea.arrays import Bools, Floats
from clupea.closed_loop.operating_model import OperatingModel, Outcome, latest_survey
from clupea.models.reconstruction import Reconstruction
from clupea.models.resampling import proportions
from clupea.stock.data import StockData


@dataclass(frozen=True)
class Decision:
    run_t: Floats  # (R,) as estimated
    limit_t: Floats  # (R, 1) for the stock, or (R, P) by area
    failed: Bools  # (R,)


class Manager(Protocol):
    def decide(self) -> Decision:
        """This year's catch limit."""

    def observe(self, outcome: Outcome) -> None:
        """Record the year that has just been fished and surveyed."""


def _decision(rule: ControlRule, run_t: Floats, unfished_t: Floats) -> Decision:
    """The last axis has the stock, or each area."""
    whole = run_t.shape[1] == 1
    limit_t = rule.harvest_t(run_t, unfished_t) if whole else rule.by_area_t(run_t, unfished_t)
    return Decision(run_t.sum(axis=1), limit_t, np.zeros(len(run_t), dtype=bool))


def _as_managed(amounts: Floats, by_area: bool) -> Floats:
    return amounts if by_area else amounts.sum(axis=-1, keepdims=True)


class PerfectManager:
    """Knows each replicate's run and B0: the best that a rule can do."""

    def __init__(self, truth: OperatingModel, rule: ControlRule, by_area: bool) -> None:
        self._truth, self._rule, self._by_area = truth, rule, by_area

    def decide(self) -> Decision:
        known = self._truth.run_t(), self._truth.unfished_t
        return _decision(self._rule, *(_as_managed(part, self._by_area) for part in known))

    def observe(self, outcome: Outcome) -> None:
        """It has nothing to learn."""


class IndexManager:
    """Takes the run as the mean, over the last few surveys, of the index over q plus the catch.

    It knows the posterior's median q and B0, not those of the replicate. By area, the years before
    the loop share the stock's run out as the posterior's median biomass does.
    """

    def __init__(
        self,
        data: StockData,
        draws: Reconstruction,
        rule: ControlRule,
        surveys: int,
        count: int,
        by_area: bool,
    ) -> None:
        assert draws.stock_recruit is not None and draws.population is not None
        self._rule, self._surveys, self._by_area = rule, surveys, by_area
        unfished_t = _as_managed(draws.stock_recruit.unfished_biomass_t, by_area)
        self._unfished_t = np.median(unfished_t, axis=0)
        catchability = np.median(draws.catchability, axis=0)
        self._catchability = catchability[latest_survey(data)]
        past_t = data.index_t / catchability[data.index_survey] + data.catch_t.sum(axis=1)
        shares = np.ones((past_t.size, 1))
        if by_area:
            shares = proportions(np.median(draws.population.area_biomass_t, axis=0))
        by_year_t = (past_t[:, None] * shares)[data.surveyed]
        self._runs_t = [np.tile(run_t, (count, 1)) for run_t in by_year_t]

    def decide(self) -> Decision:
        run_t = np.mean(self._runs_t[-self._surveys :], axis=0)
        return _decision(self._rule, run_t, self._unfished_t)

    def observe(self, outcome: Outcome) -> None:
        removed_t = outcome.year.catch_t.sum(axis=2) + outcome.ponds.ponded_t
        run_t = outcome.index_t / self._catchability + removed_t
        self._runs_t.append(_as_managed(run_t, self._by_area))
