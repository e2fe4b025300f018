"""Which series each year's index belongs to, and whether its areas add up to the stock."""

from typing import Any

import numpy as np
import pandas as pd

from clupea.prepare.reduction import NO_AREA, SEASON, Reduction, among, summed
from clupea.prepare.settings import DataSettings
from clupea.stock.data import SURVEYS

# An area with less than this share of its stock's spawn is within the survey's own error.
MINOR_AREA_SHARE = 0.05
_SHARE_YEARS = 5
METHOD_PARTS = ["surface_t", "dive_t"]


def survey_series(rows: pd.DataFrame, settings: DataSettings) -> pd.Series:
    """The series, surface or dive, to which each row's stock and year belong."""
    starts = {stock: settings.dive_start(stock) or np.inf for stock in rows["stock"].unique()}
    dived = rows["year"] >= rows["stock"].map(starts).astype(float)
    return pd.Series(np.where(dived, "dive", "surface"), rows.index, dtype="str")


def with_parts(index: pd.DataFrame) -> pd.DataFrame:
    """A row that is not yet split is all of its own method."""
    parts = {f"{one}_t": index["tonnes"] * (index["method"] == one) for one in SURVEYS}
    return index.assign(
        **{name: index.get(name, part).fillna(part) for name, part in parts.items()}
    )


def blended(rows: pd.DataFrame, settings: DataSettings) -> pd.DataFrame:
    """One row for each year and area. With both methods, its series goes by the year."""
    place = [*SEASON, "area"]
    stated = rows.dropna(subset="tonnes")
    both = among(rows, stated[stated.duplicated(place)], place)
    rows = with_parts(rows)
    rows = rows.assign(method=rows["method"].mask(both, survey_series(rows, settings)))
    amounts = ["tonnes", *METHOD_PARTS]
    firsts = rows.sort_values("tonnes").drop_duplicates(place).sort_index()
    return firsts.drop(columns=amounts).merge(summed(rows, place, amounts), on=place)


def in_two_series(index: pd.DataFrame, work: Reduction) -> pd.DataFrame:
    """A surface survey among dive years is not on the scale of the surveys decades before it.

    An iSCAM file, known by its index weights, names the series itself."""
    first_dive = index["year"].where(index["method"] == "dive").groupby(index["stock"])
    late = (index["method"] == "surface") & (index["year"] >= first_dive.transform("min"))
    interleaved = late.groupby(index["stock"]).transform("any") & index["index_weight"].isna()
    series = survey_series(index, work.settings)
    moved = index.assign(series=series)[interleaved & (series != index["method"])]
    for _, own in work.by_stock(moved):
        for name, rows in own.groupby("series"):
            work.warn("series_by_year", rows, series=name)
    return index.assign(method=index["method"].mask(interleaved, series))


def unknown_totals(rows: pd.DataFrame, work: Reduction) -> Any:
    """Whether each row of an index table is in a year for which some area has no value."""
    by_area = rows[rows["area"] != NO_AREA]
    partial = []
    for _, own in by_area.groupby("stock"):
        stated = own.dropna(subset="tonnes").drop_duplicates("year").set_index("year", drop=False)
        for area, area_rows in own.groupby("area"):
            blank = area_rows[area_rows["tonnes"].isna() & area_rows["year"].isin(stated.index)]
            absent = stated[~stated.index.isin(area_rows["year"])]
            missed = _missed(absent["year"], area_rows, own)
            for code, found in (
                ("area_unknown", pd.concat([blank, absent[missed]])),
                ("area_assumed_empty", absent[~missed]),
            ):
                work.warn(code, found.reset_index(drop=True), area=area)
            partial += [blank[SEASON], absent.loc[missed, SEASON].reset_index(drop=True)]
    return among(rows, pd.concat([rows[SEASON][:0], *partial]), SEASON)


def whole_stock(index: pd.DataFrame) -> pd.DataFrame:
    """The rows of the years in which they add up to the stock's index."""
    return index[~among(index, index[index["partial"] > 0], SEASON)]


def _missed(years: pd.Series, area: pd.DataFrame, stock: pd.DataFrame) -> np.ndarray:
    """An absent row is a missed survey, unless the area is minor, not yet named, or renamed."""
    totals_t = stock.groupby("year")["tonnes"].sum()
    shares = (area.set_index("year")["tonnes"] / totals_t).dropna()
    first_years = stock.groupby("area")["year"].min()
    following = totals_t.index[totals_t.index > area["year"].max()].min()
    renamed_from = following if (first_years == following).any() else np.inf
    # Beside the record's second year, a first one without the area is a gap like any other.
    from_start = area["year"].min() <= totals_t.index.min() + 1
    missed = []
    for year in years:
        near = shares[shares.index < year].tail(_SHARE_YEARS)
        near = shares.head(_SHARE_YEARS) if near.empty and from_start else near
        missed.append(year < renamed_from and near.mean() >= MINOR_AREA_SHARE)
    return np.array(missed, dtype=bool)
