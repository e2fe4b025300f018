"""One batch of refits to data simulated from a fit."""

from clupea.archive import save_record
from clupea.diagnostics.self_test import self_test
from clupea.steps.bound_model import load_kernels, mode_of, model_of
from clupea.steps.job import Job

warm_up = load_kernels


def run(job: Job) -> None:
    point = mode_of(job).point
    batch = self_test(model_of(job), point, job.seed, range(*job.settings["replicates"]))
    save_record(batch, job.output / "self_test.npz")
