"""Absent rows mean no fish and no catch. These checks find where that is hard to believe."""

from collections.abc import Iterator, Mapping

import numpy as np
import pandas as pd

from clupea.ingest.problems import Problem, warning
from clupea.prepare.caveats import RECENT_YEARS
from clupea.prepare.jumps import Finding
from clupea.prepare.reduction import SEASON, Reduction, among
from clupea.stock.data import GILLNET, StockData

# So many fish at one age leave some at the next.
_MANY_FISH, _LEAST_SHARE = 30, 0.01
_LEAST_SAMPLES = 3
_PILED_UP_SHARE = 0.05


def false_zeros(data: StockData, catch_rows: pd.DataFrame) -> Iterator[Finding]:
    if data.age_counts.any():
        yield from _short_of_ages(data)
        yield from _ages_without_catch(data, catch_rows)


def _short_of_ages(data: StockData) -> Iterator[Finding]:
    by_age, sampled = data.age_counts.sum(axis=(0, 1)), data.age_counts.sum(axis=2) > 0
    if sampled.sum() < _LEAST_SAMPLES:
        return
    youngest, oldest = np.flatnonzero(by_age)[[0, -1]]
    years = data.years[sampled.sum(axis=1) > 0]
    unweighed = np.isnan(data.observed_weight_g[:, 0]).all()
    if youngest and unweighed:
        details = {"age": int(data.ages[youngest]), "youngest": int(data.ages[0])}
        yield Finding("ages_start_late", "age_composition", years, details, caveat="check_data")
    if oldest < len(data.ages) - 1 and by_age[oldest] >= max(
        _MANY_FISH, _LEAST_SHARE * by_age.sum()
    ):
        yield _ends_early(data, oldest, years)
        return
    by_year = data.age_counts.sum(axis=1)
    ends = len(data.ages) - 1 - (by_year[:, ::-1] > 0).argmax(axis=1)
    at_end = by_year[np.arange(len(ends)), ends]
    piled_up = at_end >= np.maximum(_MANY_FISH, _PILED_UP_SHARE * by_year.sum(axis=1))
    for end in np.unique(ends[piled_up & (ends < len(data.ages) - 1)]):
        # Young stocks end early too, but then the year before had no older fish either.
        outlived = np.append(0, by_year[:-1, end:].sum(axis=1)) >= _MANY_FISH
        if (found := piled_up & (ends == end) & outlived).any():
            yield _ends_early(data, end, data.years[found])


def _ends_early(data: StockData, end: int, years: np.ndarray) -> Finding:
    details = {"age": int(data.ages[end]), "oldest": int(data.ages[-1])}
    return Finding("ages_end_early", "age_composition", years, details, caveat="check_data")


def _ages_without_catch(data: StockData, catch_rows: pd.DataFrame) -> Iterator[Finding]:
    """A test fishery gives ages without catch, but by seine, and seldom for a whole record."""
    for gear, aged in zip(data.gears, data.age_counts.sum(axis=2).T > 0, strict=True):
        stated = catch_rows.loc[catch_rows["gear"] == gear, "year"]
        unstated = aged & ~np.isin(data.years, stated)
        if stated.empty and len(catch_rows) and aged.sum() >= _LEAST_SAMPLES:
            years = data.years[aged]
        elif gear == GILLNET and len(stated):
            years = data.years[unstated & (data.years > data.last_year - RECENT_YEARS)]
        else:
            continue
        if years.size:
            details = {"gear": gear}
            yield Finding(
                "ages_without_catch", "age_composition", years, details, gear, "check_data"
            )


def columns_of_other_tables(
    tables: Mapping[str, pd.DataFrame], work: Reduction
) -> Iterator[Problem]:
    """An unread column of weights or catch matters unless those seasons are given elsewhere."""
    for position, part in enumerate(work.raw.parts):
        for header, table in part.wanted.items() if part.table in work.frames else ():
            rows = work.frames[part.table]
            rows = rows[(rows["part"] == position) & work.selection.holds(rows)]
            given = tables[table][SEASON].astype({"year": float})
            if not among(rows, given, SEASON).all():
                where = {"file": part.file, "sheet": part.sheet, "line": part.header_line}
                details = {"table": table, "read_as": part.table}
                yield warning(
                    "column_of_other_table", details, column=header, caveat="check_data", **where
                )
