"""numpy's functions on traced arrays, in terms of the few operations that a tape has."""

import math
from functools import partial, reduce
from typing import Any

import numpy as np
from numpy.lib.array_utils import normalize_axis_tuple

from clupea.autodiff import operations as op
from clupea.autodiff.traced import RULES, Traced, first_traced

_STIRLING_SHIFT = 8
_STIRLING_TERMS = (1 / 156, -691 / 360360, 1 / 1188, -1 / 1680, 1 / 1260, -1 / 360, 1 / 12)
_LARGEST_WHOLE_POWER = 64
_REARRANGING = """append atleast_1d atleast_2d broadcast_to column_stack concatenate copy delete
diag diagonal expand_dims flip hstack moveaxis ravel repeat reshape roll split squeeze stack
swapaxes take take_along_axis tile transpose tril triu vstack"""


def _lifted(*arguments: Any) -> list[Traced]:
    """Constants become traced arrays too. One argument at least is traced."""
    some = first_traced(*arguments)
    assert some is not None
    return [
        x if type(x) is Traced else Traced(some.recorder, np.asarray(some.cells_of(x), complex))
        for x in arguments
    ]


def _binary(kind: int, x: Any, y: Any) -> Traced:
    return (x if type(x) is Traced else _lifted(x, y)[0]).apply(kind, y)


def _rearranged(function: Any, *arguments: Any, **named: Any) -> Any:
    some = first_traced(*arguments)
    if some is None:
        raise TypeError

    def cells(x: Any) -> Any:
        if isinstance(x, list | tuple) and first_traced(x) is not None:
            return [cells(item) for item in x]
        return some.cells_of(x) if type(x) is Traced else x

    # Only the arrays are unwrapped, so that a traced index is refused.
    arrays = len(arguments) if function in (np.atleast_1d, np.atleast_2d) else 1
    arrays += function is np.append
    result = function(*map(cells, arguments[:arrays]), *arguments[arrays:], **named)
    if isinstance(result, list | tuple):
        return [Traced(some.recorder, part) for part in result]
    return Traced(some.recorder, result)


def _full(like: Traced, shape: Any, fill_value: Any, dtype: Any = None, **_layout: Any) -> Traced:
    if np.dtype(dtype) != np.float64:
        raise TypeError
    return Traced(like.recorder, np.full(shape, like.cells_of(fill_value), complex))


def _full_like(like: Traced, fill_value: Any, dtype: Any = None, shape: Any = None) -> Traced:
    return _full(like, like.shape if shape is None else shape, fill_value, dtype)


def _accumulate(kind: int, x: Traced, axis: int | None = None) -> Traced:
    cells = x.cells.ravel() if axis is None else x.cells.swapaxes(axis, -1)
    running = x.recorder.accumulate(kind, cells) if cells.size else cells
    return Traced(x.recorder, running.swapaxes(axis or 0, -1))


def _reduce(kind: Any, x: Traced, axis: Any = None, *, keepdims: bool = False) -> Traced:
    """`kind` is ADD, MULTIPLY, or a function of two arrays."""
    axes = tuple(range(x.ndim)) if axis is None else normalize_axis_tuple(axis, x.ndim)
    others = [i for i in range(x.ndim) if i not in axes]
    shape, length = [x.shape[i] for i in others], math.prod(x.shape[i] for i in axes)
    cells = x.cells.transpose(*others, *axes).reshape(*shape, length)
    if callable(kind):
        total = reduce(kind, Traced(x.recorder, np.moveaxis(cells, -1, 0))).cells
    elif length:
        total = x.recorder.accumulate(kind, cells)[..., -1][()]
    else:
        total = np.full(shape, complex(kind == op.MULTIPLY))[()]
    return Traced(x.recorder, np.expand_dims(total, axes) if keepdims else total)


def _mean(x: Traced, axis: Any = None, *, keepdims: bool = False) -> Any:
    total = _reduce(op.ADD, x, axis, keepdims=keepdims)
    return total * (total.size / x.size if x.size else math.nan)


