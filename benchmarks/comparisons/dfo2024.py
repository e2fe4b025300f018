"""SISCAH, the ensemble and the closed loop beside DFO's for the Strait of Georgia."""

import time
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from benchmarks.comparisons.runs import BC_2011, MAJOR_STOCKS, beside, run
from benchmarks.markdown import table
from clupea import api
from clupea.advice.control_rules import control_rule
from clupea.advice.harvest import Policy
from clupea.advice.settings import ControlRuleSettings
from clupea.closed_loop.batch import run_batch
from clupea.closed_loop.settings import ClosedLoopSettings
from clupea.config.files import merge, read_config_file
from clupea.inference.mode import find_mode
from clupea.models.registry import build_model
from tests.outside_data import OUTSIDE_DATA, ROOT
from tests.stocks import stocks_in

SOG = OUTSIDE_DATA / "external" / "sog-2024-blended"
REPLICATES, RATES = 40, [0, 0.14, 0.2, 0.3]
POINTS = {
    "B0 (t)": ("simulated_b0", "biomass_t", "b0_kt"),
    "USR (t)": ("usr", "biomass_t", "usr_kt"),
    "MSY (t)": ("simulated_msy", "yield_t", "msy_kt"),
    "u at MSY": ("simulated_msy", "harvest_rate", "u_msy"),
    "u at USR": ("simulated_usr", "harvest_rate", "u_usr"),
    "u at crash": ("simulated_crash", "harvest_rate", "u_crash"),
}


def section() -> str:
    config = read_config_file(ROOT / "config" / "dfo-2024.yaml") | {"raw_data": str(SOG)}
    cases = {"jitter_starts": 0, "profile_points": 0, "self_test_replicates": 0}
    alone = {"per_stock": {"SOG": {"ensemble": {"members": {}}}}, "retrospective": {"peels": 0}}
    now = run("dfo-limit", "diagnostics", **merge(config, alone | {"diagnostics": cases}))
    procedures = {
        name: {"estimate": name, "tuned_rates": RATES} for name in ("siscah_dim", "perfect")
    }
    loop = {"closed_loop": {"replicates": REPLICATES, "procedures": procedures}}
    then = run(
        "dfo-2023", "simulate", **merge(config, {"last_year": 2023, "per_stock": {"SOG": loop}})
    )
    return f"""## SISCAH beside DFO 2024

All for the Strait of Georgia, under `config/dfo-2024.yaml`, as ours / DFO's.

{_limit(now)}

### Operating models

Fitted to 2023, as DFO's were. All five pass the gate: {_gate(then["convergence"])}

{_points(then)}

{_closed_loop(then)}

{_refit_costs()}

### Other stocks

Both forms on `bc-2011`. No published fit checks them.

{_other_stocks()}
"""


def _dfo(name: str) -> Any:
    return pd.read_csv(OUTSIDE_DATA / "external" / "dfo-siscah-2024" / f"{name}.csv")


def _limit(results: Mapping[str, Any]) -> str:
    (ours,), theirs = results["advice"].query("selected").itertuples(), _dfo("modes").iloc[0]
    biomass_t = results["biomass"].mode_t.to_numpy()
    worst = np.abs(biomass_t / _dfo("em_series").spawning_biomass_t[:-1] - 1).max()
    row = (
        beside(ours.harvest_t, theirs.tac_t),
        beside(ours.forecast_t, theirs.forecast_t),
        beside(ours.unfished_biomass_t, theirs.b0_t),
        f"{worst:.4%}",
    )
    cases = [
        (f"`{case.case}`", f"{case.harvest_t:,.0f}", f"{case.harvest_t / ours.harvest_t - 1:+.1%}")
        for case in results["sensitivity"].query("case != 'base'").itertuples()
    ]
    return f"""{table(("limit for 2025 (t)", "forecast (t)", "B0 (t)", "largest gap in yearly biomass"), [row])}

The limit without each of [the terms that are settings](siscah.md#dfos-choices-that-are-settings). The
case with one prior has no tilt either.

{table(("case", "limit (t)", "change"), cases)}"""


def _gate(convergence: Any) -> str:
    assert convergence.converged.all()
    members = convergence[convergence.model.str.startswith("OM")]
    return (
        f"R-hat is at most {members.rhat_max.max():.3f}, and the least\nbulk ESS of any quantity "
        f"is {members.ess_bulk_min.min():,.0f} of 4,000 draws."
    )


def _points(results: Mapping[str, Any]) -> str:
    ours = results["reference_points"].set_index(["model", "quantity"])
    theirs = _dfo("reference_points").set_index(["model", "quantity"])["median"]
    status, rows = results["status"].set_index("model"), []
    for model in theirs.index.unique("model"):
        cells = []
        for quantity, column, name in POINTS.values():
            mine, published = ours.loc[(model, quantity), column], theirs[model, name]
            in_t = name.endswith("_kt")
            cells.append(
                beside(mine, 1000 * published) if in_t else f"{mine:.3f} / {published:.3f}"
            )
        depletion = f"{status.depletion[model]:.2f} / {theirs[model, 'depletion']:.2f}"
        rows.append((model, *cells, depletion))
    b0_se_t = ours.loc[("ensemble", "simulated_b0"), "biomass_se_t"]
    msy_se_t = ours.loc[("ensemble", "simulated_msy"), "yield_se_t"]
    return f"""{table(("model", *POINTS, "B2023 / B0"), rows)}

The ensemble's Monte Carlo errors are {b0_se_t:,.0f} t for B0 and {msy_se_t:,.0f} t for MSY. Mean-preserving
errors in M and the mean weights of all years were chosen because they give DFO's B0, so that
agreement is no test. The other columns are, and our MSY is the lower in every row."""


