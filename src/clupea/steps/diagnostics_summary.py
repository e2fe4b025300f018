"""The tables of one model's sensitivity cases and self-test."""

import numpy as np

from clupea.advice.harvest import outlook_of
from clupea.archive import load_record
from clupea.diagnostics.recovery import QUANTITIES, SelfTest, bias_and_coverage, log_quantities
from clupea.models.reconstruction import concatenate
from clupea.results.rows import Rows
from clupea.steps.harvest_policy import harvests_of
from clupea.steps.job import Job
from clupea.steps.stored_fit import StoredFit


def run(job: Job) -> None:
    base = StoredFit.among(job)
    rows = Rows(job.stock, job.model, base.converged)
    if job.roles("case"):
        _add_case(rows, job, "base", base)
    for role in job.roles("case"):
        case = role.removeprefix("case/")
        if job.has(role):
            _add_case(rows, job, case, StoredFit(job.input(role)))
        else:
            rows.add("sensitivity", case=case, converged=False, note=job.failures[role]["message"])
    if job.roles("self_test"):
        _add_self_test(rows, job, base)
    rows.save(job.output)


def _add_case(rows: Rows, job: Job, case: str, fit: StoredFit) -> None:
    outlook = outlook_of(fit.at_mode)
    harvest = next(harvest for harvest in harvests_of(job, outlook) if harvest.chosen)
    shared = {"case": case, "converged": fit.converged}
    rows.add(
        "sensitivity",
        objective=fit.summary["objective"],
        spawning_biomass_t=outlook.spawning_biomass_t,
        unfished_biomass_t=outlook.unfished_t,
        recruitment=harvest.recruitment,
        forecast_t=harvest.forecast_t,
        harvest_t=harvest.harvest_t,
        **shared,
    )
    biomass_t = fit.at_mode.spawning_biomass_t[0]
    rows.add("sensitivity_biomass", year=job.data.years, mode_t=biomass_t, **shared)


def _add_self_test(rows: Rows, job: Job, base: StoredFit) -> None:
    paths = [job.input(role) / "self_test.npz" for role in job.roles("self_test")]
    test = concatenate([load_record(SelfTest, path) for path in paths])
    log_truth = log_quantities(base.at_mode)[0]
    bias, coverage = bias_and_coverage(test, log_truth)
    known = np.isfinite(log_truth)
    rows.add(
        "self_test",
        quantity=np.array(QUANTITIES)[known],
        truth=np.exp(log_truth[known]),
        replicates=job.settings["self_test_replicates"],
        converged_replicates=len(test.log_estimate),
        median_bias=bias[known],
        coverage=coverage[known],
    )
