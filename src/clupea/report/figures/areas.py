"""A spatial model's areas: side by side, and then a page for each."""

from collections.abc import Iterator

from clupea.report.figures import marks, palette
from clupea.report.figures.estimates import overlay, recruits_against_spawners
from clupea.report.figures.sheet import Sheet
from clupea.report.figures.view import KILO, StockView
from clupea.report.selection import split, where


def side_by_side(view: StockView) -> Iterator[Sheet]:
    for model, rows in split(view.results.rows("series", quantity="area_biomass_t"), "model"):
        sheet = Sheet(view, "areas", model=model)
        axes = sheet.panel("biomass")
        for place, (area, own) in enumerate(split(rows, "area")):
            marks.estimate(sheet, axes, own, unit=KILO, label=area, place=place)
        yield sheet


def pages(view: StockView) -> Iterator[Sheet]:
    areas = view.results.rows("series", quantity="area_biomass_t")["area"].unique()
    for number, area in enumerate(areas, 1):
        series = view.results.rows("series", area=area)
        sheet = Sheet(view, "area_history", suffix=str(number), area=area, panel_height=1.3)
        overlay(sheet, where(series, quantity="area_biomass_t"), "biomass", unit=KILO)
        if view.data.areas is not None:
            index_t = view.data.areas.index_t[:, view.data.areas.names.index(area)]
            style = palette.point(0, color=palette.INK, markersize=3)
            (points,) = sheet.panels[0].plot(view.data.years, index_t / KILO, **style)
            sheet.key(points, view.words("key.index"))
        overlay(sheet, where(series, quantity="recruits_millions"), "recruits")
        overlay(sheet, where(series, quantity="natural_mortality"), "m")
        yield sheet

        sheet = Sheet(view, "area_fishery", suffix=str(number), area=area, panel_height=1.3)
        by_gear = {
            ("f", "year"): where(series, quantity="fishing_mortality"),
            ("selectivity", "age"): view.results.rows("selectivity", area=area),
        }
        for (y, x), rows in by_gear.items():
            axes = sheet.panel(y, x)
            for place, (gear, own) in enumerate(split(rows, "gear")):
                label = view.words.term("gear", gear)
                marks.estimate(sheet, axes, own, across=x, label=label, place=place)
        recruits_against_spawners(sheet, view.results.rows("stock_recruit", area=area))
        yield sheet
