"""Transitions of the No-U-Turn sampler in whitened coordinates, with a tree in each lane.

Multinomial sampling along the trajectory and the U-turn test on summed momenta follow Betancourt
(2017); the tree is built without recursion as in Phan, Pradhan and Jankowiak (2019). The lanes
share each evaluation of the gradient and nothing else: one that ends a tree starts its next.

The leapfrog kicks by tan(h / 2) and drifts by sin(h). It is as reversible as the usual one, and
follows a standard normal exactly, so only the posterior's departure from that limits the step.
"""

from typing import NamedTuple

from clupea.arrays import Floats, Ints
from clupea.autodiff import lanes
from clupea.autodiff.compiled import inner_kernel, kernel
from clupea.autodiff.lanes import LANES, load, multiply_add, spread, store
from clupea.inference.walkers import DIVERGENT_ENERGY, LEAST_LOG_STEP
from clupea.inference.whitened import Frame, potential

MAX_DEPTH = 10
# The rows of a tree. Its growing end has its position and gradient in the frame. The other end,
# the new branch's proposal and the chosen state each have a position, and then a gradient.
MOMENTUM, OTHER_MOMENTUM, MOMENTUM_SUM, OTHER_END, PROPOSAL, CHOSEN, MARKS = 0, 1, 2, 3, 5, 7, 9
ROWS = MARKS + 2 * MAX_DEPTH
FIELDS = 9
LOG_STEP, TARGET, STEP, START_ENERGY, WEIGHT, BRANCH_WEIGHT, ACCEPTED = range(7)
PROPOSAL_POTENTIAL, CHOSEN_POTENTIAL = 7, 8
DRAW, END, DEPTH, LEAF, LEAPFROGS, GRADIENT_CALLS, RANDOM = range(7)
_GROWING, _TURNED, _DIVERGED = range(3)


class Trees(NamedTuple):
    rows: Floats  # (LANES, ROWS, P)
    reals: Floats  # (LANES, FIELDS)
    counts: Ints  # (LANES, FIELDS)


class Draws(NamedTuple):
    """D transitions. A lane makes those from its DRAW to its END."""

    seeds: Ints
    jitters: Floats
    gains: Floats
    positions: Floats  # (D, P) the momenta to start with, each replaced by the position reached
    gradients: Floats  # (D, P)
    log_steps: Floats
    diverged: Ints


@kernel
def transitions(frame: Frame, trees: Trees, draws: Draws) -> None:
    """From the frame's positions."""
    running = True
    while running:
        potential(frame)
        running = False
        for lane in range(LANES):
            if trees.counts[lane * FIELDS + DRAW] < trees.counts[lane * FIELDS + END]:
                running |= _advance(frame, trees, draws, lane)


@inner_kernel
def _advance(frame: Frame, trees: Trees, draws: Draws, lane: int) -> bool:
    """Use a lane's new gradient, and move to where it needs the next. False once it is done."""
    rows, reals, counts = trees
    size, at, own = frame.padded, lane * FIELDS, lane * ROWS * frame.padded
    here, chosen = lane * size, own + CHOSEN * size
    if not counts[at + GRADIENT_CALLS]:
        _keep(frame, here, rows, chosen)
        reals[at + CHOSEN_POTENTIAL], outcome = frame.energies[lane], _TURNED
    else:
        outcome = _add_leaf(frame, trees, lane)
        if outcome != _GROWING:
            draw = counts[at + DRAW]
            _copy(rows, chosen, draws.positions, draw * size, size)
            _copy(rows, chosen + size, draws.gradients, draw * size, size)
            miss = reals[at + ACCEPTED] / counts[at + LEAPFROGS] - reals[at + TARGET]
            if draws.gains[draw]:
                tuned = reals[at + LOG_STEP] + draws.gains[draw] * miss
                reals[at + LOG_STEP] = tuned if tuned > LEAST_LOG_STEP else LEAST_LOG_STEP
            draws.log_steps[draw], draws.diverged[draw] = reals[at + LOG_STEP], outcome == _DIVERGED
            counts[at + DRAW] += 1
    if outcome != _GROWING:
        _copy(rows, chosen, frame.positions, here, size)
        _copy(rows, chosen + size, frame.gradients, here, size)
        draw = counts[at + DRAW]
        if draw == counts[at + END]:
            return False
        _keep(frame, here, rows, own + OTHER_END * size)
        for row in range(MOMENTUM_SUM + 1):
            _copy(draws.positions, draw * size, rows, own + row * size, size)
        reals[at + STEP] = _exp(reals[at + LOG_STEP]) * draws.jitters[draw]
        reals[at + START_ENERGY] = reals[at + CHOSEN_POTENTIAL] + 0.5 * _dot(rows, own, own, size)
        reals[at + WEIGHT], reals[at + ACCEPTED], counts[at + RANDOM] = 1, 0, draws.seeds[draw]
        counts[at + DEPTH] = counts[at + LEAF] = counts[at + LEAPFROGS] = 0
    if not counts[at + LEAF]:
        reals[at + BRANCH_WEIGHT] = 0
        if _uniform(counts, at + RANDOM) < 0.5:
            reals[at + STEP] = -reals[at + STEP]
            _swap(rows, own + OTHER_MOMENTUM * size, rows, own, size)
            _swap(rows, own + OTHER_END * size, frame.positions, here, size)
            _swap(rows, own + (OTHER_END + 1) * size, frame.gradients, here, size)
    kick = 0.5 * reals[at + STEP]
    _add(-kick, frame.gradients, here, rows, own, size)
    _add(2 * kick / (1 + kick * kick), rows, own, frame.positions, here, size)
    counts[at + GRADIENT_CALLS] += 1
    return True


