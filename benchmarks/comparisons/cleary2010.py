"""hcam beside the 2009 assessment."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from benchmarks.comparisons.runs import BC_2011, beside, convergence_table, run
from benchmarks.markdown import table
from clupea import api
from tests.outside_data import OUTSIDE_DATA
from tests.reference.published import CLEARY_2010, CLEARY_2010_BIOMASS_T
from tests.stocks import stocks_in

LEVELS = ("poor", "average", "good")
WEAKER_PRIORS = {"weak_prior_scale": 3, "high_f_sd": 30}
CHRISTENSEN_B0_T = {"HG": 26_770, "PRD": 69_394, "CC": 57_424, "SOG": 156_801, "WCVI": 64_946}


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

**Why SOG is low.** The 2011 inputs give its 2008 roe catch as 6,046 t by seine and 2,752 t by gillnet. At the mode:

{_transposed_catch()}

Exchanging the two nearly closes the gap, so the published fit probably had them transposed.

**B0 beside table 4 of Christensen et al. 2010**, as posterior medians on the same inputs cut at 2007:

{_unfished(complete)}

At the default, ours is a quarter above theirs for PRD, CC and SOG. The smaller SD closes that gap, and opens
one for HG and WCVI, so no one setting explains the table.

The gaps in PRD's spawners (-16% at the mode) and A2W's (about +140%) are not explained.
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


def _transposed_catch() -> str:
    data = stocks_in(BC_2011, 2009)["SOG"]
    catch_t = data.catch_t.copy()
    catch_t[-2, 1:] = catch_t[-2, :0:-1]
    rows = []
    for name, own in (("as given", data), ("exchanged", replace(data, catch_t=catch_t))):
        fits = (api.fit(own), api.fit(own, recruitment_sd=0.6))
        last_t = [fit.spawning_biomass_t[2009] for fit in fits]
        rows.append((name, *(beside(ours_t, CLEARY_2010_BIOMASS_T["SOG"]) for ours_t in last_t)))
    return table(("2008 catches", "2009 spawners", "with `recruitment_sd: 0.6`"), rows)


def _unfished(complete: dict[str, Any]) -> str:
    cut = complete | {"last_year": 2007, "stocks": list(CHRISTENSEN_B0_T)}
    runs = (run("b0", "advice", **cut), run("b0-sd", "advice", **cut, hcam={"recruitment_sd": 0.6}))
    ours = [tables["advice"].groupby("stock").unfished_biomass_t.first() for tables in runs]
    rows = [
        (stock, *(beside(own_t[stock], printed_t) for own_t in ours))
        for stock, printed_t in CHRISTENSEN_B0_T.items()
    ]
    return table(("stock", "B0", "with `recruitment_sd: 0.6`"), rows)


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
