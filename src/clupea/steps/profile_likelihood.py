"""Likelihood profiles of a model's leading parameters."""

import numpy as np

from clupea.diagnostics.profiles import profile
from clupea.inference.kernels import load_kernels
from clupea.recipes.evaluating import ProfileLikelihood
from clupea.results.rows import Rows
from clupea.stored.context import Context
from clupea.stored.model import mode_of, model_of

warm_up = load_kernels


def run(recipe: ProfileLikelihood, context: Context) -> None:
    base, model, rows = (
        mode_of(recipe, context),
        model_of(recipe, context),
        Rows(context.stock, context.model),
    )
    at_mode = np.array([base.objective, *model.components(base.point).values()])
    for name in (name for name in model.profiled if name in model.layout.names):
        points = profile(model, base.point, name, recipe.points)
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
    rows.save(context.output)