@inner_kernel
def _add_leaf(frame: Frame, trees: Trees, lane: int) -> int:
    """End a leapfrog, and say whether the tree grows on."""
    rows, reals, counts = trees
    size, at, own = frame.padded, lane * FIELDS, lane * ROWS * frame.padded
    _add(-0.5 * reals[at + STEP], frame.gradients, lane * size, rows, own, size)
    counts[at + LEAPFROGS] += 1
    error = frame.energies[lane] + 0.5 * _dot(rows, own, own, size) - reals[at + START_ENERGY]
    if not error < DIVERGENT_ENERGY:
        return _DIVERGED
    weight = _exp(-error if error > -600 else 600.0)
    reals[at + ACCEPTED] += weight if weight < 1 else 1.0
    reals[at + BRANCH_WEIGHT] += weight
    if _uniform(counts, at + RANDOM) * reals[at + BRANCH_WEIGHT] < weight:
        _keep(frame, lane * size, rows, own + PROPOSAL * size)
        reals[at + PROPOSAL_POTENTIAL] = frame.energies[lane]
    if _branch_turned(rows, own, size, counts[at + LEAF], counts[at + DEPTH]):
        return _TURNED
    counts[at + LEAF] += 1
    if counts[at + LEAF] < 1 << counts[at + DEPTH]:
        return _GROWING
    if _uniform(counts, at + RANDOM) * reals[at + WEIGHT] < reals[at + BRANCH_WEIGHT]:
        _copy(rows, own + PROPOSAL * size, rows, own + CHOSEN * size, 2 * size)
        reals[at + CHOSEN_POTENTIAL] = reals[at + PROPOSAL_POTENTIAL]
    reals[at + WEIGHT] += reals[at + BRANCH_WEIGHT]
    branch = own + (MARKS + 2 * counts[at + DEPTH] + 1) * size
    if counts[at + DEPTH] and _opposed(rows, 1.0, own + MOMENTUM_SUM * size, branch, size):
        return _TURNED
    counts[at + DEPTH], counts[at + LEAF] = counts[at + DEPTH] + 1, 0
    for end in range(OTHER_MOMENTUM + 1):
        if _dot(rows, own + MOMENTUM_SUM * size, own + end * size, size) <= 0:
            return _TURNED
    return _GROWING if counts[at + DEPTH] < MAX_DEPTH else _TURNED


@inner_kernel
def _branch_turned(rows: Floats, own: int, size: int, leaf: int, depth: int) -> bool:
    """Add a leaf to the sum, and test every balanced subtree that it completes.

    A level's two marks keep the first momentum of the open subtree of 2**level leaves, and the sum
    before it.
    """
    total, level = own + MOMENTUM_SUM * size, 1
    while level <= depth and not leaf & ((1 << level) - 1):
        mark = own + (MARKS + 2 * level) * size
        _copy(rows, own, rows, mark, size)
        _copy(rows, total, rows, mark + size, size)
        level += 1
    _add(1.0, rows, own, rows, total, size)
    level = 1
    while level <= depth and not (leaf + 1) & ((1 << level) - 1):
        mark = own + (MARKS + 2 * level) * size
        _add(-1.0, rows, total, rows, mark + size, size)  # minus the subtree's own sum
        if _dot(rows, mark + size, mark, size) >= 0 or _dot(rows, mark + size, own, size) >= 0:
            return True
        if level > 1 and _opposed(rows, -1.0, mark + size, mark - size, size):
            return True
        level += 1
    return False


@inner_kernel
def _opposed(rows: Floats, sign: float, whole: int, half: int, size: int) -> bool:
    """Whether a tree's halves go opposite ways. Its ends alone miss a turn of nearly a full circle.

    The rows hold `sign` times the tree's sum of momenta, and minus its later half's.
    """
    return sign * _dot(rows, whole, half, size) + _dot(rows, half, half, size) >= 0


@inner_kernel
def _uniform(counts: Ints, at: int) -> float:
    """Marsaglia's xorshift, which numpy seeds anew for each tree."""
    bits = counts[at]
    bits ^= bits << 13
    bits ^= (bits >> 7) & (2**57 - 1)
    bits ^= bits << 17
    counts[at] = bits
    return float((bits >> 11) & (2**53 - 1)) / 2**53


@inner_kernel
def _exp(exponent: float) -> float:
    return lanes.lane(lanes.exp(spread(exponent)), 0)


@inner_kernel
def _keep(frame: Frame, here: int, rows: Floats, start: int) -> None:
    _copy(frame.positions, here, rows, start, frame.padded)
    _copy(frame.gradients, here, rows, start + frame.padded, frame.padded)


@inner_kernel
def _dot(rows: Floats, left: int, right: int, size: int) -> float:
    total = other = spread(0.0)
    for i in range(0, size, LANES):
        total, other = other, multiply_add(load(rows, left + i), load(rows, right + i), total)
    total = total + other
    return lanes.lane(total, 0) + lanes.lane(total, 1) + lanes.lane(total, 2) + lanes.lane(total, 3)


@inner_kernel
def _add(factor: float, source: Floats, start: int, target: Floats, to: int, size: int) -> None:
    for i in range(0, size, LANES):
        total = multiply_add(spread(factor), load(source, start + i), load(target, to + i))
        store(target, to + i, total)


@inner_kernel
def _copy(source: Floats, start: int, target: Floats, to: int, size: int) -> None:
    for i in range(0, size, LANES):
        store(target, to + i, load(source, start + i))


@inner_kernel
def _swap(source: Floats, start: int, target: Floats, to: int, size: int) -> None:
    for i in range(0, size, LANES):
        kept = load(target, to + i)
        store(target, to + i, load(source, start + i))
        store(source, start + i, kept)
