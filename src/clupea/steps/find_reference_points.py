"""The reference points and the production analysis of one fit."""

import json
import math
from collections.abc import Iterator

import numpy as np

from clupea.advice.equilibrium import Equilibrium, ReferencePoint
from clupea.advice.production import low_states, surplus_production
from clupea.advice.projection import gear_shares
from clupea.advice.settings import ProductionSettings
from clupea.advice.simulated_points import RATES, SimulatedPoint, simulate_curves, simulated_points
from clupea.advice.status import dynamic_unfished_biomass, probability_below
from clupea.advice.zones import Yardsticks, status_of, upper_stock_reference
from clupea.archive import save_record
from clupea.arrays import Floats
from clupea.models.reconstruction import Reconstruction
from clupea.models.season import Season
from clupea.recipes.advising import FindReferencePoints
from clupea.results.rows import Rows, interval
from clupea.stock.data import SURVEYS, StockData
from clupea.stored.context import Context
from clupea.stored.fit import POINTS_FILE, YARDSTICKS_FILE, StoredFit

EQUILIBRIUM_GEAR = "roe_seine"
B_MSY_SHARES = (0.4, 0.8)
Row = dict[str, float | str]


def run(recipe: FindReferencePoints, context: Context) -> None:
    fit, data = StoredFit.of(recipe.estimate, context), context.data
    season, population, curve = fit.season, fit.at_mode.population, fit.at_mode.stock_recruit
    rows, settings = Rows(context.stock, context.model, fit.converged), recipe.reference_points
    stack = fit.posterior or fit.at_mode
    if fit.at_mode.unfished_t is None or stack.unfished_t is None:
        return
    biomass_t, unfished_t = fit.at_mode.spawning_biomass_t[0], float(fit.at_mode.unfished_t[0])
    _add_production(rows, data, biomass_t, unfished_t, recipe.production)
    drawn_t = stack.spawning_biomass_t
    usr_t = upper_stock_reference(data.stock, data.years, drawn_t, settings)
    basis, b0_t, msy, more, points = "parameter", stack.unfished_t, (math.nan, math.nan), {}, []
    if season and population and curve:
        more["dynamic_b0"] = _add_dynamic_b0(rows, fit, season, data)
        gear = data.gears.index(EQUILIBRIUM_GEAR)
        equilibrium = Equilibrium(season, population, curve, gear, settings)
        solved = equilibrium.reference_points()
        for quantity, slope in equilibrium.replacement_slopes(solved).items():
            rows.add("replacement_lines", quantity=quantity, recruits_per_t=1e6 * slope)
        points, at_msy = [*_equilibria(solved)], solved["f_msy"]
        msy = at_msy.biomass_t, at_msy.yield_t / ((at_msy.yield_t + at_msy.biomass_t) or math.nan)
        if settings.b0 == "simulated":
            found = _simulate(rows, recipe, season, stack, data, float(np.median(usr_t)))
            basis, b0_t = "simulated", np.full(len(drawn_t), found["b0"].biomass_t)
            msy = found["msy"].biomass_t, found["msy"].harvest_rate
            points += _simulated(found)
    limit_t = settings.limit_b0_share * b0_t
    against = Yardsticks(basis, drawn_t[:, -1], b0_t, limit_t, usr_t, drawn_t.mean(axis=1), *msy)
    points = [*_biomass_points(stack, against, more, fit.posterior is not None), *points]
    rows.extend("reference_points", points)
    status = status_of([against], [1])
    if not fit.posterior:
        status |= dict.fromkeys(("p_critical", "p_cautious", "p_healthy"), math.nan)
    rows.add("status", year=data.last_year, **status)
    save_record(against, context.output / YARDSTICKS_FILE)
    (context.output / POINTS_FILE).write_bytes(json.dumps(points).encode())
    rows.save(context.output)


def _add_dynamic_b0(rows: Rows, fit: StoredFit, season: Season, data: StockData) -> Floats:
    """Returns the last year's, for each draw."""

    def of(stack: Reconstruction) -> Floats:
        assert stack.population and stack.stock_recruit
        return dynamic_unfished_biomass(season, stack.population, stack.stock_recruit)

    at_mode_t, drawn_t = of(fit.at_mode), of(fit.posterior) if fit.posterior else None
    series = {"quantity": "dynamic_b0_t", "year": data.years}
    rows.add("series", **series, mode=at_mode_t[0], **interval(drawn_t))
    return (at_mode_t if drawn_t is None else drawn_t)[:, -1]


def _biomass_points(
    stack: Reconstruction, against: Yardsticks, more: dict[str, Floats], sampled: bool
) -> Iterator[Row]:
    """Medians of the posterior, or the mode without one."""
    assert stack.unfished_t is not None
    thresholds = {
        "b0": stack.unfished_t,
        "lrp": against.lrp_t,
        "historical_minimum": stack.spawning_biomass_t[:, :-1].min(axis=1),
        **more,
        **({"usr": against.usr_t} if np.isfinite(against.usr_t).all() else {}),
    }
    for quantity, threshold_t in thresholds.items():
        own = quantity == "b0"
        yield {
            "quantity": quantity,
            "biomass_t": np.median(threshold_t),
            "depletion": 1.0 if own else np.median(threshold_t / against.unfished_t),
            "p_below": probability_below(against.last_t, threshold_t) if sampled else np.nan,
            "b0_basis": "parameter" if own else against.b0_basis,
        }


def _equilibria(points: dict[str, ReferencePoint]) -> Iterator[Row]:
    for quantity, point in points.items():
        note = _note(point.fishing_mortality)
        solved = {} if note else vars(point)
        yield {"quantity": quantity, "note": note, "b0_basis": "equilibrium", **solved}
    at_msy = points["f_msy"]
    for share in B_MSY_SHARES:
        yield {
            "quantity": f"{share}_b_msy",
            "biomass_t": share * at_msy.biomass_t,
            "depletion": share * at_msy.depletion,
            "note": _note(at_msy.fishing_mortality),
            "b0_basis": "equilibrium",
        }


def _simulate(
    rows: Rows,
    recipe: FindReferencePoints,
    season: Season,
    stack: Reconstruction,
    data: StockData,
    usr_t: float,
) -> dict[str, SimulatedPoint]:
    assert stack.population and stack.stock_recruit
    settings = recipe.reference_points
    curves = simulate_curves(
        season,
        stack.population,
        stack.stock_recruit,
        gear_shares(data, recipe.gear_shares),
        season.weight_g[-(settings.weight_years or 0) :].mean(axis=0),
        settings.simulation,
        np.random.default_rng(recipe.seed),
    )
    biomass_t, yield_t = curves.biomass_t[0], curves.yield_t[0]
    rows.add("yield_curves", asked_rate=RATES, biomass_t=biomass_t, yield_t=yield_t)
    return simulated_points(curves, usr_t)


def _simulated(points: dict[str, SimulatedPoint]) -> Iterator[Row]:
    for name, point in points.items():
        yield vars(point) | {
            "quantity": f"simulated_{name}",
            "depletion": point.biomass_t / points["b0"].biomass_t,
            "note": "not_reached" if math.isnan(point.biomass_t) else "",
            "b0_basis": "simulated",
        }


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
