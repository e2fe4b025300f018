"""What the chain driver asks of a sampler."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from clupea.arrays import Bools, Floats
from clupea.inference.whitened import Whitened

DIVERGENT_ENERGY = 1000.0
LEAST_LOG_STEP = math.log(0.03)  # no step is small enough beside an edge
_STEP_JITTER = 0.2  # a fixed step can resonate with the period of a whitened normal


@dataclass(frozen=True)
class Stretch:
    """Iterations that one chain of W walkers is to make."""

    positions: Floats  # (W, N) where it starts
    length: int
    step: float
    rng: np.random.Generator
    target_accept: float | None = None
    """If given, the step is tuned toward it as the chain goes."""

    def gains(self) -> Floats:
        """Robbins-Monro: how far an acceptance off its target moves the log step."""
        return (2.0 if self.target_accept else 0.0) / (np.arange(self.length) + 5) ** 0.6

    def jitters(self) -> Floats:
        return self.rng.uniform(1 - _STEP_JITTER, 1 + _STEP_JITTER, self.length)


@dataclass(frozen=True)
class Moves:
    """The D iterations of a stretch, in whitened coordinates."""

    positions: Floats  # (W, D, N)
    gradients: Floats  # (W, D, N)
    diverged: Bools  # (W, D)
    log_steps: Floats  # (D,) after each
    gradient_calls: int


@dataclass(frozen=True)
class Sampler:
    walkers: int
    advance: Callable[[Whitened, Sequence[Stretch]], list[Moves]]
    """Takes at most LANES stretches. What one gives does not depend on the others."""
