"""A year in which each gear fishes at one instant (Cox et al. 2020, table 2)."""

from dataclasses import replace

import numpy as np

from clupea.errors import CannotFitError
from clupea.models.instant_settings import InstantSettings
from clupea.models.requirements import maturity_of, schedule_at
from clupea.models.season import Season
from clupea.stock.data import StockData

# K.1 and table 1: eggs per gram of mature female, the share of females, and product per egg.
PRODUCT_PER_SPAWNER = 200 * 0.5 * 0.002
PONDING_GEAR = "roe_seine"
KG_PER_T = 1000


def instant_season(data: StockData, settings: InstantSettings) -> Season:
    """A period ends with each gear's fishery, one with spawning and one with the year."""
    ages = np.arange(1, data.ages[-1] + 1)
    caught = data.ages > 1
    weight_g = np.full((data.years.size, ages.size), settings.age1_weight_g)
    older = replace(
        data, ages=data.ages[caught], observed_weight_g=data.observed_weight_g[:, caught]
    )
    weight_g[:, older.ages - 1] = older.weight_g
    maturity = schedule_at(ages, settings.maturity) * (ages < 2) * (data.ages[0] <= 2)
    maturity[older.ages - 1] = maturity_of(data, settings, "maturity")[0][caught]
    if not maturity[1:].any():
        raise CannotFitError("settings", "no age from 2 up is mature")
    times = np.array([getattr(settings.timing, gear) for gear in data.gears])
    order = np.argsort(times, kind="stable")
    return Season(
        ages=ages,
        weight_g=weight_g,
        availability=np.ones(ages.size),
        spawner_share=maturity,
        mortality_shares=np.diff([0, *times[order], settings.timing.spawning, 1]),
        gear_period=np.argsort(order),
        spawning_period=times.size,
        discrete=True,
    )
