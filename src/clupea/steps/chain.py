"""One chain of a posterior."""

from clupea.archive import save_record
from clupea.inference.chain import sample_chain
from clupea.inference.kernels import load_kernels
from clupea.inference.mode import find_mode
from clupea.inference.samplers import sampler_named
from clupea.inference.settings import ChainSettings
from clupea.steps.bound_model import mode_of, model_of
from clupea.steps.job import Job


def warm_up(job: Job) -> None:
    load_kernels()


def run(job: Job) -> None:
    model = model_of(job)
    peak = find_mode(model, mode_of(job).point, jacobian=True)
    settings = ChainSettings(**job.settings["chain"])
    chain = sample_chain(model, peak, sampler_named(job.settings["sampler"]), settings, job.seed)
    save_record(chain, job.output / "chain.npz")
