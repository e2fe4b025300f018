"""NUTS as a single walker.

nutpie does the same job; docs/performance.md measures what running inside numba saves.
"""

import numpy as np

from clupea.arrays import Floats
from clupea.inference.nuts_transition import GRADIENT, MOMENTUM, POINT, POSITION, transition
from clupea.inference.walkers import Move
from clupea.inference.whitened import Frame, model_kernel, potential, whiten
from clupea.models.interface import Model


class Nuts:
    count = 1

    def __init__(self, model: Model, rng: np.random.Generator) -> None:
        self._target = model_kernel(model)
        self._rng = rng
        self._state = np.zeros((4, model.layout.size))

    def place(self, frame: Frame, points: Floats) -> None:
        state, self._frame = self._state, frame
        state[POSITION] = whiten(frame, points)[0]
        self._energy = potential(
            *self._target, frame, state[POSITION], state[POINT], state[GRADIENT]
        )

    def move(self, step: float) -> Move:
        state, rng = self._state, self._rng
        state[MOMENTUM] = rng.standard_normal(state.shape[1])
        self._energy, acceptance, leapfrogs, diverged = transition(
            *self._target, self._frame, state, self._energy, step, rng
        )
        kept = state[:, None].copy()
        return Move(kept[POINT], kept[GRADIENT], np.array([diverged]), acceptance, leapfrogs)
