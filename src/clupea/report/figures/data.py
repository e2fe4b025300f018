"""The observations (Cleary et al. 2010, figures 2 to 7)."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from clupea.ingest.problems import shown
from clupea.report.figures import marks, palette
from clupea.report.figures.sheet import Sheet
from clupea.report.figures.view import KILO, StockView
from clupea.stock.data import SURVEYS

FULL_BUBBLE_PT = 10


def catch(view: StockView) -> Iterator[Sheet]:
    sheet = Sheet(view, "catch")
    axes = sheet.panel("catch")
    stack_catch(sheet, axes)
    marks.all_years(sheet, axes)
    yield sheet


def stack_catch(sheet: Sheet, axes: Axes) -> None:
    view, data = sheet.view, sheet.view.data
    edges = np.append(data.years, data.last_year + 1) - 0.5
    below = np.zeros(data.years.size)
    for g, gear in enumerate(data.gears):
        above = below + data.catch_t[:, g] / KILO
        steps = axes.stairs(above, edges, baseline=below, fill=True, color=palette.colour(g), lw=0)
        sheet.key(steps, view.words.term("gear", gear))
        below = above
    if (withheld := data.catch_withheld).any():
        (marked,) = axes.plot(
            data.years[withheld], below[withheld], "^", color=palette.INK, clip_on=False
        )
        sheet.key(marked, view.words("key.withheld"))


def spawn_index(view: StockView) -> Iterator[Sheet]:
    data, sheet = view.data, Sheet(view, "spawn_index")
    axes = sheet.panel("relative" if data.index_unit else "index")
    index = data.index_t / (1 if data.index_unit else KILO)
    axes.plot(data.years, index, color=palette.GREY, linewidth=0.7)
    for s, survey in enumerate(SURVEYS):
        if (seen := data.surveyed & (data.index_survey == s)).any():
            (points,) = axes.plot(data.years[seen], index[seen], **palette.point(s))
            sheet.key(points, view.words.term("survey", survey))
    marks.all_years(sheet, axes)
    yield sheet


def ages(view: StockView) -> Iterator[Sheet]:
    data, sheet = view.data, Sheet(view, "ages", panel_height=1.1)
    years, age = np.meshgrid(data.years, data.ages, indexing="ij")
    for g, gear in enumerate(data.gears):
        counts = data.age_counts[:, g]
        if counts.any():
            axes = sheet.panel("age", title=view.words.term("gear", gear), from_zero=False)
            totals = counts.sum(axis=1, keepdims=True)
            shares = counts / np.where(totals > 0, totals, 1)
            marks.bubbles(axes, years, age, FULL_BUBBLE_PT * np.sqrt(shares), palette.BLUE)
            axes.set_ylim(data.ages[0] - 0.7, data.ages[-1] + 0.7)
            marks.all_years(sheet, axes)
    for share in (0.1, 0.5):
        marks.bubble_key(sheet, FULL_BUBBLE_PT * share**0.5, palette.BLUE, view.words.rate(share))
    yield sheet


def weights(view: StockView) -> Iterator[Sheet]:
    data, sheet = view.data, Sheet(view, "weights")
    if np.isnan(data.observed_weight_g).all():
        return
    axes = sheet.panel("weight")
    shades = palette.by_age(data.ages.size)
    for age, weight_g, shade in zip(data.ages, data.observed_weight_g.T, shades, strict=True):
        (line,) = axes.plot(data.years, weight_g, ".-", color=shade, linewidth=1, markersize=2.5)
        sheet.key(line, f"{age}+" if age == data.ages[-1] else str(age))
    marks.all_years(sheet, axes)
    yield sheet


def spawn_sections(view: StockView) -> Iterator[Sheet]:
    rows = pd.DataFrame(view.spawn_sections, columns=["year", "section", "tonnes"])
    rows = rows[rows["tonnes"] > 0]
    if rows.empty:
        return
    position, sections = pd.factorize(rows["section"], sort=True)
    sheet = Sheet(view, "spawn_sections", panel_height=max(1.2, 0.17 * len(sections)))
    axes = sheet.panel("section", from_zero=False)
    largest_t = max(rows["tonnes"].max(), 10)
    # The floor keeps a small spawn apart from no spawn.
    diameter_pt = np.maximum(FULL_BUBBLE_PT * np.sqrt(rows["tonnes"] / largest_t), 1.2)
    marks.bubbles(axes, rows["year"], position, diameter_pt, palette.BLUE)
    axes.set_yticks(range(len(sections)), [shown(section)[:6] for section in sections])
    axes.set_ylim(len(sections) - 0.4, -0.6)
    round_t = 10 ** np.floor(np.log10(largest_t))
    for key_t in (round_t / 10, round_t):
        key_pt = FULL_BUBBLE_PT * np.sqrt(key_t / largest_t)
        marks.bubble_key(sheet, key_pt, palette.BLUE, view.words.tonnes(key_t))
    marks.all_years(sheet, axes)
    yield sheet
