"""Every figure of a stock, by section of the report."""

from collections.abc import Callable, Iterator

import matplotlib.style

from clupea.report.figures import (
    advice,
    advisory,
    areas,
    closed_loop,
    cohorts,
    data,
    diagnostics,
    estimates,
    explanations,
    fits,
    maps,
    posterior,
    production,
    retrospective,
    status,
)
from clupea.report.figures.palette import STYLE
from clupea.report.figures.sheet import Sheet
from clupea.report.figures.view import StockView
from clupea.report.picture import Picture

DRAWINGS: dict[str, tuple[Callable[[StockView], Iterator[Sheet]], ...]] = {
    "advice": (advice.status, advisory.control_rule, cohorts.age3_recruits),
    "status": (status.ensemble_history,),
    "bridge": (explanations.waterfall, explanations.stepwise_biomass),
    "map": (maps.spawn_map,),
    "data": (data.catch, data.spawn_index, data.ages, data.weights),
    "fits": (fits.index_fit, fits.age_fit, fits.age_quantiles, fits.age_residuals),
    "estimates": (
        advisory.four_panels,
        estimates.biomass,
        estimates.pre_fishery,
        estimates.fishing_mortality,
        estimates.depletion,
        estimates.recruitment,
        cohorts.numbers_at_age,
        estimates.natural_mortality,
        estimates.selectivity,
        cohorts.selectivity_by_year,
        estimates.stock_recruit,
    ),
    "areas": (areas.side_by_side, areas.pages),
    "posterior": (posterior.densities, posterior.traces),
    "retrospective": (
        retrospective.peels,
        retrospective.forecasts,
        retrospective.unfished_biomass,
        retrospective.hindcasts,
    ),
    "decisions": (advice.risk,),
    "reference_points": (production.replacement_lines, status.yield_curves),
    "production": (production.through_time, production.phase_plots),
    "comparison": (advice.comparison, advice.compared_forecasts),
    "sections": (data.spawn_sections,),
    "influence": (explanations.influence,),
    "diagnostics": (diagnostics.profiles, diagnostics.sensitivity, diagnostics.jitter),
    "closed_loop": (closed_loop.tuning, closed_loop.trade_offs, closed_loop.envelopes),
}
IN_DOCUMENT = ("four_panels", "spawn_map", "control_rule", "bridge")


def draw_all(view: StockView) -> list[Picture]:
    """A sheet that found nothing to draw is left out."""
    # Starting from the defaults keeps a user's matplotlibrc out of the result.
    with matplotlib.style.context(["default", STYLE]):
        return [
            sheet.finish(section, with_png=sheet.kind in IN_DOCUMENT)
            for section, drawings in DRAWINGS.items()
            for drawing in drawings
            for sheet in drawing(view)
            if sheet.panels
        ]
