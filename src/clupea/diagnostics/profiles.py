"""Likelihood profiles: how firmly the data fix one parameter."""

import math
from collections.abc import Iterator

import numpy as np

from clupea.arrays import Floats
from clupea.inference.mode import Mode, feasible_toward, find_mode
from clupea.models.interface import Model


def profile(
    model: Model, mode_point: Floats, name: str, points_each_side: int
) -> Iterator[tuple[float, Model, Mode]]:
    """Each held value, with the model and its mode. Steps go outward, each from the last."""
    at_mode = model.layout.values(mode_point)
    centre = float(model.layout.unpack(at_mode)[name][0])
    block = next(block for block in model.layout.blocks if block.name == name)
    lower, upper = block.bounds or (-math.inf, math.inf)
    below, above = model.profiled[name]
    for end, first in ((centre - below, 0), (centre + above, 1)):
        values = at_mode
        for value in np.linspace(centre, end, points_each_side + 1)[first:].tolist():
            if not lower < value < upper:
                break
            held = model.holding(name, value)
            start = held.start()
            mode = find_mode(held, feasible_toward(held, start, held.layout.point(values) - start))
            values = held.layout.values(mode.point)
            yield value, held, mode
