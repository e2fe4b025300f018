"""Join a model's chains, judge them, and reconstruct the stock at every draw."""

import numpy as np

from clupea.archive import load_record, save_record
from clupea.arrays import Floats
from clupea.inference.chain import Chain
from clupea.inference.kernels import load_kernels
from clupea.inference.posterior import Posterior, join_chains
from clupea.models.interface import Model
from clupea.recipes.sampling import SummarisePosterior
from clupea.results.rows import Rows, interval
from clupea.stored.context import Context
from clupea.stored.fit import (
    CHAIN_FILE,
    PARAMETERS_FILE,
    STACK_FILE,
    DrawsSummary,
    StoredFit,
    write_summary,
)
from clupea.stored.model import mode_of, model_of

PREDICTIVE_DRAWS = 1000
DENSITY_BINS = 40

warm_up = load_kernels


def run(recipe: SummarisePosterior, context: Context) -> None:
    chains = [load_record(Chain, context.folder(chain) / CHAIN_FILE) for chain in recipe.chains]
    model = model_of(recipe, context)
    posterior = join_chains(model, chains)
    verdict = posterior.convergence
    converged = verdict.converged and StoredFit(context.folder(recipe.fit)).converged
    save_record(posterior.draws, context.output / STACK_FILE)
    save_record(posterior.parameters, context.output / PARAMETERS_FILE)
    write_summary(context.output, DrawsSummary("chains", bool(verdict.converged)))
    np.save(context.output / "predictive_index.npy", _predictive_index(model, chains, recipe.seed))

    rows = Rows(context.stock, context.model, converged)
    rows.add(
        "convergence",
        sampler=recipe.sampler,
        draws=len(posterior.values),
        chains=len(chains),
        rhat_max=verdict.rhat.max(),
        ess_bulk_min=verdict.ess_bulk.min(),
        divergences=posterior.parameters.diverged.sum(),
        divergence_rate=verdict.divergence_rate,
        worst_quantity=posterior.judged_names[int(verdict.rhat.argmax())],
        converged=verdict.converged,
    )
    layout = model.layout
    rows.add(
        "parameters",
        parameter=layout.names,
        mode=layout.values(mode_of(recipe, context).point)[layout.free],
        rhat=verdict.rhat[: layout.size],
        ess_bulk=verdict.ess_bulk[: layout.size],
        **interval(posterior.parameters.values),
    )
    chain, draw = np.divmod(np.arange(len(posterior.values)), len(chains[0].points))
    rows.add("draws", chain=chain + 1, draw=draw + 1, **posterior.headline)
    _add_densities(rows, model, posterior)
    rows.save(context.output)


def _predictive_index(model: Model, chains: list[Chain], seed: int) -> Floats:
    """(2, T): the 5% and 95% points of a new survey in each year."""
    points = np.concatenate([chain.points for chain in chains])
    index, sd = model.predict_index(points[:: max(1, len(points) // PREDICTIVE_DRAWS)])
    surveys = index * np.exp(np.random.default_rng(seed).normal(0, sd))
    return np.quantile(surveys, (0.05, 0.95), axis=0)


def _add_densities(rows: Rows, model: Model, posterior: Posterior) -> None:
    named = model.layout.unpack(posterior.values)
    for block in model.layout.blocks:
        if block.prior is None or block.labels is not None or np.any(block.fixed):
            continue
        draws = named[block.name][:, 0]
        margin = 0.5 * np.ptp(draws) + 1e-6
        lower, upper = block.bounds or (-np.inf, np.inf)
        span = (max(draws.min() - margin, lower), min(draws.max() + margin, upper))
        density, edges = np.histogram(draws, DENSITY_BINS, span, density=True)
        middles = 0.5 * (edges[1:] + edges[:-1])
        log_prior = -np.array([block.prior(value) for value in middles.tolist()])
        prior = np.exp(log_prior - log_prior.max())
        prior /= prior @ np.diff(edges)
        rows.add("densities", parameter=block.name, value=middles, prior=prior, posterior=density)
