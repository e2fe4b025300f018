"""hcam beside the 2009 assessment."""

from typing import Any

import numpy as np
import pandas as pd

from benchmarks.comparisons.runs import BC_2011, beside, convergence_table, run
from benchmarks.markdown import table
from tests.outside_data import OUTSIDE_DATA
from tests.reference.published import CLEARY_2010, CLEARY_2010_BIOMASS_T

LEVELS = ("poor", "average", "good")
WEAKER_PRIORS = {"weak_prior_scale": 3, "high_f_sd": 30}


def section() -> str:
    shipped = run("bc-2009", "advice", models=["hcam"])
    complete = {"raw_data": str(BC_2011), "last_year": 2009, "models": ["hcam"]}
    full = run("bc-2011-to-2009", "advice", **complete)
    weaker = run("weaker-priors", "advice", **complete, hcam=WEAKER_PRIORS, stocks=["PRD", "SOG"])
    return f"""## HCAMv2 beside Cleary et al. 2010

Cells are ours / published, in tonnes. Advice is from posterior medians, as in their tables 4 and 5.

**The shipped record** (`raw_data/bc-2009`), which lacks many age samples:

{_advice(shipped["advice"])}

**DFO's complete inputs of 2011, cut at 2009.** They are a later revision of what the 2009
assessment used, so no exact match is possible. A2W has only a relative index, which leaves its
scale weakly determined; its advice carries that caveat.

{_advice(full["advice"])}

At the mode, beside their tables 2.1 to 2.5:

{_modes(full["biomass"])}

Four chains of 1,000 kept draws:

{convergence_table(full["convergence"])}

**The priors that the original did not have** (see [the model](hcam.md)), made three times as wide,
for the two open stocks. The change includes Monte Carlo error.

{_prior_effect(full["advice"], weaker["advice"])}
"""


def _advice(advice: Any) -> str:
    rows = []
    for row in advice[advice.selected].itertuples():
        biomass_t, age4plus_t, runs_t, harvests_t = CLEARY_2010[row.stock]
        level = LEVELS.index(row.recruitment)
        estimates = (row.spawning_biomass_t, row.age4plus_t, row.forecast_t)
        cells = map(beside, estimates, (biomass_t, age4plus_t, runs_t[level]))
        harvest = f"{row.harvest_t:,.0f} / {harvests_t[level]:,}"
        rows.append((row.stock, row.recruitment, *cells, harvest))
    return table(("stock", "recruitment", "2009 spawners", "age 4+", "2010 run", "harvest"), rows)


def _modes(biomass: Any) -> str:
    printed = pd.read_csv(OUTSIDE_DATA / "expected" / "cleary2010_reconstruction.csv")
    joined = biomass.merge(printed, on=["stock", "year"])
    rows = []
    for stock, published_t in CLEARY_2010_BIOMASS_T.items():
        own = joined[joined.stock == stock]
        error = np.abs(np.log(own.mode_t / own.spawning_biomass_tonnes)).median()
        rows.append((stock, beside(own.mode_t.iloc[-1], published_t), f"{error:.2f}"))
    return table(("stock", "2009 spawners", "median absolute log error, 1951-2009"), rows)


def _prior_effect(usual: Any, weaker: Any) -> str:
    joined = weaker[weaker.selected].merge(usual, on=["stock", "recruitment"], suffixes=("", "_0"))
    rows = [
        (
            row.stock,
            beside(row.forecast_t, row.forecast_t_0),
            f"{row.harvest_t:,.0f} / {row.harvest_t_0:,.0f}",
        )
        for row in joined.itertuples()
    ]
    return table(("stock", "run, wider / default", "harvest, wider / default"), rows)
