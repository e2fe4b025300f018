"""Why the advice moved, and the observations that it rests on most."""

import textwrap
from collections.abc import Iterator, Sequence
from itertools import compress

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.patches import Patch

from clupea.arrays import Floats
from clupea.report.bridge_notes import cause_name
from clupea.report.caveats import place_text
from clupea.report.figures import palette
from clupea.report.figures.sheet import Sheet
from clupea.report.figures.view import KILO, StockView
from clupea.report.selection import split
from clupea.report.words import legible

FIGURES = ("forecast", "harvest")
ROW_INCHES, NAMES_INCHES, NAME_LETTERS = 0.3, 1.55, 25
WIDER = 1.44  # for names with a file and its lines
RECENT_YEARS, MOST_OBSERVATIONS = 10, 10


def waterfall(view: StockView) -> Iterator[Sheet]:
    lines, words = view.results.rows("bridge"), view.words
    if view.advice is None or lines["old_harvest_t"].isna().all():
        return
    first, count = lines.iloc[0], len(lines) + 2
    old_year = int(first["old_forecast_year"])
    old = words(f"key.old_{first['baseline']}", year=old_year, last=old_year - 1)
    new = words("key.new_advice", year=int(view.advice["forecast_year"]))
    names = [old, *(cause_name(words, line) for line in lines.to_dict("records")), new]
    sheet = _named_rows(view, "bridge", count)
    for figure in FIGURES:
        changes_t = lines[f"{figure}_change_t"].to_numpy()
        levels_t = first[f"old_{figure}_t"] + np.cumsum([0, *changes_t])
        starts_t, sizes_t = np.r_[0, levels_t[:-1], 0], np.r_[levels_t[0], changes_t, levels_t[-1]]
        axes = _bars(sheet, figure, names, starts_t, sizes_t, totals=True)
        axes.vlines(levels_t / KILO, np.arange(count - 1), np.arange(1, count), palette.INK, lw=0.5)
    sheet.uses(lines[lines["cause"] != "posterior"], "mixtures")
    sheet.uses(view.results.rows("advice", selected=True))
    yield sheet


def stepwise_biomass(view: StockView) -> Iterator[Sheet]:
    steps = split(view.results.rows("bridge_biomass"), "step_number")
    if len(steps) < 2:
        return
    sheet = Sheet(view, "bridge_biomass")
    axes = sheet.panel("biomass", from_zero=False)
    shades = colormaps["viridis"](np.linspace(0.85, 0.1, len(steps)))
    for number, (applied, rows) in enumerate(steps):
        rows = rows[rows["year"] > view.data.last_year - RECENT_YEARS]
        if rows.empty:
            continue
        style = palette.dotted_line(number)
        style.update(color=shades[number], markersize=5)
        if not applied:
            style |= {"color": palette.GREY, "linewidth": 3.5, "linestyle": "-", "alpha": 0.6}
        (line,) = axes.plot(rows["year"], rows["mode_t"] / KILO, markevery=[-1], **style)
        sheet.key(line, "+ " * bool(applied) + cause_name(view.words, rows.iloc[0]))
        sheet.uses(rows, "mixtures")
    yield sheet


def influence(view: StockView) -> Iterator[Sheet]:
    rows, words = view.results.rows("influence"), view.words
    known = rows.dropna(subset="forecast_change_t")
    shown = known.sort_values("forecast_change_t", key=abs, ascending=False, kind="stable")
    shown = shown[:MOST_OBSERVATIONS]
    if shown.empty:
        return
    names = [
        words(
            f"left_out.{row['input_table']}",
            year=int(row["year"]),
            gear=words.term("gear", row["gear"]).lower(),
        )
        + "\n"
        + place_text(words, row)
        for row in shown.to_dict("records")
    ]
    sheet = _named_rows(view, "influence", len(names), WIDER)
    for figure in FIGURES:
        changes_t = shown[f"{figure}_change_t"].to_numpy()
        axes = _bars(sheet, figure, names, 0 * changes_t, changes_t, WIDER)
        axes.axvline(0, color=palette.INK, linewidth=0.6)
        for bar in compress(axes.patches, shown["changes_recruitment"]):
            bar.set(hatch="////", edgecolor="white", linewidth=0)
            key = Patch(facecolor=palette.GREY, hatch="////", edgecolor="white", linewidth=0)
            sheet.key(key, words("key.other_recruitment"))
    sheet.uses(rows, "refits")
    yield sheet


def _named_rows(view: StockView, kind: str, count: int, wider: float = 1) -> Sheet:
    height = ROW_INCHES * wider * count
    return Sheet(view, kind, columns=2, panel_height=height, indent=NAMES_INCHES * wider)


def _bars(
    sheet: Sheet,
    figure: str,
    names: Sequence[str],
    starts_t: Floats,
    sizes_t: Floats,
    wider: float = 1,
    totals: bool = False,
) -> Axes:
    """A bar for each name, with its tonnes in a column at the right."""
    words, places = sheet.words, np.arange(len(names))
    title = words(f"key.{figure}_tonnes")
    axes = sheet.panel("", "", title, from_zero=False)
    is_total = totals & ((places == 0) | (places == places[-1]))
    colours = np.where(is_total, palette.GREY, np.where(sizes_t > 0, palette.BLUE, palette.ORANGE))
    axes.barh(places, sizes_t / KILO, 0.62, starts_t / KILO, color=colours)
    reach = np.r_[0, starts_t + sizes_t] / KILO
    span = np.ptp(reach) or 1
    axes.set_xlim(reach.min() - 0.02 * span, reach.max() + 0.6 * span * wider**2)
    axes.set_xticks([])
    for place, size_t, total in zip(places.tolist(), sizes_t, is_total, strict=True):
        text = "+" * (not total and round(size_t) > 0) + words.number(size_t)
        style = {"size": 8, "weight": "bold" if total else "normal", "ha": "right", "va": "center"}
        axes.text(1, place, text, style, transform=axes.get_yaxis_transform())
    labels = [_wrapped(name, int(NAME_LETTERS * wider)) for name in names]
    named = len(names) if len(sheet.panels) == 1 else 0
    axes.set_yticks(places[:named], labels[:named], size=8)
    axes.set_ylim(places[-1] + 0.5, -0.5)
    axes.tick_params("y", pad=4)
    axes.spines[:].set_visible(False)
    axes.grid(False)
    return axes


def _wrapped(name: str, letters: int) -> str:
    lines = (textwrap.wrap(legible(line), letters, max_lines=2) for line in name.split("\n", 1))
    return "\n".join(part for wrapped in lines for part in wrapped)