def _matmul(left: Any, right: Any) -> Any:
    x, y = _lifted(left, right)
    if not (x.ndim and y.ndim) or x.shape[-1] != y.shape[-min(y.ndim, 2)]:
        raise ValueError(f"matmul: shapes {x.shape} and {y.shape} do not match")
    if y.ndim > 1:
        x, y = (x[..., None, :], y[..., None, :, :]) if x.ndim > 1 else (x, y)
        y = y.swapaxes(-1, -2)
    return _reduce(op.ADD, x * y, -1)


def _dot(left: Any, right: Any) -> Any:
    if np.ndim(right) > 2:
        raise TypeError
    return _matmul(left, right) if np.ndim(left) and np.ndim(right) else left * right


def _diff(x: Traced, n: int = 1, axis: int = -1) -> Any:
    x = x.swapaxes(axis, 0)
    for _ in range(n):
        x = x[1:] - x[:-1]
    return x.swapaxes(axis, 0)


def _add_at(target: Any, where: Any, addend: Any) -> None:
    positions = np.arange(target.size).reshape(target.shape)[where]
    addend = _lifted(addend, target)[0]
    addend = Traced(addend.recorder, np.broadcast_to(addend.cells, positions.shape).ravel())
    positions, waiting = positions.ravel(), np.arange(positions.size)
    while waiting.size:
        places, first = np.unique(positions[waiting], return_index=True)
        index = np.unravel_index(places, target.shape)
        target[index] = target[index] + addend[waiting[first]]
        waiting = np.delete(waiting, first)


def _add_reduceat(x: Traced, indices: Any, axis: int = 0) -> Any:
    """Every span is padded with zeros to the longest, and the graph drops those."""
    cells, starts = x.cells.swapaxes(axis, 0), np.asarray(indices, int)
    lengths = np.maximum(np.diff(starts, append=len(cells)), 1)
    within = np.arange(lengths.max(initial=1))
    places = np.where(within < lengths[:, None], starts[:, None] + within, len(cells))
    padded = np.concatenate([cells, np.zeros((1, *cells.shape[1:]))])
    return _reduce(op.ADD, Traced(x.recorder, padded[places]), 1).swapaxes(axis, 0)


