"""The forecast of the pre-fishery run (Cleary et al. 2010, section 4.5)."""

from dataclasses import replace

import numpy as np

from clupea.arrays import Floats, Ints
from clupea.models.reconstruction import Forecast, Reconstruction

RECRUITMENT_AGE = 3


def forecast_run(
    ages: Ints, numbers: Floats, tonnes_per_million: Floats, youngest_seen: int
) -> Forecast:
    """From numbers (T + 1, P, A), and what they weigh (P, A) in next year's run.

    `recruit_t` (T,) is what each past year's recruits would add to that run.
    """
    age3 = RECRUITMENT_AGE - int(ages[0])
    biomass_t = (numbers[-1] * tonnes_per_million).sum(axis=0)
    return Forecast(
        age4plus_t=biomass_t[age3 + 1 :].sum(),
        recruit_t=numbers[:-1, :, age3] @ tonnes_per_million[:, age3],
        aged_recruit_t=biomass_t[age3] if youngest_seen < RECRUITMENT_AGE else np.array(np.nan),
    )


def means_of_thirds(strength: Floats) -> Floats:
    """The means of the lowest, middle and highest thirds of the last axis, of three or more."""
    ranked = np.sort(strength)
    third = round(ranked.shape[-1] / 3)
    parts = np.split(ranked, [third, -third], axis=-1)
    return np.stack([part.mean(axis=-1) for part in parts], axis=-1)


def with_levels_of_recruitment(fit: Reconstruction) -> Reconstruction:
    """Ranking has no derivative, so it follows the forward code."""
    recruit_t = means_of_thirds(fit.forecast.recruit_t)
    return replace(fit, forecast=replace(fit.forecast, recruit_t=recruit_t))
