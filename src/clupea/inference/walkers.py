"""What the chain driver asks of a sampler."""

from dataclasses import dataclass
from typing import Protocol

from clupea.arrays import Bools, Floats
from clupea.inference.whitened import Frame


@dataclass(frozen=True)
class Move:
    """One iteration of W walkers."""

    points: Floats  # (W, N)
    gradients: Floats  # (W, N) in whitened coordinates
    diverged: Bools  # (W,)
    acceptance: float
    gradient_calls: int


class Walkers(Protocol):
    count: int

    def place(self, frame: Frame, points: Floats) -> None:
        """Stand at `points` (W, N), and move in `frame` from now on."""

    def move(self, step: float) -> Move: ...
