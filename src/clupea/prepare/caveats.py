"""Which warnings bear on the advice, and so are repeated beside it."""

from collections.abc import Mapping
from dataclasses import replace

from clupea.ingest.problems import Caveat, Problem
from clupea.stock.data import StockData

RECENT_YEARS = 5
_IN_ANY_YEAR: dict[str, Caveat] = {
    "unusual_values": "check_data",
    "cover_as_proportion": "check_data",
    "index_unit": "check_data",
    "catch_unit": "check_data",
    "ages_as_shares": "check_data",
    "stray_stock": "check_data",
    "absent_table": "check_data",
    "catch_assumed_zero": "note",
    "roe_catch_only": "note",
    "controls_not_used": "note",
    "ends_early": "note",
    "forecast_not_used": "note",
}
# These move the advice little once a few later seasons have been seen.
_IF_RECENT: dict[str, Caveat] = {
    "blank_counts": "check_data",
    "blank_catch": "check_data",
    "outside_stocks": "note",
    "kelp_withheld": "note",
    "season_set_aside": "note",
    "area_unknown": "note",
    "series_by_year": "note",
    "samples_set_aside": "note",
}
_LOST_ROWS = (
    "outside_stocks",
    "season_set_aside",
    "season_without_rows",
    "spawn_without_method",
    "spawn_without_region",
)


def with_caveat(problem: Problem, records: Mapping[str, StockData]) -> Problem:
    """A warning on a stock or on years that are not assessed bears on nothing."""
    concerned = [data for stock, data in records.items() if problem.stock in (stock, None)]
    last_year = max((data.last_year for data in concerned), default=0)
    # The record may end where it does for want of the very rows that were set aside.
    lost = problem.code in _LOST_ROWS
    years = [year for year in problem.years if lost or year <= last_year]
    if (
        problem.severity != "warning"
        or (records and not concerned)
        or (problem.years and not years)
    ):
        return replace(problem, caveat="")
    recent = any(year > last_year - RECENT_YEARS for year in years)
    by_code = _IN_ANY_YEAR | _IF_RECENT if recent else _IN_ANY_YEAR
    return replace(problem, caveat=problem.caveat or by_code.get(problem.code, ""))
