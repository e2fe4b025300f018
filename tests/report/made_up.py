"""A small made-up stock, and result rows written by hand."""

import numpy as np

from clupea.report.selection import Results
from clupea.results.frames import frame_of
from clupea.results.rows import Rows
from clupea.stock.data import GEARS, StockData

YEARS = np.arange(2001, 2007)
ADVICE = {
    "forecast_year": 2007,
    "recruitment": "average",
    "selected": True,
    "spawning_biomass_t": 14_000.0,
    "forecast_t": 15_499.0,
    "cutoff_t": 12_100.0,
    "harvest_t": 3_099.8,
    "recruitment_rule": "otherwise",
    "control_rule": "cutoff",
    "harvest_rate": 0.2,
    "outcome": "full_rate",
    "lrp_t": 9_000.0,
    "p_below_lrp": 0.126,
}


def stock_data(stock="PRD"):
    years, ages = YEARS.size, np.arange(2, 6)
    return StockData(
        stock=stock,
        years=YEARS,
        ages=ages,
        gears=GEARS,
        catch_t=np.zeros((years, 3)),
        catch_withheld=np.zeros(years, bool),
        index_t=np.full(years, np.nan),
        index_survey=np.zeros(years, int),
        age_counts=np.zeros((years, 3, ages.size)),
        observed_weight_g=np.full((years, ages.size), np.nan),
        spawn_on_kelp_kg=np.zeros(years),
    )


def advised(stock="PRD", **changes):
    rows = Rows(stock, "hcam")
    rows.add("advice", **ADVICE | changes)
    return rows


def results_of(rows):
    return Results({table: frame_of(table, blocks) for table, blocks in rows.blocks.items()})