def _closed_loop(results: Mapping[str, Any]) -> str:
    ours = results["closed_loop"].query("model == 'ensemble'")
    theirs = _dfo("mp_performance").query("scenario == 'ensemble'").set_index("max_rate")
    perfect = ours[ours.procedure.str.startswith("perfect")].set_index("harvest_rate").p_above_lrp
    b0_t = results["status"].query("model == 'ensemble'").unfished_biomass_t.item()
    their_b0_t = 1000 * _dfo("reference_points").query("model == 'ensemble'")["median"].iloc[0]
    rows = []
    shown = ours.procedure.str.startswith("siscah") & ours.harvest_rate.isin(theirs.index)
    for row in ours[shown].itertuples():
        dfo = theirs.loc[row.harvest_rate]
        rows.append(
            (
                f"{row.harvest_rate:.0%}",
                f"{row.p_above_lrp:.3f} ± {row.p_above_lrp_se:.3f} / {dfo['p_above_0.3b0']:.3f}",
                f"{row.p_above_usr:.2f} ± {row.p_above_usr_se:.2f} / {dfo.p_above_usr:.2f}",
                f"{row.mean_catch_t:,.0f} ± {row.mean_catch_se_t:,.0f} / {dfo.mean_catch_t:,.0f}",
                f"{_taken(row.mean_catch_t, row.mean_depletion, b0_t)} / "
                + _taken(dfo.mean_catch_t, dfo.mean_depletion, their_b0_t),
                f"{row.aav:.0%} / {dfo.aav_percent:.0f}%",
                f"{row.mean_depletion:.2f} / {dfo.mean_depletion:.2f}",
                f"{perfect[row.harvest_rate]:.3f}",
            )
        )
    headings = (
        "rate",
        "P(B ≥ LRP)",
        "P(B ≥ USR)",
        "mean catch (t)",
        "share taken",
        "AAV",
        "mean B / B0",
    )
    tuned = results["closed_loop_tuning"].query("model == 'ensemble' and procedure == 'siscah_dim'")
    (rates,) = tuned[["crossing_rate", "crossing_lower", "crossing_upper"]].to_numpy()
    rate, lower, upper = ("off the grid" if np.isnan(one) else f"{one:.1%}" for one in rates)
    return f"""### Closed loop

The ensemble over 15 years with a yearly refit: {REPLICATES} replicates of each operating model where DFO
has 100, ± one Monte Carlo standard error. {ours.failed_refits.sum()} refits failed.

{table((*headings, "P(B ≥ LRP) with perfect knowledge"), rows)}

P(B ≥ LRP) falls to 0.75 at a rate of {rate} (90% interval: {lower} to {upper}). DFO's is 14%.

**Our loop finds less risk than DFO's at every rate, so do not raise the rate on its word.** DFO's
simulator is not public, and the gap has two visible parts. With no fishing our stock is already a
little larger. And "share taken", the mean catch over that catch plus the mean biomass, is above the
rule's largest rate in DFO's results, which needs a forecast that runs high. Ours stays below it. What
biases DFO's forecast is not known here. Our figures are means, and some of DFO's may be medians."""


def _taken(catch_t: float, depletion: float, b0_t: float) -> str:
    return f"{catch_t / (catch_t + depletion * b0_t):.1%}"


def _refit_costs() -> str:
    """Loop and cold fits alternate, so that a drift in the core's speed falls on both."""
    data, settings = stocks_in(SOG)["SOG"], ClosedLoopSettings(fish_aged=3000, age_sd=0.5)
    truth = build_model("siscah_ddm", data)
    operating = data, truth.season, truth.reconstruct(find_mode(truth).point[None]), "fitted_m"
    rule = ControlRuleSettings.model_validate({"kind": "hockey_stick", "forecast": "mode"})
    policy, rows = Policy(control_rule("SOG", rule)), []
    for name, replicates in {"siscah_dim": 25, "hcam": 3, "sca_am2": 3, "sisca": 3}.items():
        model, loop_s, cold_s = build_model(name, data), 0.0, 0.0
        for replicate in range(replicates):
            start = time.process_time()
            find_mode(build_model(name, data))
            between = time.process_time()
            run_batch(*operating, model, policy, range(replicate, replicate + 1), settings, 1)
            # Each batch begins with a fit of its own, which is counted as one more refit.
            loop_s += (time.process_time() - between) / settings.years / replicates
            cold_s += (between - start) / replicates
        rows.append((f"`{name}`", f"{loop_s:.3f}", f"{cold_s:.3f}", f"{loop_s / cold_s:.2f}"))
    return f"""### Cost of a refit

CPU seconds for a whole simulated year, against a cold fit to the record before the loop adds years.
Both include tracing. SISCAH's replicates share a trace of each year; other models trace every refit.

{table(("model", "a year of the loop", "a cold fit", "ratio"), rows)}"""


def _other_stocks() -> str:
    stocks, rows = stocks_in(BC_2011), []
    for stock in MAJOR_STOCKS:
        fits = [api.fit(stocks[stock], model) for model in ("siscah_dim", "siscah_ddm")]
        last_t = [f"{fit.spawning_biomass_t.iloc[-1]:,.0f}" for fit in fits]
        converged = "both" if all(fit.converged for fit in fits) else "**not both**"
        rows.append((stock, converged, *last_t, fits[1]._bound.m_base))  # type: ignore[attr-defined]
    return table(("stock", "converged", "B2011, DIM (t)", "B2011, DDM (t)", "`m_base`"), rows)
