"""A model's parameters: their names and bounds, and the map from the unbounded space.

A *point* is the unbounded vector of free parameters that optimisers and samplers move. *Values*
are the vector that kernels read: every parameter, fixed ones too, inside its bounds.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from clupea.arrays import Floats
from clupea.models.links import BOUNDED, IDENTITY, LOG_RATE, Links, constrain, unconstrain

AT_BOUND_SLOPE = 1e-4


@dataclass(frozen=True)
class Block:
    """A scalar parameter, or a vector with one label per element."""

    name: str
    start: ArrayLike
    labels: Sequence[object] | None = None
    bounds: tuple[float, float] | None = None
    largest_rate: float | None = None
    """Marks the log of a mortality rate that can be large, in place of `bounds`."""
    fixed: ArrayLike = False
    negative_log_prior: Callable[[float], float] | None = None
    """Of a scalar, up to a constant. It is only drawn in the report; kernels hold their own."""

    @property
    def names(self) -> list[str]:
        if self.labels is None:
            return [self.name]
        return [f"{self.name}[{label}]" for label in self.labels]

    @property
    def link(self) -> tuple[int, float, float]:
        if self.largest_rate is not None:
            return LOG_RATE, 0.0, math.exp(-self.largest_rate)
        return (BOUNDED, *self.bounds) if self.bounds else (IDENTITY, 0.0, 0.0)


class Layout:
    """Blocks laid end to end."""

    def __init__(self, blocks: Sequence[Block]) -> None:
        self.blocks = tuple(blocks)
        sizes = [len(block.names) for block in blocks]
        edges = np.cumsum([0, *sizes]).tolist()
        self.slices = {b.name: slice(*edges[i : i + 2]) for i, b in enumerate(blocks)}

        def spread(column: Sequence[ArrayLike]) -> Floats:
            parts = [np.broadcast_to(item, size) for item, size in zip(column, sizes, strict=True)]
            return np.concatenate([np.empty(0), *parts])

        self.start_values = spread([block.start for block in blocks])
        self.free = np.flatnonzero(spread([block.fixed for block in blocks]) == 0)
        kind, lower, upper = (spread([b.link[i] for b in blocks])[self.free] for i in range(3))
        self.links = Links(self.start_values, self.free, kind.astype(np.int64), lower, upper)
        every_name = [name for block in blocks for name in block.names]
        self.names = [every_name[position] for position in self.free]

    @property
    def size(self) -> int:
        return int(self.free.size)

    def values(self, point: Floats) -> Floats:
        return constrain(self.links, point)[0]

    def point(self, values: Floats) -> Floats:
        return unconstrain(self.links, values)

    def pack(self, named: Mapping[str, ArrayLike]) -> Floats:
        """The values with the given blocks set, and the others at their start."""
        values = self.start_values.copy()
        for name, value in named.items():
            values[self.slices[name]] = value
        return values

    def unpack(self, values: Floats) -> dict[str, Floats]:
        return {name: values[..., where] for name, where in self.slices.items()}

    def holding(self, name: str, value: float) -> "Layout":
        """The same layout with one block fixed."""
        return Layout(
            [replace(b, start=value, fixed=True) if b.name == name else b for b in self.blocks]
        )

    def at_bounds(self, point: Floats) -> list[str]:
        """The parameters that have come so near a bound that they no longer move."""
        kind, lower, upper = self.links[2:]
        width = np.where(kind == BOUNDED, upper - lower, 1.0)
        near = constrain(self.links, point)[1][0] < AT_BOUND_SLOPE * width
        return [self.names[position] for position in np.flatnonzero(near)]
