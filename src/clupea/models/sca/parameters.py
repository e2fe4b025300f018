"""The parameters of the iSCAM-compatible model, and their translation from iSCAM's.

Two pairs of blocks are sheared from iSCAM's. It writes first-year log numbers as a level, plus
deviations, plus log survivorship under first-year M, so that M trades off against them along a
curved ridge. Here the mean of log survivorship is moved into the level and the rest into the
deviations. `mortality_until_seen` is shared likewise between the level and the deviations of
recruitment. Both shears have unit Jacobian, and leave the mode and the posterior as they are.
"""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from clupea.arrays import Floats
from clupea.models.layout import Block, Layout
from clupea.models.pieces.cohorts import mortality_until_seen, survivorship
from clupea.models.pieces.densities import beta, gamma, normal
from clupea.models.sca.settings import ScaSettings
from clupea.stock.data import GILLNET, StockData

STEEPNESS_BOUNDS = (0.2, 1.0)
RHO_BOUNDS = (0.001, 0.999)
LOG_LEVEL_BOUNDS = (-5.0, 15.0)
PRECISION_BOUNDS = (0.01, 5.0)
LARGEST_F = math.exp(3)
START_M, START_SEINE_A50, START_GILLNET_A50, START_SPREAD = 0.45, 3.0, 5.0, 0.5
# With fewer samples than this, nothing keeps a gear's curve finite.
MIN_SAMPLES_FOR_SELECTIVITY = 2


def sca_parameters(
    data: StockData, settings: ScaSettings, mature_weight_g: Floats, samples: Sequence[int]
) -> list[Block]:
    """Starts from a steady stock the size of the mean index plus the mean catch."""
    typical_t = np.nanmean(data.index_t) + data.catch_t.sum(axis=1).mean()
    alive = np.exp(-START_M * np.arange(1, data.ages.size + 1))
    log_recruits = math.log(typical_t / (alive @ mature_weight_g))
    first_level, first_rest, cohort_level, cohort_rest = shears(
        np.full(data.years.size, START_M), data.ages.size
    )
    gear, year = np.nonzero(data.catch_t.T)
    catches = [f"{data.gears[g]} {data.years[t]}" for g, t in zip(gear, year, strict=True)]
    log_f = np.minimum(np.log(data.catch_t[year, gear] / typical_t), 0)
    unsampled = np.less(samples, MIN_SAMPLES_FOR_SELECTIVITY)
    a50 = [START_GILLNET_A50 if gear == GILLNET else START_SEINE_A50 for gear in data.gears]
    steepness, log_m = settings.steepness_prior, settings.log_m_prior
    rho, precision = settings.rho_prior, settings.precision_prior
    return [
        Block("log_r0", log_recruits, bounds=LOG_LEVEL_BOUNDS),
        Block(
            "steepness",
            settings.fixed_steepness or 0.75,
            prior=lambda x: beta(x, steepness.shape_low, steepness.shape_high, STEEPNESS_BOUNDS),
            bounds=STEEPNESS_BOUNDS,
            fixed=settings.fixed_steepness is not None,
        ),
        Block("log_m", math.log(START_M), prior=lambda x: normal(x, log_m.mean, log_m.sd)),
        Block("log_mean_cohort", log_recruits - cohort_level),
        Block("log_first_numbers", log_recruits + first_level),
        Block(
            "rho",
            0.3,
            prior=lambda x: beta(x, rho.shape_low, rho.shape_high, RHO_BOUNDS),
            bounds=RHO_BOUNDS,
        ),
        Block(
            "precision",
            0.9,
            prior=lambda x: gamma(x, precision.shape, precision.rate),
            bounds=PRECISION_BOUNDS,
        ),
        Block("log_a50", np.log(a50), data.gears, fixed=unsampled),
        Block("log_spread", math.log(START_SPREAD), data.gears, fixed=unsampled),
        Block("m_node", 0.0, range(1, settings.m_nodes + 1), fixed=settings.constant_m),
        Block("first_deviation", first_rest, data.ages[1:].tolist()),
        Block("cohort_deviation", -cohort_rest, data.years.tolist()),
        Block("log_f", log_f, catches, largest_rate=LARGEST_F),
    ]


def shears(mortality: Floats, ages: int) -> tuple[Any, Floats, Any, Floats]:
    """The mean and the rest of first-year log survivorship, and then of the M until seen."""
    log_alive = np.log(survivorship(mortality[0], ages)[1:])
    until_seen = mortality_until_seen(mortality)
    first_level, cohort_level = log_alive.mean(), until_seen.mean()
    return first_level, log_alive - first_level, cohort_level, until_seen - cohort_level


def values_from_iscam(layout: Layout, basis: Floats, iscam: Mapping[str, Any]) -> Floats:
    """The values for parameters as iSCAM reports them."""
    mortality = np.exp(np.cumsum([iscam["log_m"], *(iscam["m_nodes"] @ basis)]))
    ages = len(iscam["initial_deviations"]) + 1
    first_level, first_rest, cohort_level, cohort_rest = shears(mortality, ages)
    log_a50, log_spread = np.transpose(iscam["log_selectivity_a50_and_spread"])
    alike = ("log_r0", "steepness", "log_m", "rho", "precision")
    return layout.pack(
        {
            **{name: iscam[name] for name in alike},
            "log_first_numbers": iscam["log_initial_recruitment"] + first_level,
            "log_a50": log_a50,
            "log_spread": log_spread,
            "m_node": iscam["m_nodes"],
            "first_deviation": iscam["initial_deviations"] + first_rest,
            "log_mean_cohort": iscam["log_mean_recruitment"] - cohort_level,
            "cohort_deviation": iscam["recruitment_deviations"] - cohort_rest,
            "log_f": iscam["log_f_by_gear_then_year"],
        }
    )
