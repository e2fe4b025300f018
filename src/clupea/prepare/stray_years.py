"""Mistyped years. Such a row is lost from its own season, and may stretch the record as well."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from clupea.ingest.problems import Problem, error, warning
from clupea.ingest.schema import load_schemas
from clupea.ingest.wording import say
from clupea.prepare.assemble import DATED_TABLES
from clupea.prepare.reduction import SEASON, Reduction
from clupea.prepare.settings import FIRST_YEAR

_FAR_YEARS = 10
_OUT_OF_ORDER_YEARS = 5


def check_years(tables: Mapping[str, pd.DataFrame], work: Reduction) -> None:
    seasons = pd.concat(tables[name][SEASON].assign(table=name) for name in DATED_TABLES)
    seasons = seasons[work.selection.wanted(seasons)].drop_duplicates()
    for stock, own in seasons.groupby("stock"):
        work.problems += _at_the_ends(stock, own, tables["lines"], work)
    for table, rows in work.frames.items():
        if load_schemas()[table].group == "summary":
            work.problems += _out_of_order(rows[work.selection.wanted(rows)], work)


def _at_the_ends(
    stock: str, seasons: pd.DataFrame, lines: pd.DataFrame, work: Reduction
) -> Iterator[Problem]:
    """A first or last year that one table alone has, well apart from the rest."""
    years, selection = np.unique(seasons["year"]), work.selection
    gaps = np.diff(years)

    def alone(year: int) -> bool:
        return bool(len(years) > 2 and (seasons["year"] == year).sum() == 1)

    def place(year: int) -> dict[str, object]:
        row = lines[(lines["stock"] == stock) & (lines["year"] == year)].iloc[0]
        return {**work.raw.where(row), "stock": stock}

    first, last = int(years[0]), int(years[-1])
    if alone(last) and gaps[-1] > 2 * np.median(gaps[:-1]):
        details = {"year": last, "nearest_year": int(years[-2])}
        far = gaps[-1] >= max(_FAR_YEARS, 3 * gaps[:-1].max())
        if far and last <= (selection.last_year or last):
            yield error("stray_year", say("error.stray_year", **details), **place(last))
        elif far or last <= (selection.last_year or last):
            yield warning("stray_year", details, caveat="check_data", **place(last))
    elif len(gaps) and gaps[-1] >= max(3 * _FAR_YEARS, 3 * gaps[:-1].max(initial=0)):
        details = {"year": last, "nearest_year": int(years[-2])}
        if years[-2] >= FIRST_YEAR:
            yield warning("stray_year", details, caveat="check_data", **place(last))
    if alone(first) and gaps[0] >= max(_FAR_YEARS, 3 * gaps[1:].max()):
        details = {"year": first, "nearest_year": int(years[1])}
        yield warning("stray_year", details, caveat="check_data", **place(first))
        if first < FIRST_YEAR and not selection.states_start(stock):
            starts = {**selection.first_years, stock: max(selection.start(stock), first + 1)}
            work.selection = replace(selection, first_years=starts)
    elif first < min(FIRST_YEAR, selection.start(stock)) and not selection.states_start(stock):
        early = years[years < selection.start(stock)]
        details = {"first_year": selection.start(stock)}
        yield warning("before_first_year", details, years=early, caveat="note", **place(first))


def _out_of_order(rows: pd.DataFrame, work: Reduction) -> Iterator[Problem]:
    """The one row that breaks the run of years in a table that is otherwise in their order."""
    for (_, stock), own in rows.drop_duplicates(["part", "line"]).groupby(["part", "stock"]):
        years = own["year"].to_numpy()
        falls = np.flatnonzero(np.diff(years) < 0)
        if len(falls) != 1:
            continue
        for at in (falls[0], falls[0] + 1):
            if 0 < at < len(years) - 1 and years[at + 1] - years[at - 1] in (0, 1, 2):
                apart = abs(years[at] - years[at - 1]) >= _OUT_OF_ORDER_YEARS
                if apart and years.min() < years[at] < years.max():
                    details = {"year": int(years[at]), "nearest_year": int(years[at - 1])}
                    where = work.raw.where(own.iloc[at])
                    yield warning(
                        "year_out_of_order", details, caveat="check_data", stock=stock, **where
                    )
