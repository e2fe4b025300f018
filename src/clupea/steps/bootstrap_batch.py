"""One batch of bootstrap replicates."""

from clupea.archive import save_record
from clupea.inference.bootstrap import bootstrap
from clupea.inference.kernels import load_kernels
from clupea.models.reconstruction import concatenate
from clupea.recipes.sampling import BootstrapBatch
from clupea.stored.context import Context
from clupea.stored.fit import STACK_FILE
from clupea.stored.model import mode_of, model_of

warm_up = load_kernels


def run(recipe: BootstrapBatch, context: Context) -> None:
    point = mode_of(recipe, context).point
    converged = bootstrap(model_of(recipe, context), point, recipe.seed, range(*recipe.replicates))
    if converged:
        save_record(concatenate(converged), context.output / STACK_FILE)
