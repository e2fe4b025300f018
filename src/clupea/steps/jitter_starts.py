"""Fits from scattered starts."""

import numpy as np

from clupea.inference.kernels import load_kernels
from clupea.inference.mode import jittered_mode
from clupea.recipes.evaluating import JitterStarts
from clupea.results.rows import Rows
from clupea.stored.context import Context
from clupea.stored.model import mode_of, model_of

warm_up = load_kernels


def run(recipe: JitterStarts, context: Context) -> None:
    base, model, rows = (
        mode_of(recipe, context),
        model_of(recipe, context),
        Rows(context.stock, context.model),
    )
    for start in range(1, recipe.starts + 1):
        mode = jittered_mode(model, recipe.sd, np.random.default_rng([recipe.seed, start]))
        rows.add(
            "jitter",
            start=start,
            objective=mode.objective,
            objective_change=mode.objective - base.objective,
            spawning_biomass_t=model.reconstruct(mode.point[None]).spawning_biomass_t[0, -1],
            converged=mode.converged,
        )
    rows.save(context.output)
