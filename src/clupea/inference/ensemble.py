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
        self._target = model_kernel(model)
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
        return Move(points, gradients, diverged, acceptance, self._leapfrogs + 3 * self.count)

    def _evaluate(self, positions: Floats) -> tuple[Floats, Floats, Floats]:
        return _potentials(*self._target, self._frame, np.ascontiguousarray(positions))

    def _propose(self, positions: Floats, random: np.random.RandomState) -> tuple[Floats, Floats]:
        length = random.uniform(*TRAJECTORY_LENGTH)
        leapfrogs = min(math.ceil(length / self._step), MAX_LEAPFROGS)
        momenta = random.standard_normal(positions.shape)
        proposed, kinetic_drop = positions.copy(), np.full(self.count, -np.inf)
        self._energy_error, self._leapfrogs = np.full(self.count, np.inf), 0
        for walker, momentum in enumerate(momenta):
            position, kinetic_before = positions[walker].copy(), 0.5 * momentum @ momentum
            potential_rise, taken = _trajectory(
                *self._target, self._frame, position, momentum, self._step, leapfrogs
            )
            self._leapfrogs += taken
            if math.isfinite(potential_rise):
                proposed[walker] = position
                kinetic_drop[walker] = kinetic_before - 0.5 * momentum @ momentum
                self._energy_error[walker] = potential_rise - kinetic_drop[walker]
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


@kernel
def _trajectory(
    evaluate: Any,
    inputs: Any,
    frame: Frame,
    position: Floats,
    momentum: Floats,
    step: float,
    leapfrogs: int,
) -> tuple[float, int]:
    """Move `position` and `momentum` in place. Returns the rise in potential, which is infinite
    if the walker left the parameter space, and the leapfrogs taken."""
    point, gradient = np.empty(position.size), np.empty(position.size)
    start = energy = potential(evaluate, inputs, frame, position, point, gradient)
    for taken in range(1, leapfrogs + 1):
        for i in range(position.size):
            momentum[i] -= 0.5 * step * gradient[i]
            position[i] += step * momentum[i]
        energy = potential(evaluate, inputs, frame, position, point, gradient)
        squares = 0.0
        for i in range(position.size):
            momentum[i] -= 0.5 * step * gradient[i]
            squares += momentum[i] ** 2
        if not math.isfinite(energy + squares):
            return math.inf, taken
    return energy - start, leapfrogs
