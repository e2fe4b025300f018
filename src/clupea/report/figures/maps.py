"""Where a stock spawns, and the coast with each stock's status."""

from collections.abc import Iterator, Mapping
from typing import Any

import matplotlib.style
import numpy as np
from matplotlib.figure import Figure

from clupea.arrays import Floats
from clupea.report.figures import marks, palette
from clupea.report.figures.coastline import box_around, draw_land
from clupea.report.figures.scales import lighten_scales
from clupea.report.figures.sheet import PIXELS_PER_INCH, WIDTH, Sheet, cut, png_of, svg_of
from clupea.report.figures.view import StockView
from clupea.report.picture import Picture
from clupea.report.selection import Results
from clupea.report.standing import standing_of
from clupea.report.words import Words
from clupea.stock.places import STOCK_CENTRES, SpawnMap

LARGEST_PT, SMALLEST_PT = 20, 1.2
PANEL_INCHES, PANEL_TALLNESS = 1.97, 1.25
COAST_INCHES, LABEL_INCHES = 2.75, 0.52
_ZONE_MARKS = {
    "critical": (palette.VERMILION, "v"),
    "cautious": (palette.ORANGE, "s"),
    "healthy": (palette.GREEN, "^"),
    "above_lrp": (palette.BLUE, "o"),
    "unknown": (palette.GREY, "X"),
}


def spawn_map(view: StockView) -> Iterator[Sheet]:
    if (spawns := view.spawn_map) is None:
        return
    words, places = view.words, np.array(spawns.places)
    years: dict[str, Any] = {"year": spawns.last_year, "since": spawns.first_year}
    unplaced = words.tonnes(spawns.unplaced_t)
    height = PANEL_INCHES * PANEL_TALLNESS
    sheet = Sheet(view, "spawn_map", columns=2, panel_height=height, unplaced=unplaced, **years)
    box, largest_t = box_around(places[:, :2], PANEL_TALLNESS), max(places[:, 2:].max(), 10)
    for kind, tonnes in (("last", places[:, 2]), ("mean", places[:, 3])):
        axes = sheet.panel("", "", words(f"panel.spawn_{kind}", **years), from_zero=False)
        draw_land(axes, box, words)
        # The floor keeps a small spawn apart from no spawn.
        diameter_pt = np.maximum(LARGEST_PT * np.sqrt(tonnes / largest_t), SMALLEST_PT)
        marks.bubbles(
            axes, places[:, 0], places[:, 1], diameter_pt * (tonnes > 0), palette.VERMILION
        )
    sheet.panels[1].set_yticks([])
    round_t = 10 ** np.floor(np.log10(largest_t / 2))
    for key_t in (round_t / 10, round_t):
        key_pt = LARGEST_PT * np.sqrt(key_t / largest_t)
        marks.bubble_key(sheet, key_pt, palette.VERMILION, f"{words.significant(key_t)} t")
    yield sheet


def coast(
    words: Words, results: Results, stocks: list[str], spawn_maps: Mapping[str, SpawnMap]
) -> Picture | None:
    """A stock without coordinates is at its usual place if it is one of DFO's, or is left out."""
    places = {stock: np.array([STOCK_CENTRES[stock]]) for stock in STOCK_CENTRES.keys() & stocks}
    places |= {s: np.array(spawn_maps[s].places)[:, :2] for s in stocks if s in spawn_maps}
    if not places:
        return None
    with matplotlib.style.context(["default", palette.STYLE]):
        figure, said, unconverged = _coast_figure(words, results, places)
        width_px, height_px = (round(PIXELS_PER_INCH * side) for side in figure.get_size_inches())
        warning = words("mark.unconverged", models=words.models(unconverged)) if unconverged else ""
        caption, alt = words("figure.coast.caption"), words("figure.coast.alt", stocks=said)
        files = svg_of(figure), png_of(figure)
    return Picture("coast", "summary", "", caption, alt, warning, width_px, height_px, *files)


def _coast_figure(
    words: Words, results: Results, places: Mapping[str, Floats]
) -> tuple[Figure, str, list[str]]:
    """With its labels as one text, and the models in it that did not converge."""
    tall = max(COAST_INCHES, LABEL_INCHES * len(places))
    height = tall + 0.65
    figure = Figure(figsize=(WIDTH, height))
    figure.text(0.015, 1 - 0.07 / height, words("figure.coast.title"), va="top", weight="bold")
    axes = figure.add_axes((0.5 / WIDTH, 0.3 / height, COAST_INCHES / WIDTH, tall / height))
    centres = {stock: np.median(own, axis=0) for stock, own in places.items()}
    around = [centre + shift for centre in centres.values() for shift in (-1, 1)]
    draw_land(axes, box_around(np.vstack([*places.values(), *around]), tall / COAST_INCHES), words)
    said, unconverged = [], []
    for row, stock in enumerate(sorted(places, key=lambda one: (-centres[one][1], one))):
        standing = standing_of(results, stock)
        advice = results.records("advice", stock=stock, selected=True)
        zone = standing.zone if standing else "unknown"
        colour, marker = _ZONE_MARKS[zone]
        lines = [cut(stock, 18), words(f"in_zone.{zone}"), words("verdict.none")]
        for one in advice:
            state = words("verdict.open" if one["harvest_t"] > 0 else "verdict.closed")
            lines[2] = f"{state}, {words.tonnes(one['harvest_t'])}"
        failed = [one["model"] for one in advice if not one["converged"]]
        failed += [standing.model] if standing and not standing.converged else []
        if failed:
            lines[0] = f"{cut(stock, 6)} {words('mark.short')}"
        axes.plot(*places[stock].T, ".", color=colour, markersize=2.5, markeredgewidth=0)
        axes.plot(*centres[stock], marker, color=colour, mec=palette.INK, mew=0.7, ms=9, zorder=4)
        level = 1 - (row + 0.5) / len(places)
        leader = {"arrowstyle": "-", "color": palette.GREY, "linewidth": 0.6, "shrinkB": 0}
        axes.annotate("", tuple(centres[stock]), (1.04, level), "data", "axes fraction", leader)
        for shift, line in zip((0.15, 0, -0.15), lines, strict=True):
            style = {"weight": "bold" if shift > 0 else "normal", "size": 8.5, "va": "center"}
            style["color"] = palette.ALARM if failed and shift > 0 else palette.INK
            axes.text(1.05, level + shift / tall, line, style, transform=axes.transAxes)
        said.append(", ".join(lines) + ".")
        unconverged += failed
    lighten_scales(axes)
    return figure, " ".join(said), unconverged
