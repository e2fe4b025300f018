"""Status, risk, and the comparison of the models."""

from collections.abc import Iterator

import numpy as np

from clupea.report.figures import marks, palette
from clupea.report.figures.sheet import Sheet
from clupea.report.figures.view import KILO, StockView
from clupea.report.selection import split, where

RECENT_YEARS = 15


def status(view: StockView) -> Iterator[Sheet]:
    if view.advice is None:
        return
    advice, biomass = view.advice, view.results.rows("biomass")
    own = where(biomass, model=view.advice_model)
    # A weighted run has no history of its own.
    biomass = biomass if own.empty else own
    recent = biomass[biomass["year"] > view.data.last_year - RECENT_YEARS]
    for kind, rows in (("status", biomass), ("recent_status", recent)):
        sheet = Sheet(view, kind, years=recent["year"].nunique())
        axes = sheet.panel("biomass")
        for _, of_model in split(rows, "model"):
            marks.estimate(sheet, axes, of_model, suffix="_t", unit=KILO)
        year, run = advice["forecast_year"], advice["forecast_t"] / KILO
        (point,) = axes.plot(year, run, "D", color=palette.INK, markersize=6)
        ends = [advice[f"forecast_{end}_t"] / KILO for end in ("lower", "upper")]
        axes.plot([year, year], ends, color=palette.INK, linewidth=1.2)
        sheet.key(point, view.words("key.forecast_run", year=int(year)))
        for name in ("cutoff", "lrp"):
            marks.threshold(sheet, axes, advice[f"{name}_t"] / KILO, name)
        sheet.uses(view.results.rows("advice", selected=True))
        yield sheet


def risk(view: StockView) -> Iterator[Sheet]:
    decisions = view.results.rows("decision_table").sort_values("catch_t", kind="stable")
    known = [name for name in ("p_below_lrp", "p_below_cutoff") if decisions[name].notna().any()]
    year = view.data.last_year + 1
    sheet = Sheet(view, "risk", columns=max(1, len(known)), panel_height=1.8, year=year)
    for column in known:
        axes = sheet.panel("probability", "catch", view.words(f"key.{column}"), from_zero=False)
        for model, rows in split(decisions, "model"):
            place = view.place_of(model)
            style = palette.dotted_line(place)
            (line,) = axes.plot(rows["catch_t"] / KILO, 100 * rows[column], **style)
            sheet.key(line, view.model_name(model))
        if view.advice:
            advised = axes.axvline(view.advice["harvest_t"] / KILO, color=palette.INK, linewidth=1)
            sheet.key(advised, view.words("key.advised"))
        axes.set_ylim(-3, 103)
    sheet.uses(decisions)
    yield sheet


def comparison(view: StockView) -> Iterator[Sheet]:
    biomass = view.results.rows("biomass")
    if biomass["model"].nunique() < 2:
        return
    sheet = Sheet(view, "comparison")
    axes = sheet.panel("biomass")
    for model, rows in split(biomass, "model"):
        place = view.place_of(model)
        # A model without an interval follows the survey, gaps included, so it needs points.
        style = palette.dotted_line if rows["lower_t"].isna().all() else palette.line
        (line,) = axes.plot(rows["year"], rows["mode_t"] / KILO, **style(place))
        sheet.key(line, view.model_name(model))
    sheet.uses(biomass)
    yield sheet


def compared_forecasts(view: StockView) -> Iterator[Sheet]:
    rows = view.results.rows("comparison")
    if len(rows) < 2 or view.advice is None:
        return
    level = view.words.term("recruitment", view.advice["recruitment"])
    year = int(view.advice["forecast_year"])
    sheet = Sheet(view, "compared_forecasts", year=year, level=level)
    axes = sheet.panel("run", "")
    places, left = np.arange(len(rows)), (rows["forecast_t"] - rows["harvest_t"].fillna(0)) / KILO
    sheet.key(axes.bar(places, left, 0.6, color=palette.SKY)[0], view.words("key.left"))
    taken = axes.bar(places, rows["harvest_t"].fillna(0) / KILO, 0.6, left, color=palette.BLUE)
    sheet.key(taken[0], view.words("key.harvest"))
    labels = [view.words.tonnes(harvest_t) for harvest_t in rows["harvest_t"]]
    axes.bar_label(taken, labels, padding=2, bbox={"fc": "white", "lw": 0, "pad": 0.5})
    axes.set_xticks(places, map(view.model_name, rows["model"]), size=8.5 if len(rows) < 6 else 7)
    marks.threshold(sheet, axes, view.advice["cutoff_t"] / KILO, "cutoff")
    axes.set_ylim(top=1.15 * np.nanmax([*rows["forecast_t"], view.advice["cutoff_t"], 1]) / KILO)
    sheet.uses(rows)
    yield sheet
