"""The bootstrap of Haist et al. 1988 (section 3.2), for any model."""

from collections.abc import Iterable

import numpy as np

from clupea.arrays import Floats
from clupea.errors import CannotFitError
from clupea.inference.mode import Mode, find_mode
from clupea.models.interface import Model
from clupea.models.reconstruction import Reconstruction


def refit(model: Model, near: Floats) -> Mode:
    """Start from a neighbouring fit's mode, and from scratch if that does not converge."""
    if near.size == model.layout.size and model.density().at(near)[0] < np.inf:
        mode = find_mode(model, near)
        if mode.converged:
            return mode
    return find_mode(model)


def bootstrap(
    model: Model, mode_point: Floats, seed: int, replicates: Iterable[int]
) -> list[Reconstruction]:
    """The replicates that converge, each a stack of one. None depends on how they are batched."""
    values, converged = model.layout.values(mode_point), []
    for replicate in replicates:
        try:
            resampled = model.refitted_to(
                model.resample(values, np.random.default_rng([seed, replicate]))
            )
            mode = refit(resampled, mode_point)
        except CannotFitError:
            continue
        if mode.converged:
            converged.append(resampled.reconstruct(mode.point[None]))
    return converged
