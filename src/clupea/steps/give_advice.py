"""One stock's harvest advice from each model, its caveats, and the comparison of the models."""

import json
import math
from dataclasses import dataclass, replace

import numpy as np

from clupea.advice.caveats import Caveat, distinct
from clupea.advice.checks import data_caveats, fit_caveats, harvest_caveats, rule_caveats
from clupea.advice.circumstances import circumstance_caveats, placed
from clupea.advice.comparison import biomass_ratios, change_in_advice
from clupea.advice.control_rules import control_rule
from clupea.advice.harvest import (
    Harvest,
    Outlook,
    Policy,
    applied_rate,
    harvest_at,
    weighted_outlook,
)
from clupea.advice.interval import Spread, spread_of, weighted_spread
from clupea.advice.own_forecast import own_forecast
from clupea.advice.projection import next_year
from clupea.advice.settings import WEIGHTED
from clupea.advice.status import probability_below
from clupea.advice.year import run_year
from clupea.arrays import Floats
from clupea.explain.influence import decisive_caveats, load_influence
from clupea.recipes.advising import GiveAdvice
from clupea.results.catalogue import TABLES
from clupea.results.rows import Rows
from clupea.stock.data import DIVE
from clupea.stored.context import Context
from clupea.stored.fit import StoredFit
from clupea.stored.policy import policy_of

BASELINE_MODEL = "escapement"
RULE_POINTS = 101
NEEDS_B0 = "NO HARVEST GIVEN: the rule needs B0; set control_rule.cutoff_t"


@dataclass(frozen=True)
class _Source:
    """What one model contributes."""

    outlook: Outlook
    spread: Spread | None
    biomass_t: Floats  # (T,) at the mode
    caveats: list[Caveat]
    converged: bool
    lrp_t: float = math.nan
    p_below_lrp: float = math.nan
    projected_t: float = math.nan


def run(recipe: GiveAdvice, context: Context) -> None:
    policy, rows = policy_of(context.stock, recipe.policy), Rows(context.stock)
    failures = {model: context.failure(own.fit) for model, own in recipe.estimates.items()}
    sources, weights = _sources(recipe, context, policy), recipe.weights or {}
    advising = sources.get(recipe.advice_model)
    advised = advising and policy.chosen(advising.outlook, context.data)
    if advising and advised and math.isfinite(advised.harvest_t):
        changes = _add_comparison(rows, recipe, context, policy, sources, advised)
        refits = load_influence(context.folder(recipe.without_surprises))
        changes += decisive_caveats(*refits, policy, context.data, advised, advising.outlook)
        _add_rule(rows, recipe.advice_model, policy, advising, advised)
    else:
        needed = weights if recipe.advice_model == WEIGHTED else [recipe.advice_model]
        failure = next(filter(None, map(failures.get, needed)), None)
        code, message = (failure.code, str(failure)) if failure else ("needs_b0", NEEDS_B0)
        rows.add("failures", model=recipe.advice_model, step="advice", code=code, message=message)
        advised, changes = None, []
    for model, source in sources.items():
        for harvest in policy.harvests(source.outlook, context.data):
            selected = advised is not None and harvest.chosen and model == recipe.advice_model
            which = {"model": model, "recruitment": harvest.recruitment, "selected": selected}
            rows.add("advice", **which, **_advice(context, policy, source, harvest))
            caveats = _caveats(source, harvest) + (changes if selected else [])
            rows.extend("caveats", map(_caveat_row, distinct(caveats)), **which)
    if advising:
        _add_options(rows, recipe, context, policy)
    for band, observed_t, position in placed(recipe.earlier_projections, context.data):
        rows.add(
            "exceptional_circumstances", **vars(band), observed_t=observed_t, position=position
        )
    rows.save(context.output)


def _sources(recipe: GiveAdvice, context: Context, policy: Policy) -> dict[str, _Source]:
    fitted = [model for model, own in recipe.estimates.items() if not context.failure(own.fit)]
    sources = _sharing_b0(policy, {m: _source(recipe, context, policy, m) for m in fitted})
    if recipe.weights and recipe.weights.keys() <= sources.keys():
        sources[WEIGHTED] = _weighted(sources, recipe.weights)
    return sources


