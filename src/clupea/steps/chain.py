"""One chain of a posterior."""

import numpy as np

from clupea.archive import save_record
from clupea.inference.chain import sample_chain
from clupea.inference.mode import find_mode
from clupea.inference.samplers import sampler_named
from clupea.inference.settings import ChainSettings
from clupea.inference.whitened import make_frame
from clupea.steps.bound_model import load_kernels, mode_of, model_of
from clupea.steps.job import Job


def warm_up(job: Job) -> None:
    model = load_kernels(job)
    start = model.start()
    walkers = sampler_named(job.settings["sampler"])(model, np.random.default_rng(0))
    frame = make_frame(model, start, 1e-8 * np.eye(start.size))
    walkers.place(frame, np.tile(start, (walkers.count, 1)))
    walkers.move(1.0)


def run(job: Job) -> None:
    model = model_of(job)
    peak = find_mode(model, mode_of(job).point, jacobian=True)
    settings = ChainSettings(**job.settings["chain"])
    chain = sample_chain(model, peak, sampler_named(job.settings["sampler"]), settings, job.seed)
    save_record(chain, job.output / "chain.npz")
