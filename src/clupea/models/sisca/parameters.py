"""SISCA's parameters and priors (Cox et al. 2020, P.1 to P.5).

Log cohort sizes (see `mortality_until_seen`) stand in for the draft's recruitment deviations.
"""

import math
from collections.abc import Sequence
from functools import partial
from itertools import product
from typing import Any

import numpy as np

from clupea.models.layout import Block
from clupea.models.pieces.cohorts import YEARS_UNTIL_SEEN, mortality_until_seen, survivorship
from clupea.models.pieces.densities import beta, normal
from clupea.models.prior_settings import LogNormal
from clupea.models.season import Season
from clupea.models.sisca.observations import Observations
from clupea.models.sisca.settings import SiscaSettings
from clupea.stock.data import GILLNET, SURVEYS, StockData

FROM_AGE_1 = (1.0, *YEARS_UNTIL_SEEN)
# Weak priors, without which the posterior of an area with few data would not be proper.
LOG_SHARE_SD, FIRST_LEVEL_SD, AGE_CORRELATION_SHAPE = 1.5, 1.0, 3.0


def sisca_parameters(
    data: StockData, seen: Observations, season: Season, settings: SiscaSettings
) -> list[Block]:
    """Starts from steady areas, each large enough to bear its share of the largest catch."""
    names, gears, years = seen.names, data.gears, data.years.tolist()
    index_t = np.nanmean(seen.index_t[:, :-1], axis=0)
    catch_t = seen.catch_t.sum(axis=2)
    catch_t = catch_t[:, :-1] + catch_t[:, -1:] * index_t / index_t.sum()
    typical_t = index_t + catch_t.max(axis=0) + catch_t.mean(axis=0)
    mortality = float(settings.m_prior.median)
    alive = survivorship(mortality, season.ages.size)
    per_recruit = alive @ (season.spawner_share * season.weight_g.mean(axis=0))
    log_recruits = np.log(typical_t / per_recruit)[:, None] + mortality * settings.timing.spawning
    log_first = (log_recruits + np.log(alive[1:])).ravel()
    until_seen = mortality_until_seen(np.full(len(years), mortality), FROM_AGE_1)
    surveys = [np.isfinite(seen.index_t[data.index_survey == s]) for s in range(len(SURVEYS))]
    surveyed = np.transpose([one.any(axis=0) for one in surveys]).ravel()
    a50 = [settings.gillnet_a50_prior if g == GILLNET else settings.seine_a50_prior for g in gears]
    sd_prior, shape = settings.index_sd_prior, AGE_CORRELATION_SHAPE

    def by_area(labels: Sequence[object]) -> list[str]:
        return [f"{area} {label}" for area, label in product(names, labels)]

    def common(name: str, priors: list[LogNormal], labels: Sequence[str] | None = None) -> Block:
        mean, sd = np.transpose([(math.log(one.median), one.log_sd) for one in priors])
        return Block(name, mean, labels, prior=partial(normal, mean=mean, sd=sd))

    def departure(name: str, labels: Sequence[str]) -> Block:
        prior = partial(normal, mean=0, sd=settings.area_sd)
        return Block(name, 0.0, labels, prior=prior, fixed=len(names) == 1)

    def inverse_gamma(log_sd: Any) -> Any:
        ratio = (sd_prior.sd / np.exp(log_sd)) ** 2
        return sd_prior.observations * np.sum((log_sd + 0.5 * ratio)[surveyed])

    return [
        Block("log_b0", math.log(typical_t.sum())),
        common("log_m", [settings.m_prior]),
        common("log_a50", a50, gears),
        common("log_step", [settings.selectivity_step_prior], gears),
        departure("area_log_m", names),
        departure("area_log_a50", by_area(gears)),
        departure("area_log_step", by_area(gears)),
        Block(
            "log_share",
            np.log(typical_t / typical_t[-1]),
            names,
            prior=lambda x: normal(x, x.mean(), LOG_SHARE_SD),
            fixed=np.arange(len(names)) == len(names) - 1,
        ),
        Block("log_first_level", 0.0, names, prior=lambda x: normal(x, 0, FIRST_LEVEL_SD)),
        Block(
            "log_index_sd",
            math.log(sd_prior.sd),
            [*by_area(SURVEYS), *SURVEYS],
            prior=inverse_gamma,
            fixed=~surveyed,
        ),
        Block(
            "age_correlation",
            0.0,
            gears,
            prior=lambda x: beta(x, shape, shape, (-1, 1)),
            bounds=(-1, 1),
        ),
        Block("log_first_numbers", log_first, by_area(season.ages[1:].tolist())),
        Block("m_step", 0.0, by_area(years[1:])),
        Block("log_cohort", (log_recruits - until_seen).ravel(), by_area(years)),
    ]