def _add_rule(rows: Rows, model: str, policy: Policy, source: _Source, advised: Harvest) -> None:
    """From no run to well past the forecast and the rule's bends."""
    rule, unfished_t = policy.rule, source.outlook.unfished_t
    full_rate_t = rule.upper_b0_share * unfished_t if rule.kind == "hockey_stick" else 0
    marked_t = np.nan_to_num([advised.forecast_t, advised.cutoff_t, full_rate_t])
    run_t = np.union1d(np.linspace(0, 2.1 * marked_t.max(), RULE_POINTS), marked_t)
    curve = {"forecast_t": run_t, "harvest_t": rule.harvest_t(run_t, unfished_t)}
    rows.add("control_rule", model=model, **curve, converged=source.converged)


def _add_options(rows: Rows, recipe: GiveAdvice, context: Context, policy: Policy) -> None:
    """Each is judged as the advice is."""
    for option, settings in recipe.options.items():
        other = replace(policy, rule=control_rule(context.stock, settings))
        source = _sources(recipe, context, other)[recipe.advice_model]
        harvest = other.chosen(source.outlook, context.data)
        columns = _advice(context, other, source, harvest) | {
            "option": option,
            "recruitment": harvest.recruitment,
            "applied_rate": applied_rate(source.outlook, other.rule, harvest),
            "caveat_codes": " ".join(one.code for one in distinct(_caveats(source, harvest))),
        }
        shown = {
            name: v for name, v in columns.items() if name in TABLES["harvest_options"].columns
        }
        rows.add("harvest_options", model=recipe.advice_model, **shown)


def _source(recipe: GiveAdvice, context: Context, policy: Policy, model: str) -> _Source:
    fit, data = StoredFit.of(recipe.estimates[model], context), context.data
    posterior, season = fit.posterior, fit.season
    read = fit.at_mode if policy.rule.forecast == "mode" else posterior or fit.at_mode

    def rng() -> np.random.Generator:
        return np.random.default_rng(recipe.projection_seeds[model])

    outlook = policy.outlook(season, read, None if read is fit.at_mode else rng())
    p_below_lrp = projected_t = math.nan
    if posterior and posterior.unfished_t is not None:
        limit_t = recipe.limit_b0_share * posterior.unfished_t
        p_below_lrp = probability_below(posterior.spawning_biomass_t[:, -1], limit_t)
    if posterior and posterior.population and posterior.stock_recruit and season:
        stock = season, posterior.population, posterior.stock_recruit
        unfished = run_year(*next_year(*stock, policy.recent_years, rng(), fresh_cohorts=True))
        projected_t = float(np.median(unfished.spawners_t.sum(axis=1)))
    codes = fit.missed_gates + fit.summary.caveats
    codes += ["chosen_model_not_run"] if recipe.chosen_model_not_run else []
    level = policy.recruitment or policy.forecasts.get(data.last_year + 1)
    codes += ["level_not_used"] if level and outlook.own else []
    codes += ["no_draws"] if policy.rule.forecast == "draws" and not posterior else []
    dive_q = float(np.median((posterior or fit.at_mode).catchability[:, DIVE]))
    caveats = [
        *map(Caveat, codes),
        *data_caveats(data, fit.at_mode),
        *fit_caveats(data, fit.at_mode, fit.predictions),
        *rule_caveats(data, policy.rule, dive_q),
        *circumstance_caveats(recipe.earlier_projections, data),
        *([Caveat("config_note", {"text": recipe.note})] if recipe.note else []),
    ]
    own = own_forecast(season, fit.draws, policy.recent_years, rng()) if fit.draws else None
    return _Source(
        outlook,
        spread_of(fit.draws, own) if fit.draws and own else None,
        fit.at_mode.spawning_biomass_t[0],
        caveats,
        fit.converged,
        recipe.limit_b0_share * outlook.unfished_t,
        p_below_lrp,
        projected_t,
    )


