"""A model's posterior in whitened coordinates, for the compiled samplers.

A position z stands for the point centre + L z, where L L' is the metric.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from clupea.arrays import Floats
from clupea.compiled import as_argument, kernel
from clupea.models.interface import Model
from clupea.models.links import Links, constrain, constrain_back


class Frame(NamedTuple):
    centre: Floats
    # Single precision halves the cost of the metric. Any invertible L leaves the posterior exact.
    factor: NDArray[np.float32]
    links: Links
    component_count: int


def model_kernel(model: Model) -> Any:
    values = model.layout.start_values
    return as_argument(model.evaluate, values, values, values, model.inputs)


def make_frame(model: Model, centre: Floats, covariance: Floats) -> Frame:
    factor = np.linalg.cholesky(covariance).astype(np.float32)
    return Frame(centre, factor, model.layout.links, len(model.component_names))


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
    values, slopes = constrain(frame.links, point)
    values_bar = np.zeros(values.size)
    total = evaluate(values, values_bar, np.zeros(frame.component_count), inputs)
    total += constrain_back(frame.links.free, slopes, values_bar, True, gradient)
    single.fill(0)
    for i in range(size):
        slope = np.float32(gradient[i])
        for j in range(np.uint64(i + 1)):
            single[j] += factor[i, j] * slope
    for i in range(size):
        gradient[i] = single[i]
    return float(total) if math.isfinite(total) else math.inf
