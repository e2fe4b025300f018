"""Simulate from a fit and refit, to see the bias and coverage when the model is true."""

from collections.abc import Iterable

import numpy as np

from clupea.arrays import Floats
from clupea.diagnostics.recovery import QUANTITIES, SelfTest, log_quantities
from clupea.errors import CannotFitError
from clupea.inference.mode import Mode, find_mode
from clupea.models.interface import Model

_STEP = 1e-5


def with_standard_errors(model: Model, mode: Mode) -> tuple[Floats, Floats]:
    """The log quantities at the mode, and their SDs by the delta method."""
    nearby = mode.point + _STEP * np.eye(mode.point.size + 1, mode.point.size, k=-1)
    logs = log_quantities(model.reconstruct(nearby))
    slopes = (logs[1:] - logs[0]) / _STEP
    return logs[0], np.sqrt((slopes * np.linalg.solve(mode.hessian, slopes)).sum(axis=0))


def self_test(model: Model, mode_point: Floats, seed: int, replicates: Iterable[int]) -> SelfTest:
    """Each refit starts cold, as a real one does."""
    values, results = model.layout.values(mode_point), []
    for replicate in replicates:
        try:
            simulated = model.simulate(values, np.random.default_rng([seed, replicate]))
            refitted = model.refitted_to(simulated)
            mode = find_mode(refitted)
        except CannotFitError:
            continue
        if mode.converged:
            results.append(with_standard_errors(refitted, mode))
    return SelfTest(*np.reshape(results, (-1, 2, len(QUANTITIES))).transpose(1, 0, 2))
