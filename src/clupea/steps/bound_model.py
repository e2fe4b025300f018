"""The model that a job works on."""

import numpy as np

from clupea.archive import load_record
from clupea.errors import CannotFitError
from clupea.inference.mode import Mode
from clupea.models.interface import Model
from clupea.models.registry import build_model
from clupea.steps.job import Job
from clupea.steps.stored_fit import MODE_FILE, StoredFit


def model_of(job: Job) -> Model:
    settings = dict(job.settings["model"])
    for role in job.roles("borrowed"):
        surface_q = float(StoredFit(job.input(role)).at_mode.catchability[0, 0])
        if not np.isfinite(surface_q):
            raise CannotFitError("settings", "the model that is to supply surface q has none")
        settings[role.removeprefix("borrowed/")] = surface_q
    return build_model(job.model, job.data, settings)


def mode_of(job: Job) -> Mode:
    return load_record(Mode, job.input("fit") / MODE_FILE)


def load_kernels(job: Job) -> Model:
    """Call each of the model's kernels once."""
    model = model_of(job)
    start = model.start()
    if start.size:
        model.objective(start, np.empty(start.size))
    model.reconstruct(start[None])
    return model
