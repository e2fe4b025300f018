"""One stock's harvest advice from each model, and the comparison of the models."""

import math
from dataclasses import dataclass, replace

import numpy as np

from clupea.advice.caveats import CAVEATS, data_caveats, fit_caveats
from clupea.advice.comparison import biomass_ratios, change_in_advice
from clupea.advice.harvest import Outlook, harvest_at, outlook_of, weighted_outlook
from clupea.advice.settings import WEIGHTED
from clupea.advice.status import probability_below
from clupea.arrays import Floats
from clupea.results.rows import Rows
from clupea.steps.harvest_policy import harvests_of, rule_of
from clupea.steps.job import Job
from clupea.steps.stored_fit import StoredFit


@dataclass(frozen=True)
class _Source:
    """What one model contributes."""

    outlook: Outlook
    biomass_t: Floats  # (T,) at the mode
    caveats: list[str]
    converged: bool
    lrp_t: float = math.nan
    p_below_lrp: float = math.nan


def run(job: Job) -> None:
    fitted = [role.removeprefix("fit/") for role in job.roles("fit") if job.has(role)]
    sources = _sharing_b0(job, {model: _source(job, model) for model in fitted})
    weights = job.settings["weights"]
    if weights and weights.keys() <= sources.keys():
        sources[WEIGHTED] = _weighted(sources, weights)
    rows, advice_model = Rows(job.stock), job.settings["advice_model"]
    given = [_add_advice(rows, job, model, source) for model, source in sources.items()]
    if any(given):
        _add_comparison(rows, job, sources)
    else:
        needed = [
            f"fit/{model}" for model in (weights if advice_model == WEIGHTED else [advice_model])
        ]
        reasons = [job.failures[role] for role in needed if role in job.failures]
        reasons.append({"code": "needs_b0", "message": CAVEATS["needs_b0"]})
        rows.add("failures", model=advice_model, step="advice", **reasons[0])
    rows.save(job.output)


def _source(job: Job, model: str) -> _Source:
    fit = StoredFit.among(job, f"/{model}")
    posterior = fit.posterior
    outlook = outlook_of(posterior or fit.at_mode)
    share, p_below_lrp = job.settings["limit_b0_share"], math.nan
    if posterior and posterior.stock_recruit:
        limit_t = share * posterior.stock_recruit.unfished_biomass_t.sum(axis=1)
        p_below_lrp = probability_below(posterior.spawning_biomass_t[:, -1], limit_t)
    caveats = fit.missed_gates + data_caveats(job.data) + fit_caveats(fit.at_mode)
    return _Source(
        outlook,
        fit.at_mode.spawning_biomass_t[0],
        list(dict.fromkeys(caveats + fit.summary["caveats"] + job.settings["input_caveats"])),
        fit.converged,
        share * outlook.unfished_t,
        p_below_lrp,
    )


def _sharing_b0(job: Job, sources: dict[str, _Source]) -> dict[str, _Source]:
    """Where the rule needs B0, a model that has none uses that of the first model that has."""
    lenders = [source for source in sources.values() if math.isfinite(source.outlook.unfished_t)]
    if not lenders or np.isfinite(rule_of(job).harvest_t(1.0)):
        return sources
    lender = lenders[0]
    return {
        model: source
        if math.isfinite(source.outlook.unfished_t)
        else replace(
            source,
            outlook=replace(source.outlook, unfished_t=lender.outlook.unfished_t),
            caveats=[*source.caveats, "borrowed_b0"],
            converged=source.converged and lender.converged,
        )
        for model, source in sources.items()
    }


def _weighted(sources: dict[str, _Source], weights: dict[str, float]) -> _Source:
    parts = [sources[model] for model in weights]
    return _Source(
        weighted_outlook({model: sources[model].outlook for model in weights}, weights),
        np.average([part.biomass_t for part in parts], axis=0, weights=list(weights.values())),
        list(dict.fromkeys(code for part in parts for code in part.caveats)),
        all(part.converged for part in parts),
    )


def _add_advice(rows: Rows, job: Job, model: str, source: _Source) -> bool:
    """Returns whether this model gave the stock its advice."""
    outlook, rule = source.outlook, rule_of(job)
    harvests = harvests_of(job, outlook)
    has_harvest = math.isfinite(harvests[0].harvest_t)
    caveats = source.caveats + ([] if has_harvest else ["needs_b0"])
    advises = has_harvest and model == job.settings["advice_model"]
    rows.extend(
        "advice",
        [
            {name: value for name, value in vars(harvest).items() if name != "chosen"}
            | {"selected": advises and harvest.chosen}
            for harvest in harvests
        ],
        model=model,
        forecast_year=job.last_year + 1,
        spawning_biomass_t=outlook.spawning_biomass_t,
        age4plus_t=outlook.age4plus_t,
        converged=source.converged,
        caveats="; ".join(CAVEATS[code] for code in caveats),
        caveat_codes=" ".join(caveats),
        control_rule=rule.kind,
        harvest_rate=rule.harvest_rate,
        aged_forecast_t=outlook.age4plus_t + outlook.aged_recruit_t,
        unfished_biomass_t=outlook.unfished_t,
        lrp_t=source.lrp_t,
        p_below_lrp=source.p_below_lrp,
    )
    return advises


def _add_comparison(rows: Rows, job: Job, sources: dict[str, _Source]) -> None:
    advice_model, baseline = job.settings["advice_model"], sources.get(job.settings["baseline"])
    advised = next(h for h in harvests_of(job, sources[advice_model].outlook) if h.chosen)
    for model, source in sources.items():
        run_t, harvest_t = harvest_at(source.outlook, rule_of(job), advised.recruitment)
        last, median = biomass_ratios(source.biomass_t, baseline.biomass_t if baseline else None)
        change = change_in_advice(harvest_t, advised.harvest_t)
        rows.add(
            "comparison",
            model=model,
            year=job.last_year,
            spawning_biomass_t=source.outlook.spawning_biomass_t,
            ratio_to_escapement=last,
            median_ratio_to_escapement=median,
            age4plus_t=source.outlook.age4plus_t,
            recruitment=advised.recruitment,
            forecast_t=run_t,
            harvest_t=harvest_t,
            advice_model=advice_model,
            harvest_difference_t=harvest_t - advised.harvest_t,
            changes_advice=bool(change),
            note=change,
            converged=source.converged,
        )
