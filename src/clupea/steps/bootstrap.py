"""One batch of bootstrap replicates."""

from clupea.archive import save_record
from clupea.inference.bootstrap import bootstrap
from clupea.models.reconstruction import concatenate
from clupea.steps.bound_model import load_kernels, mode_of, model_of
from clupea.steps.job import Job
from clupea.steps.stored_fit import STACK_FILE

warm_up = load_kernels


def run(job: Job) -> None:
    point = mode_of(job).point
    converged = bootstrap(model_of(job), point, job.seed, range(*job.settings["replicates"]))
    if converged:
        save_record(concatenate(converged), job.output / STACK_FILE)
