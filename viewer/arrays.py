"""The array types that every layer passes around, and a way to fill large ones."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.intp]
Bools = NDArray[np.bool_]

BLOCK_ROWS = 8192
"""Long arrays are worked on in blocks of this many rows, which fit the processor's cache."""


def compute_in_blocks(compute: Callable[[slice], Floats], count: int, *row_shape: int) -> Floats:
    """Return an array of shape (count, *row_shape), filled by calling `compute` for one slice of rows at a time."""
    result = np.empty((count, *row_shape))
    for start in range(0, count, BLOCK_ROWS):
        rows = slice(start, start + BLOCK_ROWS)
        result[rows] = compute(rows)
    return result
