"""One transition of the No-U-Turn sampler, in whitened coordinates.

Multinomial sampling along the trajectory and the U-turn test on summed momenta follow Betancourt
(2017); the tree is built without recursion as in Phan, Pradhan and Jankowiak (2019).
"""

import math
from typing import Any

import numpy as np

from clupea.arrays import Floats
from clupea.compiled import inner_kernel, kernel
from clupea.inference.whitened import Frame, potential

MAX_DEPTH = 10
DIVERGENT_ENERGY = 1000.0
# The rows of a state.
POSITION, GRADIENT, POINT, MOMENTUM = range(4)


@kernel
def transition(
    evaluate: Any,
    inputs: Any,
    frame: Frame,
    state: Floats,
    energy: float,
    step: float,
    rng: np.random.Generator,
) -> tuple[float, float, int, bool]:
    """Move `state` (4, N), whose potential is `energy` and whose momentum is newly drawn.

    Returns the new potential, the mean acceptance, the leapfrog count and whether it diverged.
    """
    size = state.shape[1]
    start_energy = energy + 0.5 * _dot(state[MOMENTUM], state[MOMENTUM])
    ends = (state.copy(), state.copy())
    proposal, momentum_sum = state.copy(), state[MOMENTUM].copy()
    marks = np.empty((MAX_DEPTH + 1, 2, size))
    weight, accepted, steps, proposal_energy = 1.0, 0.0, 0, energy
    for depth in range(MAX_DEPTH):
        side = int(rng.random() < 0.5)
        end, signed_step = ends[side], step if side else -step
        branch_weight = 0.0
        for leaf in range(1 << depth):
            leaf_energy = _leapfrog(evaluate, inputs, frame, end, signed_step)
            steps += 1
            error = leaf_energy + 0.5 * _dot(end[MOMENTUM], end[MOMENTUM]) - start_energy
            if not error < DIVERGENT_ENERGY:
                return energy, accepted / steps, steps, True
            leaf_weight = math.exp(min(-error, 600.0))
            accepted += min(1.0, leaf_weight)
            branch_weight += leaf_weight
            if rng.random() * branch_weight < leaf_weight:
                _copy_rows(end, proposal)
                proposal_energy = leaf_energy
            if _branch_turned(leaf, end[MOMENTUM], momentum_sum, marks):
                return energy, accepted / steps, steps, False
        if rng.random() * weight < branch_weight:
            _copy_rows(proposal, state)
            energy = proposal_energy
        weight += branch_weight
        if min(_dot(momentum_sum, ends[0][MOMENTUM]), _dot(momentum_sum, ends[1][MOMENTUM])) <= 0:
            break
    return energy, accepted / steps, steps, False


@inner_kernel
def _leapfrog(evaluate: Any, inputs: Any, frame: Frame, state: Floats, step: float) -> float:
    for i in range(state.shape[1]):
        state[MOMENTUM, i] -= 0.5 * step * state[GRADIENT, i]
        state[POSITION, i] += step * state[MOMENTUM, i]
    energy = potential(evaluate, inputs, frame, state[POSITION], state[POINT], state[GRADIENT])
    for i in range(state.shape[1]):
        state[MOMENTUM, i] -= 0.5 * step * state[GRADIENT, i]
    return energy


@inner_kernel
def _branch_turned(leaf: int, momentum: Floats, momentum_sum: Floats, marks: Floats) -> bool:
    """Add a leaf to the sum, and test every balanced subtree that it completes.

    `marks[level]` keeps the first momentum of the open subtree of 2**level leaves, and the sum
    before it.
    """
    for level in range(1, marks.shape[0]):
        if leaf % (1 << level):
            break
        for i in range(momentum.size):
            marks[level, 0, i], marks[level, 1, i] = momentum[i], momentum_sum[i]
    for i in range(momentum.size):
        momentum_sum[i] += momentum[i]
    for level in range(1, marks.shape[0]):
        if (leaf + 1) % (1 << level):
            break
        along_first, along_last = 0.0, 0.0
        for i in range(momentum.size):
            span = momentum_sum[i] - marks[level, 1, i]
            along_first += span * marks[level, 0, i]
            along_last += span * momentum[i]
        if min(along_first, along_last) <= 0:
            return True
    return False


@inner_kernel
def _dot(left: Floats, right: Floats) -> float:
    total = 0.0
    for i in range(left.size):
        total += left[i] * right[i]
    return total


@inner_kernel
def _copy_rows(source: Floats, target: Floats) -> None:
    for row in range(MOMENTUM):
        for i in range(source.shape[1]):
            target[row, i] = source[row, i]
