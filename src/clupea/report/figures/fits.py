"""Fits to the index and the ages, and their residuals (Cleary et al. 2010, figures 12 and 13)."""

from collections.abc import Iterator
from itertools import product
from statistics import NormalDist

import numpy as np

from clupea.report.figures import marks, palette
from clupea.report.figures.sheet import Sheet
from clupea.report.figures.view import StockView
from clupea.report.selection import split
from clupea.stock.data import SURVEYS

UNIT_RESIDUAL_PT, LARGEST_RESIDUAL = 4.2, 5
QUANTILE_POINTS = 200


def index_fit(view: StockView) -> Iterator[Sheet]:
    sheet = Sheet(view, "index_fit", panel_height=1.45)
    fits = split(view.results.rows("index_fit").sort_values("year", kind="stable"), "model")
    for model, rows in fits:
        label, unit = view.index_axis(model)
        axes = sheet.panel(label, title=view.model_name(model))
        colour = palette.colour(view.place_of(model))
        marks.band(axes, rows["year"], rows["lower"] / unit, rows["upper"] / unit, colour)
        axes.plot(rows["year"], rows["predicted"] / unit, color=colour)
        for survey, seen in split(rows, "survey"):
            style = palette.point(SURVEYS.index(survey), color=palette.INK, markersize=3)
            style["markerfacecolor"] = "white" if survey == SURVEYS[0] else palette.INK
            (points,) = axes.plot(seen["year"], seen["observed"] / unit, **style)
            sheet.key(points, view.words.term("survey", survey))
        marks.all_years(sheet, axes)
        sheet.uses(rows)
    yield sheet
    if fits:
        sheet = Sheet(view, "index_residuals")
        axes = sheet.panel("residual", from_zero=False)
        marks.zero_line(axes)
        for model, rows in fits:
            style = palette.point(view.place_of(model))
            sheet.key(axes.plot(rows["year"], rows["residual"], **style)[0], view.model_name(model))
            sheet.uses(rows)
        marks.all_years(sheet, axes)
        yield sheet


def age_fit(view: StockView) -> Iterator[Sheet]:
    fitted = view.results.rows("age_fit")
    gears = [gear for gear in view.data.gears if gear in set(fitted["gear"].unique())]
    sheet = Sheet(view, "age_fit", columns=max(1, len(gears)), panel_height=1.7)
    for gear in gears:
        axes = sheet.panel("proportion", "age", view.words.term("gear", gear))
        for model, rows in split(fitted[fitted["gear"] == gear], "model"):
            means = rows.groupby("age")[["observed", "predicted"]].mean()
            (points,) = axes.plot(means["observed"], "o", color=palette.INK, mfc="none", zorder=3)
            sheet.key(points, view.words("key.observed"))
            (line,) = axes.plot(means["predicted"], **palette.line(view.place_of(model)))
            sheet.key(line, view.model_name(model))
    sheet.uses(fitted)
    yield sheet


def age_residuals(view: StockView) -> Iterator[Sheet]:
    for model, fitted in split(view.results.rows("age_residuals"), "model"):
        sheet = Sheet(view, "age_residuals", model=model, panel_height=1.1, most=LARGEST_RESIDUAL)
        for area, gear in product(sorted(set(fitted["area"])), view.data.gears):
            rows = fitted[(fitted["gear"] == gear) & (fitted["area"] == area)]
            if rows.empty:
                continue
            title = ", ".join(filter(None, (area, view.words.term("gear", gear))))
            axes = sheet.panel("age", title=title, from_zero=False)
            for sign, colour in ((1, palette.BLUE), (-1, palette.ORANGE)):
                size = np.clip(sign * rows["residual"].to_numpy(), 0, LARGEST_RESIDUAL)
                marks.bubbles(axes, rows["year"], rows["age"], UNIT_RESIDUAL_PT * size**0.5, colour)
                label = view.words("key.more_seen" if sign > 0 else "key.fewer_seen")
                marks.bubble_key(sheet, UNIT_RESIDUAL_PT * 2**0.5, colour, label)
            axes.set_ylim(view.data.ages[0] - 0.7, view.data.ages[-1] + 0.7)
            marks.all_years(sheet, axes)
        sheet.uses(fitted)
        yield sheet


def age_quantiles(view: StockView) -> Iterator[Sheet]:
    fitted = view.results.rows("age_residuals")
    if fitted.empty:
        return
    sheet = Sheet(view, "age_quantiles", panel_height=1.9)
    axes = sheet.panel("one_step", "normal_quantile", from_zero=False)
    normal = NormalDist()
    for model, rows in split(fitted, "model"):
        ranked = np.sort(rows["residual"])
        expected = np.array([normal.inv_cdf((i + 0.5) / ranked.size) for i in range(ranked.size)])
        # Evenly along the axis, which keeps every point of the tails and thins the middle.
        grid = np.linspace(expected[0], expected[-1], QUANTILE_POINTS)
        kept = np.unique(np.searchsorted(expected, grid))
        style = palette.point(view.place_of(model), markersize=2.5)
        sd = view.words.number(rows["residual"].std(), 2)
        label = view.words("key.with_sd", model=view.model_name(model), sd=sd)
        sheet.key(axes.plot(expected[kept], ranked[kept], **style)[0], label)
    axes.axline((0, 0), slope=1, color=palette.INK, linewidth=0.8)
    sheet.uses(fitted)
    yield sheet
