"""The ensemble's history, and the simulated yield."""

from collections.abc import Iterator

import numpy as np

from clupea.advice.settings import ENSEMBLE
from clupea.report.figures import marks, palette
from clupea.report.figures.sheet import Sheet
from clupea.report.figures.view import KILO, StockView
from clupea.report.selection import split

_PANELS = {
    "spawning_biomass_t": ("biomass", KILO),
    "harvest_rate": ("harvest_rate", 0.01),
    "natural_mortality": ("m", 1),
    "recruits_millions": ("recruits", 1),
}
_POINTS = {"unfished_biomass_t": ("b0", "-"), "usr_t": ("usr", "--"), "lrp_t": ("lrp", ":")}


def ensemble_history(view: StockView) -> Iterator[Sheet]:
    series = view.results.rows("ensemble_series")
    for status in view.results.records("status", model=ENSEMBLE):
        basis = view.words.term("b0_basis", status["b0_basis"])
        sheet = Sheet(view, "ensemble_history", panel_height=1.2, basis=basis)
        for quantity, rows in split(series, "quantity"):
            label, unit = _PANELS[quantity]
            axes, years = sheet.panel(label), rows["year"]
            marks.band(axes, years, rows["lower"] / unit, rows["upper"] / unit, palette.BLUE)
            axes.plot(years, rows["median"] / unit, color=palette.BLUE)
            for column, (name, dash) in _POINTS.items() if label == "biomass" else ():
                if np.isfinite(status[column]):
                    line = axes.axhline(status[column] / KILO, color=palette.INK, ls=dash, lw=1)
                    sheet.key(line, view.words(f"key.{name}"))
        sheet.uses(series)
        yield sheet


def yield_curves(view: StockView) -> Iterator[Sheet]:
    curves = view.results.rows("yield_curves")
    sheet = Sheet(view, "yield_curves", panel_height=1.4)
    for column, label in {"yield_t": "mean_yield", "biomass_t": "biomass"}.items():
        axes = None
        for place, (model, rows) in enumerate(split(curves, "model")):
            axes = axes or sheet.panel(label, "asked_rate")
            (line,) = axes.plot(
                100 * rows["asked_rate"], rows[column] / KILO, **palette.line(place)
            )
            sheet.key(line, view.model_name(model))
    sheet.uses(curves)
    yield sheet
