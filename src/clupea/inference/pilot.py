"""The metric and step size that all chains of a posterior share.

Pilot chains find them. These have fixed seeds and their draws are thrown away, so the tuning
depends on the model alone, and every process that needs it finds the same.
"""

import math
from dataclasses import dataclass

import numpy as np

from clupea.arrays import Floats
from clupea.autodiff.lanes import LANES
from clupea.inference.coordinates import Coordinates
from clupea.inference.metric import refined_covariance
from clupea.inference.settings import ChainSettings
from clupea.inference.walkers import Moves, Sampler, Stretch
from clupea.inference.whitened import Whitened, covariance_from

# Shares of the warm-up: finding the bulk, windows that refine the metric, and the step size.
_SETTLING, _WINDOWS, _FINAL = 0.04, (0.12, 0.32), 0.1
FIRST_STEP, ROUGH_ACCEPT = 0.1, 0.8
_DIVERGENCE_LIMIT = 0.04  # at the rough acceptance; the final one has about a tenth as many


@dataclass(frozen=True)
class Tuning:
    whitened: Whitened
    step: float
    gradient_calls: int  # for each lane


def tune(space: Coordinates, sampler: Sampler, settings: ChainSettings) -> Tuning:
    rngs = np.random.default_rng(0).spawn(LANES // sampler.walkers)
    whitened = Whitened(space.density, space.centre, covariance_from(space.hessian))
    starts = [dispersed(space, whitened, sampler.walkers, rng) for rng in rngs]
    step, calls = FIRST_STEP, 0

    def advance(share: float, target: float) -> list[Moves]:
        nonlocal starts, step, calls
        length = math.ceil(share * settings.warmup)
        pairs = zip(starts, rngs, strict=True)
        stretches = [Stretch(whitened.positions_of(p), length, step, r, target) for p, r in pairs]
        moves = sampler.advance(whitened, stretches)
        starts = [whitened.points_at(move.positions[:, -1]) for move in moves]
        step = math.exp(np.mean([move.log_steps[length // 2 :] for move in moves]))
        calls += sum(move.gradient_calls for move in moves)
        return moves

    advance(_SETTLING, ROUGH_ACCEPT)
    points, slopes = np.empty((2, 0, whitened.size))
    for share in _WINDOWS:
        window, factor = advance(share, ROUGH_ACCEPT), whitened.factor
        positions = np.vstack([walker for move in window for walker in move.positions])
        gradients = np.vstack([walker for move in window for walker in move.gradients])
        points = np.vstack([points, whitened.points_at(positions)])
        slopes = np.vstack([slopes, gradients @ whitened.inverse])
        refined = refined_covariance(whitened.positions_of(points), slopes @ factor)
        whitened = Whitened(space.density, points.mean(axis=0), factor @ refined @ factor.T)
    target = settings.target_accept
    if np.mean([move.diverged for move in window]) > _DIVERGENCE_LIMIT:
        target = 1 - (1 - target) / 3
    advance(_FINAL, target)
    return Tuning(whitened, step, calls // LANES)


def dispersed(
    space: Coordinates, whitened: Whitened, count: int, rng: np.random.Generator
) -> Floats:
    """Points (count, N) from the normal approximation, pulled in until the posterior has them."""
    offsets = rng.standard_normal((count, whitened.size)) @ whitened.factor.T
    highest = space.least + whitened.size + 5
    while (far := space.density.at_each(space.centre + offsets)[0] > highest).any():
        offsets[far] *= 0.7
    return space.centre + offsets
