"""NUTS, with a chain in each lane."""

import math
from collections.abc import Sequence

import numpy as np

from clupea.autodiff.lanes import LANES, aligned_zeros
from clupea.inference import nuts_transition as tree
from clupea.inference.walkers import Moves, Sampler, Stretch
from clupea.inference.whitened import Whitened


def advance(whitened: Whitened, stretches: Sequence[Stretch]) -> list[Moves]:
    frame, size = whitened.frame, whitened.size
    edges = np.cumsum([0, *(stretch.length for stretch in stretches)])
    spans = [slice(*edges[lane : lane + 2]) for lane in range(len(stretches))]
    trees = tree.Trees(
        rows=aligned_zeros((LANES, tree.ROWS, frame.padded)),
        reals=np.zeros((LANES, tree.FIELDS)),
        counts=np.zeros((LANES, tree.FIELDS), np.int64),
    )
    draws = tree.Draws(
        seeds=np.empty(edges[-1], np.int64),
        jitters=np.empty(edges[-1]),
        gains=np.concatenate([stretch.gains() for stretch in stretches]),
        positions=np.zeros((edges[-1], frame.padded)),
        gradients=np.empty((edges[-1], frame.padded)),
        log_steps=np.empty(edges[-1]),
        diverged=np.empty(edges[-1], np.int64),
    )
    frame.positions[:, :size] = stretches[0].positions  # idle lanes stand somewhere harmless
    for lane, (stretch, span) in enumerate(zip(stretches, spans, strict=True)):
        frame.positions[lane, :size] = stretch.positions
        trees.counts[lane, [tree.DRAW, tree.END]] = span.start, span.stop
        trees.reals[lane, tree.LOG_STEP] = math.log(stretch.step)
        trees.reals[lane, tree.TARGET] = stretch.target_accept or 0
        draws.seeds[span] = stretch.rng.integers(1, 2**63, stretch.length)
        draws.jitters[span] = stretch.jitters()
        draws.positions[span, :size] = stretch.rng.standard_normal((stretch.length, size))
    tree.transitions(frame, trees, draws)
    return [
        Moves(
            positions=draws.positions[None, span, :size],
            gradients=draws.gradients[None, span, :size],
            diverged=draws.diverged[None, span] > 0,
            log_steps=draws.log_steps[span],
            gradient_calls=int(trees.counts[lane, tree.GRADIENT_CALLS]),
        )
        for lane, span in enumerate(spans)
    ]


NUTS = Sampler(walkers=1, advance=advance)
