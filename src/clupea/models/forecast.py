"""The forecast of the pre-fishery run (Cleary et al. 2010, section 4.5)."""

import math

import numpy as np

from clupea.arrays import Floats, Ints
from clupea.models.reconstruction import Forecast

RECRUITMENT_AGE = 3


def means_of_thirds(strength: Floats) -> Floats:
    """The means of the lowest, middle and highest thirds of at least three known values."""
    ranked = np.sort(strength[np.isfinite(strength)])
    third = round(ranked.size / 3)
    parts = (ranked[:third], ranked[third:-third], ranked[-third:])
    return np.array([part.sum() / part.size for part in parts])


def forecast_run(
    ages: Ints,
    next_numbers: Floats,
    age3_numbers: Floats,
    mature_weight_g: Floats,
    mortality_before_run: float,
) -> Forecast:
    """From next year's numbers (A,), past age-3 numbers (T,), and the last year's weights.

    `mortality_before_run` is the part of the last year's M that comes before the roe fishery.
    """
    tonnes_per_million = mature_weight_g * math.exp(-mortality_before_run)
    age3 = RECRUITMENT_AGE - int(ages[0])
    biomass_t = next_numbers * tonnes_per_million
    return Forecast(
        age4plus_t=biomass_t[age3 + 1 :].sum(),
        recruit_t=means_of_thirds(age3_numbers) * tonnes_per_million[age3],
        aged_recruit_t=biomass_t[age3] if age3 else np.array(np.nan),
    )


def pre_fishery_t(
    ages: Ints, numbers: Floats, mature_weight_g: Floats, mortality: Floats
) -> Floats:
    """(T,) each year's run, from its numbers and weights (T, A) and the M before the run."""
    run_t: Floats = (numbers * mature_weight_g) @ (ages >= RECRUITMENT_AGE) * np.exp(-mortality)
    return run_t
