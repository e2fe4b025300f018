"""Teaches numba the functions of `lanes`, in LLVM's portable vector instructions."""

import operator
from collections.abc import Callable
from functools import partial
from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import lower_builtin, models, register_model, type_callable

from clupea.autodiff import elementary, lanes
from clupea.autodiff.elementary import call_llvm


class _Vector(types.Type):  # type: ignore[misc]
    def __init__(self, name: str, element: Any, width: int) -> None:
        self.in_llvm = ir.VectorType(element, width)
        super().__init__(f"clupea.{name}")


register_model(_Vector)(lambda manager, kind: models.PrimitiveModel(manager, kind, kind.in_llvm))
_DOUBLES = _Vector("doubles", ir.DoubleType(), lanes.LANES)
_SINGLES = _Vector("singles", ir.FloatType(), lanes.SINGLE_LANES)
_MASK = _Vector("mask", ir.IntType(1), lanes.LANES)
_VECTOR_OF = {types.float64: _DOUBLES, types.float32: _SINGLES}


def _define(function: Any, arguments: tuple[Any, ...], result: Any, emit: Any) -> None:
    """`emit` takes LLVM's builder and the arguments."""

    def typed(*given: Any) -> Any:
        plain = tuple(types.int64 if isinstance(kind, types.Integer) else kind for kind in given)
        return result(*arguments) if plain == arguments else None

    # numba reads a typer's signature, so it cannot take *arguments.
    typers: list[Callable[..., Any]] = [
        lambda a: typed(a),
        lambda a, b: typed(a, b),
        lambda a, b, c: typed(a, b, c),
    ]
    type_callable(function)(lambda _: typers[len(arguments) - 1])
    lower_builtin(function, *arguments)(lambda _, builder, __, values: emit(builder, *values))


def _address(kind: _Vector, builder: Any, array: Any, start: Any) -> Any:
    return builder.bitcast(builder.gep(array, [start]), kind.in_llvm.as_pointer())


def _load(kind: _Vector, builder: Any, array: Any, start: Any) -> Any:
    return builder.load(_address(kind, builder, array, start), align=4, typ=kind.in_llvm)


def _store(kind: _Vector, builder: Any, array: Any, start: Any, vector: Any) -> None:
    builder.store(vector, _address(kind, builder, array, start), align=4)


def _spread(kind: _Vector, builder: Any, number: Any) -> Any:
    vector = ir.Constant(kind.in_llvm, None)
    for index in range(kind.in_llvm.count):
        vector = builder.insert_element(vector, number, ir.IntType(32)(index))
    return vector


def _any_lane(builder: Any, mask: Any) -> Any:
    bits = ir.IntType(lanes.LANES)
    return builder.icmp_unsigned("!=", builder.bitcast(mask, bits), bits(0))


def _in_llvm(name: str) -> Any:
    return lambda builder, *vectors: call_llvm(builder, name, *vectors)


def _compare(relation: str) -> Any:
    return lambda builder, left, right: builder.fcmp_ordered(relation, left, right)


for _number, _kind in _VECTOR_OF.items():
    _place = (types.CPointer(_number), types.int64)
    _define(lanes.load, _place, _kind, partial(_load, _kind))
    _define(lanes.store, (*_place, _kind), types.none, partial(_store, _kind))
    _define(lanes.spread, (_number,), _kind, partial(_spread, _kind))
    _define(lanes.multiply_add, (_kind,) * 3, _kind, _in_llvm("fmuladd"))

_ONE, _TWO = (_DOUBLES,), (_DOUBLES, _DOUBLES)
_define(operator.add, _TWO, _DOUBLES, ir.IRBuilder.fadd)
_define(operator.sub, _TWO, _DOUBLES, ir.IRBuilder.fsub)
_define(operator.mul, _TWO, _DOUBLES, ir.IRBuilder.fmul)
_define(operator.truediv, _TWO, _DOUBLES, ir.IRBuilder.fdiv)
_define(operator.lt, _TWO, _MASK, _compare("<"))
_define(operator.le, _TWO, _MASK, _compare("<="))
_define(operator.and_, (_MASK, _MASK), _MASK, ir.IRBuilder.and_)
_define(operator.or_, (_MASK, _MASK), _MASK, ir.IRBuilder.or_)
_define(lanes.lane, (_DOUBLES, types.int64), types.float64, ir.IRBuilder.extract_element)
_define(lanes.choose, (_MASK, *_TWO), _DOUBLES, ir.IRBuilder.select)
_define(lanes.any_lane, (_MASK,), types.boolean, _any_lane)
_define(lanes.absolute, _ONE, _DOUBLES, _in_llvm("fabs"))
_define(lanes.sqrt, _ONE, _DOUBLES, _in_llvm("sqrt"))
_define(lanes.exp, _ONE, _DOUBLES, elementary.exp)
_define(lanes.expm1, _ONE, _DOUBLES, elementary.expm1)
_define(lanes.log, _ONE, _DOUBLES, elementary.log)
_define(lanes.log1p, _ONE, _DOUBLES, elementary.log1p)
