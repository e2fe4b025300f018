"""One batch of replicates of one procedure in one scenario."""

from clupea.archive import save_record
from clupea.closed_loop.batch import run_batch
from clupea.recipes.evaluating import SimulateBatch
from clupea.stored.context import Context
from clupea.stored.fit import StoredFit
from clupea.stored.model import bound
from clupea.stored.policy import policy_of


def run(recipe: SimulateBatch, context: Context) -> None:
    if failure := context.failure(recipe.truth.draws):
        raise failure
    fit, estimate = StoredFit.of(recipe.truth, context), recipe.estimate
    assert fit.draws is not None
    trajectories = run_batch(
        context.data,
        fit.season,
        fit.draws,
        recipe.scenario,
        estimate if isinstance(estimate, str) else bound(estimate, context),
        policy_of(context.stock, recipe.policy),
        range(*recipe.replicates),
        recipe.closed_loop,
        recipe.seed,
        recipe.fishery,
    )
    save_record(trajectories, context.output / "trajectories.npz")
