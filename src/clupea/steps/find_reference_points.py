"""The reference points and the production analysis of one fit."""

import math

import numpy as np

from clupea.advice.equilibrium import Equilibrium
from clupea.advice.production import low_states, surplus_production
from clupea.advice.settings import ProductionSettings
from clupea.advice.status import dynamic_unfished_biomass, probability_below
from clupea.arrays import Floats
from clupea.models.reconstruction import Reconstruction
from clupea.models.season import Season
from clupea.recipes.advising import FindReferencePoints
from clupea.results.rows import Rows, interval
from clupea.stock.data import SURVEYS, StockData
from clupea.stored.context import Context
from clupea.stored.fit import StoredFit

EQUILIBRIUM_GEAR = "roe_seine"
B_MSY_SHARES = (0.4, 0.8)


def run(recipe: FindReferencePoints, context: Context) -> None:
    fit, data = StoredFit.of(recipe.estimate, context), context.data
    season, population, curve = fit.season, fit.at_mode.population, fit.at_mode.stock_recruit
    rows, settings = Rows(context.stock, context.model, fit.converged), recipe.reference_points
    if fit.at_mode.unfished_t is None:
        return
    biomass_t, unfished_t = fit.at_mode.spawning_biomass_t[0], float(fit.at_mode.unfished_t[0])
    _add_production(rows, data, biomass_t, unfished_t, recipe.production)
    if season is None or population is None or curve is None:
        _add_biomass_points(rows, fit, settings.limit_b0_share, {})
    else:
        dynamic_t = _dynamic_b0_t(season, fit.at_mode)
        drawn_t = _dynamic_b0_t(season, fit.posterior) if fit.posterior else None
        series = {"quantity": "dynamic_b0_t", "year": data.years}
        rows.add("series", **series, mode=dynamic_t[0], **interval(drawn_t))
        last_t = (dynamic_t if drawn_t is None else drawn_t)[:, -1]
        _add_biomass_points(rows, fit, settings.limit_b0_share, {"dynamic_b0": last_t})
        gear = data.gears.index(EQUILIBRIUM_GEAR)
        _add_equilibria(rows, Equilibrium(season, population, curve, gear, settings))
    rows.save(context.output)


def _dynamic_b0_t(season: Season, stack: Reconstruction) -> Floats:
    assert stack.population and stack.stock_recruit
    return dynamic_unfished_biomass(season, stack.population, stack.stock_recruit)


def _add_biomass_points(
    rows: Rows, fit: StoredFit, limit_share: float, more: dict[str, Floats]
) -> None:
    """Medians of the posterior, or the mode without one."""
    stack = fit.posterior or fit.at_mode
    biomass_t, unfished_t = stack.spawning_biomass_t, stack.unfished_t
    assert unfished_t is not None
    thresholds = {
        "b0": unfished_t,
        "lrp": limit_share * unfished_t,
        "historical_minimum": biomass_t[:, :-1].min(axis=1),
        **more,
    }
    for quantity, threshold_t in thresholds.items():
        rows.add(
            "reference_points",
            quantity=quantity,
            biomass_t=np.median(threshold_t),
            depletion=np.median(threshold_t / unfished_t),
            p_below=probability_below(biomass_t[:, -1], threshold_t) if fit.posterior else np.nan,
        )


def _add_equilibria(rows: Rows, equilibrium: Equilibrium) -> None:
    points = equilibrium.reference_points()
    for quantity, slope in equilibrium.replacement_slopes(points).items():
        rows.add("replacement_lines", quantity=quantity, recruits_per_t=1e6 * slope)
    for quantity, point in points.items():
        note = _note(point.fishing_mortality)
        solved = {} if note else vars(point)
        rows.add("reference_points", quantity=quantity, note=note, **solved)
    at_msy = points["f_msy"]
    for share in B_MSY_SHARES:
        rows.add(
            "reference_points",
            quantity=f"{share}_b_msy",
            biomass_t=share * at_msy.biomass_t,
            depletion=share * at_msy.depletion,
            note=_note(at_msy.fishing_mortality),
        )


def _note(fishing_mortality: float) -> str:
    if math.isnan(fishing_mortality):
        return "none"
    return "above 4" if math.isinf(fishing_mortality) else ""


def _add_production(
    rows: Rows, data: StockData, biomass_t: Floats, unfished_t: float, settings: ProductionSettings
) -> None:
    catch_t = data.catch_t.sum(axis=1)
    production_t = surplus_production(biomass_t, catch_t)
    # A year without a survey belongs to the period of the last survey before it.
    latest = np.maximum.accumulate(np.where(data.surveyed, np.arange(catch_t.size), 0))
    rows.add(
        "production",
        year=data.years,
        survey=np.array(SURVEYS)[data.index_survey[latest]],
        spawning_biomass_t=biomass_t,
        catch_t=catch_t,
        production_t=production_t,
        production_rate=production_t / biomass_t,
        depletion=biomass_t / unfished_t,
        harvest_rate=catch_t / (biomass_t + catch_t),
        state=low_states(biomass_t, production_t, unfished_t, settings),
    )
