"""What a reader must know before trusting a piece of advice, found from the data and the fit."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from clupea.models.reconstruction import Reconstruction
from clupea.stock.data import DIVE, StockData

RECENT_YEARS = 5
PLAUSIBLE_M = (0.1, 1.25)  # the top is 4 SDs above the mean of the prior in Cleary et al. 2010

CAVEATS = {
    "fit_not_converged": "NOT CONVERGED: the fit missed its gate",
    "chains_not_converged": "NOT CONVERGED: the chains missed their gate",
    "bootstrap_not_converged": "NOT CONVERGED: over a tenth of the bootstrap replicates failed",
    "draws_failed": "NOT CONVERGED: sampling failed, so the advice is from the mode",
    "no_recent_ages": f"no age samples in the last {RECENT_YEARS} years",
    "no_recent_weights": f"no weights measured in the last {RECENT_YEARS} years",
    "no_recent_index": "no spawn index in the last year",
    "relative_index_only": "only a relative index, so the scale is weakly determined",
    "no_catch": "no catch in any year; check the catch table",
    "withheld_catch": "some catch is withheld, so the catch used is a lower bound",
    "catch_incomplete": "the catch table may be incomplete; see the validation warnings",
    "ends_early": "the data end earlier than other stocks', so the advice is for an earlier year",
    "doubtful_values": "CHECK THE DATA: a value may be mistyped or in the wrong unit; see the "
    "validation warnings",
    "stray_stock": "CHECK THE DATA: some rows may misspell their stock; see the validation "
    "warnings",
    "forecast_not_used": "the recruitment forecast table has no row for this year",
    "chosen_model_not_run": "the model or weights chosen for the advice were not run",
    "m_out_of_range": "natural mortality leaves the plausible range of {} to {}".format(
        *PLAUSIBLE_M
    ),
    "borrowed_ages": "no ages in the last year, so an earlier composition is used",
    "borrowed_b0": "the control rule uses the B0 of another model",
    "needs_b0": "NO HARVEST GIVEN: the rule needs B0; set control_rule.cutoff_t",
}
# Validation warnings that bear on the harvest, and so are repeated beside it.
CAVEAT_OF_WARNING = {
    "catch_assumed_zero": "catch_incomplete",
    "roe_catch_only": "catch_incomplete",
    "ends_early": "ends_early",
    "stray_stock": "stray_stock",
    "forecast_not_used": "forecast_not_used",
    **dict.fromkeys(
        ("unusual_values", "cover_as_proportion", "index_unit", "catch_unit", "ages_as_shares"),
        "doubtful_values",
    ),
}
# DFO's own record has jumps, decades ago. Only a recent one is likely to be a slip that matters.
JUMP_WARNINGS = ("index_jump", "catch_jump", "weight_jump")


def warning_caveats(warnings: Iterable[Mapping[str, Any]], stock: str, last_year: int) -> list[str]:
    """`warnings` are validation problems, as mappings."""
    caveats = set()
    for warning in (one for one in warnings if one["stock"] in (stock, None)):
        code = warning["code"]
        if code in CAVEAT_OF_WARNING:
            caveats.add(CAVEAT_OF_WARNING[code])
        elif code in JUMP_WARNINGS and warning["latest_year"] > last_year - RECENT_YEARS:
            caveats.add("doubtful_values")
    return sorted(caveats)


def data_caveats(data: StockData) -> list[str]:
    found = {
        "no_recent_ages": not data.age_counts[-RECENT_YEARS:].any(),
        "no_recent_weights": np.isnan(data.observed_weight_g[-RECENT_YEARS:]).all(),
        "no_recent_index": not data.surveyed[-1],
        "relative_index_only": not (data.index_survey[data.surveyed] == DIVE).any(),
        "no_catch": not data.catch_t.any() and not data.catch_withheld.any(),
        "withheld_catch": data.catch_withheld.any(),
    }
    return [code for code, applies in found.items() if applies]


def fit_caveats(at_mode: Reconstruction) -> list[str]:
    if at_mode.population is None:
        return []
    mortality = at_mode.population.natural_mortality
    plausible = PLAUSIBLE_M[0] <= mortality.min() and mortality.max() <= PLAUSIBLE_M[1]
    return [] if plausible else ["m_out_of_range"]
