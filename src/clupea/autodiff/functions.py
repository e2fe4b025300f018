"""What forward code needs beyond numpy. Both work on plain floats too."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from clupea.autodiff import operations as op
from clupea.autodiff.recorder import TraceError, model_line
from clupea.autodiff.traced import Traced

MAX_NEWTON_STEPS = 60
EXACT = 1e-10
"""A solver stops at a Newton step under this share of the root's size plus `SMALL_ROOT`. It takes
that step, so the root's error is about its square, and the derivative's about itself."""
SMALL_ROOT = 0.01
_DIFFERENCE_STEP = 1e-7


def infeasible_unless(condition: Any) -> Any:
    """A term of the objective: zero where all of `condition` holds, and otherwise infinite."""
    if type(condition) is Traced:
        return -np.log(condition.all())
    return np.float64(0.0 if np.all(condition) else math.inf)


def solve(
    residual: Callable[[Any], Any], start: Any, lower: float = -math.inf, upper: float = math.inf
) -> Any:
    """The one number between the bounds at which `residual` is zero, or NaN if none is found.

    Newton's method from `start`, with no step more than half way to a bound. The derivative comes
    from the implicit function theorem.
    """
    lower, upper = float(lower), float(upper)
    if type(start) is not Traced:
        first = residual(np.float64(start))
        if type(first) is not Traced:
            return _solve_on_floats(residual, np.float64(start), first, lower, upper)
        start = Traced(first.recorder, np.complex128(start))
    recorder = start.recorder
    if recorder.solving:
        raise TraceError("one solver cannot be inside another")
    recorder.solving, first_row = True, recorder.size
    guess = start.apply(op.GUESS)
    step = guess.apply(op.NEWTON, residual(guess))
    if step.ndim:
        raise TraceError("a solver has one unknown and one residual, not an array of them")
    recorder.solving = False
    recorder.loops.append((first_row, recorder.size, model_line()))
    bounded = complex(lower, guess.cells.imag), complex(upper, step.cells.imag)
    return Traced(recorder, recorder.record(op.ROOT, *bounded))


def _solve_on_floats(
    residual: Callable[[Any], Any], guess: Any, value: Any, lower: float, upper: float
) -> Any:
    for _ in range(MAX_NEWTON_STEPS):
        scale = abs(guess) + SMALL_ROOT
        nudge = _DIFFERENCE_STEP * (scale if upper - guess > guess - lower else -scale)
        step = value * nudge / (residual(guess + nudge) - value)
        if not abs(step) > EXACT * scale:
            return guess - step if lower <= guess - step <= upper else np.float64(math.nan)
        guess = min(max(guess - step, (guess + lower) / 2), (guess + upper) / 2)
        value = residual(guess)
    return np.float64(math.nan)
