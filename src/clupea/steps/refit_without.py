"""The advice's models without each recent observation, or without each surprising one."""

from functools import partial

from clupea.explain.influence import save_influence
from clupea.explain.refitting import Refitter
from clupea.explain.surprise import leave_out
from clupea.inference.kernels import load_kernels
from clupea.recipes.refitting import RefitWithout
from clupea.stored.context import Context
from clupea.stored.fit import StoredFit

warm_up = load_kernels


def run(recipe: RefitWithout, context: Context) -> None:
    basis, data, refitter = recipe.basis, context.data, Refitter(context)
    fits = (StoredFit(context.folder(basis.fits[model])).predictions for model in basis.weights)
    base, assess = refitter.assess(basis, data, is_base=True), partial(refitter.assess, basis)
    left_out = leave_out(data, base, [fit for fit in fits if fit], assess, recipe.only_surprising)
    save_influence(base, list(left_out), context.output)
