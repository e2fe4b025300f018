"""Every result table and its columns. Columns may be added, and are never renamed.

A column is a float unless it is listed below as text, a whole number or true/false.
"""

from dataclasses import dataclass

TEXT = frozenset(
    {
        "stock",
        "model",
        "recruitment",
        "caveats",
        "caveat_codes",
        "recruitment_rule",
        "control_rule",
        "outcome",
        "at_bounds",
        "component",
        "sampler",
        "worst_quantity",
        "quantity",
        "area",
        "gear",
        "survey",
        "parameter",
        "note",
        "state",
        "case",
        "scenario",
        "procedure",
        "step",
        "code",
        "message",
        "kind",
        "advice_model",
        "input_table",
        "file",
        "sheet",
        "lines",
        "details",
        "unit",
        *("b0_basis", "zone", "option", "position", "chosen"),
        *("cause", "part", "detail", "baseline", "old_recruitment"),
    }
)
WHOLE = frozenset(
    {
        "year",
        "last_year",
        "forecast_year",
        "age",
        "n_parameters",
        "draws",
        "chains",
        "divergences",
        "chain",
        "draw",
        "observations",
        "runs",
        "replicates",
        "converged_replicates",
        "peels",
        "converged_peels",
        "hindcasts",
        "start",
        "failed_refits",
        "rank",
        *(
            "old_forecast_year",
            "mixtures",
            "unfitted_mixtures",
            "unconverged_mixtures",
            "step_number",
        ),
    }
)
TRUE_OR_FALSE = frozenset(
    {"selected", "converged", "positive_definite", "changes_advice", "changes_recruitment"}
    | {"meets_objective", "meets_usr_objective", "meets_aav_objective"}
)


@dataclass(frozen=True)
class Table:
    about: str
    own_columns: str

    @property
    def columns(self) -> list[str]:
        return ["stock", "model", *self.own_columns.split()]


_INTERVAL = "mode median lower upper converged"
_CHANGES = "forecast_change_t harvest_change_t spawning_biomass_change_t unfished_biomass_change_t"

