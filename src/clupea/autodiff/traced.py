"""An array that records what numpy does to it."""

from collections.abc import Callable, Iterator
from typing import Any, NoReturn

import numpy as np
from numpy.lib.mixins import NDArrayOperatorsMixin

from clupea.autodiff import operations as op
from clupea.autodiff.recorder import Recorder, TraceError

RULES: dict[str, Callable[..., Any]] = {}
"""By numpy's name for a function, the same on traced arrays. `rules` fills it."""


def _operator(kind: int, reflected: bool = False) -> Any:
    """Spares the commonest operations numpy's dispatch."""

    def method(self: "Traced", other: Any) -> "Traced":
        x, y = self.cells, self.cells_of(other)
        cells = self.recorder.record(kind, y, x) if reflected else self.recorder.record(kind, x, y)
        return Traced(self.recorder, cells)

    return method


def _rearranging(name: str) -> Any:
    return lambda self, *a, **k: Traced(self.recorder, getattr(self.cells, name)(*a, **k))


def _by_rule(name: str) -> Any:
    return lambda self, *arguments, **named: apply_rule(name, (self, *arguments), named)


class Traced(NDArrayOperatorsMixin):
    __slots__ = ("cells", "recorder")
    dtype = np.dtype(np.float64)

    def __init__(self, recorder: Recorder, cells: Any) -> None:
        self.recorder, self.cells = recorder, cells

    def cells_of(self, other: Any) -> Any:
        if type(other) is Traced:
            if other.recorder is not self.recorder:
                raise TraceError("a traced number was kept from an earlier run of the model")
            return other.cells
        if isinstance(other, list | tuple):
            return np.array([self.cells_of(item) for item in other])
        return other

    def apply(self, kind: int, other: Any = 0.0) -> "Traced":
        return Traced(self.recorder, self.recorder.record(kind, self.cells, self.cells_of(other)))

    __add__ = __radd__ = _operator(op.ADD)
    __mul__ = __rmul__ = _operator(op.MULTIPLY)
    __sub__, __rsub__ = _operator(op.SUBTRACT), _operator(op.SUBTRACT, reflected=True)
    __truediv__, __rtruediv__ = _operator(op.DIVIDE), _operator(op.DIVIDE, reflected=True)
    copy, flatten, ravel, repeat, reshape, squeeze, swapaxes, transpose = map(
        _rearranging,
        ("copy", "flatten", "ravel", "repeat", "reshape", "squeeze", "swapaxes", "transpose"),
    )
    all, any, clip, cumprod, cumsum, dot, max, mean, min, prod, sum = map(
        _by_rule,
        ("all", "any", "clip", "cumprod", "cumsum", "dot", "max", "mean", "min", "prod", "sum"),
    )
    shape = property(lambda self: self.cells.shape)
    size = property(lambda self: self.cells.size)
    ndim = property(lambda self: self.cells.ndim)
    T = property(lambda self: self.transpose())

    def __len__(self) -> int:
        return len(self.cells)

    def __iter__(self) -> Iterator["Traced"]:
        return (Traced(self.recorder, row) for row in self.cells)

    def __getitem__(self, where: Any) -> "Traced":
        return Traced(self.recorder, self.cells[where])

    def __setitem__(self, where: Any, value: Any) -> None:
        self.cells[where] = self.cells_of(value)

    def __copy__(self) -> "Traced":
        return Traced(self.recorder, self.cells.copy())

    def __deepcopy__(self, _: Any) -> "Traced":
        return self.__copy__()

    def __repr__(self) -> str:
        return f"Traced(shape={self.shape})"

    def __array_ufunc__(self, ufunc: Any, method: str, *arguments: Any, **named: Any) -> Any:
        (target,) = named.pop("out", (None,))
        name = ufunc.__name__ if method == "__call__" else f"{ufunc.__name__}.{method}"
        result = apply_rule(name, arguments, named)
        if target is None or not target.ndim:  # as with a float, += on one number makes another
            return result
        target[...] = result
        return target

    def __array_function__(self, function: Any, _: Any, arguments: Any, named: Any) -> Any:
        if function.__name__ in ("zeros", "ones", "empty", "full"):
            arguments = (self, *arguments)  # it came as `like=`
        prefix = "" if function.__module__ == "numpy" else f"{function.__module__}."
        return apply_rule(prefix + function.__name__, arguments, named)

    def __bool__(self) -> NoReturn:
        raise TraceError("a model cannot branch on a parameter; use np.where or np.maximum")

    def _refuse_conversion(self, *_: Any, **__: Any) -> NoReturn:
        raise TraceError(
            "a number that depends on a parameter cannot be an index, a plain float or part of a "
            "plain array; use numpy's functions in place of math's, np.stack in place of np.array, "
            "and np.zeros(shape, like=parameter) for an array to fill in"
        )

    __array__ = __float__ = __int__ = __index__ = __round__ = item = tolist = _refuse_conversion

    def __getattr__(self, name: str) -> NoReturn:
        if name.startswith("_") or not hasattr(np.ndarray, name):
            raise AttributeError(name)
        raise TraceError(f"an array's {name} is not supported on parameters")


def apply_rule(name: str, arguments: tuple[Any, ...], named: dict[str, Any]) -> Any:
    if name not in RULES:
        raise TraceError(f"{name} is not supported on parameters")
    try:
        return RULES[name](*arguments, **named)
    except TypeError as error:
        raise TraceError(f"{name} is not supported on parameters with these arguments") from error


def first_traced(*arguments: Any) -> Traced | None:
    """Looks inside lists and tuples too."""
    for argument in arguments:
        found = first_traced(*argument) if isinstance(argument, list | tuple) else argument
        if type(found) is Traced:
            return found
    return None
