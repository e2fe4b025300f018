"""Priors against posteriors, and traces (Cleary et al. 2010, figures 19 and 20)."""

import math
from collections.abc import Iterator

import numpy as np

from clupea.report.figures import marks, palette
from clupea.report.figures.sheet import Sheet
from clupea.report.figures.view import KILO, StockView
from clupea.report.selection import split

TRACED = {
    "spawning_biomass_t": KILO,
    "unfished_biomass_t": KILO,
    "steepness": 1,
    "mean_m": 1,
}
TRACE_POINTS = 250


def densities(view: StockView) -> Iterator[Sheet]:
    for model, rows in split(view.results.rows("densities"), "model"):
        sheet = Sheet(view, "densities", model=model, columns=2, panel_height=0.85)
        colour = palette.colour(view.place_of(model))
        for parameter, own in split(rows, "parameter"):
            axes = sheet.panel("density", "", view.words.term("parameter", parameter))
            area = axes.fill_between(
                own["value"], own["posterior"], color=colour, alpha=0.6, lw=0, step="mid"
            )
            sheet.key(area, view.words("key.posterior"))
            (line,) = axes.plot(own["value"], own["prior"], color=palette.INK, linestyle="--")
            sheet.key(line, view.words("key.prior"))
            axes.set_yticks([])
        sheet.uses(rows)
        yield sheet


def traces(view: StockView) -> Iterator[Sheet]:
    for model, rows in split(view.results.rows("draws"), "model"):
        sheet = Sheet(view, "traces", model=model, columns=2, panel_height=0.85, most=TRACE_POINTS)
        chains = split(rows, "chain")
        for quantity, unit in TRACED.items():
            if not np.ptp(rows[quantity].to_numpy()) > 1e-9:
                continue
            axes = sheet.panel("", "draw", view.words(f"trace.{quantity}"), from_zero=False)
            for place, (chain, own) in enumerate(chains):
                thinned = own.iloc[:: math.ceil(len(own) / TRACE_POINTS)]
                style = palette.line(place, linestyle="-", linewidth=0.5, alpha=0.75)
                axes.plot(thinned["draw"], thinned[quantity] / unit, **style)
                marks.plain_key(
                    sheet, view.words("key.chain", number=int(chain)), color=style["color"]
                )
        sheet.uses(rows)
        yield sheet
