"""A model's own forecast of the run, in place of one at an assumed level of recruitment."""

from dataclasses import dataclass

import numpy as np

from clupea.advice.projection import next_year
from clupea.advice.recruitment import LEVELS
from clupea.advice.year import unfished_run_t
from clupea.arrays import Floats
from clupea.models.reconstruction import Reconstruction
from clupea.models.season import Season


@dataclass(frozen=True)
class OwnForecast:
    area_run_t: Floats  # (D, P) next year's spawning biomass with no catch
    unfished_t: Floats  # (D,), NaN for a model without one

    @property
    def run_t(self) -> Floats:
        total_t: Floats = self.area_run_t.sum(axis=1)
        return total_t


def own_forecast(
    season: Season | None,
    stack: Reconstruction,
    recent_years: int,
    rng: np.random.Generator | None = None,
) -> OwnForecast:
    """Without `rng`, the youngest fish are the curve's mean.

    A model with no curve adds this year's age 2, or else average recruits, to its older fish.
    """
    forecast = stack.forecast
    if season and stack.population and stack.stock_recruit:
        coming = next_year(season, stack.population, stack.stock_recruit, recent_years, rng)
        run_t = unfished_run_t(*coming)
    else:
        average_t = forecast.recruit_t[:, LEVELS.index("average")]
        recruit_t = np.where(np.isnan(forecast.aged_recruit_t), average_t, forecast.aged_recruit_t)
        run_t = (forecast.age4plus_t + recruit_t)[:, None]
    unknown = np.full(len(run_t), np.nan)
    return OwnForecast(run_t, unknown if stack.unfished_t is None else stack.unfished_t)
