"""The result tables as the page shows them: which columns, and how each is written."""

import math
from dataclasses import dataclass
from typing import Any

import pandas as pd

from clupea.report.statements import MESSAGE_LANGUAGE
from clupea.report.words import Words
from clupea.results.catalogue import TEXT, TRUE_OR_FALSE, WHOLE

SHOWN = {
    "advice": "recruitment harvest_t harvest_lower_t harvest_upper_t forecast_t forecast_lower_t "
    "forecast_upper_t cutoff_t age4plus_t spawning_biomass_t lrp_t p_below_lrp",
    "harvest_options": "option control_rule harvest_t harvest_lower_t harvest_upper_t applied_rate "
    "forecast_t cutoff_t",
    "exceptional_circumstances": "scenario procedure year quantity observed_t lower_t upper_t "
    "position",
    "status": "spawning_biomass_t lower_t upper_t unfished_biomass_t b0_basis depletion lrp_t "
    "usr_t zone p_critical p_cautious p_healthy",
    "ensemble": "weight steepness m_base m0 m1 mean_m q_surface r0_millions unfished_biomass_t",
    "closed_loop_tuning": "scenario procedure harvest_rate p_above_lrp crossing_rate "
    "crossing_lower crossing_upper note",
    "fits": "n_parameters objective max_gradient positive_definite at_bounds unfished_biomass_t "
    "steepness q_surface q_dive",
    "runs_tests": "survey observations runs p_value",
    "age_residual_summary": "gear observations residual_mean residual_sd sd_lower sd_upper",
    "convergence": "sampler chains draws rhat_max worst_quantity ess_bulk_min divergences "
    "divergence_rate",
    "bootstrap": "quantity estimate mean sd minimum maximum replicates converged_replicates",
    "parameters": "parameter mode median lower upper rhat ess_bulk",
    "retrospective_summary": "peels converged_peels mohns_rho mean_absolute_error hindcasts mase",
    "retrospective_peels": "last_year spawning_biomass_t later_biomass_t relative_error "
    "unfished_biomass_t forecast_t aged_forecast_t later_run_t note",
    "decision_table": "catch_t spawning_biomass_t lower_t upper_t p_below_lrp p_below_cutoff "
    "harvest_rate p_rate_above_10 p_rate_above_20 p_catch_unattainable",
    "reference_points": "quantity fishing_mortality harvest_rate biomass_t depletion b0_basis "
    "yield_t p_below note",
    "comparison": "spawning_biomass_t ratio_to_escapement median_ratio_to_escapement age4plus_t "
    "forecast_t harvest_t harvest_difference_t note",
    "sensitivity": "case objective spawning_biomass_t unfished_biomass_t recruitment forecast_t "
    "harvest_t note",
    "self_test": "quantity truth replicates converged_replicates median_bias coverage",
    "closed_loop": "scenario procedure area rank p_above_lrp meets_objective p_above_usr aav "
    "mean_catch_t catch_variation closed_share mean_product_t b0_basis replicates failed_refits",
}
_WHOLE_NUMBERS = {
    "estimate",
    "mean",
    "sd",
    "minimum",
    "maximum",
    "truth",
    "ess_bulk",
    "r0_millions",
    "ess_bulk_min",
}
_PERCENTS = {"harvest_rate", "relative_error", "median_bias", "coverage", "divergence_rate"}
_PERCENTS |= {"p_above_lrp", "catch_variation", "closed_share"}
_PERCENTS |= {"p_above_usr", "aav", "applied_rate"}
_PERCENTS |= {"crossing_rate", "crossing_lower", "crossing_upper"}
_STANDARD_ERRORS = {
    "p_above_usr": "p_above_usr_se",
    "aav": "aav_se",
    "p_above_lrp": "p_above_lrp_se",
    "mean_catch_t": "mean_catch_se_t",
    "catch_variation": "catch_variation_se",
    "closed_share": "closed_share_se",
}
_THREE_DECIMALS = {"rhat", "rhat_max", "p_value", "mohns_rho", "mean_absolute_error"}
_THREE_DECIMALS |= {"weight", "m_base", "m0"}
_PARAMETER_VALUES = {"mode", "median", "lower", "upper"}


@dataclass(frozen=True)
class ShownRow:
    position: int
    """Among the rows of the table's CSV file."""
    cells: list[str]
    converged: bool
    selected: bool


@dataclass(frozen=True)
class ShownTable:
    name: str
    title: str
    caption: str
    columns: list[str]
    headings: list[str]
    numeric: list[bool]
    rows: list[ShownRow]


def shown_table(words: Words, name: str, rows: pd.DataFrame) -> ShownTable | None:
    """Columns without a value are left out, and so is a table with nothing to show."""
    if name == "parameters":  # the yearly deviations run to hundreds
        rows = rows[~rows["parameter"].str.contains("[", regex=False)]
    if len(rows) < (2 if name == "comparison" else 1):
        return None
    if name == "closed_loop" and not rows["mean_product_t"].any():
        rows = rows.assign(mean_product_t=math.nan)
    columns = [
        column
        for column in ("model", *SHOWN[name].split())
        if (rows[column] != "" if column in TEXT else rows[column].notna()).any()
    ]
    return ShownTable(
        name,
        words(f"table.{name}.title"),
        words(f"table.{name}.caption"),
        columns,
        [_heading(words, name, column) for column in columns],
        [column not in TEXT | TRUE_OR_FALSE for column in columns],
        [
            ShownRow(
                position,
                [_cell(words, name, column, row) for column in columns],
                row["converged"],
                row.get("selected", False),
            )
            for position, row in rows.to_dict("index").items()
        ],
    )


def _heading(words: Words, table: str, column: str) -> str:
    own = f"table.{table}.{column}"
    heading = words(own if own in words.strings else f"column.{column}")
    return heading.replace(" (t)", "\N{NO-BREAK SPACE}(t)")


def _cell(words: Words, table: str, column: str, row: dict[str, Any]) -> str:
    sources = [column, _STANDARD_ERRORS[column]] if column in _STANDARD_ERRORS else [column]
    return " ± ".join(_written(words, table, column, row[source]) for source in sources)


def _written(words: Words, table: str, column: str, value: Any) -> str:
    if column in TEXT:
        return _text(words, table, column, value)
    if column in TRUE_OR_FALSE:
        return words("word.yes" if value else "word.no")
    if column.endswith("year") and not math.isnan(value):
        return f"{value:.0f}"
    if column.endswith("_t") or column in WHOLE or column in _WHOLE_NUMBERS:
        return words.number(value)
    if column in _PERCENTS:
        return words.percent(value, 2 if column == "divergence_rate" else 1)
    if column == "max_gradient":
        return words.significant(value, 2)
    if column in _THREE_DECIMALS | _PARAMETER_VALUES:
        return words.number(value, 3)
    return words.chance(value) if column.startswith("p_") else words.number(value, 2)


def _text(words: Words, table: str, column: str, text: str) -> str:
    if column == "area":
        return text or words("word.whole_stock")
    if column == "note" and text and table in ("sensitivity", "retrospective_peels"):
        return text if words.language == MESSAGE_LANGUAGE else words("word.not_fitted")
    return words.term(column, text)
