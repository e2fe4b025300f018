"""A model's posterior in whitened coordinates, at one position in each lane.

A position z stands for the point centre + L z, where L L' is the metric.
"""

import math
from typing import NamedTuple

import numpy as np

from clupea.arrays import Floats
from clupea.autodiff.compiled import inner_kernel, kernel
from clupea.autodiff.interpreter import Program, interpret
from clupea.autodiff.lanes import (
    LANES,
    SINGLE_LANES,
    Singles,
    aligned_zeros,
    load,
    multiply_add,
    spread,
    store,
)
from clupea.autodiff.recorder import Indices
from clupea.autodiff.tape import Gradient

# A root is then right to about 1e-8, and its derivative to 1e-4. An error in the gradient only
# bends a trajectory: the draws follow the objective.
_SOLVER_TOLERANCE = 1e-4


class Frame(NamedTuple):
    """What `potential` reads and writes. P is the number of parameters, padded with zeros."""

    program: Program
    slots: Indices
    factors: Floats
    size: int
    padded: int
    centre: Floats
    # Single precision halves the cost of the metric. Any invertible L leaves the posterior exact.
    lower: Singles
    upper: Singles
    given: Singles  # (LANES, P)
    product: Singles  # (LANES, P)
    positions: Floats  # (LANES, P)
    gradients: Floats  # (LANES, P)
    energies: Floats  # (LANES,)


class Whitened:
    def __init__(self, density: Gradient, centre: Floats, covariance: Floats) -> None:
        self.centre, self.size = centre, centre.size
        self.factor = np.linalg.cholesky(covariance).astype(np.float32).astype(np.float64)
        self.inverse = np.linalg.inv(self.factor)
        padded = math.ceil(self.size / SINGLE_LANES) * SINGLE_LANES
        square = np.pad(self.factor, (0, padded - self.size))
        tops = range(0, padded, SINGLE_LANES)
        self.frame = Frame(
            program=density.program,
            slots=density.slots,
            factors=density.factors,
            size=self.size,
            padded=padded,
            centre=np.array(centre),
            lower=_packed([square[i : i + SINGLE_LANES, : i + SINGLE_LANES].T for i in tops]),
            upper=_packed([square[i:, i : i + SINGLE_LANES] for i in tops]),
            given=aligned_zeros((LANES, padded), np.float32),
            product=aligned_zeros((LANES, padded), np.float32),
            positions=aligned_zeros((LANES, padded)),
            gradients=aligned_zeros((LANES, padded)),
            energies=np.zeros(LANES),
        )

    def positions_of(self, points: Floats) -> Floats:
        positions: Floats = (points - self.centre) @ self.inverse.T
        return positions

    def points_at(self, positions: Floats) -> Floats:
        return self.centre + positions @ self.factor.T


def covariance_from(hessian: Floats) -> Floats:
    """The inverse, with flat or concave directions given a wide, finite variance."""
    curvature, axes = np.linalg.eigh(hessian)
    covariance: Floats = (axes / np.maximum(np.abs(curvature), 0.1)) @ axes.T
    return covariance


def _packed(panels: list[Floats]) -> Singles:
    """A triangular matrix in the order that `_multiply` reads it."""
    packed = aligned_zeros((sum(map(len, panels)), SINGLE_LANES), np.float32)
    packed[:] = np.concatenate(panels)
    return packed


@inner_kernel
def potential(frame: Frame) -> None:
    """The negative log posterior and its gradient at the frame's positions."""
    work, padded = frame.program.work, frame.padded
    for i in range(LANES * padded):
        frame.given[i] = frame.positions[i]
    _multiply(frame.lower, frame.given, frame.product, padded, True)
    for i in range(frame.size):
        for lane in range(LANES):
            work[(i + 1) * LANES + lane] = frame.centre[i] + frame.product[lane * padded + i]
    interpret(frame.program, _SOLVER_TOLERANCE)
    for lane in range(LANES):
        energy = frame.factors[0] * work[frame.slots[0] * LANES + lane]
        frame.energies[lane] = energy if abs(energy) < math.inf else math.inf
    for i in range(frame.size):
        slot, factor = frame.slots[i + 1], frame.factors[i + 1]
        for lane in range(LANES):
            frame.given[lane * padded + i] = factor * work[slot * LANES + lane]
    for lane in range(LANES):
        for i in range(frame.size, padded):
            frame.given[lane * padded + i] = 0
    _multiply(frame.upper, frame.given, frame.product, padded, False)
    for i in range(LANES * padded):
        frame.gradients[i] = frame.product[i]


@inner_kernel
def _multiply(panels: Singles, given: Singles, product: Singles, padded: int, lower: bool) -> None:
    """One pass over the matrix serves all four lanes."""
    k = 0
    for top in range(0, padded, SINGLE_LANES):
        first = second = third = fourth = spread(np.float32(0))
        for j in range(0 if lower else top, top + SINGLE_LANES if lower else padded):
            column = load(panels, k)
            first = multiply_add(column, spread(given[j]), first)
            second = multiply_add(column, spread(given[padded + j]), second)
            third = multiply_add(column, spread(given[2 * padded + j]), third)
            fourth = multiply_add(column, spread(given[3 * padded + j]), fourth)
            k += SINGLE_LANES
        store(product, top, first)
        store(product, padded + top, second)
        store(product, 2 * padded + top, third)
        store(product, 3 * padded + top, fourth)


@kernel
def evaluate(frame: Frame) -> None:
    potential(frame)
