"""What kernels can do to several numbers at once, one in each lane of a vector register.

The bodies here say what each function means. In a kernel, `vectors` puts machine code in their
place, and gives vectors the operators + - * / < <= & and |. No lane ever affects another.
"""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from clupea.arrays import Floats

LANES = 4
SINGLE_LANES = 16
Vector: TypeAlias = NDArray[Any]
Singles: TypeAlias = NDArray[np.float32]
_CACHE_LINE_BYTES = 64


def lane_count() -> int:
    """Chains that one process advances together.

    Four doubles fill an AVX register, and narrower CPUs use two. The count is the same everywhere
    so that a plan does not depend on the machine that made it.
    """
    return LANES


def aligned_zeros(shape: int | tuple[int, ...], dtype: type = np.float64) -> NDArray[Any]:
    """An array in which no vector straddles two cache lines."""
    size = int(np.prod(shape)) * np.dtype(dtype).itemsize
    room = np.zeros(size + _CACHE_LINE_BYTES, np.uint8)
    return room[-room.ctypes.data % _CACHE_LINE_BYTES :][:size].view(dtype).reshape(shape)


def load(array: Floats | Singles, start: int) -> Vector:
    return array[start : start + (LANES if array.dtype == np.float64 else SINGLE_LANES)].copy()


def store(array: Floats | Singles, start: int, vector: Vector) -> None:
    array[start : start + vector.size] = vector


def spread(number: float | np.float32) -> Vector:
    return np.full(SINGLE_LANES if isinstance(number, np.float32) else LANES, number)


def lane(vector: Vector, index: int) -> float:
    return float(vector[index])


def multiply_add(left: Vector, right: Vector, addend: Vector) -> Vector:
    """Rounded once on CPUs that can, and twice on others."""
    result: Vector = left * right + addend
    return result


def choose(mask: Vector, if_true: Vector, if_false: Vector) -> Vector:
    return np.where(mask, if_true, if_false)


def any_lane(mask: Vector) -> bool:
    return bool(mask.any())


def absolute(vector: Vector) -> Vector:
    return np.abs(vector)


def sqrt(vector: Vector) -> Vector:
    return np.sqrt(vector)


def exp(vector: Vector) -> Vector:
    """Zero below -708, and infinite above 709."""
    return np.exp(vector)


def expm1(vector: Vector) -> Vector:
    return np.expm1(vector)


def log(vector: Vector) -> Vector:
    """Numbers too small for full precision, under 2.3e-308, count as zero."""
    return np.log(vector)


def log1p(vector: Vector) -> Vector:
    return np.log1p(vector)
