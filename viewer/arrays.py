"""The array types that every layer passes around, and a way to fill large ones."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.intp]
Bools = NDArray[np.bool_]

BLOCK = 8192
"""Long arrays are worked on in pieces of this many rows, which fit the processor's cache."""


def in_blocks(compute: Callable[[slice], Floats], count: int, *row: int) -> Floats:
    """An array of shape (count, *row), computed a block at a time."""
    out = np.empty((count, *row))
    for start in range(0, count, BLOCK):
        part = slice(start, start + BLOCK)
        out[part] = compute(part)
    return out
