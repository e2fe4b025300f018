"""emcee as a second sampler, with a gradient-informed move and a walker in each lane.

Its stretch move cannot mix in 200 dimensions. Each walker here proposes the end of a leapfrog
trajectory of random length, and emcee's Metropolis step accepts or rejects it. It shares no
transition code with NUTS, so each checks the other.
"""

import math

import emcee
import numpy as np

from clupea.arrays import Floats
from clupea.autodiff.lanes import LANES
from clupea.inference.walkers import DIVERGENT_ENERGY, LEAST_LOG_STEP, Moves, Sampler, Stretch
from clupea.inference.whitened import Whitened, evaluate

TRAJECTORY_LENGTH = (1.0, 5.0)  # in posterior SDs
MAX_LEAPFROGS = 256


class _Ensemble:
    def __init__(self, whitened: Whitened) -> None:
        self._frame, self._size = whitened.frame, whitened.size
        self._evaluate = evaluate.bind(self._frame)
        self._calls = 0

    def advance(self, stretch: Stretch) -> Moves:
        sampler = emcee.EnsembleSampler(
            LANES,
            self._size,
            lambda positions: -self._potential(positions)[0],
            moves=emcee.moves.MHMove(self._propose),
            vectorize=True,
        )
        # emcee would otherwise copy numpy's global random state.
        sampler.random_state = np.random.RandomState(stretch.rng.integers(2**32)).get_state()
        # The check skipped is that the walkers span the space, which this move does not need.
        states = sampler.sample(
            stretch.positions, iterations=None, store=False, skip_initial_state_check=True
        )
        positions, gradients = np.empty((2, LANES, stretch.length, self._size))
        diverged, log_steps = np.empty((LANES, stretch.length), bool), np.empty(stretch.length)
        log_step = math.log(stretch.step)
        for i, (gain, jitter) in enumerate(zip(stretch.gains(), stretch.jitters(), strict=True)):
            self._step = math.exp(log_step) * jitter
            positions[:, i] = next(states).coords
            gradients[:, i] = self._potential(positions[:, i])[1]
            diverged[:, i] = self._energy_error > DIVERGENT_ENERGY
            if stretch.target_accept:
                miss = np.exp(-np.maximum(self._energy_error, 0)).mean() - stretch.target_accept
                log_step = max(log_step + gain * miss, LEAST_LOG_STEP)
            log_steps[i] = log_step
        return Moves(positions, gradients, diverged, log_steps, self._calls)

    def _potential(self, positions: Floats) -> tuple[Floats, Floats]:
        self._frame.positions[:, : self._size] = positions
        self._evaluate()
        self._calls += LANES
        return self._frame.energies.copy(), self._frame.gradients[:, : self._size]

    def _propose(self, start: Floats, random: np.random.RandomState) -> tuple[Floats, Floats]:
        step, length = self._step, random.uniform(*TRAJECTORY_LENGTH)
        positions, momenta = start.copy(), random.standard_normal(start.shape)
        kinetic_before = 0.5 * (momenta**2).sum(axis=1)
        before, gradients = self._potential(positions)
        with np.errstate(all="ignore"):
            momenta -= 0.5 * step * gradients
            highest = before
            for _ in range(min(math.ceil(length / step), MAX_LEAPFROGS)):
                positions += step * momenta
                after, gradients = self._potential(positions)
                momenta -= step * gradients
                highest = np.maximum(highest, after)
            momenta += 0.5 * step * gradients
            kinetic_drop = kinetic_before - 0.5 * (momenta**2).sum(axis=1)
            inside = np.isfinite(highest + kinetic_drop)
            self._energy_error = np.where(inside, after - before - kinetic_drop, np.inf)
        return np.where(inside[:, None], positions, start), np.where(inside, kinetic_drop, -np.inf)


EMCEE = Sampler(
    walkers=LANES,
    advance=lambda whitened, stretches: [_Ensemble(whitened).advance(s) for s in stretches],
)
