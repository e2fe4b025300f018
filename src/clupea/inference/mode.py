"""The mode of a model's objective, its Hessian, and a verdict on both."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np
from scipy.linalg import LinAlgError, cho_factor, cho_solve

from clupea.arrays import Floats
from clupea.errors import CannotFitError
from clupea.models.interface import Model

Objective = Callable[[Floats, Floats], float]

MAX_GRADIENT = 1e-3
_TARGET_GRADIENT = 1e-6
_DIFFERENCE_STEP = 1e-6
_MAX_HESSIANS = 150
_STEPS_PER_HESSIAN = 25
_LONGEST_STEP = 2.0
_RESTARTS, _RESTART_SD = 3, 0.1


@dataclass(frozen=True)
class Mode:
    point: Floats
    objective: float
    max_gradient: float
    hessian: Floats
    positive_definite: bool
    at_bounds: tuple[str, ...]

    @property
    def converged(self) -> bool:
        return self.max_gradient <= MAX_GRADIENT and self.positive_definite and not self.at_bounds


def fit_mode(model: Model) -> Mode:
    """From the model's own start; if that misses the gate, the best of a few scattered ones."""
    best, rng = find_mode(model), np.random.default_rng(0)
    for _ in range(0 if best.converged or best.at_bounds else _RESTARTS):
        best = min(best, jittered_mode(model, _RESTART_SD, rng), key=lambda mode: mode.objective)
        if best.converged:
            break
    return best


def jittered_mode(model: Model, sd: float, rng: np.random.Generator) -> Mode:
    """From the model's own start plus noise, so that no start knows where the mode is."""
    offset = sd * rng.standard_normal(model.layout.size)
    return find_mode(model, feasible_toward(model, model.start(), offset))


def feasible_toward(model: Model, start: Floats, offset: Floats) -> Floats:
    """As far along `offset` as the objective stays finite."""
    gradient = np.empty(start.size)
    for share in (1, 0.99, 0.9, 0.7, 0.5, 0.25, 0.1):
        if model.objective(start + share * offset, gradient) < math.inf:
            return start + share * offset
    return start


def find_mode(model: Model, start: Floats | None = None, jacobian: bool = False) -> Mode:
    """Minimise by Newton's method, with BFGS updates between fresh Hessians.

    A gradient costs microseconds, so a whole Hessian by differences is cheaper than the many
    iterations that a quasi-Newton method alone would need. Steps back from an infinite objective.
    """
    objective = partial(model.objective, jacobian=jacobian)
    point = model.start() if start is None else start.copy()
    if not point.size:
        return Mode(point, math.nan, 0.0, np.empty((0, 0)), True, ())
    gradient = np.empty(point.size)
    value = objective(point, gradient)
    if not math.isfinite(value):
        raise CannotFitError("no_start", "the model has no valid starting point for these data")
    for _ in range(_MAX_HESSIANS):
        hessian = difference_hessian(objective, point, gradient)
        before = value
        if np.abs(gradient).max() > _TARGET_GRADIENT:
            point, value, gradient = _descend(objective, point, value, gradient, hessian)
        if before - value < 1e-10:
            break
    else:
        hessian = difference_hessian(objective, point, gradient)
    return Mode(
        point=point,
        objective=value,
        max_gradient=float(np.abs(gradient).max()),
        hessian=hessian,
        positive_definite=_factor(hessian) is not None,
        at_bounds=tuple(model.layout.at_bounds(point)),
    )


def difference_hessian(objective: Objective, point: Floats, gradient: Floats) -> Floats:
    """Forward differences of the analytic gradient; backward ones beside an edge."""
    hessian: Floats = np.empty((point.size, point.size))
    steps = np.full(point.size, _DIFFERENCE_STEP)
    moved = point.copy()
    for i, row in enumerate(hessian):
        moved[i] = point[i] + steps[i]
        if objective(moved, row) == math.inf:
            steps[i] = -steps[i]
            moved[i] = point[i] + steps[i]
            objective(moved, row)
        moved[i] = point[i]
    hessian = np.nan_to_num((hessian - gradient) / steps[:, None], posinf=0, neginf=0)
    symmetric: Floats = 0.5 * (hessian + hessian.T)
    return symmetric


def _factor(matrix: Floats) -> object | None:
    try:
        factor: object = cho_factor(matrix, check_finite=False)
    except LinAlgError:
        return None
    return factor


def _damped_factor(hessian: Floats) -> object:
    """Levenberg's remedy where the surface is not convex."""
    damping = 0.0
    while (factor := _factor(hessian + 2 * damping * np.eye(len(hessian)))) is None:
        damping = max(4 * damping, 0.25)
    return factor


def _descend(
    objective: Objective, point: Floats, value: float, gradient: Floats, hessian: Floats
) -> tuple[Floats, float, Floats]:
    factor = _damped_factor(hessian)
    updates: list[tuple[Floats, Floats, float]] = []
    for _ in range(_STEPS_PER_HESSIAN):
        direction = -_solve_updated(factor, updates, gradient)
        accepted = _line_search(objective, point, value, gradient, direction)
        if accepted is None:
            break
        step, change = accepted[0] - point, accepted[2] - gradient
        point, value, gradient = accepted
        if np.abs(gradient).max() <= _TARGET_GRADIENT:
            break
        if (curvature := float(step @ change)) > 0:
            updates.append((step, change, curvature))
    return point, value, gradient


def _solve_updated(
    factor: object, updates: list[tuple[Floats, Floats, float]], gradient: Floats
) -> Floats:
    """The two-loop recursion of Nocedal and Wright (2006, algorithm 7.4)."""
    solved: Floats = gradient.copy()
    shares = []
    for step, change, curvature in reversed(updates):
        shares.append(step @ solved / curvature)
        solved -= shares[-1] * change
    solved = cho_solve(factor, solved, check_finite=False)
    for (step, change, curvature), share in zip(updates, reversed(shares), strict=True):
        solved += (share - change @ solved / curvature) * step
    return solved


def _line_search(
    objective: Objective, point: Floats, value: float, gradient: Floats, direction: Floats
) -> tuple[Floats, float, Floats] | None:
    length = min(1.0, _LONGEST_STEP / np.abs(direction).max())
    slope, rounding = float(gradient @ direction), 1e-13 * (1 + abs(value))
    trial_gradient = np.empty(point.size)
    for _ in range(30):
        trial = point + length * direction
        trial_value = objective(trial, trial_gradient)
        enough = trial_value <= value + 1e-4 * length * slope + rounding
        if enough and np.isfinite(trial_gradient).all():
            return trial, trial_value, trial_gradient
        length *= 0.4
    return None
