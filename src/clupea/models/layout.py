"""A model's parameters: their names, bounds and priors, and the map from the unbounded space.

A *point* is the unbounded vector of free parameters that optimisers and samplers move. *Values*
are the vector of every parameter, fixed ones too, inside its bounds.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, replace
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from clupea.arrays import Floats

Named: TypeAlias = Mapping[str, Floats]
"""Values by their block's name. A block with no labels is one number."""

AT_BOUND_SLOPE = 1e-4
_NEAREST = 1e-12  # to a bound, as a share of the range


@dataclass(frozen=True)
class Block:
    """A scalar parameter, or a vector with one label per element."""

    name: str
    start: ArrayLike
    labels: Sequence[object] | None = None
    _: KW_ONLY
    prior: Callable[[Any], Any] | None = None
    """The negative log density of the whole block. Without one, the prior is flat."""
    bounds: tuple[float, float] | None = None
    fixed: ArrayLike = False
    largest_rate: float | None = None
    """Marks the log of a mortality rate, in place of `bounds`. The rate is exponential in the
    unbounded number while small, and linear in it while large. Log abundance is linear in a large
    rate, so this straightens the posterior's ridges."""

    @property
    def names(self) -> list[str]:
        if self.labels is None:
            return [self.name]
        return [f"{self.name}[{label}]" for label in self.labels]

    def constrain(self, number: Floats) -> tuple[Floats, Floats]:
        """The value at an unbounded number, and its slope in that number."""
        if self.largest_rate:
            odds, least_survival = np.exp(number), np.exp(-self.largest_rate)
            excess = odds * (1 - least_survival) / (1 + odds * least_survival)
            rate = np.log1p(excess)
            return np.log(rate), excess / ((1 + odds) * rate)
        if self.bounds:
            share, width = 1 / (1 + np.exp(-number)), self.bounds[1] - self.bounds[0]
            return self.bounds[0] + width * share, width * share * (1 - share)
        return number, np.ones(number.shape)

    def unconstrain(self, value: Floats) -> Any:
        if self.largest_rate:
            room = np.maximum(1 - np.exp(np.exp(value) - self.largest_rate), _NEAREST)
            return np.log(np.expm1(np.exp(value)) / room)
        if self.bounds:
            share = np.interp(value, self.bounds, (0, 1)).clip(_NEAREST, 1 - _NEAREST)
            return np.log(share / (1 - share))
        return value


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
        self.size = self.free.size
        every_name = [name for block in blocks for name in block.names]
        self.names = [every_name[position] for position in self.free]
        ends = np.searchsorted(self.free, edges).tolist()
        self.bounded = np.flatnonzero(spread([bool(block.bounds) for block in blocks])[self.free])
        self._moving = [(block, slice(*ends[i : i + 2])) for i, block in enumerate(blocks)]

    def constrain(self, point: Floats) -> tuple[Floats, Floats]:
        """The values (..., V) at a point (..., N), and each free one's slope in its number."""
        values = np.zeros((*point.shape[:-1], self.start_values.size), like=point)
        values[...], slopes = self.start_values, np.zeros_like(point)
        with np.errstate(all="ignore"):
            for block, part in self._moving:
                values[..., self.free[part]], slopes[..., part] = block.constrain(point[..., part])
        return values, slopes

    def values(self, point: Floats) -> Floats:
        return self.constrain(point)[0]

    def point(self, values: Floats) -> Floats:
        point: Floats = values[self.free]
        for block, part in self._moving:
            point[part] = block.unconstrain(point[part])
        return point

    def named(self, values: Floats) -> Named:
        parts = self.unpack(values)
        return parts | {b.name: parts[b.name][0] for b in self.blocks if b.labels is None}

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
        blocks = [replace(b, start=value, fixed=True) if b.name == name else b for b in self.blocks]
        return Layout(blocks)

    def at_bounds(self, point: Floats) -> list[str]:
        """The parameters that have come so near a bound that they no longer move."""
        slopes = self.constrain(point)[1]
        for block, part in self._moving:
            slopes[part] /= np.ptp(block.bounds) if block.bounds else 1
        return [self.names[position] for position in np.flatnonzero(slopes < AT_BOUND_SLOPE)]
