"""How firmly the data fix the mode: jittered starts and likelihood profiles."""

import math
from collections.abc import Iterator

import numpy as np

from clupea.arrays import Floats
from clupea.inference.mode import Mode, find_mode
from clupea.models.interface import Model


def jittered_mode(model: Model, sd: float, rng: np.random.Generator) -> Mode:
    """From the model's own start plus noise, so that no start knows where the mode is."""
    return find_mode(
        model, _feasible_near(model, model.start(), sd * rng.standard_normal(model.layout.size))
    )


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
            mode = find_mode(held, _feasible_near(held, start, held.layout.point(values) - start))
            values = held.layout.values(mode.point)
            yield value, held, mode


def _feasible_near(model: Model, start: Floats, offset: Floats) -> Floats:
    gradient = np.empty(start.size)
    for share in (1, 0.99, 0.9, 0.7, 0.5, 0.25, 0.1):
        if model.objective(start + share * offset, gradient) < math.inf:
            return start + share * offset
    return start
