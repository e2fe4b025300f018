"""What a reader must know before trusting a piece of advice. The report's catalogues word them."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

SLIPS = (
    *("index_slip", "catch_high", "catch_low", "weights_slip", "gears_apart"),
    *("ages_shifted", "ages_of_another_gear", "ages_too_young", "doubtful_values", "stray_stock"),
)
"""Those that start with CHECK THE DATA."""
DECISIVE = {
    "spawn_index": "decisive_index",
    "age_composition": "decisive_ages",
    "weight_at_age": "decisive_weights",
}
"""By table, those of an observation that is surprising and changes the harvest."""
INPUT_NOTE = "input_note"
BY_WEIGHT = (
    "needs_b0",
    *SLIPS,
    *("fit_not_converged", "chains_not_converged", "bootstrap_not_converged", "draws_failed"),
    *("exceptional_spawn_index", "exceptional_catch", "not_projected", "config_note"),
    *DECISIVE.values(),
    # The model does not describe the stock.
    *("index_misfit", "ages_misfit", "run_far_from_projection", "tiny_sample", "catch_untaken"),
    # The rule does not suit the stock, or the model.
    *("open_below_limit", "cutoff_scale", "cutoff_replaced", "other_models"),
    *("chosen_model_not_run", "borrowed_b0", "level_not_used", "no_draws", "m_base_at_end"),
    # The data are thin.
    *("no_catch", "no_recent_index", "no_recent_ages", "borrowed_ages", "no_recent_weights"),
    *("relative_index_only", "m_out_of_range", "withheld_catch", "catch_incomplete"),
    *("ends_early", "forecast_not_used", INPUT_NOTE),
)


@dataclass(frozen=True)
class Observation:
    """The rows of a summary table that a caveat is about. No gear means all of them."""

    table: str
    year: int
    gear: str = ""


@dataclass(frozen=True)
class Caveat:
    code: str
    details: Mapping[str, Any] = field(default_factory=dict)
    """The values that its wording names."""
    about: Observation | None = None


def rank(code: str) -> int:
    """The weightiest first. A code that only one model knows comes last."""
    return BY_WEIGHT.index(code) if code in BY_WEIGHT else len(BY_WEIGHT)


def distinct(caveats: Iterable[Caveat]) -> list[Caveat]:
    """By weight, with one caveat for each observation, and one of each other kind.

    That the harvest rests on an observation is said beside any doubt about it."""
    kept: dict[tuple[Observation | str, bool], Caveat] = {}
    for caveat in sorted(caveats, key=lambda caveat: rank(caveat.code)):
        kept.setdefault((caveat.about or caveat.code, caveat.code in DECISIVE.values()), caveat)
    return list(kept.values())
