"""The tasks of one stock's closed loop."""

from itertools import product

from clupea.advice.control_rules import control_rule
from clupea.advice.settings import ENSEMBLE
from clupea.closed_loop.settings import NOT_IN_A_BATCH, ClosedLoopSettings, Fishery
from clupea.config.resolve import advising_models
from clupea.config.rule_keys import procedure_rule
from clupea.planning.advice import members_of, policy_settings, weighed
from clupea.planning.fits import StockPlan
from clupea.planning.plan import batches
from clupea.recipes.base import Ref
from clupea.recipes.evaluating import SimulateBatch, SummariseClosedLoop


def add_closed_loop(stock: StockPlan) -> None:
    settings, loop = stock.settings, stock.settings.closed_loop
    usual = ENSEMBLE if settings.ensemble.members else advising_models(settings)[0]
    operating = loop.operating_model or usual
    truths = members_of(stock) if operating == ENSEMBLE else {operating: weighed(stock, operating)}
    in_a_batch = ClosedLoopSettings(**loop.model_dump(exclude=set(NOT_IN_A_BATCH)))
    made: dict[str, dict[str, dict[str, list[Ref[SimulateBatch]]]]] = {}
    rates, spans = {}, list(batches(loop.replicates, loop.batch_size))
    for named, procedure in loop.procedures.items():
        refitted, shares = procedure.refitted_model, settings.projection.gear_shares
        fishery = Fishery(shares, procedure.by_area, procedure.spawn_on_kelp_share)
        for name, rate in procedure.variants(named).items():
            rule = procedure_rule(settings, named)
            rule = rule if rate is None else rule.model_copy(update={"harvest_rate": rate})
            rates[name] = control_rule(stock.stock, rule).harvest_rate
            estimate = stock.source(refitted) if refitted else procedure.estimate
            for model, scenario, (span, replicates) in product(truths, loop.scenarios, spans):
                batch = SimulateBatch(
                    truth=truths[model].estimate,
                    scenario=scenario,
                    estimate="perfect" if rate == 0 else estimate,  # no refit can change a zero
                    policy=policy_settings(stock, rule),
                    fishery=fishery,
                    replicates=span,
                    closed_loop=in_a_batch,
                    # All procedures and scenarios meet the same futures; each member has its own.
                    seed=stock.seed("closed_loop", *([model] if operating == ENSEMBLE else [])),
                )
                wildcards = {"scenario": scenario, "procedure": name, "replicates": replicates}
                detail = " ".join(wildcards.values())
                added = stock.add(batch, model, detail=detail, wildcards=wildcards)
                own = made.setdefault(model, {}).setdefault(scenario, {})
                own.setdefault(name, []).append(added)
    summary = SummariseClosedLoop(
        truths=truths, batches=made, harvest_rates=rates, closed_loop=loop
    )
    stock.with_rows.append(stock.add(summary, operating))
