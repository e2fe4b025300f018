"""What the catch-at-age models of one area share: all that follows from their history."""

from abc import abstractmethod
from dataclasses import dataclass
from typing import Any

import numpy as np

from clupea.arrays import Floats, Ints
from clupea.models.forecast import RECRUITMENT_AGE, forecast_run
from clupea.models.interface import Model
from clupea.models.layout import Named
from clupea.models.pieces.densities import normal
from clupea.models.pieces.surveys import Survey, catchability
from clupea.models.reconstruction import (
    AtAge,
    BevertonHolt,
    Population,
    Predictions,
    Reconstruction,
)
from clupea.models.resampling import proportions
from clupea.stock.data import SURVEYS


@dataclass(frozen=True)
class History:
    numbers: Floats  # (T + 1, A) at the start of the year
    mortality: Floats  # (T,)
    fishing: Floats  # (T, G)
    selected: Floats  # (T, G, A)
    mature: Floats  # (T, A)
    vulnerable: Floats  # (T, G, A) mean selected numbers; times F, the catch
    spawners_t: Floats  # (T,)
    expected_recruits: Floats  # the last is of the last year, the first of any that has parents
    curve: BevertonHolt | None = None


class SingleArea(Model):
    ages: Ints
    weight_g: Floats  # (T, A)
    surveys: list[Survey]
    observed_ages: Floats  # (T, G, A) proportions
    m_share_before_run: float
    """The share of a year's M that comes before the roe fishery."""

    @abstractmethod
    def history(self, p: Named) -> History: ...

    def estimate(self, p: Named) -> Reconstruction:
        history = self.history(p)
        numbers, spawners_t = history.numbers[:, None], history.spawners_t
        expected = history.expected_recruits[self.ages[0] - spawners_t.size :]
        expected = np.hstack([np.full(self.ages[0], np.nan), expected])
        survival = np.exp(-self.m_share_before_run * history.mortality[-1])
        run_weight_g = history.mature[-1:] * self.weight_g[-1] * survival
        return Reconstruction(
            spawning_biomass_t=spawners_t,
            age3_strength=numbers[:-1, 0, RECRUITMENT_AGE - self.ages[0]],
            catchability=catchability(self.surveys, spawners_t),
            forecast=forecast_run(self.ages, numbers, run_weight_g, self.data.ages[0]),
            population=Population(
                recruits=numbers[:-1, :, 0],
                expected_recruits=expected[:, None],
                first_numbers=numbers[0],
                next_numbers=numbers[-1],
                area_biomass_t=spawners_t[:, None],
                natural_mortality=history.mortality[:, None],
                fishing_mortality=history.fishing[:, None],
                selectivity=history.selected[-1:],
            ),
            stock_recruit=history.curve,
        )

    def at_age(self, values: Floats) -> AtAge:
        history = self.history(self.layout.named(values))
        numbers, selected = history.numbers[:-1, None], history.selected[:, None]
        return AtAge(self.ages, numbers, selected, history.mature[-1])

    def index_terms(self, history: History, sd: Floats) -> dict[str, Any]:
        by_name = zip(SURVEYS, self.surveys, strict=True)
        return {f"index_{name}": one.misfit(history.spawners_t, sd) for name, one in by_name}

    def predictions(self, history: History, index_sd: Floats, sample_size: Floats) -> Predictions:
        data, spawners_t = self.data, history.spawners_t
        index_t = catchability(self.surveys, spawners_t)[data.index_survey] * spawners_t
        ages = proportions(history.vulnerable)
        return Predictions(data.index_t, index_t, index_sd, self.observed_ages, ages, sample_size)


def beverton_holt(log_r0: Any, per_recruit_g: Any, steepness: Any, sd: Any) -> BevertonHolt:
    recruits = np.exp(log_r0)
    return BevertonHolt(*np.stack([recruits * per_recruit_g, recruits, steepness, sd])[:, None])


def recruitment_misfit(recruits: Floats, expected: Floats, sd: Any) -> Any:
    """Log-normal, with the curve as its mean."""
    return normal(np.log(recruits), np.log(expected) - 0.5 * sd**2, sd)
