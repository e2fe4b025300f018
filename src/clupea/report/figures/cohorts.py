"""The stock by age, and the recruits that the recruitment rule ranks."""

from collections.abc import Iterator

import numpy as np

from clupea.report.figures import marks, palette
from clupea.report.figures.sheet import Sheet
from clupea.report.figures.view import KILO, StockView
from clupea.report.selection import split, where

LARGEST_BUBBLE_PT = 11
LEVEL_MARKS = {
    "poor": ("v", palette.VERMILION),
    "average": ("o", palette.GREY),
    "good": ("^", palette.BLUE),
}


def age3_recruits(view: StockView) -> Iterator[Sheet]:
    sheet = Sheet(view, "age3_recruits", panel_height=1.3)
    for model, rows in split(view.results.rows("age3_recruits"), "model"):
        in_tonnes = rows["unit"].iloc[0] == "tonnes"
        unit = KILO if in_tonnes else 1
        axes = sheet.panel("biomass" if in_tonnes else "recruits", title=view.model_name(model))
        for level, (marker, colour) in LEVEL_MARKS.items():
            own = where(rows, recruitment=level)
            ranked = own["median" if model in view.sampled_models else "mode"] / unit
            (points,) = axes.plot(own["year"], ranked, marker, color=colour, markersize=3.5)
            sheet.key(points, view.words.term("recruitment", level).capitalize())
        for limit in rows[["poor_up_to", "good_from"]].iloc[0]:
            line = axes.axhline(limit / unit, color=palette.INK, linestyle=":", linewidth=1)
            sheet.key(line, view.words("key.level_limits"))
        marks.all_years(sheet, axes)
        sheet.uses(rows)
    yield sheet


def numbers_at_age(view: StockView) -> Iterator[Sheet]:
    sheet = Sheet(view, "numbers_at_age", panel_height=1.3)
    for model, rows in split(view.results.rows("numbers_at_age"), "model"):
        numbers = rows.groupby(["year", "age"], as_index=False)["numbers_millions"].sum()
        share = numbers["numbers_millions"] / numbers["numbers_millions"].max()
        axes = sheet.panel("age", title=view.model_name(model), from_zero=False)
        colour = palette.colour(view.place_of(model))
        marks.bubbles(axes, numbers["year"], numbers["age"], LARGEST_BUBBLE_PT * share**0.5, colour)
        axes.set_ymargin(0.1)
        sheet.uses(rows)
    yield sheet


def selectivity_by_year(view: StockView) -> Iterator[Sheet]:
    """Only where it changes: the figure of the last year shows the rest."""
    sheet = Sheet(view, "selectivity_by_year", panel_height=1.3)
    for model, of_model in split(view.results.rows("selectivity_by_year", area=""), "model"):
        for gear, rows in split(of_model, "gear"):
            curves = rows.pivot(index="year", columns="age", values="mode")
            fished = view.data.catch_t[:, view.data.gears.index(gear)].any()
            if not fished or np.ptp(curves.to_numpy(), axis=0).max() < 1e-6:
                continue
            title = f"{view.model_name(model)}, {view.words.term('gear', gear)}"
            axes = sheet.panel("selectivity", title=title)
            for age, colour in zip(curves, palette.by_age(curves.shape[1]), strict=True):
                (line,) = axes.plot(curves.index, curves[age], color=colour, linewidth=1)
                sheet.key(line, view.words.number(age))
            sheet.uses(rows)
    yield sheet
