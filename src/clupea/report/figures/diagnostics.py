"""Jittered starts, likelihood profiles and sensitivity cases."""

from collections.abc import Iterator

from clupea.report.figures import marks, palette
from clupea.report.figures.sheet import Sheet
from clupea.report.figures.view import KILO, StockView
from clupea.report.selection import split, where

LEAST_PROFILE_CHANGE = 0.05


def jitter(view: StockView) -> Iterator[Sheet]:
    starts = view.results.rows("jitter")
    if starts.empty:
        return
    sheet = Sheet(view, "jitter", panel_height=1.45)
    for column, label, unit in (
        ("objective_change", "objective", 1),
        ("spawning_biomass_t", "biomass", KILO),
    ):
        axes = sheet.panel(label, "start", from_zero=unit == KILO)
        by_model = split(starts, "model")
        for i, (model, rows) in enumerate(by_model):
            # Side by side, since models that agree would hide each other.
            start = rows["start"] + 0.8 * ((i + 0.5) / len(by_model) - 0.5)
            style = palette.point(view.place_of(model), markerfacecolor="none")
            (points,) = axes.plot(start, rows[column] / unit, **style)
            sheet.key(points, view.model_name(model))
            marks.crosses(sheet, axes, rows, start, rows[column].fillna(0) / unit)
            sheet.uses(view.results.rows("fits", model=model))
        # Without this, rounding error would fill the panel when every start finds the same mode.
        axes.update_datalim([(starts["start"].iloc[0], level) for level in (-0.5, 0.5)])
    yield sheet


def profiles(view: StockView) -> Iterator[Sheet]:
    for model, rows in split(view.results.rows("profiles"), "model"):
        sheet = Sheet(view, "profiles", model=model, panel_height=1.3)
        moving = rows[rows["objective_change"].abs() > LEAST_PROFILE_CHANGE]["component"]
        parts = [part for part in rows["component"].unique() if part in {*moving} - {"total"}]
        for parameter, held in split(rows, "parameter"):
            title = view.words.term("parameter", parameter)
            axes = sheet.panel("objective", "held_value", title, from_zero=False)
            total = where(held, component="total")
            (line,) = axes.plot(total["value"], total["objective_change"], "o-", color=palette.INK)
            sheet.key(line, view.words.term("component", "total"))
            for part in parts:
                own, place = where(held, component=part), palette.place_of(part, parts)
                (line,) = axes.plot(own["value"], own["objective_change"], **palette.line(place))
                sheet.key(line, view.words.term("component", part))
            marks.crosses(sheet, axes, total, total["value"], total["objective_change"])
        sheet.uses(view.results.rows("fits", model=model))
        yield sheet


def sensitivity(view: StockView) -> Iterator[Sheet]:
    for model, rows in split(view.results.rows("sensitivity_biomass"), "model"):
        sheet = Sheet(view, "sensitivity", model=model)
        axes = sheet.panel("biomass")
        for place, (case, own) in enumerate(split(rows, "case")):
            style = palette.line(place - 1) if place else {"color": palette.INK, "linewidth": 2}
            label = view.words.term("case", case)
            if not own["converged"].all():
                label = f"{view.words('mark.short')} · {label}"
            sheet.key(axes.plot(own["year"], own["mode_t"] / KILO, **style)[0], label)
        sheet.uses(rows)
        yield sheet