def _power(base: Any, exponent: Any) -> Any:
    if type(exponent) is Traced:
        logs = np.log(np.where(base == 0, 1, base)) if type(base) is not Traced else np.log(base)
        return np.exp(exponent * logs) * (1 if type(base) is Traced else base != 0)
    if np.ndim(exponent):
        exponent = np.asarray(exponent)
        return sum(_where(exponent == each, _power(base, each), 0) for each in np.unique(exponent))
    if exponent == 0.5:
        return np.sqrt(base)
    if exponent % 1 or abs(exponent) > _LARGEST_WHOLE_POWER:
        result = np.exp(exponent * np.log(base if exponent % 1 else abs(base)))
        return result * np.sign(base) if exponent % 2 == 1 else result
    if exponent < 0:
        return 1 / _power(base, -exponent)
    if exponent < 2:
        return base.copy() if exponent else _full_like(base, 1.0)
    half = _power(base, exponent // 2)
    return half * half * base if exponent % 2 else half * half


def _greater(x: Any, y: Any) -> Any:
    return _binary(op.SUBTRACT, x, y).apply(op.STEP)


def _where(condition: Any, if_true: Any, if_false: Any) -> Any:
    mask, x, y = _lifted(condition, if_true, if_false)
    if type(condition) is not Traced:
        return Traced(x.recorder, np.where(condition, x.cells, y.cells))
    return _blend(_greater(mask * mask, 0.0), x, y)


def _blend(mask: Traced, if_one: Any, if_zero: Any) -> Any:
    _, x, y = _lifted(mask, if_one, if_zero)
    return x.apply(op.GATE, mask) + y.apply(op.GATE, 1 - mask)


def _clip(x: Any, lower: Any = None, upper: Any = None) -> Any:
    x = x if lower is None else np.maximum(x, lower)
    return x if upper is None else np.minimum(x, upper)


def _logaddexp(x: Any, y: Any) -> Any:
    first = _greater(x, y)
    larger, smaller = _blend(first, x, y), _blend(first, y, x)
    return larger + np.log1p(np.exp(smaller - larger))


def _expit(x: Any) -> Any:
    """Written so that neither it nor its derivative overflows."""
    return 1 / (1 + np.exp(np.minimum(-x, 700.0)))


def _tanh(x: Any) -> Any:
    excess = np.expm1(np.minimum(2 * x, 700.0))
    return excess / (excess + 2)


def _gammaln(x: Any) -> Any:
    """Stirling's series at a larger argument, and the recurrence back. NaN below zero."""
    shifted = x + _STIRLING_SHIFT
    inverse = 1 / shifted
    series = reduce(lambda total, term: total * inverse**2 + term, _STIRLING_TERMS) * inverse
    between = math.prod((x + step) * inverse for step in range(1, _STIRLING_SHIFT))
    leading = (x + 0.5) * np.log(shifted) - shifted + 0.5 * math.log(2 * math.pi)
    return leading + series - np.log(between) - np.log(x)


def install() -> None:
    """Fill `RULES`."""
    functions = {"exp": op.EXP, "log": op.LOG, "expm1": op.EXPM1, "log1p": op.LOG1P}
    for name, kind in (functions | {"sqrt": op.SQRT}).items():
        RULES[name] = partial(lambda kind, x: x.apply(kind), kind)
    for name in _REARRANGING.split():
        RULES[name] = partial(_rearranged, getattr(np, name))
    for name, fill in (("zeros", 0.0), ("ones", 1.0), ("empty", math.nan)):
        RULES[name] = partial(_full, fill_value=fill)
        RULES[f"{name}_like"] = partial(_full_like, fill_value=fill)
    for name in ("shape", "ndim", "size"):
        RULES[name] = partial(lambda name, x: getattr(x, name), name)
    RULES.update(
        {
            "add": partial(_binary, op.ADD),
            "subtract": partial(_binary, op.SUBTRACT),
            "multiply": partial(_binary, op.MULTIPLY),
            "divide": partial(_binary, op.DIVIDE),
            "negative": lambda x: Traced(x.recorder, -x.cells.conjugate()),
            "positive": lambda x: x.copy(),
            "reciprocal": lambda x: 1 / x,
            "square": lambda x: x * x,
            "power": _power,
            "log10": lambda x: np.log(x) / math.log(10),
            "logaddexp": _logaddexp,
            "expit": _expit,
            "logit": lambda x: np.log(x / (1 - x)),
            "tanh": _tanh,
            "gammaln": _gammaln,
            "greater": _greater,
            "less": lambda x, y: _greater(y, x),
            "greater_equal": lambda x, y: 1 - _greater(y, x),
            "less_equal": lambda x, y: 1 - _greater(x, y),
            "bitwise_and": lambda x, y: x * y,
            "bitwise_or": lambda x, y: x + y - x * y,
            "invert": lambda x: 1 - x,
            "all": partial(_reduce, op.MULTIPLY),
            "any": lambda x, *a, **k: _greater(_reduce(op.ADD, x, *a, **k), 0.0),
            "where": _where,
            "maximum": lambda x, y: _blend(_greater(y, x), y, x),
            "minimum": lambda x, y: _blend(_greater(x, y), y, x),
            "clip": _clip,
            "sign": lambda x: _greater(x, 0.0) - _greater(0.0, x),
            "absolute": lambda x: x * np.sign(x),
            "sum": partial(_reduce, op.ADD),
            "prod": partial(_reduce, op.MULTIPLY),
            "max": partial(_reduce, np.maximum),
            "min": partial(_reduce, np.minimum),
            "mean": _mean,
            "cumsum": partial(_accumulate, op.ADD),
            "cumprod": partial(_accumulate, op.MULTIPLY),
            "diff": _diff,
            "matmul": _matmul,
            "dot": _dot,
            "outer": lambda x, y: np.ravel(x)[:, None] * np.ravel(y),
            "add.at": _add_at,
            "add.reduceat": _add_reduceat,
            "full": _full,
            "full_like": _full_like,
        }
    )
    RULES.update(logical_and=RULES["bitwise_and"], logical_or=RULES["bitwise_or"])
    RULES.update(logical_not=RULES["invert"])
