"""The peels beside the full fit (Christensen et al. 2010, figures 27 to 31)."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from matplotlib import colormaps
from matplotlib.axes import Axes

from clupea.report.figures import marks, palette
from clupea.report.figures.sheet import INTERVAL, Sheet
from clupea.report.figures.view import KILO, StockView
from clupea.report.selection import split, where

YEARS_BEFORE_PEELS = 12


def peels(view: StockView) -> Iterator[Sheet]:
    sheet = Sheet(view, "retrospective", panel_height=1.6)
    for model, rows in split(view.results.rows("retrospective"), "model"):
        axes = sheet.panel("biomass", title=view.model_name(model))
        rows = rows[rows["year"] >= rows["last_year"].min() - YEARS_BEFORE_PEELS]
        full = where(rows, last_year=view.data.last_year)
        marks.band(axes, full["year"], full["lower_t"] / KILO, full["upper_t"] / KILO, palette.GREY)
        (line,) = axes.plot(full["year"], full["mode_t"] / KILO, color=palette.INK, lw=2, zorder=3)
        sheet.key(line, view.words("key.full_fit"))
        sheet.uses(full)
        cut = rows[rows["last_year"] < view.data.last_year]
        by_year = split(cut.sort_values("last_year", kind="stable"), "last_year")
        shades = colormaps["viridis"](np.linspace(0.1, 0.9, len(by_year)))
        for (_, own), shade in zip(by_year, shades, strict=True):
            axes.plot(own["year"], own["mode_t"] / KILO, "o-", color=shade, lw=1, markevery=[-1])
        ends = cut[cut["year"] == cut["last_year"]]
        lower, upper = ends["lower_t"] / KILO, ends["upper_t"] / KILO
        axes.vlines(ends["year"], lower, upper, palette.GREY, lw=1, label=INTERVAL)
        marks.crosses(sheet, axes, ends, ends["year"], ends["mode_t"].fillna(0) / KILO)
    marks.plain_key(sheet, view.words("key.peel"), marker="o", linewidth=1, color=palette.GREEN)
    yield sheet


def forecasts(view: StockView) -> Iterator[Sheet]:
    sheet = Sheet(view, "peel_forecasts", panel_height=1.6)
    for model, rows in split(view.results.rows("retrospective_peels"), "model"):
        axes = sheet.panel("run", "forecast_year", view.model_name(model))
        years = rows["last_year"] + 1
        (line,) = axes.plot(years, rows["later_run_t"] / KILO, ".-", color=palette.INK)
        sheet.key(line, view.words("key.later_run"))
        for place, column in enumerate(("forecast_t", "aged_forecast_t")):
            if rows[column].notna().any():
                (points,) = axes.plot(years, rows[column] / KILO, **palette.point(place + 2))
                sheet.key(points, view.words(f"key.{column}"))
        marks.crosses(sheet, axes, rows, years, rows["forecast_t"].fillna(0) / KILO)
        sheet.uses(view.results.rows("retrospective_summary", model=model))
    yield sheet


def unfished_biomass(view: StockView) -> Iterator[Sheet]:
    sheet = Sheet(view, "peel_b0")
    peeled = view.results.rows("retrospective_peels")
    for _, rows in split(peeled, "model"):
        if rows["unfished_biomass_t"].notna().any():
            axes = sheet.panels[0] if sheet.panels else sheet.panel("b0", "last_year")
            _by_peel(sheet, axes, rows, rows["last_year"], rows["unfished_biomass_t"] / KILO)
    yield sheet


def hindcasts(view: StockView) -> Iterator[Sheet]:
    sheet = Sheet(view, "hindcasts", panel_height=1.2)
    for model, rows in split(view.results.rows("retrospective_peels"), "model"):
        label, unit = view.index_axis(model)
        axes, years = sheet.panel(label, title=view.model_name(model)), rows["last_year"] + 1
        (seen,) = axes.plot(years, rows["observed_index"] / unit, "D", color=palette.INK, zorder=3)
        sheet.key(seen, view.words("key.index"))
        _by_peel(sheet, axes, rows, years, rows["predicted_index"] / unit)
    yield sheet


def _by_peel(
    sheet: Sheet, axes: Axes, rows: pd.DataFrame, years: pd.Series, values: pd.Series
) -> None:
    model = rows["model"].iloc[0]
    (line,) = axes.plot(years, values, **palette.dotted_line(sheet.view.place_of(model)))
    sheet.key(line, sheet.view.model_name(model))
    marks.crosses(sheet, axes, rows, years, values.fillna(0))
