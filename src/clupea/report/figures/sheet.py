"""The frame that every figure shares: title, warning, legend and a grid of panels.

A sheet is narrow enough to read on a phone. Its layout is arithmetic, because matplotlib's
layout engines would draw each figure twice.
"""

import io
import math
import re
import textwrap
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator

from clupea.report.figures.palette import ALARM
from clupea.report.figures.scales import lighten_scales
from clupea.report.figures.view import StockView
from clupea.report.picture import Picture
from clupea.report.words import legible

# Lengths are in inches.
WIDTH, MARGIN, Y_LABELS, X_TICKS, LINE = 5.2, 0.14, 0.5, 0.27, 0.19
LETTER = 0.072
PIXELS_PER_INCH, PRINTED_PER_INCH = 96, 220
TALLEST_BAND = 3  # times the highest line, which a wider interval would flatten
INTERVAL = "interval"  # the label of the only marks that may be cut off there
COUNTED_AXES = ("year", "last_year", "forecast_year", "age", "draw", "start")


class Sheet:
    """`kind` names the figure's text in the catalogue, and `details` fill it in."""

    def __init__(
        self,
        view: StockView,
        kind: str,
        *,
        columns: int = 1,
        panel_height: float = 2.1,
        indent: float = Y_LABELS,
        model: str = "",
        suffix: str = "",
        area: str = "",
        **details: object,
    ) -> None:
        self.view, self.words, self.kind, self.area = view, view.words, kind, area
        self.name = "_".join(filter(None, (kind, model, suffix)))
        self.figure = Figure()
        self.panels: list[Axes] = []
        self._columns, self._panel_height, self._indent = columns, panel_height, indent
        self._details = {
            "stock": view.words.term("stock", view.data.stock),
            "first": view.data.years[0],
            "last": view.data.last_year,
            "model": view.model_name(model),
            "area": area,
            **details,
        }
        self._keys: dict[str, Artist] = {}
        self._warnings: dict[str, list[str]] = {}
        self._from_zero: list[Axes] = []

    def panel(self, y: str, x: str = "year", title: str = "", from_zero: bool = True) -> Axes:
        """The next panel. `x` and `y` name axis labels in the catalogue, or are empty."""
        axes = self.figure.add_axes((0, 0, 1, 1))
        numbers = FuncFormatter(lambda value, _: self.words.significant(round(value, 9), 6))
        counted = x in COUNTED_AXES
        across = 7 if self._columns == 1 else 5 if x == "age" else 4
        upward = 6 if self._panel_height > 1.5 else 5 if y == "age" else 4
        axes.xaxis.set_major_locator(
            MaxNLocator(across, steps=[1, 2, 5, 10], integer=counted, min_n_ticks=2 - counted)
        )
        axes.xaxis.set_major_formatter("{x:.0f}" if counted else numbers)
        axes.yaxis.set_major_locator(MaxNLocator(upward, steps=[1, 2, 5, 10], integer=y == "age"))
        axes.yaxis.set_major_formatter(numbers)
        axes.set_xlabel(x and self.words(f"axis.{x}"))
        axes.set_ylabel(y and self.words(f"axis.{y}"))
        axes.set_title(cut(title, int((WIDTH / self._columns - Y_LABELS) / LETTER)), y=1)
        self.panels.append(axes)
        if from_zero:
            self._from_zero.append(axes)
        return axes

    def key(self, artist: Artist, label: str) -> None:
        self._keys.setdefault(cut(label, 50), artist)

    def uses(self, rows: pd.DataFrame, warning: str = "unconverged") -> None:
        """Warn of every model that has an unconverged row among these."""
        if models := list(rows["model"][~rows["converged"]].unique()):
            self._warnings.setdefault(warning, []).extend(models)

    def finish(self, section: str, with_png: bool = False) -> Picture:
        text = {
            part: self.words(f"figure.{self.kind}.{part}", **self._details)
            for part in ("title", "caption", "alt")
        }
        warning = " ".join(
            self.words(f"mark.{kind}", models=self.words.models(models))
            for kind, models in self._warnings.items()
        )
        for axes in self._from_zero:
            _scale_from_zero(axes)
        for axes in self.panels:
            lighten_scales(axes)
        height = self._lay_out(f"{cut(self.view.data.stock, 20)} · {text['title']}", warning)
        width_px, height_px = (round(PIXELS_PER_INCH * length) for length in (WIDTH, height))
        said = text["caption"], text["alt"], warning
        files = svg_of(self.figure), png_of(self.figure) if with_png else b""
        return Picture(self.name, section, self.area, *said, width_px, height_px, *files)

    def _lay_out(self, title: str, warning: str) -> float:
        """Place everything from the top down, and return the height."""
        heads: list[tuple[str, dict[str, Any]]] = [(line, {}) for line in _wrapped(title)]
        heads += [(line, {"color": ALARM}) for line in _wrapped(warning)]
        legend_top = MARGIN / 2 + LINE * len(heads)
        legend_columns = self._legend_columns()
        depth = legend_top + LINE * math.ceil(len(self._keys) / legend_columns) + MARGIN
        tops = []
        rows = [
            self.panels[i : i + self._columns] for i in range(0, len(self.panels), self._columns)
        ]
        self._drop_repeated_labels()
        for row in rows:
            depth += LINE * any(axes.get_title(loc="left") for axes in row)
            tops.append(depth)
            depth += self._panel_height + X_TICKS + LINE * any(axes.get_xlabel() for axes in row)
        height = depth + MARGIN / 2
        self.figure.set_size_inches(WIDTH, height)
        for i, (line, style) in enumerate(heads):
            top = 1 - (MARGIN / 2 + LINE * i) / height
            self.figure.text(0.015, top, line, va="top", weight="bold", size=10, **style)
        if self._keys:
            self.figure.legend(
                list(self._keys.values()),
                list(self._keys),
                loc="upper left",
                bbox_to_anchor=(0.015, 1 - (legend_top + 0.03) / height),
                ncols=legend_columns,
            )
        if warning:
            self.figure.patch.set(edgecolor=ALARM, linewidth=4)
        self._place(rows, tops, height)
        return height

    def _place(self, rows: list[list[Axes]], tops: list[float], height: float) -> None:
        left = MARGIN + self._indent
        own_labels = any(axes.get_ylabel() for row in rows for axes in row[1:])
        gap = left + 0.05 if own_labels else Y_LABELS - MARGIN
        width = (WIDTH - left - 1.5 * MARGIN - gap * (self._columns - 1)) / self._columns
        for row, top in zip(rows, tops, strict=True):
            bottom = 1 - (top + self._panel_height) / height
            for i, axes in enumerate(row):
                start = (left + i * (width + gap)) / WIDTH
                axes.set_position((start, bottom, width / WIDTH, self._panel_height / height))
                axes.yaxis.set_label_coords(-(Y_LABELS - 0.05) / width, 0.5)
                axes.xaxis.set_label_coords(0.5, -(X_TICKS - 0.04) / self._panel_height)

    def _drop_repeated_labels(self) -> None:
        labels = [(axes.get_xlabel(), axes.get_ylabel()) for axes in self.panels]
        for i, axes in enumerate(self.panels):
            below = i + self._columns
            if below < len(labels) and labels[below][0] == labels[i][0]:
                axes.set_xlabel("")
            if i % self._columns and labels[i - 1][1] == labels[i][1]:
                axes.set_ylabel("")

    def _legend_columns(self) -> int:
        """The fewest that give the fewest rows. A legend fills its longer columns first."""
        lengths = [len(label) for label in self._keys]
        fewest = {math.ceil(len(lengths) / rows) for rows in range(1, len(lengths))}
        for count in sorted(fewest, reverse=True):
            size, longer = divmod(len(lengths), count)
            starts = [i * size + min(i, longer) for i in range(count + 1)]
            letters = sum(max(lengths[starts[i] : starts[i + 1]]) for i in range(count))
            if letters * LETTER + count * 0.4 <= WIDTH - MARGIN:
                return count
        return 1


