"""The array types that every layer passes around, and a way to fill large ones."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.intp]
Bools = NDArray[np.bool_]

_BLOCK = 8192


def in_blocks(compute: Callable[[slice], Floats], count: int, width: int) -> Floats:
    """An array of shape (count, width), computed in slices that fit the processor's cache."""
    out = np.empty((count, width))
    for start in range(0, count, _BLOCK):
        part = slice(start, start + _BLOCK)
        out[part] = compute(part)
    return out
