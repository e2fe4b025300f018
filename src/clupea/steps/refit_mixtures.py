"""The fits between two assessments of a stock."""

from clupea.errors import CannotFitError
from clupea.explain.mixtures import Mixtures
from clupea.explain.refits import Assessed, save_assessed
from clupea.explain.refitting import Refitter
from clupea.inference.kernels import load_kernels
from clupea.recipes.refitting import RefitMixtures
from clupea.stored.context import Context

warm_up = load_kernels


def run(recipe: RefitMixtures, context: Context) -> None:
    mixtures = Mixtures(recipe.pair, lambda year: context.data.until(year))
    refitter, assessed = Refitter(context), {}
    for taken in mixtures.to_fit:
        is_end = len(taken) in (0, len(mixtures.causes))
        try:
            one = refitter.assess(mixtures.basis(taken), mixtures.data(taken), is_end)
        except CannotFitError as error:
            one = Assessed(failure=str(error))
        assessed[mixtures.name(taken)] = one
    save_assessed(assessed, context.output)
