"""The tables of one model's sensitivity cases and self-test."""

import numpy as np

from clupea.advice.harvest import Policy
from clupea.archive import load_record
from clupea.diagnostics.recovery import QUANTITIES, SelfTest, bias_and_coverage, log_quantities
from clupea.models.reconstruction import concatenate
from clupea.recipes.evaluating import SummariseDiagnostics
from clupea.results.rows import Rows
from clupea.stock.data import StockData
from clupea.stored.context import Context
from clupea.stored.fit import StoredFit
from clupea.stored.policy import policy_of


def run(recipe: SummariseDiagnostics, context: Context) -> None:
    base = StoredFit(context.folder(recipe.fit))
    rows = Rows(context.stock, context.model, base.converged)
    policy = policy_of(context.stock, recipe.policy)
    cases = [("base", recipe.fit), *recipe.cases.items()] if recipe.cases else []
    for case, fit in cases:
        if failure := context.failure(fit):
            rows.add("sensitivity", case=case, converged=False, note=str(failure))
        else:
            _add_case(rows, context.data, policy, case, StoredFit(context.folder(fit)))
    if recipe.self_tests:
        _add_self_test(rows, recipe, context, base)
    rows.save(context.output)


def _add_case(rows: Rows, data: StockData, policy: Policy, case: str, fit: StoredFit) -> None:
    outlook = policy.outlook(fit.season, fit.at_mode)
    harvest = policy.chosen(outlook, data)
    shared = {"case": case, "converged": fit.converged}
    rows.add(
        "sensitivity",
        objective=fit.summary.objective,
        spawning_biomass_t=outlook.spawning_biomass_t,
        unfished_biomass_t=outlook.unfished_t,
        recruitment=harvest.recruitment,
        forecast_t=harvest.forecast_t,
        harvest_t=harvest.harvest_t,
        **shared,
    )
    biomass_t = fit.at_mode.spawning_biomass_t[0]
    rows.add("sensitivity_biomass", year=data.years, mode_t=biomass_t, **shared)


def _add_self_test(
    rows: Rows, recipe: SummariseDiagnostics, context: Context, base: StoredFit
) -> None:
    paths = [context.folder(batch) / "self_test.npz" for batch in recipe.self_tests]
    test = concatenate([load_record(SelfTest, path) for path in paths])
    log_truth = log_quantities(base.at_mode)[0]
    bias, coverage = bias_and_coverage(test, log_truth)
    known = np.isfinite(log_truth)
    rows.add(
        "self_test",
        quantity=np.array(QUANTITIES)[known],
        truth=np.exp(log_truth[known]),
        replicates=recipe.self_test_replicates,
        converged_replicates=len(test.log_estimate),
        median_bias=bias[known],
        coverage=coverage[known],
    )
