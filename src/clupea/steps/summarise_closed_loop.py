"""The performance tables of one stock's closed loop."""

from clupea.archive import load_record
from clupea.closed_loop.batch import Trajectories
from clupea.closed_loop.performance import envelope_rows, performance_rows
from clupea.models.reconstruction import concatenate
from clupea.recipes.evaluating import SummariseClosedLoop
from clupea.results.rows import Rows
from clupea.stored.context import Context
from clupea.stored.fit import StoredFit


def run(recipe: SummariseClosedLoop, context: Context) -> None:
    if failure := next(iter(context.failures.values()), None):
        rows = Rows(context.stock, context.model)
        rows.add_failure("closed_loop", failure)
        rows.save(context.output)
        return
    fit = StoredFit.of(recipe.truth, context)
    areas, rows = fit.area_names(context.data), Rows(context.stock, context.model, fit.converged)
    for scenario, by_procedure in recipe.batches.items():
        for procedure, batches in by_procedure.items():
            paths = [context.folder(batch) / "trajectories.npz" for batch in batches]
            joined = concatenate([load_record(Trajectories, path) for path in paths])
            which = {"scenario": scenario, "procedure": procedure}
            performance = performance_rows(joined, areas, recipe.closed_loop, recipe.limit_b0_share)
            rows.extend("closed_loop", performance, **which)
            envelopes = envelope_rows(joined, areas, context.last_year + 1)
            rows.extend("closed_loop_envelopes", envelopes, **which)
    rows.save(context.output)
