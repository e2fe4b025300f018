"""A model's posterior in whitened coordinates, for the compiled samplers.

A position z stands for the point centre + L z, where L L' is the metric.
"""

import ctypes
import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from clupea.arrays import Floats
from clupea.compiled import kernel
from clupea.models.interface import Model


class Frame(NamedTuple):
    centre: Floats
    # Single precision halves the cost of the metric. Any invertible L leaves the posterior exact.
    factor: NDArray[np.float32]


def model_kernel(model: Model) -> tuple[Any, Any]:
    """The entry of the interpreter, and what it reads and writes."""
    density = model.density(jacobian=True)
    call: Any = density._run
    entry = ctypes.cast(call.func, ctypes.CFUNCTYPE(None, ctypes.c_void_p))
    arguments = np.frombuffer(call.args[0], np.uint8)
    return entry, (arguments, density.program.work, density.slots, density.factors)


def make_frame(model: Model, centre: Floats, covariance: Floats) -> Frame:
    return Frame(centre, np.linalg.cholesky(covariance).astype(np.float32))


def whiten(frame: Frame, points: Floats) -> Floats:
    """The positions (W, N) of `points` (W, N)."""
    positions = np.linalg.solve(frame.factor.astype(np.float64), (points - frame.centre).T)
    return np.ascontiguousarray(positions.T, dtype=np.float64)


def covariance_from(hessian: Floats) -> Floats:
    """The inverse, with flat or concave directions given a wide, finite variance."""
    curvature, axes = np.linalg.eigh(hessian)
    covariance: Floats = (axes / np.maximum(np.abs(curvature), 0.1)) @ axes.T
    return covariance


@kernel
def potential(
    evaluate: Any, inputs: Any, frame: Frame, position: Floats, point: Floats, gradient: Floats
) -> float:
    """The negative log posterior. Writes the `point`, and the `gradient` at the position."""
    size, factor = position.size, frame.factor
    single = np.empty(size, np.float32)
    for i in range(size):
        single[i] = position[i]
        offset = np.float32(0)
        for j in range(np.uint64(i + 1)):
            offset += factor[i, j] * single[j]
        point[i] = frame.centre[i] + offset
    arguments, work, slots, factors = inputs
    for i in range(size):
        work[i + 1] = point[i]
    evaluate(arguments.ctypes.data)
    total = factors[0] * work[slots[0], 0]
    for i in range(size):
        gradient[i] = factors[i + 1] * work[slots[i + 1], 0]
    single.fill(0)
    for i in range(size):
        slope = np.float32(gradient[i])
        for j in range(np.uint64(i + 1)):
            single[j] += factor[i, j] * slope
    for i in range(size):
        gradient[i] = single[i]
    return float(total) if math.isfinite(total) else math.inf
