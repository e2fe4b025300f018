"""Fits from scattered starts."""

import numpy as np

from clupea.inference.mode import jittered_mode
from clupea.results.rows import Rows
from clupea.steps.bound_model import load_kernels, mode_of, model_of
from clupea.steps.job import Job

warm_up = load_kernels


def run(job: Job) -> None:
    base, model, rows = mode_of(job), model_of(job), Rows(job.stock, job.model)
    for start in range(1, job.settings["starts"] + 1):
        mode = jittered_mode(model, job.settings["sd"], np.random.default_rng([job.seed, start]))
        rows.add(
            "jitter",
            start=start,
            objective=mode.objective,
            objective_change=mode.objective - base.objective,
            spawning_biomass_t=model.reconstruct(mode.point[None]).spawning_biomass_t[0, -1],
            converged=mode.converged,
        )
    rows.save(job.output)
