"""Forward code, traced once and then run at many points."""

import copy
import math
from collections.abc import Callable, Mapping
from dataclasses import fields, is_dataclass
from typing import Any, TypeVar

import numpy as np

from clupea.arrays import Floats
from clupea.autodiff import interpreter, rules
from clupea.autodiff.functions import EXACT
from clupea.autodiff.graph import build_graph
from clupea.autodiff.lanes import LANES
from clupea.autodiff.recorder import Cells, Recorder, TraceError
from clupea.autodiff.schedule import schedule
from clupea.autodiff.traced import Traced

Nest = TypeVar("Nest")

rules.install()


class Tape:
    """A program, whose output j is `factors[j]` times its slot `slots[j]`. One thread runs it."""

    def __init__(self, recorder: Recorder, outputs: Cells, gradient: bool, given: int = 0) -> None:
        """The last `given` inputs are data: they have no derivative, and are no part of a point."""
        recorder.refuse_leaks(outputs)
        graph, self.factors, nodes = build_graph(recorder, outputs, gradient)
        self.size, kept = recorder.inputs - given, nodes.size - given
        self.factors = self.factors[:kept]
        self.program, self.slots = schedule(graph, recorder.inputs, nodes[:kept])
        self._run = interpreter.run.bind(self.program, EXACT)

    def __reduce__(self) -> Any:
        raise TypeError("A tape holds addresses, and cannot be copied or pickled.")

    def outputs_at(self, points: Floats) -> Floats:
        """(D, outputs) from (D, size)."""
        work = self.program.work
        inputs, outputs = work[1 : self.size + 1].T, np.empty((len(points), self.slots.size))
        for start in range(0, len(points), LANES):
            batch = points[start : start + LANES]
            if len(batch) < LANES:
                inputs[:] = batch[0]  # so that idle lanes do not hold up a solver
            inputs[: len(batch)] = batch
            self._run()
            outputs[start : start + LANES] = work.take(self.slots, axis=0).T[: len(batch)]
        with np.errstate(all="ignore"):
            outputs *= self.factors
        return outputs


class Gradient(Tape):
    """An objective and its gradient. Where the objective is not finite, it is plus infinity.

    `function` takes a vector of `size` and gives a number, or named components to add up.
    """

    def __init__(self, function: Callable[[Floats], Any], size: int, given: int = 0) -> None:
        def objective(point: Floats) -> Any:
            result = function(point)
            parts = result.values() if isinstance(result, Mapping) else [result]
            return sum(np.sum(part) for part in parts)

        point, total = _trace(objective, size + given)
        super().__init__(point.recorder, np.array([point.cells_of(total)], complex), True, given)

    def at(self, point: Floats) -> tuple[float, Floats]:
        values, gradients = self.at_each(point[None])
        return float(values[0]), gradients[0]

    def at_each(self, points: Floats) -> tuple[Floats, Floats]:
        """The objectives (D,) and gradients (D, size) at `points` (D, size)."""
        outputs = self.outputs_at(points)
        return np.where(np.isfinite(outputs[:, 0]), outputs[:, 0], math.inf), outputs[:, 1:]


class GradientGiven(Gradient):
    """An objective of a point and of data, so that it is traced once for many sets of data."""

    def __init__(self, function: Callable[[Floats, Floats], Any], size: int, given: int) -> None:
        super().__init__(lambda inputs: function(inputs[:size], inputs[size:]), size, given)
        self._data = np.zeros(given)

    def given(self, data: Floats) -> "GradientGiven":
        """The same program, for these data."""
        view = object.__new__(GradientGiven)
        vars(view).update(vars(self), _data=data)
        return view

    def outputs_at(self, points: Floats) -> Floats:
        self.program.work[self.size + 1 :][: self._data.size] = self._data[:, None]
        return super().outputs_at(points)


def over_draws(function: Callable[[Floats], Nest], points: Floats) -> Nest:
    """`function` at each row of `points`, with no derivative.

    It gives arrays, in any nest of dataclasses, dicts, lists and tuples. So does this, with one
    more axis in front of each array.
    """
    point, nest = _trace(function, points.shape[1])
    leaves: list[Any] = []
    _map_arrays(lambda array: leaves.append(np.asarray(point.cells_of(array), complex)), nest)
    cells = np.concatenate([leaf.ravel() for leaf in leaves])
    outputs = Tape(point.recorder, cells, gradient=False).outputs_at(points)
    columns = np.split(outputs, np.cumsum([leaf.size for leaf in leaves])[:-1], axis=1)
    stacks = (c.reshape(len(points), *leaf.shape) for c, leaf in zip(columns, leaves, strict=True))
    stacked: Nest = _map_arrays(lambda _: next(stacks).copy(), nest)
    return stacked


def _trace(function: Callable[[Any], Any], size: int) -> tuple[Traced, Any]:
    recorder = Recorder(size)
    point = Traced(recorder, recorder.input_cells)
    try:
        return point, function(point)
    except ValueError as error:
        if isinstance(error.__cause__, TraceError):  # numpy wraps it when filling a plain array
            raise error.__cause__ from None
        raise


def _map_arrays(change: Callable[[Any], Any], nest: Any) -> Any:
    if nest is None or isinstance(nest, str):
        return nest
    if is_dataclass(nest):
        changed = copy.copy(nest)
        for field in fields(nest):
            object.__setattr__(changed, field.name, _map_arrays(change, getattr(nest, field.name)))
        return changed
    if isinstance(nest, Mapping):
        return {name: _map_arrays(change, part) for name, part in nest.items()}
    if isinstance(nest, list | tuple):
        return getattr(nest, "_make", type(nest))([_map_arrays(change, part) for part in nest])
    return change(nest)
