"""A stock's advice in plain sentences, for the first screen."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from clupea.advice.settings import ENSEMBLE
from clupea.report.caveats import caveat_text
from clupea.report.selection import Results
from clupea.report.words import Words

Row = Mapping[str, Any]
MESSAGE_LANGUAGE = "en"
"""That of the free text in the result tables."""


@dataclass(frozen=True)
class Verdict:
    """A stock's line on the first screen. `state` is `open`, `closed` or `none`."""

    state: str
    reason: str = ""
    harvest: str = ""
    model: str = ""
    converged: bool = True
    run: str = ""
    status: str = ""
    below_limit: bool = False
    rule: str = ""
    caveats: list[str] = field(default_factory=list)


def title(words: Words, results: Results) -> str:
    years = sorted(set(results.rows("advice", selected=True)["forecast_year"]))
    listed = ", ".join(f"{year:.0f}" for year in years)
    return words("page.title_for", years=listed) if years else words("page.title")


def models_run(results: Results) -> list[str]:
    """An ensemble stands for its members."""
    models = [*results.rows("fits")["model"], *results.rows("advice")["model"]]
    models = [model for model in models if model not in set(results.rows("ensemble")["model"])]
    models += [ENSEMBLE] * len(results.rows("status", model=ENSEMBLE))
    return list(dict.fromkeys(models))


def verdict(words: Words, results: Results, stock: str) -> Verdict:
    selected = results.records("advice", stock=stock, selected=True)
    if not selected:
        failures = results.records("failures", stock=stock, step="advice")
        reasons = [failure(words, row) for row in failures] or [words("verdict.not_asked")]
        return Verdict("none", reason=" ".join(reasons))
    advice = selected[0]
    is_open, below_limit = advice["harvest_t"] > 0, advice["spawning_biomass_t"] < advice["lrp_t"]
    return Verdict(
        state="open" if is_open else "closed",
        harvest=words.tonnes(advice["harvest_t"]),
        model=words.term("model", advice["model"]),
        converged=advice["converged"],
        run=_run(words, advice),
        status=" ".join([_status(words, advice), *_zone(words, results, advice)]),
        below_limit=below_limit,
        rule=_rule(words, advice),
        caveats=caveats(words, results, advice),
    )


def caveats(words: Words, results: Results, advice: Row) -> list[str]:
    which = {name: advice[name] for name in ("stock", "model", "recruitment")}
    return [caveat_text(words, row) for row in results.records("caveats", **which)]


def failure(words: Words, row: Row) -> str:
    reason = words.term("failure", row["code"])
    if words.language == MESSAGE_LANGUAGE and row["code"] != "needs_b0":
        reason = row["message"]
    model, step = words.term("model", row["model"]), words.term("failed_step", row["step"])
    return words("verdict.failure", model=model, step=step, reason=reason)


def other_models(results: Results, stock: str) -> list[dict[str, Any]]:
    return [
        row
        for row in results.records("comparison", stock=stock)
        if row["model"] != row["advice_model"] and not math.isnan(row["harvest_t"])
    ]


def marked_model(words: Words, row: Row) -> str:
    name = words.term("model", row["model"])
    return name if row["converged"] else f"{name} ({words('mark.short')})"


def _run(words: Words, advice: Row) -> str:
    margin_t = advice["forecast_t"] - advice["cutoff_t"]
    side = "above" if margin_t > 0 else "below" if margin_t < 0 else "at"
    run = words(
        "run.no_cutoff" if math.isnan(advice["cutoff_t"]) else f"run.{side}",
        year=int(advice["forecast_year"]),
        run=words.tonnes(advice["forecast_t"]),
        cutoff=words.tonnes(advice["cutoff_t"]),
    )
    if math.isnan(advice["forecast_lower_t"]):
        return run
    ends = {end: words.number(advice[f"forecast_{end}_t"]) for end in ("lower", "upper")}
    return f"{run} {words('run.interval', **ends)}"


def _status(words: Words, advice: Row) -> str:
    side = "below" if advice["spawning_biomass_t"] < advice["lrp_t"] else "above"
    status = words(
        "status.no_limit" if math.isnan(advice["lrp_t"]) else f"status.{side}",
        year=int(advice["forecast_year"]) - 1,
        biomass=words.tonnes(advice["spawning_biomass_t"]),
        limit=words.tonnes(advice["lrp_t"]),
    )
    if math.isnan(advice["p_below_lrp"]):
        return status
    return f"{status} {words('status.chance', chance=words.chance(advice['p_below_lrp']))}"


def _zone(words: Words, results: Results, advice: Row) -> list[str]:
    """The ensemble's, where there is one."""
    return [
        words(
            "status.ensemble",
            model=marked_model(words, row),
            biomass=words.tonnes(row["spawning_biomass_t"]),
            depletion=words.number(row["depletion"], 2),
            basis=words.term("b0_basis", row["b0_basis"]),
            zone=words.term("zone", row["zone"]),
            chance=words.chance(row["p_critical"]),
        )
        for row in results.records("status", stock=advice["stock"], model=ENSEMBLE)
    ]


def _rule(words: Words, advice: Row) -> str:
    outcome = advice["outcome"]
    if outcome == "closed" and not advice["forecast_t"] <= advice["cutoff_t"]:
        outcome = "closed_by_settings"
    elif outcome == "reduced_rate":
        outcome = "reduced_" + advice["control_rule"].replace("minimum_escapement", "cutoff")
    level = words.term("recruitment", advice["recruitment"])
    harvest = words(f"outcome.{outcome}", rate=words.rate(advice["harvest_rate"]))
    return f"{harvest} {words('recruitment_rule.' + advice['recruitment_rule'], level=level)}"