TABLES = {
    "advice": Table(
        "The harvest at each level of recruitment; `selected` marks each stock's advice.",
        "forecast_year recruitment selected spawning_biomass_t age4plus_t forecast_t cutoff_t "
        "harvest_t converged caveats caveat_codes recruitment_rule control_rule harvest_rate "
        "outcome aged_forecast_t unfished_biomass_t lrp_t p_below_lrp forecast_lower_t "
        "forecast_upper_t harvest_lower_t harvest_upper_t b0_basis",
    ),
    "harvest_options": Table(
        "The advice under each of the config's `options`. `applied_rate` is the harvest as a share "
        "of the run.",
        "option control_rule recruitment harvest_rate forecast_year forecast_t cutoff_t harvest_t "
        "harvest_lower_t harvest_upper_t applied_rate outcome unfished_biomass_t b0_basis "
        "caveat_codes converged",
    ),
    "status": Table(
        "The last year's spawning biomass (median, 5%, 95%) against the limit and upper reference "
        "points, with the probability of each `zone`: `critical`, `cautious` or `healthy`. Without "
        "an upper point the zone is `critical` or `above_lrp`.",
        "year spawning_biomass_t lower_t upper_t unfished_biomass_t b0_basis depletion lrp_t usr_t "
        "zone p_critical p_cautious p_healthy converged",
    ),
    "ensemble": Table(
        "Each member's weight and posterior medians, and their weighted means.",
        "weight steepness m_base m0 m1 mean_m q_surface r0_millions unfished_biomass_t b0_basis "
        "converged",
    ),
    "ensemble_series": Table(
        "Yearly `spawning_biomass_t`, `harvest_rate`, `natural_mortality` and `recruits_millions` "
        "over the weighted draws of all members.",
        "quantity year median lower upper converged",
    ),
    "yield_curves": Table(
        "The long-run median biomass and yield when each share of the run is asked for.",
        "asked_rate biomass_t yield_t converged",
    ),
    "exceptional_circumstances": Table(
        "The new `spawn_index` and `catch` against the central 95% of earlier projections. "
        "`position` is `below`, `within`, `above` or `not_observed`.",
        "scenario procedure quantity year observed_t lower_t upper_t position converged",
    ),
    "control_rule": Table(
        "The harvest that the advice's rule gives for each size of run, with its model's B0.",
        "forecast_t harvest_t converged",
    ),
    "caveats": Table(
        "The caveats of each row of `advice`, the weightiest first, with the observation that each "
        "is about. `details` holds the values in the message, as JSON.",
        "recruitment selected rank code message input_table year gear file sheet lines details",
    ),
    "failures": Table("Models that could not be fitted to a stock, and why.", "step code message"),
    "fits": Table(
        "Each fit at its mode.",
        "n_parameters objective max_gradient unfished_biomass_t steepness q_surface q_dive "
        "positive_definite at_bounds converged m_base m1 b0_basis",
    ),
    "components": Table("The parts of the objective at the mode.", "component value converged"),
    "biomass": Table(
        "Spawning biomass: the mode, and the median, 5% and 95% of the posterior or bootstrap.",
        "year mode_t median_t lower_t upper_t converged",
    ),
    "series": Table(
        "Yearly `recruits_millions`, `natural_mortality`, `fishing_mortality`, `depletion`, "
        "`pre_fishery_t` (spawners plus roe catch), `dynamic_b0_t`, `untaken_catch_t` (what a "
        "model had too few fish for) and, "
        "with several areas, `area_biomass_t`.",
        f"quantity area gear year {_INTERVAL} b0_basis",
    ),
    "numbers_at_age": Table(
        "Fish at the start of each year, at the mode.", "area year age numbers_millions converged"
    ),
    "age3_recruits": Table(
        "What the recruitment rule ranks, in `unit`, with each year's level and the limits of the "
        "poor and good thirds.",
        f"year unit recruitment poor_up_to good_from {_INTERVAL}",
    ),
    "selectivity": Table(
        "Selectivity in the last year, beside maturity.", f"area gear age {_INTERVAL} maturity"
    ),
    "selectivity_by_year": Table(
        "Selectivity in every year, at the mode.", "area gear year age mode converged"
    ),
    "stock_recruit": Table(
        "At the mode, each year's recruits against their parents (`kind` is `estimate`), and "
        "points on the fitted `curve`.",
        "area kind year spawners_t recruits_millions converged",
    ),
    "index_fit": Table(
        "The index beside the fit at the mode, with the standardised log residual and the 90% "
        "posterior predictive interval.",
        "year survey observed predicted residual lower upper converged",
    ),
    "age_fit": Table(
        "Proportions at age beside the fit at the mode.",
        "year gear age observed predicted pearson_residual converged",
    ),
    "age_residuals": Table(
        "One-step-ahead residuals of the age samples at the mode: each age class against all "
        "older fish. Standard normal and independent if the model is right.",
        "area year gear age residual converged",
    ),
    "age_residual_summary": Table(
        "Their mean and SD by gear, with the range that holds 95% of the SDs of so many standard "
        "normals.",
        "gear observations residual_mean residual_sd sd_lower sd_upper converged",
    ),
    "runs_tests": Table(
        "Two-sided runs test of the signs of the index residuals.",
        "survey observations runs p_value converged",
    ),
    "convergence": Table(
        "The chains' gate. `divergences` counts kept draws; `divergence_rate` is over all "
        "transitions, before thinning.",
        "sampler draws rhat_max ess_bulk_min divergences chains divergence_rate worst_quantity "
        "converged",
    ),
    "parameters": Table(
        "The posterior of every parameter.", f"parameter rhat ess_bulk {_INTERVAL}"
    ),
    "densities": Table(
        "Prior and posterior densities of the leading parameters.",
        "parameter value prior posterior converged",
    ),
    "draws": Table(
        "Every posterior draw of the last year's biomass, B0, steepness, mean M and the age 4+ "
        "forecast.",
        "chain draw spawning_biomass_t unfished_biomass_t steepness mean_m age4plus_t converged "
        "b0_basis",
    ),
    "bootstrap": Table(
        "The bootstrap of `spawning_biomass_t` in the last year and of `age4plus_t`.",
        "quantity estimate mean sd minimum maximum replicates converged_replicates converged",
    ),
    "decision_table": Table(
        "The forecast year under each catch. Biomass is the median, with 5% and 95%.",
        "forecast_year catch_t pre_fishery_biomass_t spawning_biomass_t lower_t upper_t "
        "p_below_lrp p_below_cutoff harvest_rate p_rate_above_10 p_rate_above_20 "
        "p_catch_unattainable converged catch_taken_t b0_basis",
    ),
    "reference_points": Table(
        "Reference points; `p_below` is the probability that the last year's biomass is below "
        "one. `note` is `above 4` or `none` where no F solves it, and `not_reached` where no "
        "simulated rate does. Simulated points have Monte Carlo standard errors.",
        "quantity fishing_mortality biomass_t depletion yield_t p_below note converged b0_basis "
        "harvest_rate harvest_rate_se biomass_se_t yield_se_t",
    ),
    "replacement_lines": Table(
        "The fish that must recruit for each tonne of spawners to replace itself, when fished at "
        "each reference point.",
        "quantity recruits_per_t converged",
    ),
    "production": Table(
        "Surplus production at the mode; `state` marks persistent low biomass.",
        "year survey spawning_biomass_t catch_t production_t production_rate depletion "
        "harvest_rate state converged b0_basis",
    ),
    "comparison": Table(
        "Each model beside the escapement estimate and the advice, at the advice's recruitment.",
        "year spawning_biomass_t ratio_to_escapement median_ratio_to_escapement age4plus_t "
        "recruitment forecast_t harvest_t advice_model harvest_difference_t changes_advice note "
        "converged",
    ),
    "bridge": Table(
        "The change in the advice by `cause`; a stock's rows add up to it. `part` is `revised`, "
        "`new` or `settings`. The standard errors are those of sampling the orders.",
        f"cause part {_CHANGES} forecast_se_t harvest_se_t detail baseline old_forecast_year "
        "old_forecast_t old_harvest_t old_recruitment mixtures unfitted_mixtures "
        "unconverged_mixtures converged note",
    ),
    "bridge_biomass": Table(
        "Spawning biomass at the mode, as each cause of the bridge is added to those before it.",
        "step_number cause part year mode_t converged",
    ),
    "influence": Table(
        "The forecast and harvest at the mode without each recent observation, and the change "
        "that leaving it out makes.",
        f"input_table year gear file sheet lines surprise_sd forecast_t harvest_t {_CHANGES} "
        "recruitment changes_recruitment converged note",
    ),
    "retrospective": Table(
        "Spawning biomass from the data cut at `last_year`, the full fit included.",
        "last_year year mode_t converged median_t lower_t upper_t",
    ),
    "retrospective_peels": Table(
        "Each peel's last year, B0 and forecast, against the full fit.",
        "last_year spawning_biomass_t later_biomass_t relative_error unfished_biomass_t "
        "forecast_t aged_forecast_t later_run_t predicted_index observed_index converged note "
        "b0_basis",
    ),
    "retrospective_summary": Table(
        "Mohn's rho, and hindcast skill on the index, over the peels that converged.",
        "peels converged_peels mohns_rho mean_absolute_error hindcasts mase converged",
    ),
    "jitter": Table(
        "Fits from scattered starts.",
        "start objective objective_change spawning_biomass_t converged",
    ),
    "profiles": Table(
        "The change in each part of the objective, and the `total`, with one parameter held.",
        "parameter value component objective_change spawning_biomass_t converged",
    ),
    "sensitivity": Table(
        "Each case at its mode beside case `base`, with the harvest that it would give.",
        "case objective spawning_biomass_t unfished_biomass_t recruitment forecast_t harvest_t "
        "converged note b0_basis",
    ),
    "sensitivity_biomass": Table("Spawning biomass in each case.", "case year mode_t converged"),
    "self_test": Table(
        "Refits to data simulated from the fit: median relative bias, and how often the 90% "
        "interval of the normal approximation covers the truth.",
        "quantity truth replicates converged_replicates median_bias coverage converged",
    ),
    "closed_loop": Table(
        "Performance of each procedure in each scenario, with Monte Carlo standard errors. "
        "`model` is the operating model; an empty `area` is the whole stock.",
        "scenario procedure area replicates p_above_lrp p_above_lrp_se meets_objective "
        "mean_catch_t mean_catch_se_t catch_variation catch_variation_se closed_share "
        "closed_share_se failed_refits converged b0_basis harvest_rate rank p_above_usr "
        "p_above_usr_se meets_usr_objective aav aav_se meets_aav_objective p_above_40_b0 "
        "p_above_50_b0 p_above_60_b0 p_above_mean p_above_b_msy p_above_u_msy mean_depletion "
        "final_depletion final_biomass_t mean_ponded_t mean_product_t mean_pond_deaths_t",
    ),
    "closed_loop_tuning": Table(
        "The largest rate tried that meets the first objective, with its `chosen` row of "
        "`closed_loop`; and the interpolated rate at the objective, with its 90% interval.",
        "scenario procedure chosen harvest_rate p_above_lrp p_above_lrp_se crossing_rate "
        "crossing_lower crossing_upper note b0_basis converged",
    ),
    "closed_loop_envelopes": Table(
        "Projected biomass and depletion (5%, median, 95%), and the catch and the index (2.5%, "
        "median, 97.5%).",
        "scenario procedure area year lower_t median_t upper_t depletion_lower depletion_median "
        "depletion_upper catch_median_t converged b0_basis catch_lower_t catch_upper_t "
        "index_lower_t index_median_t index_upper_t",
    ),
}
