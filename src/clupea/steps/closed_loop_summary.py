"""The performance tables of one stock's closed loop."""

from itertools import groupby

from clupea.archive import load_record
from clupea.closed_loop.batch import Trajectories
from clupea.closed_loop.performance import envelope_rows, performance_rows
from clupea.closed_loop.settings import ClosedLoopSettings
from clupea.models.reconstruction import concatenate
from clupea.results.rows import Rows
from clupea.steps.areas import area_names
from clupea.steps.job import Job
from clupea.steps.stored_fit import StoredFit


def run(job: Job) -> None:
    if job.failures:
        rows = Rows(job.stock, job.model)
        rows.add("failures", step="closed_loop", **next(iter(job.failures.values())))
        rows.save(job.output)
        return
    fit = StoredFit.among(job)
    assert fit.at_mode.population
    areas = area_names(job.data, fit.at_mode.population)
    settings = ClosedLoopSettings(**job.settings["closed_loop"])
    rows = Rows(job.stock, job.model, fit.converged)
    for (scenario, procedure), roles in groupby(job.roles("batch"), lambda r: r.split("/")[1:3]):
        paths = [job.input(role) / "trajectories.npz" for role in roles]
        joined = concatenate([load_record(Trajectories, path) for path in paths])
        which = {"scenario": scenario, "procedure": procedure}
        performance = performance_rows(joined, areas, settings, job.settings["limit_b0_share"])
        rows.extend("closed_loop", performance, **which)
        envelopes = envelope_rows(joined, areas, job.last_year + 1)
        rows.extend("closed_loop_envelopes", envelopes, **which)
    rows.save(job.output)
