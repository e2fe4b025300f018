"""The decision table of one posterior."""

import numpy as np

from clupea.advice.projection import gear_shares, project
from clupea.advice.settings import ProjectionSettings
from clupea.advice.status import probability_below
from clupea.archive import save_record
from clupea.results.rows import INTERVAL_QUANTILES, Rows
from clupea.steps.harvest_policy import rule_of
from clupea.steps.job import Job
from clupea.steps.stored_fit import StoredFit


def run(job: Job) -> None:
    job.require("draws")
    fit, settings = StoredFit.among(job), ProjectionSettings(**job.settings["projection"])
    season, draws = fit.season, fit.draws
    if season is None or draws is None or draws.population is None or draws.stock_recruit is None:
        return
    projection = project(
        season,
        draws.population,
        draws.stock_recruit,
        settings.catch_options_t,
        gear_shares(job.data, job.settings["projection"]["gear_shares"]),
        settings.recent_years,
        np.random.default_rng(job.seed),
    )
    save_record(projection, job.output / "projection.npz")
    rule = rule_of(job)
    limit_t = job.settings["limit_b0_share"] * projection.unfished_t
    rows = Rows(job.stock, job.model, fit.converged)
    for i, catch_t in enumerate(projection.catch_t):
        biomass_t, rate = projection.spawning_biomass_t[i], projection.harvest_rate[i]
        median_t, lower_t, upper_t = np.quantile(biomass_t, INTERVAL_QUANTILES)
        rows.add(
            "decision_table",
            forecast_year=job.last_year + 1,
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
        )
    rows.save(job.output)
