"""Where a stock stands in its last year, whichever model says so."""

import math
from dataclasses import dataclass

from clupea.advice.settings import ENSEMBLE
from clupea.report.selection import Results


@dataclass(frozen=True)
class Standing:
    model: str
    spawning_biomass_t: float
    unfished_biomass_t: float
    b0_basis: str
    lrp_t: float
    usr_t: float
    zone: str
    """That of the `status` table, or `unknown` without a limit reference point."""
    converged: bool


def standing_of(results: Results, stock: str) -> Standing | None:
    """From the ensemble if there is one, and otherwise from the model that gives the advice."""
    advice = results.records("advice", stock=stock, selected=True)
    models = [ENSEMBLE, *(row["model"] for row in advice)]
    rows = [row for one in models for row in results.records("status", stock=stock, model=one)]
    for row in advice:
        zone = "critical" if row["spawning_biomass_t"] < row["lrp_t"] else "above_lrp"
        zone = "unknown" if math.isnan(row["lrp_t"]) else zone
        rows.append(row | {"usr_t": math.nan, "zone": zone})
    return Standing(*(rows[0][name] for name in Standing.__annotations__)) if rows else None


def model_with_history(results: Results, stock: str, model: str) -> str:
    """A weighted run has no history of its own, so the first model's stands in."""
    fitted = list(results.rows("biomass", stock=stock)["model"].unique())
    return model if model in (ENSEMBLE, *fitted) or not fitted else str(fitted[0])
