"""A model whose posterior is known: correlated normals, a beta and a gamma."""

import math

import numpy as np

from clupea.autodiff.functions import infeasible_unless
from clupea.models.interface import Model
from clupea.models.layout import Block
from clupea.models.reconstruction import Forecast, Reconstruction

SDS = np.array([0.01, 1.0, 30.0])
CORRELATION = np.array([[1, 0.9, -0.5], [0.9, 1, -0.3], [-0.5, -0.3, 1]])
BETA_SHAPES, GAMMA_SHAPE = (3.0, 6.0), 4.0


class KnownModel(Model):
    precision = np.linalg.inv(CORRELATION * np.outer(SDS, SDS))

    def __init__(self, wall=math.inf):
        super().__init__(None, None)
        self.wall = wall

    def parameters(self):
        return [
            Block("normal", [0.05, -2, 10], range(3)),
            Block("beta", 0.9, bounds=(0, 1)),
            Block("log_gamma", 0, largest_rate=60),
        ]

    def terms(self, p):
        low, high = BETA_SHAPES
        return {
            "normal": 0.5 * p["normal"] @ self.precision @ p["normal"],
            "beta": -(low - 1) * np.log(p["beta"]) - (high - 1) * np.log(1 - p["beta"]),
            "gamma": np.exp(p["log_gamma"]) - GAMMA_SHAPE * p["log_gamma"],
            "wall": infeasible_unless(p["normal"][1] <= self.wall),
        }

    def reconstruct(self, points):
        first = points[:, :1]
        return Reconstruction(first, first, first, Forecast(points[:, 1], first, first))

    estimate = expect = None
