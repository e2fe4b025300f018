"""SISCA's parameters and priors (Cox et al. 2020, P.1 to P.5)."""

import math
from collections.abc import Sequence
from itertools import product

import numpy as np

from clupea.models.layout import Block, Layout
from clupea.models.pieces.cohort_shear import mortality_until_seen
from clupea.models.pieces.cohorts import survivorship
from clupea.models.pieces.priors import normal
from clupea.models.prior_settings import LogNormal
from clupea.models.season import Season
from clupea.models.sisca.observations import Observations
from clupea.models.sisca.settings import SiscaSettings
from clupea.models.sisca.state import Priors
from clupea.stock.data import SURVEYS, StockData


def sisca_priors(gears: tuple[str, ...], areas: int, settings: SiscaSettings) -> Priors:
    common = [settings.m_prior, *_a50_priors(gears, settings)]
    common += [settings.selectivity_step_prior] * len(gears)
    by_area, q_prior = areas * len(common), settings.surface_q_prior
    return Priors(
        np.array([math.log(prior.median) for prior in common] + [0.0] * by_area),
        np.array([prior.log_sd for prior in common] + [settings.area_sd] * by_area, dtype=float),
        float(settings.steepness),
        float(settings.recruitment_sd),
        float(settings.recruitment_correlation),
        float(settings.m_step_sd),
        float(settings.m_correlation),
        math.log(q_prior.median) if q_prior else 0.0,
        float(q_prior.log_sd) if q_prior else math.inf,
        float(settings.index_sd_prior.sd),
        float(settings.index_sd_prior.observations),
    )


def sisca_layout(
    data: StockData, seen: Observations, season: Season, settings: SiscaSettings
) -> Layout:
    """Starts from steady areas, each large enough to bear its share of the largest catch."""
    names, gears, years = seen.names, data.gears, data.years.tolist()
    index_t = np.nanmean(seen.index_t[:, :-1], axis=0)
    catch_t = seen.catch_t.sum(axis=2)
    catch_t = catch_t[:, :-1] + catch_t[:, -1:] * index_t / index_t.sum()
    typical_t = index_t + catch_t.max(axis=0) + catch_t.mean(axis=0)
    mortality, log_m = float(settings.m_prior.median), math.log(settings.m_prior.median)
    alive, _ = survivorship(mortality, season.ages.size)
    per_recruit = alive @ (season.spawner_share * season.weight_g.mean(axis=0))
    log_recruits = np.log(typical_t / per_recruit)[:, None] + mortality * settings.timing.spawning
    until_seen = mortality + np.append(mortality_until_seen(np.full(len(years) - 1, mortality)), 0)
    surveys = [np.isfinite(seen.index_t[data.index_survey == s]) for s in range(len(SURVEYS))]
    unsurveyed = ~np.transpose([one.any(axis=0) for one in surveys]).ravel()
    alone, last = len(names) == 1, np.arange(len(names)) == len(names) - 1

    def by_area(labels: Sequence[object]) -> list[str]:
        return [f"{area} {label}" for area, label in product(names, labels)]

    return Layout(
        [
            Block("log_b0", math.log(typical_t.sum())),
            Block(
                "log_m",
                log_m,
                negative_log_prior=lambda x: normal(x - log_m, float(settings.m_prior.log_sd))[0],
            ),
            Block("log_a50", np.log([one.median for one in _a50_priors(gears, settings)]), gears),
            Block("log_step", math.log(settings.selectivity_step_prior.median), gears),
            Block("area_log_m", 0.0, names, fixed=alone),
            Block("area_log_a50", 0.0, by_area(gears), fixed=alone),
            Block("area_log_step", 0.0, by_area(gears), fixed=alone),
            Block(
                "log_share", np.where(last, 0, np.log(typical_t / typical_t[-1])), names, fixed=last
            ),
            Block("log_first_level", 0.0, names),
            Block(
                "log_index_sd",
                math.log(settings.index_sd_prior.sd),
                [*by_area(SURVEYS), *SURVEYS],
                fixed=unsurveyed,
            ),
            Block("age_correlation", 0.0, gears, bounds=(-1.0, 1.0)),
            Block(
                "log_first_numbers",
                (log_recruits + np.log(alive[1:])).ravel(),
                by_area(season.ages[1:].tolist()),
            ),
            Block("m_step", 0.0, by_area(years[1:])),
            Block("log_cohort", (log_recruits - until_seen).ravel(), by_area(years)),
        ]
    )


def _a50_priors(gears: tuple[str, ...], settings: SiscaSettings) -> list[LogNormal]:
    gillnet, seine = settings.gillnet_a50_prior, settings.seine_a50_prior
    return [gillnet if gear == "roe_gillnet" else seine for gear in gears]
