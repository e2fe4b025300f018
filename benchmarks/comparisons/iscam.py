"""sca_am1 and sca_am2 beside DFO's iSCAM."""

import json
from typing import Any

import numpy as np
import pandas as pd

from benchmarks.comparisons.runs import BC_2011, MAJOR_STOCKS, convergence_table, run
from benchmarks.markdown import table
from clupea.inference.mode import fit_mode
from tests.outside_data import OUTSIDE_DATA
from tests.reference.test_iscam import CASES, CENTRAL_COAST, case_named, values_from_iscam

SHARES = np.array([0.05, 0.5, 0.95])


def section() -> str:
    model, expected = case_named(CENTRAL_COAST)
    values = values_from_iscam(model, expected["parameters"])
    parts = model.components(model.layout.point(values))
    worst = max(abs(parts[name] - value) for name, value in expected["components"].items())
    central = {"raw_data": str(OUTSIDE_DATA / "external" / "iscam-cc-2017"), "models": ["sca_am2"]}
    runs = {
        name: run(f"cc-{name}", "advice", **central, sampler=name) for name in ("nuts", "emcee")
    }
    major = run("bc-2011", "advice", raw_data=str(BC_2011), stocks=MAJOR_STOCKS, models=["sca_am2"])
    return f"""## The iSCAM-compatible model beside iSCAM

At iSCAM's own parameters for the Central Coast (2017 file), the objective differs from iSCAM's by
{abs(sum(parts.values()) - expected["objective"]):.0e}, and no component by more than {worst:.0e}; iSCAM's are known to four decimals.
From a cold start, the largest differences from iSCAM's mode are:

{_modes()}

The Central Coast posterior, as 5%, median and 95%. In brackets is the largest gap from iSCAM's chain
at those three points, in Monte Carlo standard errors of that chain (about 300 effective draws).

{_posteriors(runs)}

{convergence_table(pd.concat(tables["convergence"] for tables in runs.values()))}

sca_am2 on DFO's 2011 inputs:

{convergence_table(major["convergence"])}
"""


def _modes() -> str:
    rows = []
    for case in CASES:
        model, expected = case_named(case)
        mode = fit_mode(model)
        fit = model.reconstruct(mode.point[None])
        assert fit.stock_recruit
        pairs = (
            (fit.spawning_biomass_t, expected["spawning_biomass_t"]),
            (fit.stock_recruit.unfished_biomass_t, expected["unfished_biomass_t"]),
            (fit.stock_recruit.steepness, expected["steepness"]),
            (fit.catchability, (expected["q_surface"], expected["q_dive"])),
        )
        errors = [f"{np.abs(ours / theirs - 1).max():.4%}" for ours, theirs in pairs]
        rows.append((case, f"{abs(mode.objective - expected['objective']):.0e}", *errors))
    return table(("data, stock, model", "objective", "biomass", "B0", "steepness", "q"), rows)


def _posteriors(runs: dict[str, Any]) -> str:
    expected = json.loads((OUTSIDE_DATA / "expected" / "iscam_posterior.json").read_text())
    formulas = (
        "unfished_biomass_t",
        "spawning_biomass_t",
        "spawning_biomass_t / unfished_biomass_t",
        "steepness",
    )
    rows = []
    for formula, (name, theirs) in zip(
        formulas, expected["percentiles_5_50_95"].items(), strict=True
    ):
        error, cells = np.sqrt(SHARES * (1 - SHARES) / expected["bulk_ess"][name]), []
        for tables in runs.values():
            draws = tables["draws"].eval(formula).to_numpy()
            gap = np.abs((draws[:, None] < theirs).mean(axis=0) - SHARES) / error
            shown = (f"{q:,.0f}" if q > 10 else f"{q:.3f}" for q in np.quantile(draws, SHARES))
            cells.append(f"{'; '.join(shown)} ({gap.max():.1f})")
        rows.append((name, *cells))
    return table(("", *runs), rows)
