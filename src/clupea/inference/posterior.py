"""Chains joined into a posterior, with its verdict."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from clupea.arrays import Bools, Floats, Ints
from clupea.inference.chain import Chain
from clupea.inference.convergence import Convergence, judge_chains
from clupea.inference.headline import headline_quantities
from clupea.models.interface import Model
from clupea.models.reconstruction import Reconstruction


@dataclass(frozen=True)
class Parameters:
    """The draws of the N free parameters, with what is needed to label them."""

    names: tuple[str, ...]
    values: Floats  # (D, N)
    diverged: Bools  # (chains, draws in each)
    years: Ints


@dataclass(frozen=True)
class Posterior:
    """D draws, chain after chain."""

    values: Floats  # (D, V)
    parameters: Parameters
    draws: Reconstruction
    headline: dict[str, Floats]  # each (D,)
    judged_names: list[str]  # the free parameters, and then the quantities behind the advice
    convergence: Convergence


def join_chains(model: Model, chains: Sequence[Chain]) -> Posterior:
    layout = model.layout
    points = np.concatenate([chain.points for chain in chains])
    values, draws = layout.values(points), model.reconstruct(points)
    headline = headline_quantities(draws)
    levels = [f"recruit_t[{level}]" for level in ("poor", "average", "good")]
    quantities = headline | dict(zip(levels, draws.forecast.recruit_t.T, strict=True))
    varying = {name: column for name, column in quantities.items() if np.ptp(column) > 1e-12}
    judged = np.column_stack([values[:, layout.free], *varying.values()])
    divergent = sum(chain.divergent_transitions for chain in chains)
    convergence = judge_chains(
        judged.reshape(len(chains), -1, judged.shape[1]),
        divergent / sum(chain.transitions for chain in chains),
    )
    diverged = np.array([chain.diverged for chain in chains])
    parameters = Parameters(tuple(layout.names), values[:, layout.free], diverged, model.data.years)
    return Posterior(values, parameters, draws, headline, [*layout.names, *varying], convergence)
