"""Array types."""

from typing import Any, TypeAlias, get_args

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Ints: TypeAlias = NDArray[np.int64]
Bools: TypeAlias = NDArray[np.bool_]
Positions: TypeAlias = NDArray[np.uint32]
"""Indices for kernels, which test a signed index for wrapping at every use."""


def element_type(annotation: Any) -> np.dtype[Any]:
    """Of `NDArray[T]`, which holds T itself from numpy 2.5 on, and `dtype[T]` before that."""
    last = get_args(annotation)[-1]
    element: np.dtype[Any] = np.dtype((get_args(last) or [last])[0])
    return element
