"""The performance tables of one stock's closed loop, for each operating model and their pool."""

import numpy as np

from clupea.advice.zones import Yardsticks
from clupea.archive import load_record
from clupea.closed_loop import performance
from clupea.closed_loop.trajectories import Trajectories
from clupea.closed_loop.tuning import tune
from clupea.models.reconstruction import concatenate
from clupea.recipes.base import Ref
from clupea.recipes.evaluating import SimulateBatch, SummariseClosedLoop
from clupea.results.rows import Rows
from clupea.stored.context import Context
from clupea.stored.fit import YARDSTICKS_FILE, StoredFit


def run(recipe: SummariseClosedLoop, context: Context) -> None:
    rows = Rows(context.stock, context.model)
    if failure := next(iter(context.failures.values()), None):
        rows.add_failure("closed_loop", failure)
    else:
        # The last is the pool, unless the only operating model is already that.
        for model in dict.fromkeys([*recipe.truths, context.model]):
            names = [model] if model in recipe.truths else list(recipe.truths)
            for scenario in recipe.closed_loop.scenarios:
                _add_scenario(rows, recipe, context, model, names, scenario)
    rows.save(context.output)


def _add_scenario(
    rows: Rows,
    recipe: SummariseClosedLoop,
    context: Context,
    model: str,
    names: list[str],
    scenario: str,
) -> None:
    truths, loop = [recipe.truths[name] for name in names], recipe.closed_loop
    fits = [StoredFit.of(truth.estimate, context) for truth in truths]
    against = [load_record(Yardsticks, context.folder(t.points) / YARDSTICKS_FILE) for t in truths]
    weights, areas = [truth.weight for truth in truths], fits[0].area_names(context.data)
    which = {"model": model, "scenario": scenario, "converged": all(f.converged for f in fits)}
    runs = {
        procedure: [_joined(context, recipe.batches[name][scenario][procedure]) for name in names]
        for procedure in recipe.harvest_rates
    }
    table, above_lrp, years = [], {}, context.last_year + 1 + np.arange(loop.years)
    for procedure, own in runs.items():
        for p, area in [(None, ""), *enumerate(areas if len(areas) > 1 else ())]:
            pairs = list(zip(own, against, strict=True))
            measures = performance.pooled([performance.measures_of(*x, p) for x in pairs], weights)
            above_lrp[procedure, area] = measures["p_above_lrp"]
            where = {"procedure": procedure, "area": area, "b0_basis": against[0].b0_basis}
            failed = sum(int(one.refit_failed.sum()) for one in own)
            more = {"failed_refits": failed, "harvest_rate": recipe.harvest_rates[procedure]}
            table.append(where | more | performance.performance_row(measures, loop))
            bands = performance.envelopes([performance.series_of(*x, p) for x in pairs], weights)
            rows.add("closed_loop_envelopes", **which, **where, year=years, **bands)
    whole = [row for row in table if not row["area"]]
    for row, rank in zip(whole, performance.ranks(whole), strict=True):
        row["rank"] = rank
    rows.extend("closed_loop", table, **which)
    for name, tuned in loop.procedures.items():
        variants = {rate: row for row, rate in tuned.variants(name).items() if rate is not None}
        if variants:
            shares = {rate: above_lrp[row, ""] for rate, row in variants.items()}
            found = tune(shares, loop.objective_probability)
            chosen = variants.get(float(found.get("harvest_rate", -1)), "")
            named = {"procedure": name, "chosen": chosen, "b0_basis": against[0].b0_basis}
            rows.add("closed_loop_tuning", **which, **named, **found)


def _joined(context: Context, batches: list[Ref[SimulateBatch]]) -> Trajectories:
    paths = [context.folder(batch) / "trajectories.npz" for batch in batches]
    return concatenate([load_record(Trajectories, path) for path in paths])
