"""A model whose posterior is known: correlated normals, a beta and a gamma."""

import math
from typing import NamedTuple

import numba
import numpy as np

from clupea.models.interface import Model
from clupea.models.layout import Block, Layout

SDS = np.array([0.01, 1.0, 30.0])
CORRELATION = np.array([[1, 0.9, -0.5], [0.9, 1, -0.3], [-0.5, -0.3, 1]])
BETA_SHAPES, GAMMA_SHAPE = (3.0, 6.0), 4.0


class Inputs(NamedTuple):
    precision: np.ndarray
    wall: float


def _evaluate(values, values_bar, components, inputs):
    if values[1] > inputs.wall:
        return math.inf
    total = 0.0
    for i in range(3):
        for j in range(3):
            values_bar[i] += inputs.precision[i, j] * values[j]
        total += 0.5 * values[i] * values_bar[i]
    share, log_rate = values[3], values[4]
    total -= (BETA_SHAPES[0] - 1) * math.log(share) + (BETA_SHAPES[1] - 1) * math.log(1 - share)
    values_bar[3] = (BETA_SHAPES[1] - 1) / (1 - share) - (BETA_SHAPES[0] - 1) / share
    values_bar[4] = math.exp(log_rate) - GAMMA_SHAPE
    return total + math.exp(log_rate) - GAMMA_SHAPE * log_rate


class KnownModel(Model):
    evaluate = staticmethod(numba.njit(_evaluate, error_model="numpy"))

    def __init__(self, wall=math.inf):
        self.inputs = Inputs(np.linalg.inv(CORRELATION * np.outer(SDS, SDS)), wall)
        self.layout = Layout(
            [
                Block("normal", [0.05, -2, 10], range(3)),
                Block("beta", 0.9, bounds=(0, 1)),
                Block("log_gamma", 0, largest_rate=60),
            ]
        )

    describe = predict = None
