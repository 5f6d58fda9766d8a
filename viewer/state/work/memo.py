"""A cache for one derived value, which is kept until its inputs change."""

from collections.abc import Callable
from typing import Generic, TypeVar

T = TypeVar("T")


class Memo(Generic[T]):
    """A cache of the last result of a computation. Inputs are compared by identity, then by value."""

    def __init__(self) -> None:
        self._entry: tuple[tuple[object, ...], T] | None = None

    def get(self, inputs: tuple[object, ...], compute: Callable[[], T]) -> T:
        """Return the cached value if `inputs` equal the last ones. Otherwise call `compute`, and cache its result."""
        if self._entry is not None:
            cached_inputs, cached_value = self._entry
            if cached_inputs == inputs:
                # Keeping the newest inputs lets the next comparison succeed by identity, which is quicker.
                self.put(inputs, cached_value)
                return cached_value
        value = compute()
        self.put(inputs, value)
        return value

    def put(self, inputs: tuple[object, ...], value: T) -> None:
        """Cache `value` as the result for `inputs`."""
        self._entry = inputs, value
