"""Stocks for tests: the shipped ones, and a simulated one whose truth is known.

The simulation is written here in plain numpy, apart from the kernels that it checks.
"""

from dataclasses import dataclass, replace
from functools import cache

import numpy as np
from scipy.optimize import brentq

from clupea.ingest.folder import list_raw_files
from clupea.prepare.folder import prepare_folder
from clupea.prepare.settings import DataSettings
from clupea.stock.data import GEARS, StockData

AGES = np.arange(2, 11)
WEIGHT_G = np.array([50, 85, 110, 130, 148, 162, 172, 180, 186.0])
MATURITY = np.array([0.25, 0.9, 1, 1, 1, 1, 1, 1, 1])
SELECTIVITY = np.array(
    [
        1 / (1 + np.exp(-(AGES - 2.8) / 0.5)),
        1 / (1 + np.exp(-(AGES - 3.2) / 0.5)),
        1 / (1 + np.exp(-(WEIGHT_G - 135) / 11)),
    ]
)
NATURAL_MORTALITY, SURFACE_Q = 0.45, 0.5


@cache
def stocks_in(folder, last_year=None):
    prepared = prepare_folder(list_raw_files(folder), DataSettings(), last_year=last_year)
    assert not prepared.count("error"), prepared.problems
    return prepared.stocks


@dataclass
class Simulated:
    data: StockData
    spawning_biomass_t: np.ndarray


def simulated_stock(seed, in_periods, years=40, index_sd=0.15):
    """Fished in three periods as HCAMv2 has it, or all year as iSCAM has it."""
    rng = np.random.default_rng(seed)
    numbers = 400 * np.exp(-0.55 * np.arange(9))
    fishing = rng.uniform(0.03, 0.25, (years, 3)) * np.linspace(1.5, 0.5, years)[:, None]
    biomass_t, caught = np.empty(years), np.empty((years, 3, 9))
    for t in range(years):
        parents_t = biomass_t[t - 2] if t >= 2 else 35_000
        numbers[0] = 520 * parents_t / (9000 + parents_t) * rng.lognormal(-0.18, 0.6)
        year = _year_in_periods if in_periods else _year_at_once
        survivors, biomass_t[t], caught[t] = year(numbers, fishing[t, :, None] * SELECTIVITY)
        numbers = np.r_[0, survivors[:-2], survivors[-2:].sum()]
    survey = (np.arange(years) >= years // 3).astype(np.int64)
    index_t = np.where(survey, 1, SURFACE_Q) * biomass_t * rng.lognormal(0, index_sd, years)
    counts = rng.multinomial(1500, caught / caught.sum(axis=2, keepdims=True)).astype(float)
    data = StockData(
        stock="SIMULATED",
        years=np.arange(1970, 1970 + years),
        ages=AGES,
        gears=GEARS,
        catch_t=caught @ WEIGHT_G,
        catch_withheld=np.zeros(years, bool),
        index_t=index_t,
        index_survey=survey,
        age_counts=counts,
        observed_weight_g=np.tile(WEIGHT_G, (years, 1)),
        spawn_on_kelp_kg=np.zeros(years),
    )
    return Simulated(data, biomass_t)


def _year_in_periods(numbers, fishing):
    available, caught = MATURITY * numbers, []
    for share, rate in zip((0.9, 0.05, 0.05), fishing, strict=True):
        total = share * NATURAL_MORTALITY + rate
        caught.append(available * rate / total * (1 - np.exp(-total)))
        available = available * np.exp(-total)
    hidden = (1 - MATURITY) * numbers * np.exp(-NATURAL_MORTALITY)
    return available + hidden, available @ WEIGHT_G, caught


def _year_at_once(numbers, fishing):
    total = NATURAL_MORTALITY + fishing.sum(axis=0)
    survivors = numbers * np.exp(-total)
    return survivors, survivors @ (MATURITY * WEIGHT_G), (numbers - survivors) * fishing / total


def changed(data, name, where, value):
    """A copy of `data` with part of one array set."""
    array = getattr(data, name).copy()
    array[where] = value
    return replace(data, **{name: array})


def baranov_f(catch_t, mortality, selected, biomass_t):
    def shortfall(fishing):
        total = mortality + fishing * selected
        return catch_t - biomass_t @ (fishing * selected / total * (1 - np.exp(-total)))

    return brentq(shortfall, 0, 200, xtol=1e-14)
