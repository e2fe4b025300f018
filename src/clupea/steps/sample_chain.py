"""Chains of one posterior. They share a process, and each is stored by itself."""

from collections.abc import Sequence

from clupea.archive import save_record
from clupea.inference.chain import sample_chains
from clupea.inference.kernels import load_kernels
from clupea.inference.mode import find_mode
from clupea.inference.samplers import sampler_named
from clupea.recipes.sampling import SampleChain
from clupea.stored.context import Context
from clupea.stored.fit import CHAIN_FILE
from clupea.stored.model import mode_of, model_of

warm_up = load_kernels


def run_together(recipes: Sequence[SampleChain], contexts: Sequence[Context]) -> None:
    """The recipes differ in their seeds alone."""
    recipe, context = recipes[0], contexts[0]
    model = model_of(recipe, context)
    peak = find_mode(model, mode_of(recipe, context).point, jacobian=True)
    seeds = [each.seed for each in recipes]
    chains = sample_chains(model, peak, sampler_named(recipe.sampler), recipe.chain, seeds)
    for chain, own in zip(chains, contexts, strict=True):
        save_record(chain, own.output / CHAIN_FILE)
