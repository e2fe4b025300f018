"""exp and log of a vector, as LLVM instructions. The C library's take one number at a time."""

import math
import sys
from collections.abc import Sequence
from typing import Any

import numpy as np
from llvmlite import ir

from clupea.autodiff.lanes import LANES

_DOUBLES, _WORDS = ir.VectorType(ir.DoubleType(), LANES), ir.VectorType(ir.IntType(64), LANES)
_MANTISSA_BITS, _EXPONENT_BIAS = 52, 1023
_ROUNDER = 1.5 * 2.0**_MANTISSA_BITS  # adding it leaves a whole number in the lowest bits
_LOG_2_HIGH, _LOG_2_LOW = 0.6931471803691238, 1.9082149292705877e-10
_EXP_TERMS = [1 / math.factorial(power) for power in range(2, 14)]
_LOG_TERMS = [2 / (2 * power + 1) for power in range(10)]
_LEAST_EXPONENT, _GREATEST_EXPONENT = -708.0, 709.0


def call_llvm(builder: Any, name: str, *vectors: Any) -> Any:
    """One of LLVM's own functions, which every target has."""
    kind = vectors[0].type
    name = f"llvm.{name}.v{kind.count}{kind.element.intrinsic_name}"
    function = builder.module.globals.get(name) or ir.Function(
        builder.module, ir.FunctionType(kind, [kind] * len(vectors)), name
    )
    return builder.call(function, vectors)


def exp(builder: Any, x: Any) -> Any:
    scale, excess = _exp_parts(builder, x)
    return _limit_exp(builder, x, _multiply_add(builder, scale, excess, scale), 0.0)


def expm1(builder: Any, x: Any) -> Any:
    scale, excess = _exp_parts(builder, x)
    result = _multiply_add(builder, scale, excess, builder.fsub(scale, _doubles(1)))
    return _limit_exp(builder, x, result, -1.0)


def log(builder: Any, x: Any) -> Any:
    """x = m 2**k with m near 1, and log m = 2 atanh((m - 1) / (m + 1))."""
    one, shift = _doubles(1), _words(_MANTISSA_BITS)
    bits = builder.bitcast(x, _WORDS)
    biased = builder.lshr(builder.add(bits, _words(_bits(1) - _bits(math.sqrt(0.5)))), shift)
    unscaled = builder.sub(builder.add(bits, _words(_bits(1))), builder.shl(biased, shift))
    mantissa = builder.bitcast(unscaled, _DOUBLES)
    twos = builder.bitcast(builder.or_(biased, _words(_bits(_ROUNDER))), _DOUBLES)
    twos = builder.fsub(twos, _doubles(_ROUNDER + _EXPONENT_BIAS))
    ratio = builder.fdiv(builder.fsub(mantissa, one), builder.fadd(mantissa, one))
    series = _polynomial(builder, builder.fmul(ratio, ratio), _LOG_TERMS)
    result = _multiply_add(builder, ratio, series, builder.fmul(twos, _doubles(math.log(2))))
    result = _unless(builder, x, "<", sys.float_info.min, _doubles(-math.inf), result)
    result = _unless(builder, x, "<", 0, _doubles(math.nan), result)
    return builder.select(builder.fcmp_ordered("<", x, _doubles(math.inf)), result, x)


def log1p(builder: Any, x: Any) -> Any:
    """The log of the rounded sum, corrected for what rounding lost."""
    rounded = builder.fadd(x, _doubles(1))
    lost = builder.fdiv(builder.fsub(x, builder.fsub(rounded, _doubles(1))), rounded)
    lost = builder.select(builder.fcmp_ordered("==", lost, lost), lost, _doubles(0))
    return builder.fadd(log(builder, rounded), lost)


def _exp_parts(builder: Any, x: Any) -> tuple[Any, Any]:
    """2**k and exp(r) - 1, where x = k log 2 + r."""
    shifted = _multiply_add(builder, x, _doubles(1 / math.log(2)), _doubles(_ROUNDER))
    twos = builder.fsub(shifted, _doubles(_ROUNDER))
    rest = _multiply_add(builder, twos, _doubles(-_LOG_2_HIGH), x)
    rest = _multiply_add(builder, twos, _doubles(-_LOG_2_LOW), rest)
    series = _polynomial(builder, rest, _EXP_TERMS)
    exponent = builder.add(builder.bitcast(shifted, _WORDS), _words(_EXPONENT_BIAS))
    scale = builder.bitcast(builder.shl(exponent, _words(_MANTISSA_BITS)), _DOUBLES)
    return scale, _multiply_add(builder, builder.fmul(rest, rest), series, rest)


def _limit_exp(builder: Any, x: Any, result: Any, least: float) -> Any:
    result = _unless(builder, x, "<", _LEAST_EXPONENT, _doubles(least), result)
    return _unless(builder, x, ">", _GREATEST_EXPONENT, _doubles(math.inf), result)


def _polynomial(builder: Any, x: Any, coefficients: Sequence[float]) -> Any:
    """Estrin's scheme, whose multiplications do not wait for one another."""
    terms = [_doubles(coefficient) for coefficient in coefficients]
    while len(terms) > 1:
        pairs = zip(terms[::2], terms[1::2], strict=False)
        odd_one = terms[len(terms) // 2 * 2 :]
        terms = [_multiply_add(builder, high, x, low) for low, high in pairs] + odd_one
        x = builder.fmul(x, x)
    return terms[0]


def _unless(builder: Any, x: Any, relation: str, limit: float, edge: Any, usual: Any) -> Any:
    return builder.select(builder.fcmp_ordered(relation, x, _doubles(limit)), edge, usual)


def _multiply_add(builder: Any, *vectors: Any) -> Any:
    return call_llvm(builder, "fmuladd", *vectors)


def _doubles(number: float) -> Any:
    return ir.Constant(_DOUBLES, [float(number)] * LANES)


def _words(number: int) -> Any:
    return ir.Constant(_WORDS, [number] * LANES)


def _bits(number: float) -> int:
    return int(np.float64(number).view(np.int64))
