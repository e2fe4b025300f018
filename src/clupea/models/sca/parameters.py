"""The parameters of the iSCAM-compatible model, and their translation from iSCAM's."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from clupea.arrays import Floats
from clupea.models.layout import Block, Layout
from clupea.models.pieces.cohort_shear import mortality_until_seen
from clupea.models.pieces.priors import gamma, normal, scaled_beta
from clupea.models.sca.mortality import spline_mortality
from clupea.models.sca.objective import LOG_LEVEL_BOUNDS, RHO_BOUNDS, STEEPNESS_BOUNDS
from clupea.models.sca.settings import ScaSettings
from clupea.models.sca.state import Inputs, shear
from clupea.stock.data import StockData

PRECISION_BOUNDS = (0.01, 5.0)
LARGEST_F = math.exp(3)
START_M = 0.45
START_A50 = {"roe_gillnet": 5.0}
START_SEINE_A50, START_SPREAD = 3.0, 0.5
# With fewer samples than this, nothing keeps a gear's curve finite.
MIN_SAMPLES_FOR_SELECTIVITY = 2


def prior_table(settings: ScaSettings) -> Floats:
    log_q = (settings.surface_log_q_prior, settings.dive_log_q_prior)
    return np.array(
        [
            (settings.steepness_prior.shape_low, settings.steepness_prior.shape_high),
            (settings.log_m_prior.mean, settings.log_m_prior.sd),
            (settings.rho_prior.shape_low, settings.rho_prior.shape_high),
            (settings.precision_prior.shape, settings.precision_prior.rate),
            *((prior.mean, prior.sd) if prior else (0, math.inf) for prior in log_q),
        ]
    )


def sca_layout(data: StockData, settings: ScaSettings, inputs: Inputs) -> Layout:
    """Starts from a steady stock the size of the mean index plus the mean catch."""
    steepness, log_m, rho, precision = inputs.priors[:4].tolist()
    typical_t = np.nanmean(data.index_t) + data.catch_t.sum(axis=1).mean()
    alive = np.exp(-START_M * np.arange(1, data.ages.size + 1))
    log_recruits = math.log(typical_t / (alive @ inputs.mean_mature_weight_g))
    level, first_deviations, _ = shear(START_M, data.ages.size)
    until_seen = mortality_until_seen(np.full(data.years.size, START_M))
    catches = inputs.catches
    labels = [
        f"{data.gears[gear]} {data.years[year]}"
        for gear, year in zip(catches.gear, catches.year, strict=True)
    ]
    unsampled = np.diff(inputs.samples.edges) < MIN_SAMPLES_FOR_SELECTIVITY
    a50 = [START_A50.get(gear, START_SEINE_A50) for gear in data.gears]
    return Layout(
        [
            Block("log_r0", log_recruits, bounds=LOG_LEVEL_BOUNDS),
            Block(
                "steepness",
                settings.fixed_steepness or 0.75,
                bounds=STEEPNESS_BOUNDS,
                fixed=settings.fixed_steepness is not None,
                negative_log_prior=lambda x: scaled_beta(x, *STEEPNESS_BOUNDS, *steepness)[0],
            ),
            Block(
                "log_m",
                math.log(START_M),
                negative_log_prior=lambda x: normal(x - log_m[0], log_m[1])[0],
            ),
            Block("log_mean_cohort", log_recruits - until_seen.mean()),
            Block("log_first_numbers", log_recruits + level),
            Block(
                "rho",
                0.3,
                bounds=RHO_BOUNDS,
                negative_log_prior=lambda x: scaled_beta(x, *RHO_BOUNDS, *rho)[0],
            ),
            Block(
                "precision",
                0.9,
                bounds=PRECISION_BOUNDS,
                negative_log_prior=lambda x: gamma(x, *precision)[0],
            ),
            Block("log_a50", np.log(a50), data.gears, fixed=unsampled),
            Block("log_spread", math.log(START_SPREAD), data.gears, fixed=unsampled),
            Block("m_node", 0.0, range(1, settings.m_nodes + 1), fixed=settings.constant_m),
            Block("first_deviation", first_deviations, data.ages[1:].tolist()),
            Block("cohort_deviation", until_seen.mean() - until_seen, data.years.tolist()),
            Block(
                "log_f",
                np.minimum(catches.log_catch - math.log(typical_t), 0),
                labels,
                largest_rate=LARGEST_F,
            ),
        ]
    )


def values_from_iscam(layout: Layout, basis: Floats, iscam: Mapping[str, Any]) -> Floats:
    """The values for parameters as iSCAM reports them."""
    level, rest, _ = shear(math.exp(iscam["log_m"]), len(iscam["initial_deviations"]) + 1)
    log_a50, log_spread = np.transpose(iscam["log_selectivity_a50_and_spread"])
    mortality, _ = spline_mortality(iscam["log_m"], np.array(iscam["m_nodes"]), basis)
    until_seen = mortality_until_seen(mortality)
    alike = ("log_r0", "steepness", "log_m", "rho", "precision")
    return layout.pack(
        {
            **{name: iscam[name] for name in alike},
            "log_first_numbers": iscam["log_initial_recruitment"] + level,
            "log_a50": log_a50,
            "log_spread": log_spread,
            "m_node": iscam["m_nodes"],
            "first_deviation": iscam["initial_deviations"] + rest,
            "log_mean_cohort": iscam["log_mean_recruitment"] - until_seen.mean(),
            "cohort_deviation": iscam["recruitment_deviations"] + (until_seen.mean() - until_seen),
            "log_f": iscam["log_f_by_gear_then_year"],
        }
    )
