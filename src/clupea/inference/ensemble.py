"""emcee as a second sampler, with a gradient-informed move.

Its stretch move cannot mix in 200 dimensions. Each walker here proposes the end of a leapfrog
trajectory of random length, and emcee's Metropolis step accepts or rejects it. It shares no
transition code with NUTS, so each checks the other.
"""

import math
from typing import Any

import emcee
import numpy as np

from clupea.arrays import Floats
from clupea.compiled import kernel
from clupea.inference.walkers import Move
from clupea.inference.whitened import Frame, model_kernel, potential, whiten
from clupea.models.interface import Model

TRAJECTORY_LENGTH = (1.0, 5.0)  # in posterior SDs
MAX_LEAPFROGS = 256
DIVERGENT_ENERGY = 1000.0


class Ensemble:
    count = 4

    def __init__(self, model: Model, rng: np.random.Generator) -> None:
        self._target = (model_kernel(model), model.inputs)
        self._sampler = emcee.EnsembleSampler(
            self.count,
            model.layout.size,
            lambda positions: -self._evaluate(positions)[0],
            moves=emcee.moves.MHMove(self._propose),
            vectorize=True,
        )
        # emcee would otherwise copy numpy's global random state.
        self._sampler.random_state = np.random.RandomState(rng.integers(2**32)).get_state()

    def place(self, frame: Frame, points: Floats) -> None:
        self._frame = frame
        self._state = emcee.State(whiten(frame, points))

    def move(self, step: float) -> Move:
        self._step = step
        # The check skipped is that the walkers span the space, which this move does not need.
        self._state = self._sampler.run_mcmc(
            self._state, 1, store=False, skip_initial_state_check=True
        )
        _, points, gradients = self._evaluate(self._state.coords)
        acceptance = float(np.exp(-np.maximum(self._energy_error, 0)).mean())
        diverged = self._energy_error > DIVERGENT_ENERGY
        return Move(points, gradients, diverged, acceptance, self.count * (self._leapfrogs + 4))

    def _evaluate(self, positions: Floats) -> tuple[Floats, Floats, Floats]:
        return _potentials(*self._target, self._frame, np.ascontiguousarray(positions))

    def _propose(self, positions: Floats, random: np.random.RandomState) -> tuple[Floats, Floats]:
        length = random.uniform(*TRAJECTORY_LENGTH)
        self._leapfrogs = min(math.ceil(length / self._step), MAX_LEAPFROGS)
        energy, _, gradients = self._evaluate(positions)
        proposed, momenta = positions.copy(), random.standard_normal(positions.shape)
        kinetic_before = 0.5 * (momenta**2).sum(axis=1)
        lost = np.zeros(self.count, dtype=bool)
        for leapfrog in range(self._leapfrogs):
            momenta -= (self._step if leapfrog else 0.5 * self._step) * gradients
            proposed += self._step * momenta
            end_energy, _, gradients = self._evaluate(proposed)
            lost |= ~(np.isfinite(end_energy) & np.isfinite(gradients).all(axis=1))
            proposed[lost], momenta[lost], gradients[lost] = positions[lost], 0, 0
        momenta -= 0.5 * self._step * gradients
        kinetic_drop = np.where(lost, -np.inf, kinetic_before - 0.5 * (momenta**2).sum(axis=1))
        self._energy_error = np.where(lost, np.inf, end_energy - energy - kinetic_drop)
        return proposed, kinetic_drop


@kernel
def _potentials(
    evaluate: Any, inputs: Any, frame: Frame, positions: Floats
) -> tuple[Floats, Floats, Floats]:
    energy = np.empty(len(positions))
    points, gradients = np.empty(positions.shape), np.empty(positions.shape)
    for w in range(len(positions)):
        energy[w] = potential(evaluate, inputs, frame, positions[w], points[w], gradients[w])
    return energy, points, gradients
