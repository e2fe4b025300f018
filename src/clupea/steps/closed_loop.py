"""One batch of replicates of one procedure in one scenario."""

from contextlib import suppress

from clupea.archive import save_record
from clupea.closed_loop.batch import run_batch
from clupea.closed_loop.settings import ClosedLoopSettings, Procedure
from clupea.errors import CannotFitError
from clupea.models.registry import build_model
from clupea.steps.job import Job
from clupea.steps.stored_fit import StoredFit


def warm_up(job: Job) -> None:
    refitted = Procedure(**job.settings["procedure"]).refitted_model
    if refitted is not None:
        with suppress(CannotFitError):
            model = build_model(refitted, job.data, job.settings["assessment"])
            model.components(model.start())


def run(job: Job) -> None:
    job.require("draws")
    fit = StoredFit.among(job)
    season, draws = fit.season, fit.draws
    assert season is not None and draws is not None
    trajectories = run_batch(
        job.data,
        season,
        draws,
        job.settings["scenario"],
        Procedure(**job.settings["procedure"]),
        range(*job.settings["replicates"]),
        ClosedLoopSettings(**job.settings["closed_loop"]),
        job.seed,
        job.settings["assessment"],
    )
    save_record(trajectories, job.output / "trajectories.npz")
