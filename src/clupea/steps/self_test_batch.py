"""One batch of refits to data simulated from a fit."""

from clupea.archive import save_record
from clupea.diagnostics.self_test import self_test
from clupea.inference.kernels import load_kernels
from clupea.recipes.evaluating import SelfTestBatch
from clupea.stored.context import Context
from clupea.stored.model import mode_of, model_of

warm_up = load_kernels


def run(recipe: SelfTestBatch, context: Context) -> None:
    point = mode_of(recipe, context).point
    batch = self_test(model_of(recipe, context), point, recipe.seed, range(*recipe.replicates))
    save_record(batch, context.output / "self_test.npz")