def _sharing_b0(policy: Policy, sources: dict[str, _Source]) -> dict[str, _Source]:
    """Where the rule needs B0, a model that has none uses that of the first model that has."""
    lenders = [source for source in sources.values() if math.isfinite(source.outlook.unfished_t)]
    if not lenders or np.isfinite(policy.rule.harvest_t(1.0)):
        return sources
    lender = lenders[0]
    return {
        model: source
        if math.isfinite(source.outlook.unfished_t)
        else replace(
            source,
            outlook=replace(source.outlook, unfished_t=lender.outlook.unfished_t),
            caveats=[*source.caveats, Caveat("borrowed_b0")],
            converged=source.converged and lender.converged,
        )
        for model, source in sources.items()
    }


def _weighted(sources: dict[str, _Source], weights: dict[str, float]) -> _Source:
    parts, shares = [sources[model] for model in weights], list(weights.values())
    spreads = [part.spread for part in parts if part.spread]
    return _Source(
        weighted_outlook({model: sources[model].outlook for model in weights}, weights),
        weighted_spread(spreads, shares) if len(spreads) == len(parts) else None,
        np.average([part.biomass_t for part in parts], axis=0, weights=shares),
        [caveat for part in parts for caveat in part.caveats],
        all(part.converged for part in parts),
        float(np.average([part.lrp_t for part in parts], weights=shares)),
        projected_t=float(np.average([part.projected_t for part in parts], weights=shares)),
    )


def _advice(
    context: Context, policy: Policy, source: _Source, harvest: Harvest
) -> dict[str, object]:
    outlook, rule = source.outlook, policy.rule
    columns = {
        name: v for name, v in vars(harvest).items() if name not in ("chosen", "recruitment")
    }
    if source.spread:
        columns |= vars(source.spread.interval(rule, harvest.recruitment, outlook.unfished_t))
    return columns | {
        "forecast_year": context.last_year + 1,
        "spawning_biomass_t": outlook.spawning_biomass_t,
        "age4plus_t": outlook.age4plus_t,
        "converged": source.converged,
        "control_rule": rule.kind,
        "harvest_rate": rule.harvest_rate,
        "aged_forecast_t": outlook.age4plus_t + outlook.aged_recruit_t,
        "unfished_biomass_t": outlook.unfished_t,
        "b0_basis": "" if math.isnan(outlook.unfished_t) else "parameter",
        "lrp_t": source.lrp_t,
        "p_below_lrp": source.p_below_lrp,
    }


def _caveats(source: _Source, harvest: Harvest) -> list[Caveat]:
    spawners_t = source.outlook.spawning_biomass_t
    return [
        *source.caveats,
        *harvest_caveats(harvest, spawners_t, source.lrp_t, source.projected_t),
    ]


def _caveat_row(caveat: Caveat) -> dict[str, object]:
    """`build_tables` words it and finds its lines, so that a moved row recomputes nothing here."""
    row: dict[str, object] = {"code": caveat.code, "details": json.dumps(caveat.details)}
    if about := caveat.about:
        row |= {"input_table": about.table, "year": about.year, "gear": about.gear}
    return row


def _add_comparison(
    rows: Rows,
    recipe: GiveAdvice,
    context: Context,
    policy: Policy,
    sources: dict[str, _Source],
    advised: Harvest,
) -> list[Caveat]:
    """Returns the caveat that another model would change the advice, if one would."""
    baseline, others = sources.get(BASELINE_MODEL), []
    for model, source in sources.items():
        run_t, harvest_t = harvest_at(source.outlook, policy.rule, advised.recruitment)
        last, median = biomass_ratios(source.biomass_t, baseline.biomass_t if baseline else None)
        if change := change_in_advice(harvest_t, advised.harvest_t):
            others.append({"model": model, "harvest_t": harvest_t, "converged": source.converged})
        rows.add(
            "comparison",
            model=model,
            year=context.last_year,
            spawning_biomass_t=source.outlook.spawning_biomass_t,
            ratio_to_escapement=last,
            median_ratio_to_escapement=median,
            age4plus_t=source.outlook.age4plus_t,
            recruitment=advised.recruitment,
            forecast_t=run_t,
            harvest_t=harvest_t,
            advice_model=recipe.advice_model,
            harvest_difference_t=harvest_t - advised.harvest_t,
            changes_advice=bool(change),
            note=change,
            converged=source.converged,
        )
    return [Caveat("other_models", {"models": others})] if others else []
