"""Trade-offs between management procedures, and the biomass that each leads to."""

from collections.abc import Iterator

from clupea.report.figures import marks, palette
from clupea.report.figures.sheet import Sheet
from clupea.report.figures.view import KILO, StockView
from clupea.report.selection import split, where

TRADE_OFFS = {"p_above_lrp": "trade_off_risk", "catch_variation": "trade_off_stability"}


def tuning(view: StockView) -> Iterator[Sheet]:
    sheet = Sheet(view, "tuning", panel_height=1.6)
    for tuned in view.results.records("closed_loop_tuning"):
        rows = view.results.rows("closed_loop", area="", scenario=tuned["scenario"])
        rows = rows[rows["procedure"].str.fullmatch(tuned["procedure"] + r"_at_[\d_]+")]
        title = f"{tuned['procedure']}, {view.words.term('scenario', tuned['scenario'])}"
        axes = sheet.panel("p_above_lrp", "largest_rate", title, from_zero=False)
        points = 100 * rows["harvest_rate"], 100 * rows["p_above_lrp"], 200 * rows["p_above_lrp_se"]
        axes.errorbar(*points, **palette.dotted_line(0))
        if tuned["chosen"]:
            line = axes.axvline(100 * tuned["harvest_rate"], color=palette.INK, linewidth=1)
            sheet.key(line, view.words("key.tuned"))
        sheet.uses(rows)
    yield sheet


def trade_offs(view: StockView) -> Iterator[Sheet]:
    performance = view.results.rows("closed_loop", area="")
    for measure, kind in TRADE_OFFS.items():
        sheet = Sheet(view, kind, panel_height=1.35)
        for scenario, rows in split(performance, "scenario"):
            title = view.words.term("scenario", scenario)
            axes = sheet.panel(measure, "mean_catch", title, from_zero=False)
            for place, row in enumerate(rows.to_dict("records")):
                catch, level = row["mean_catch_t"] / KILO, 100 * row[measure]
                errors = (200 * row[f"{measure}_se"], 2 * row["mean_catch_se_t"] / KILO)
                axes.errorbar(catch, level, *errors, color=palette.colour(place), linewidth=1)
                (point,) = axes.plot(catch, level, **palette.point(place), markersize=6)
                sheet.key(point, view.words.term("procedure", row["procedure"]))
        # The same scales in every panel, so that the scenarios can be compared.
        corners = [corner for axes in sheet.panels for corner in axes.dataLim.get_points()]
        for axes in sheet.panels:
            axes.update_datalim(corners)
            axes.margins(0.06, 0.1)
        sheet.uses(performance)
        yield sheet


def envelopes(view: StockView) -> Iterator[Sheet]:
    """The whole stock under each scenario, and then each area."""
    projected = view.results.rows("closed_loop_envelopes")
    for number, (area, of_area) in enumerate(split(projected, "area")):
        for scenario, rows in split(of_area, "scenario"):
            sheet = Sheet(
                view,
                "area_envelopes" if area else "envelopes",
                columns=2,
                panel_height=1.35,
                suffix=f"{number}_{scenario}" if area else scenario,
                area=area,
                scenario=view.words.term("scenario", scenario),
            )
            limits = view.results.rows("reference_points", model=rows["model"].iloc[0])
            for place, (procedure, own) in enumerate(split(rows, "procedure")):
                axes = sheet.panel("biomass", title=view.words.term("procedure", procedure))
                years, colour = own["year"], palette.colour(place)
                marks.band(axes, years, own["lower_t"] / KILO, own["upper_t"] / KILO, colour)
                axes.plot(years, own["median_t"] / KILO, color=colour)
                marks.plain_key(sheet, view.words("key.median_biomass"))
                (line,) = axes.plot(years, own["catch_median_t"] / KILO, "--", color=palette.GREY)
                sheet.key(line, view.words("key.median_catch"))
                for limit_t in () if area else where(limits, quantity="lrp")["biomass_t"]:
                    marks.threshold(sheet, axes, limit_t / KILO, "lrp")
                axes.set_ylim(top=1.05 * max(of_area["upper_t"].max(), 1) / KILO)
            sheet.uses(rows)
            yield sheet
