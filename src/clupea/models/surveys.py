"""The spawn index, arranged by survey for the kernels."""

from typing import NamedTuple

import numpy as np

from clupea.arrays import Bools, Floats, Ints
from clupea.stock.data import SURVEYS, StockData


class Surveys(NamedTuple):
    """N observations, those of survey s at positions edges[s] to edges[s + 1]."""

    edges: Ints  # (3,)
    year: Ints  # (N,) position in the stock's years
    log_index: Floats  # (N,)
    weight: Floats  # (N,)


def arrange_surveys(data: StockData, weight: Floats) -> Surveys:
    """`weight` (T,) divides each year's SD."""
    years = [np.flatnonzero(data.surveyed & (data.index_survey == s)) for s in range(len(SURVEYS))]
    year = np.concatenate(years)
    edges = np.cumsum([0, *map(len, years)])
    return Surveys(edges, year, np.log(data.index_t[year]), weight[year])


def catchability(surveys: Surveys, biomass_t: Floats, conditional: Bools) -> Floats:
    """q by survey: the geometric mean of index over biomass, or 1; NaN with no observations."""
    residual = surveys.log_index - np.log(biomass_t[surveys.year])
    log_q = np.full(len(SURVEYS), np.nan)
    for s, (first, end) in enumerate(zip(surveys.edges[:-1], surveys.edges[1:], strict=True)):
        if end > first:
            log_q[s] = residual[first:end].sum() / (end - first) if conditional[s] else 0.0
    by_survey: Floats = np.exp(log_q)
    return by_survey
