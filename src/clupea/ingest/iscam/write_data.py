"""A stock's record as an iSCAM data file."""

from collections.abc import Iterable, Iterator
from decimal import Decimal
from typing import Any

import numpy as np

from clupea.ingest.iscam.conventions import (
    END_MARKER,
    FISHERY_GEARS,
    SURVEY_GEARS,
    USUAL_INDEX_WEIGHT,
    WRITTEN_HERE,
    usual_allocation,
    usual_maturity,
)
from clupea.stock.data import SURVEYS, StockData

_ONE_STOCK = (1, 1, 0)  # area, group, and both sexes together
# iSCAM reads these, but does not use them once it has weights at age and a maturity vector.
_GROWTH = {
    "linf": 27,
    "k": 0.48,
    "t0": 0,
    "alpha": 4.5e-06,
    "beta": 3.127,
    "a50": 2.055,
    "sd50": 0.05,
}


def can_export(data: StockData) -> bool:
    weighed = np.isfinite(data.observed_weight_g).any(axis=0).all()
    return bool(weighed and data.surveyed.any() and data.age_counts.any())


def iscam_text(data: StockData, allocation: list[float] | None = None) -> str:
    """Amounts are written in full, so that reading the file back gives the same numbers."""
    blocks = (_catch, _index, _ages, _weights)
    lines = [WRITTEN_HERE, f"# Region(s):\t{data.stock}"]
    if data.catch_withheld.any():
        lines.append("# Some catch is withheld; these totals are lower bounds.")
    lines += [*_dimensions(data, allocation), *(text for block in blocks for text in block(data))]
    lines += ["# Annual mean weights: none", "1", "0", line([END_MARKER], "End of file")]
    return "\n".join(lines) + "\n"


def line(values: Iterable[Any], comment: str = "") -> str:
    return "\t".join([*map(str, values), *([f"# {comment}"] if comment else [])])


def exact(value: float, divisor: int = 1) -> str:
    return f"{(Decimal(repr(float(value))) / divisor).normalize():f}"


def _dimensions(data: StockData, allocation: list[float] | None) -> Iterator[str]:
    yield line([1, 1, 1], "Areas, groups, sexes")
    yield line([data.years[0], data.years[-1]], "First and last year")
    yield line([data.ages[0], data.ages[-1]], "Youngest age and plus group")
    yield line([max(SURVEY_GEARS)], "Gears: other, roe seine, roe gillnet, surface, dive")
    shares = allocation or usual_allocation(data.catch_t).tolist()
    basis = "as in the config" if allocation else "shares in the last 20 years with catch"
    yield line([*map(exact, shares), 0, 0], f"Allocation: {basis}")
    yield line(_GROWTH.values(), f"{', '.join(_GROWTH)} (not used)")
    yield line([1], "A maturity vector follows")
    maturity = usual_maturity(data.ages) if data.maturity is None else data.maturity
    yield line(map(exact, maturity), "Maturity at age")
    yield line([0, 0, 0, 0], "Delay-difference parameters (not used)")


def _catch(data: StockData) -> Iterator[str]:
    yield line([np.count_nonzero(data.catch_t)], "Rows of catch")
    yield "# Year, gear, area, group, sex, type, thousand tonnes"
    for gear, name in FISHERY_GEARS.items():
        for year, tonnes in zip(data.years, data.catch_t[:, data.gears.index(name)], strict=True):
            if tonnes:
                yield line([year, gear, *_ONE_STOCK, 1, exact(tonnes, 1000)])


def _index(data: StockData) -> Iterator[str]:
    surveys = {
        gear: rows
        for gear, name in SURVEY_GEARS.items()
        if (rows := np.flatnonzero(data.surveyed & (data.index_survey == SURVEYS.index(name)))).size
    }
    yield line([len(surveys)], "Surveys")
    yield line(map(len, surveys.values()), "Rows of each")
    yield line([3] * len(surveys), "Each measures spawning biomass")
    yield "# Year, thousand tonnes, gear, area, group, sex, weight, timing"
    for gear, rows in surveys.items():
        usual = USUAL_INDEX_WEIGHT[SURVEY_GEARS[gear]]
        for row in rows:
            weight = usual if data.index_weight is None else data.index_weight[row]
            index = exact(data.index_t[row], 1000)
            yield line([data.years[row], index, gear, *_ONE_STOCK, exact(weight), 1])


def _ages(data: StockData) -> Iterator[str]:
    counts = {
        gear: data.age_counts[:, data.gears.index(name)] for gear, name in FISHERY_GEARS.items()
    }
    sampled = {
        gear: np.flatnonzero(by_year.any(axis=1))
        for gear, by_year in counts.items()
        if by_year.any()
    }
    yield line([len(sampled)], "Gears with ages")
    yield line(map(len, sampled.values()), "Rows of each")
    for value, comment in (
        (data.ages[0], "Youngest age"),
        (data.ages[-1], "Plus group"),
        (100, "Effective sample size"),
        (1, "Compositions are by age"),
    ):
        yield line([value] * len(sampled), comment)
    yield "# Year, gear, area, group, sex, number at each age"
    for gear, rows in sampled.items():
        for row in rows:
            yield line([data.years[row], gear, *_ONE_STOCK, *map(exact, counts[gear][row])])


def _weights(data: StockData) -> Iterator[str]:
    yield line([1], "Tables of weight at age")
    yield line([data.years.size], "Rows")
    yield "# Year, gear, area, group, sex, kg at each age, with gaps filled"
    for year, weights_g in zip(data.years, data.weight_g, strict=True):
        yield line([year, 1, *_ONE_STOCK, *(exact(grams, 1000) for grams in weights_g)])
