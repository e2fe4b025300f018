"""Likelihood profiles of a model's leading parameters."""

import numpy as np

from clupea.diagnostics.profiles import profile
from clupea.results.rows import Rows
from clupea.steps.bound_model import load_kernels, mode_of, model_of
from clupea.steps.job import Job

warm_up = load_kernels


def run(job: Job) -> None:
    base, model, rows = mode_of(job), model_of(job), Rows(job.stock, job.model)
    at_mode = np.array([base.objective, *model.components(base.point).values()])
    for name in (name for name in model.profiled if name in model.layout.names):
        points = profile(model, base.point, name, job.settings["points"])
        for value, held, mode in sorted(points, key=lambda point: point[0]):
            parts = held.components(mode.point)
            rows.add(
                "profiles",
                parameter=name,
                value=value,
                component=["total", *parts],
                objective_change=np.array([mode.objective, *parts.values()]) - at_mode,
                spawning_biomass_t=held.reconstruct(mode.point[None]).spawning_biomass_t[0, -1],
                converged=mode.converged,
            )
    rows.save(job.output)
