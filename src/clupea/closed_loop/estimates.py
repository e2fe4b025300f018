"""How a management procedure sees the stock, and the catch limit that it sets."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from clupea.advice.control_rules import ControlRule
from clupea.advice.year import Year
from clupea.arrays import Bools, Floats
from clupea.closed_loop.operating_model import OperatingModel, latest_survey
from clupea.models.reconstruction import Reconstruction
from clupea.stock.data import StockData


@dataclass(frozen=True)
class Decision:
    run_t: Floats  # (R,) as estimated
    limit_t: Floats  # (R,)
    failed: Bools  # (R,)


class Manager(Protocol):
    def decide(self) -> Decision:
        """This year's catch limit."""

    def observe(self, year: Year, index_t: Floats) -> None:
        """Record the year that has just been fished and surveyed."""


def _decision(rule: ControlRule, run_t: Floats, unfished_t: Floats | float) -> Decision:
    return Decision(run_t, rule.harvest_t(run_t, unfished_t), np.zeros(run_t.size, dtype=bool))


class PerfectManager:
    """Knows each replicate's run and B0: the best that a rule can do."""

    def __init__(self, truth: OperatingModel, rule: ControlRule) -> None:
        self._truth, self._rule = truth, rule

    def decide(self) -> Decision:
        return _decision(self._rule, self._truth.run_t(), self._truth.unfished_t.sum(axis=1))

    def observe(self, year: Year, index_t: Floats) -> None:
        """It has nothing to learn."""


class IndexManager:
    """Takes the run as the mean, over the last few surveys, of the index over q plus the catch.

    It knows the posterior's median q and B0, not those of the replicate.
    """

    def __init__(
        self, data: StockData, draws: Reconstruction, rule: ControlRule, surveys: int, count: int
    ) -> None:
        assert draws.stock_recruit is not None
        self._rule, self._surveys = rule, surveys
        self._unfished_t = float(np.median(draws.stock_recruit.unfished_biomass_t.sum(axis=1)))
        catchability = np.median(draws.catchability, axis=0)
        self._catchability = catchability[latest_survey(data)]
        past_t = data.index_t / catchability[data.index_survey] + data.catch_t.sum(axis=1)
        self._runs_t = [np.full(count, run_t) for run_t in past_t[data.surveyed]]

    def decide(self) -> Decision:
        run_t = np.mean(self._runs_t[-self._surveys :], axis=0)
        return _decision(self._rule, run_t, self._unfished_t)

    def observe(self, year: Year, index_t: Floats) -> None:
        catch_t = year.catch_t.sum(axis=(1, 2))
        self._runs_t.append(index_t.sum(axis=1) / self._catchability + catch_t)
