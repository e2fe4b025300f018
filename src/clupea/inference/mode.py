"""The mode of a model's objective, its Hessian, and a verdict on both."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.linalg import LinAlgError, cho_factor, cho_solve

from clupea.arrays import Floats
from clupea.autodiff.lanes import LANES
from clupea.autodiff.tape import Gradient
from clupea.errors import CannotFitError
from clupea.models.interface import Model

MAX_GRADIENT = 1e-3
_TARGET_GRADIENT, _NEARBY_GRADIENT = 1e-6, 3e-4
_DIFFERENCE_STEP = 1e-6
_MAX_HESSIANS = 150
_STEPS_PER_HESSIAN = 25
_LONGEST_STEP = 2.0
_LENGTHS = 0.5 ** np.arange(10 * LANES).reshape(-1, LANES)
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
    trials = start + np.outer((1, 0.99, 0.9, 0.7, 0.5, 0.25, 0.1), offset)
    feasible = trials[model.density(jacobian=False).at_each(trials)[0] < math.inf]
    return feasible[0] if len(feasible) else start


def find_mode(model: Model, start: Floats | None = None, jacobian: bool = False) -> Mode:
    """Minimise by Newton's method, with BFGS updates between fresh Hessians.

    A gradient costs microseconds, so a whole Hessian by differences is cheaper than the many
    iterations that a quasi-Newton method alone would need. Steps back from an infinite objective.
    """
    point = model.start() if start is None else start.copy()
    if not point.size:
        return Mode(point, math.nan, 0.0, np.empty((0, 0)), True, ())
    density = model.density(jacobian)
    value, gradient = density.at(point)
    if not math.isfinite(value):
        raise CannotFitError("no_start", "the model has no valid starting point for these data")
    for _ in range(_MAX_HESSIANS):
        hessian = difference_hessian(density, point, gradient)
        before = value
        if np.abs(gradient).max() > _TARGET_GRADIENT:
            point, value, gradient = _descend(density, point, value, gradient, hessian)
        if before - value < 1e-10:
            break
    else:
        hessian = difference_hessian(density, point, gradient)
    return _judged(model, point, value, gradient, hessian)


def _judged(model: Model, point: Floats, value: float, gradient: Floats, hessian: Floats) -> Mode:
    return Mode(
        point=point,
        objective=value,
        max_gradient=float(np.abs(gradient).max()),
        hessian=hessian,
        positive_definite=_factor(hessian) is not None,
        at_bounds=tuple(model.layout.at_bounds(point)),
    )


def nearby_mode(model: Model, start: Floats, hessian: Floats) -> Mode:
    """From a neighbouring fit's mode and Hessian. It stops well inside the gate, and no later."""
    density = model.density(jacobian=False)
    value, gradient = density.at(start)
    if not math.isfinite(value):
        return find_mode(model)
    point, value, gradient = _descend(density, start, value, gradient, hessian, _NEARBY_GRADIENT)
    if np.abs(gradient).max() > MAX_GRADIENT:
        return find_mode(model, point)
    return _judged(model, point, value, gradient, difference_hessian(density, point, gradient))


def difference_hessian(density: Gradient, point: Floats, gradient: Floats) -> Floats:
    """Forward differences of the exact gradient, a row in each lane; backward beside an edge."""
    steps = _DIFFERENCE_STEP * np.eye(point.size)
    values, moved = density.at_each(point + steps)
    rows = moved - gradient
    if (outside := values == math.inf).any():
        rows[outside] = gradient - density.at_each(point - steps[outside])[1]
    rows[~np.isfinite(rows)] = 0
    hessian: Floats = (rows + rows.T) * (0.5 / _DIFFERENCE_STEP)
    return hessian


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
    density: Gradient,
    point: Floats,
    value: float,
    gradient: Floats,
    hessian: Floats,
    target: float = _TARGET_GRADIENT,
) -> tuple[Floats, float, Floats]:
    factor = _damped_factor(hessian)
    updates: list[tuple[Floats, Floats, float]] = []
    for _ in range(_STEPS_PER_HESSIAN):
        direction = -_solve_updated(factor, updates, gradient)
        accepted = _line_search(density, point, value, gradient, direction)
        if accepted is None:
            break
        step, change = accepted[0] - point, accepted[2] - gradient
        point, value, gradient = accepted
        if np.abs(gradient).max() <= target:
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
    density: Gradient, point: Floats, value: float, gradient: Floats, direction: Floats
) -> tuple[Floats, float, Floats] | None:
    """The lowest point that falls enough, of a length in each lane; then of shorter ones."""
    longest = min(1.0, _LONGEST_STEP / np.abs(direction).max())
    slope, rounding = float(gradient @ direction), 1e-13 * (1 + abs(value))
    for lengths in longest * _LENGTHS:
        trials = point + lengths[:, None] * direction
        values, gradients = density.at_each(trials)
        enough = values <= value + 1e-4 * slope * lengths + rounding
        enough &= np.isfinite(gradients).all(axis=1)
        if enough.any():
            best = (enough & (values <= values[enough].min() + rounding)).argmax()
            return trials[best], float(values[best]), gradients[best]
    return None