def _scale_from_zero(axes: Axes) -> None:
    if axes.get_autoscaley_on():
        # Zero counts as data first, so that the margin at the top is a share of the whole.
        axes.update_datalim([(0, 0)], updatex=False)
        axes.autoscale_view(scalex=False)
        highest = max((np.nan_to_num(line.get_ydata()).max() for line in axes.lines), default=0)
        has_interval = any(mark.get_label() == INTERVAL for mark in axes.collections)
        if has_interval and 0 < TALLEST_BAND * highest < axes.get_ylim()[1]:
            axes.set_ylim(top=TALLEST_BAND * highest)
    axes.set_ylim(bottom=0)


def cut(text: str, letters: int) -> str:
    return legible(text if len(text) <= letters else text[: letters - 1] + "…")


def _wrapped(text: str) -> list[str]:
    return textwrap.wrap(legible(text), 56)


def png_of(figure: Figure) -> bytes:
    file = io.BytesIO()
    quickly = {"compress_level": 3}
    figure.savefig(
        file, format="png", dpi=PRINTED_PER_INCH, metadata={"Software": None}, pil_kwargs=quickly
    )
    return file.getvalue()


def svg_of(figure: Figure) -> str:
    file = io.StringIO()
    figure.savefig(
        file, format="svg", metadata=dict.fromkeys(("Date", "Creator", "Format", "Type"))
    )
    text = file.getvalue()
    # Inside tags, two decimals of a point are plenty. Text between tags is left alone.
    return re.sub(
        r"<(?:path|use) [^>]*>",
        lambda tag: re.sub(r"(?<=\.\d\d)\d+| (?=\n)", "", tag[0]),
        text[text.index("<svg") :],
    )
