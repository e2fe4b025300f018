"""The standard figures of an advisory report: the four panels, and the control rule."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from clupea.advice.settings import ENSEMBLE
from clupea.report.figures import marks, palette
from clupea.report.figures.data import stack_catch
from clupea.report.figures.sheet import Sheet
from clupea.report.figures.view import KILO, StockView
from clupea.report.selection import split, where
from clupea.report.standing import model_with_history, standing_of

Series = dict[str, pd.DataFrame]
HIGH_RATE = 2


def four_panels(view: StockView) -> Iterator[Sheet]:
    standing = standing_of(view.results, view.data.stock)
    if standing is None:
        return
    model = model_with_history(view.results, view.data.stock, standing.model)
    series = _series(view, model)
    sheet = Sheet(view, "four_panels", columns=2, panel_height=1.25, shown=view.model_name(model))
    catch, biomass, mortality, recruits = (
        sheet.panel(y, title=view.words(f"panel.{y}"))
        for y in ("catch", "biomass", "mortality", "recruits")
    )
    stack_catch(sheet, catch)
    if advice := view.advice:
        year, limit = advice["forecast_year"], advice["harvest_t"] / KILO
        (point,) = catch.plot(year, limit, "D", color=palette.VERMILION, clip_on=False, zorder=5)
        sheet.key(point, view.words("key.catch_limit", year=int(year)))
        sheet.uses(view.results.rows("advice", selected=True))
    _history(sheet, biomass, series.get("spawning_biomass_t"), KILO)
    # Another model's reference points would be on another scale.
    for name, level_t in (("lrp", standing.lrp_t), ("usr", standing.usr_t)):
        if model == standing.model and np.isfinite(level_t):
            dash, colour = (":", palette.VERMILION) if name == "lrp" else ("--", palette.GREEN)
            line = biomass.axhline(level_t / KILO, color=colour, linestyle=dash)
            sheet.key(line, view.words(f"key.{name}"))
    _fishing(view, sheet, mortality, series)
    _history(sheet, mortality, series.get("natural_mortality"), 1, "key.natural_mortality")
    _keep_low_rates_legible(mortality)
    _history(sheet, recruits, series.get("recruits_millions"), 1)
    for axes in sheet.panels:
        axes.set_xlim(view.data.years[0] - 1, view.data.last_year + 2)
        if not axes.has_data():
            said = view.words("panel.not_estimated")
            axes.text(0.5, 0.5, said, ha="center", transform=axes.transAxes)
            axes.set_yticks([])
    yield sheet


def control_rule(view: StockView) -> Iterator[Sheet]:
    curve, advice = view.results.rows("control_rule"), view.advice
    if curve.empty or advice is None:
        return
    year = int(advice["forecast_year"])
    sheet = Sheet(view, "control_rule", panel_height=1.3, year=year)
    axes = sheet.panel("harvest", "run")
    (line,) = axes.plot(curve["forecast_t"] / KILO, curve["harvest_t"] / KILO, color=palette.BLUE)
    line.set(clip_on=False, zorder=3)
    sheet.key(line, view.words("key.rule"))
    marks.threshold(sheet, axes, advice["cutoff_t"] / KILO, "cutoff", upright=True)
    run, harvest = advice["forecast_t"] / KILO, advice["harvest_t"] / KILO
    ends = [advice[f"forecast_{end}_t"] / KILO for end in ("lower", "upper")]
    axes.plot(ends, [harvest, harvest], "|-", color=palette.INK, lw=1.2, ms=7, zorder=4)
    (point,) = axes.plot(run, harvest, "D", color=palette.VERMILION, ms=6, clip_on=False, zorder=5)
    tonnes = view.words.tonnes(advice["harvest_t"])
    sheet.key(point, view.words("key.this_year", year=year, harvest=tonnes))
    axes.set_xlim(0, curve["forecast_t"].max() / KILO)
    if not curve["harvest_t"].any():
        axes.set_ylim(0, 1)
    sheet.uses(view.results.rows("advice", selected=True))
    yield sheet


def _series(view: StockView, model: str) -> Series:
    """By quantity, with the line to draw as `centre`."""
    rows = view.results.rows("ensemble_series")
    if model != ENSEMBLE:
        biomass = view.results.rows("biomass", model=model)
        biomass = biomass.rename(columns=lambda name: name.removesuffix("_t"))
        others = view.results.rows("series", model=model, area="")
        rows = pd.concat([biomass.assign(quantity="spawning_biomass_t"), others])
    sampled = model == ENSEMBLE or model in view.sampled_models
    return dict(split(rows.assign(centre=rows["median" if sampled else "mode"]), "quantity"))


def _history(
    sheet: Sheet, axes: Axes, rows: pd.DataFrame | None, unit: float, key: str = ""
) -> None:
    if rows is None:
        return
    years = rows["year"].to_numpy()
    centre, lower, upper = (rows[name].to_numpy() / unit for name in ("centre", "lower", "upper"))
    marks.band(axes, years, lower, upper, palette.INK)
    # A series that follows the survey has gaps, and a year between two gaps needs a point.
    marker = "." if np.isnan(centre).any() else ""
    (line,) = axes.plot(years, centre, color=palette.INK, linewidth=1.2, marker=marker)
    if key:
        sheet.key(line, sheet.words(key))
    sheet.uses(rows)


def _fishing(view: StockView, sheet: Sheet, axes: Axes, series: Series) -> None:
    """Each gear's F is on its own fully selected ages, so they do not add up."""
    if (rows := series.get("fishing_mortality")) is not None:
        for place, gear in enumerate(view.data.gears):
            own = where(rows, gear=gear)
            if own["centre"].any():
                axes.plot(own["year"], own["centre"], **palette.line(place, linewidth=1))
    elif (rows := series.get("harvest_rate")) is not None:
        (line,) = axes.plot(rows["year"], rows["centre"], color=palette.PURPLE, linewidth=1)
        sheet.key(line, view.words("key.harvest_share"))


def _keep_low_rates_legible(axes: Axes) -> None:
    """An F of 6 in the reduction fishery would flatten M, so the scale becomes a square root."""
    highest = max((np.nan_to_num(line.get_ydata()).max() for line in axes.lines), default=0)
    if highest > HIGH_RATE:
        formatter = axes.yaxis.get_major_formatter()
        axes.set_yscale("function", functions=(lambda y: np.sqrt(np.abs(y)), np.square))
        axes.set_yticks([tick for tick in (0, 0.5, 2, 5, 10, 20, 50) if tick < 1.05 * highest])
        axes.yaxis.set_major_formatter(formatter)
        axes.set_ylim(0, 1.05 * highest)
