"""A setting that a model leaves to the data: the best point of a profile of their likelihood."""

import math

import numpy as np

from clupea.arrays import Floats
from clupea.errors import CannotFitError
from clupea.inference.bootstrap import refit
from clupea.models.interface import Model

COARSE_POINTS, FINE_POINTS = 10, 9


def settled(model: Model) -> Model:
    """The model with its open setting chosen, if it has one."""
    if model.open_setting is None:
        return model
    coarse, step = np.linspace(*model.open_setting.bounds, COARSE_POINTS, retstep=True)
    best = coarse[data_profile(model, coarse).argmin()]
    fine = np.unique(np.clip(best + step * np.linspace(-0.8, 0.8, FINE_POINTS), *coarse[[0, -1]]))
    chosen = float(fine[data_profile(model, fine).argmin()])
    chosen_model = _with(model, chosen)
    at_end = chosen in model.open_setting.bounds
    chosen_model.caveat_codes += (f"{model.open_setting.name}_{'at_end' if at_end else 'chosen'}",)
    return chosen_model


def data_profile(model: Model, values: Floats) -> Floats:
    """The data's terms at the mode for each value; infinite where the fit does not converge."""
    assert model.open_setting is not None
    misfit, point = np.full(values.size, math.inf), np.empty(0)
    for i, value in enumerate(values.tolist()):
        trial = _with(model, value)
        mode = refit(trial, point)
        if mode.converged:
            point, terms = mode.point, trial.components(mode.point)
            misfit[i] = sum(terms[name] for name in model.open_setting.data_terms)
    if not np.isfinite(misfit).any():
        name = model.open_setting.name
        raise CannotFitError("settings", f"no value of {name} gives a fit that converges; set it")
    return misfit


def _with(model: Model, value: float) -> Model:
    assert model.open_setting is not None
    changed = model.settings.model_copy(update={model.open_setting.name: round(value, 6)})
    return type(model)(model.data, changed)
