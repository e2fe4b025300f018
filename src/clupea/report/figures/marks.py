"""The marks that several figures make: estimates with intervals, thresholds and bubbles."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from numpy.typing import ArrayLike

from clupea.report.figures import palette
from clupea.report.figures.sheet import INTERVAL, Sheet

BUBBLE_STEP_PT = 0.6


def estimate(
    sheet: Sheet,
    axes: Axes,
    rows: pd.DataFrame,
    *,
    across: str = "year",
    suffix: str = "",
    unit: float = 1,
    label: str | None = None,
    place: int | None = None,
) -> None:
    """One model's line, with its 90% interval if it has one."""
    model = rows["model"].iloc[0]
    style = palette.line(sheet.view.place_of(model) if place is None else place)
    centre = "median" if model in sheet.view.sampled_models else "mode"
    middle, lower, upper = (
        rows[name + suffix].to_numpy() / unit for name in (centre, "lower", "upper")
    )
    along = rows[across].to_numpy()
    band(axes, along, lower, upper, style["color"])
    sheet.key(axes.plot(along, middle, **style)[0], label or sheet.view.model_name(model))
    sheet.uses(rows)


def band(axes: Axes, along: ArrayLike, lower: ArrayLike, upper: ArrayLike, colour: str) -> None:
    if np.isfinite(lower).any():
        axes.fill_between(along, lower, upper, color=colour, alpha=0.2, linewidth=0, label=INTERVAL)


def threshold(sheet: Sheet, axes: Axes, level: float, name: str, upright: bool = False) -> None:
    """The `cutoff` or the `lrp`, if there is one."""
    if np.isfinite(level):
        dash = "--" if name == "cutoff" else ":"
        draw = axes.axvline if upright else axes.axhline
        sheet.key(draw(level, color=palette.INK, ls=dash, lw=1.2), sheet.words(f"key.{name}"))


def zero_line(axes: Axes) -> None:
    axes.axhline(0, color=palette.GREY, linewidth=0.8)


def crosses(sheet: Sheet, axes: Axes, rows: pd.DataFrame, x: ArrayLike, y: ArrayLike) -> None:
    """Mark the single refits among `rows` that did not converge."""
    failed = ~rows["converged"].to_numpy()
    if failed.any():
        where = (np.asarray(x)[failed], np.asarray(y)[failed])
        axes.plot(
            *where,
            "x",
            color=palette.ALARM,
            markersize=8,
            markeredgewidth=2,
            zorder=5,
            clip_on=False,
        )
        sheet.uses(rows, "some_unconverged")


def bubbles(axes: Axes, x: ArrayLike, y: ArrayLike, diameter_pt: ArrayLike, colour: str) -> None:
    """Sizes are rounded to steps, so that the file holds each circle's outline only once."""
    steps = np.round(np.nan_to_num(np.asarray(diameter_pt)) / BUBBLE_STEP_PT)
    for step in np.unique(steps[steps > 0]):
        chosen = steps == step
        style = _bubble(step * BUBBLE_STEP_PT, colour)
        axes.plot(np.asarray(x)[chosen], np.asarray(y)[chosen], **style)


def bubble_key(sheet: Sheet, diameter_pt: float, colour: str, label: str) -> None:
    sheet.key(Line2D([], [], **_bubble(diameter_pt, colour)), label)


def plain_key(sheet: Sheet, label: str, **style: Any) -> None:
    """A legend entry for a kind of mark that is drawn in several colours."""
    sheet.key(Line2D([], [], **{"color": palette.INK, **style}), label)


def all_years(sheet: Sheet, axes: Axes) -> None:
    years = sheet.view.data.years
    axes.set_xlim(years[0] - 1, years[-1] + 1)


def _bubble(diameter_pt: float, colour: str) -> dict[str, Any]:
    shape = {"marker": "o", "linestyle": "none", "markeredgewidth": 0, "alpha": 0.8}
    return shape | {"markersize": diameter_pt, "color": colour}
