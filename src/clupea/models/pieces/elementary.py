"""exp and log as plain arithmetic, which the compiler can inline and vectorise.

The C library's are calls that it can do neither with. These agree with them to about 1e-15.
"""

import math

import numpy as np

from clupea.compiled import kernel

_LOG_2 = math.log(2)
_EXP_TERMS = tuple(1 / math.factorial(power) for power in range(13))
_LOG_TERMS = tuple(2 / (2 * power + 1) for power in range(10))
_ROOT_HALF_BITS = int(np.float64(math.sqrt(0.5)).view(np.int64))
_MANTISSA_BITS, _EXPONENT_BIAS = 52, 1023
_SMALLEST = 2.3e-308


@kernel
def exp(value: float) -> float:
    """Arguments beyond 708 either way are taken as 708, so the result is never 0 or infinite."""
    value = -708.0 if value < -708.0 else value
    value = 708.0 if value > 708.0 else value
    twos = np.rint(value * (1 / _LOG_2))
    r = value - twos * _LOG_2
    c, r2 = _EXP_TERMS, r * r
    r4 = r2 * r2
    low = c[0] + c[1] * r + r2 * (c[2] + c[3] * r)
    middle = c[4] + c[5] * r + r2 * (c[6] + c[7] * r)
    high = c[8] + c[9] * r + r2 * (c[10] + c[11] * r) + r4 * c[12]
    scale = np.int64((np.int32(twos) + _EXPONENT_BIAS) << _MANTISSA_BITS).view(np.float64)
    return float((low + r4 * (middle + r4 * high)) * scale)


@kernel
def log(value: float) -> float:
    """NaN for anything but a positive, finite, normal number."""
    bits = np.float64(value).view(np.int64)
    twos = (bits - _ROOT_HALF_BITS) >> _MANTISSA_BITS
    mantissa = np.int64(bits - (twos << _MANTISSA_BITS)).view(np.float64)
    s = (mantissa - 1) / (mantissa + 1)
    c, s2 = _LOG_TERMS, s * s
    s4 = s2 * s2
    s8 = s4 * s4
    low = c[0] + c[1] * s2 + s4 * (c[2] + c[3] * s2)
    high = c[4] + c[5] * s2 + s4 * (c[6] + c[7] * s2) + s8 * (c[8] + c[9] * s2)
    result = np.float64(np.int32(twos)) * _LOG_2 + s * (low + s8 * high)
    return float(result) if (value >= _SMALLEST) & (value < math.inf) else math.nan
