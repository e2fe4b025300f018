"""The decision table of one posterior."""

import numpy as np

from clupea.advice.control_rules import control_rule
from clupea.advice.projection import gear_shares, project
from clupea.advice.status import probability_below
from clupea.archive import save_record
from clupea.recipes.advising import ProjectCatches
from clupea.results.rows import INTERVAL_QUANTILES, Rows
from clupea.stored.context import Context
from clupea.stored.fit import StoredFit


def run(recipe: ProjectCatches, context: Context) -> None:
    if failure := context.failure(recipe.estimate.draws):
        raise failure
    fit, settings = StoredFit.of(recipe.estimate, context), recipe.projection
    season, draws = fit.season, fit.draws
    if season is None or draws is None or draws.population is None or draws.stock_recruit is None:
        return
    projection = project(
        season,
        draws.population,
        draws.stock_recruit,
        settings.catch_options_t,
        gear_shares(context.data, settings.gear_shares),
        settings.recent_years,
        np.random.default_rng(recipe.seed),
    )
    save_record(projection, context.output / "projection.npz")
    rule = control_rule(context.stock, recipe.control_rule)
    limit_t = recipe.limit_b0_share * projection.unfished_t
    rows = Rows(context.stock, context.model, fit.converged)
    for i, catch_t in enumerate(projection.catch_t):
        biomass_t, rate = projection.spawning_biomass_t[i], projection.harvest_rate[i]
        median_t, lower_t, upper_t = np.quantile(biomass_t, INTERVAL_QUANTILES)
        rows.add(
            "decision_table",
            forecast_year=context.last_year + 1,
            catch_t=catch_t,
            pre_fishery_biomass_t=np.median(projection.pre_fishery_t),
            spawning_biomass_t=median_t,
            lower_t=lower_t,
            upper_t=upper_t,
            p_below_lrp=probability_below(biomass_t, limit_t),
            p_below_cutoff=probability_below(biomass_t, rule.cutoff_t(projection.unfished_t)),
            harvest_rate=np.median(rate),
            p_rate_above_10=np.mean(rate > 0.1),
            p_rate_above_20=np.mean(rate > 0.2),
            p_catch_unattainable=np.mean(projection.taken_t[i] < 0.999 * catch_t),
            catch_taken_t=projection.taken_t[i].mean(),
        )
    rows.save(context.output)
