"""Surplus production and replacement lines, as Kronlund et al. (2018) draw them."""

from collections.abc import Iterator

import pandas as pd
from matplotlib.axes import Axes

from clupea.report.figures import marks, palette
from clupea.report.figures.estimates import recruits_against_spawners
from clupea.report.figures.sheet import Sheet
from clupea.report.figures.view import KILO, StockView
from clupea.report.selection import split

MEASURES = {"production_t": KILO, "production_rate": 1}


def replacement_lines(view: StockView) -> Iterator[Sheet]:
    for model, lines in split(view.results.rows("replacement_lines"), "model"):
        sheet = Sheet(view, "replacement_lines", model=model)
        recruits_against_spawners(sheet, view.results.rows("stock_recruit", model=model, area=""))
        for axes in sheet.panels:
            for place, row in enumerate(lines.sort_values("recruits_per_t").itertuples(), 1):
                style = palette.line(place, linewidth=0.9)
                line = axes.axline((0, 0), slope=row.recruits_per_t * KILO / 1e6, **style)
                sheet.key(line, view.words(f"replacement.{row.quantity}"))
        yield sheet


def through_time(view: StockView) -> Iterator[Sheet]:
    sheet = Sheet(view, "production_by_year", panel_height=1.3)
    for model, rows in split(view.results.rows("production"), "model"):
        axes = sheet.panel("production_t", title=view.model_name(model), from_zero=False)
        colour = palette.colour(view.place_of(model))
        known = rows.dropna(subset="production_t")
        axes.vlines(known["year"], 0, known["production_t"] / KILO, color=colour, linewidth=2.5)
        (catch,) = axes.plot(rows["year"], rows["catch_t"] / KILO, color=palette.INK, linewidth=1)
        sheet.key(catch, view.words("key.median_catch"))
        marks.zero_line(axes)
        sheet.uses(rows)
    yield sheet


def phase_plots(view: StockView) -> Iterator[Sheet]:
    known = view.results.rows("production").dropna(subset="production_t")
    for model, rows in split(known, "model"):
        periods = split(rows, "survey")
        sheet = Sheet(view, "production", model=model, columns=len(periods), panel_height=1.6)
        limits = view.results.rows("reference_points", model=model, quantity="lrp")["biomass_t"]
        for column, unit in MEASURES.items():
            points = rows.assign(x=rows["spawning_biomass_t"] / KILO, y=rows[column] / unit)
            for survey, own in split(points, "survey"):
                title = view.words.term("survey", survey)
                axes = sheet.panel(column, "biomass", title, from_zero=False)
                # On a shared scale, the reduction fishery's years would flatten the dive period.
                axes.set_xlim(0, 1.08 * max([own["x"].max(), *limits / KILO]))
                axes.set_ymargin(0.12)
                _path(sheet, axes, own, palette.colour(view.place_of(model)))
                for limit_t in limits:
                    marks.threshold(sheet, axes, limit_t / KILO, "lrp", upright=True)
        sheet.uses(rows)
        yield sheet


def _path(sheet: Sheet, axes: Axes, points: pd.DataFrame, colour: str) -> None:
    marks.zero_line(axes)
    axes.plot(points["x"], points["y"], "o-", color=colour, linewidth=0.6, markersize=2.5)
    if not (low := points[points["state"] != ""]).empty:
        (ringed,) = axes.plot(low["x"], low["y"], "o", mfc="none", mec=palette.INK, ms=5)
        sheet.key(ringed, sheet.words("key.low_state"))
    ends = points.iloc[[0, -1]].sort_values("y")
    axes.plot(ends["x"], ends["y"], "s", color=palette.INK, markersize=3)
    # One label goes below and the other above, so that they never meet.
    for end, (shift, side) in zip(ends.itertuples(), ((-3, "top"), (3, "bottom")), strict=True):
        axes.annotate(
            f"{end.year:.0f}",
            (end.x, end.y),
            (0, shift),
            textcoords="offset points",
            size=8,
            ha="left" if end.x < 0.1 * axes.get_xlim()[1] else "center",
            va=side,
            bbox={"facecolor": "white", "alpha": 0.7, "linewidth": 0, "pad": 0.3},
        )
