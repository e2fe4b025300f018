"""The reconstructed stock, with the models overlaid (Cleary et al. 2010, figures 14 to 17)."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from clupea.report.figures import marks, palette
from clupea.report.figures.sheet import Sheet
from clupea.report.figures.view import KILO, StockView
from clupea.report.selection import split, where


def biomass(view: StockView) -> Iterator[Sheet]:
    sheet = Sheet(view, "biomass", panel_height=1.45)
    for model, rows in split(view.results.rows("biomass"), "model"):
        if view.results.rows("fits", model=model)["n_parameters"].eq(0).all():
            continue
        axes = sheet.panel("biomass", title=view.model_name(model))
        marks.estimate(sheet, axes, rows, suffix="_t", unit=KILO)
        unfished = view.results.rows("series", model=model, quantity="dynamic_b0_t")
        if not unfished.empty:
            centre = unfished["median"].fillna(unfished["mode"]) / KILO
            (line,) = axes.plot(unfished["year"], centre, color=palette.GREY, linewidth=1)
            sheet.key(line, view.words("key.dynamic_b0"))
    yield sheet


def pre_fishery(view: StockView) -> Iterator[Sheet]:
    sheet = Sheet(view, "pre_fishery")
    rows = view.results.rows("series", quantity="pre_fishery_t")
    overlay(sheet, rows, "run", unit=KILO)
    if sheet.panels and view.advice:
        marks.threshold(sheet, sheet.panels[0], view.advice["cutoff_t"] / KILO, "cutoff")
    yield sheet


def depletion(view: StockView) -> Iterator[Sheet]:
    sheet = Sheet(view, "depletion")
    overlay(sheet, view.results.rows("series", quantity="depletion"), "depletion")
    limits = view.results.rows("reference_points", quantity="lrp")["depletion"]
    if sheet.panels and not limits.empty:
        marks.threshold(sheet, sheet.panels[0], limits.iloc[0], "lrp")
    yield sheet


def recruitment(view: StockView) -> Iterator[Sheet]:
    sheet = Sheet(view, "recruitment")
    rows = view.results.rows("series", quantity="recruits_millions", area="")
    if not rows.empty:
        axes = sheet.panel("recruits")
        for model, own in split(rows, "model"):
            age = view.words.number(view.results.rows("selectivity", model=model)["age"].min())
            label = view.words("key.at_age", model=view.model_name(model), age=age)
            marks.estimate(sheet, axes, own, label=label)
    yield sheet


def natural_mortality(view: StockView) -> Iterator[Sheet]:
    sheet = Sheet(view, "natural_mortality")
    overlay(sheet, view.results.rows("series", quantity="natural_mortality", area=""), "m")
    yield sheet


def fishing_mortality(view: StockView) -> Iterator[Sheet]:
    sheet = Sheet(view, "fishing_mortality", panel_height=1.1)
    for gear, rows in split(
        view.results.rows("series", quantity="fishing_mortality", area=""), "gear"
    ):
        if rows["mode"].any():
            overlay(sheet, rows, "f", title=view.words.term("gear", gear))
    yield sheet


def selectivity(view: StockView) -> Iterator[Sheet]:
    data = view.data
    # For a gear with neither catch nor samples, a model has only its prior.
    used = np.array(data.gears)[data.catch_t.any(axis=0) | data.age_counts.any(axis=(0, 2))]
    curves = view.results.rows("selectivity", area="")
    gears = split(curves[curves["gear"].isin(used)], "gear")
    sheet = Sheet(view, "selectivity", columns=max(1, len(gears)), panel_height=1.7)
    for gear, rows in gears:
        overlay(sheet, rows, "selectivity", "age", view.words.term("gear", gear))
        for _, own in split(rows.dropna(subset="maturity"), "model"):
            colour = palette.colour(view.place_of(own["model"].iloc[0]))
            sheet.panels[-1].plot(own["age"], own["maturity"], "+", color=colour, markersize=5)
            marks.plain_key(sheet, view.words("key.maturity"), marker="+", linestyle="none")
    yield sheet


def stock_recruit(view: StockView) -> Iterator[Sheet]:
    sheet = Sheet(view, "stock_recruit")
    recruits_against_spawners(sheet, view.results.rows("stock_recruit", area=""))
    yield sheet


def overlay(
    sheet: Sheet, rows: pd.DataFrame, y: str, x: str = "year", title: str = "", unit: float = 1
) -> None:
    """A panel with a line for each model; no panel without rows."""
    if not rows.empty:
        axes = sheet.panel(y, x, title)
        for _, own in split(rows, "model"):
            marks.estimate(sheet, axes, own, across=x, unit=unit)


def recruits_against_spawners(sheet: Sheet, rows: pd.DataFrame) -> None:
    if rows.empty:
        return
    axes = sheet.panel("recruits", "spawners")
    for model, own in split(rows, "model"):
        place = sheet.view.place_of(model)
        points, curve = (where(own, kind=kind) for kind in ("estimate", "curve"))
        style = palette.point(place, markersize=4, alpha=0.75, markeredgewidth=0)
        axes.plot(points["spawners_t"] / KILO, points["recruits_millions"], **style)
        style = palette.line(place)
        (line,) = axes.plot(curve["spawners_t"] / KILO, curve["recruits_millions"], **style)
        sheet.key(line, sheet.view.model_name(model))
    axes.set_xlim(left=0)
    sheet.uses(rows)
