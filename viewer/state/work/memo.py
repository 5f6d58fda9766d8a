"""Derived values, kept until their inputs change."""

from collections.abc import Callable
from typing import Generic, TypeVar

T = TypeVar("T")


class Memo(Generic[T]):
    """The last result of some work. Inputs are compared by identity, then by value."""

    def __init__(self) -> None:
        self._entry: tuple[tuple[object, ...], T] | None = None

    def get(self, inputs: tuple[object, ...], work: Callable[[], T]) -> T:
        value = self._entry[1] if self._entry is not None and self._entry[0] == inputs else work()
        self._entry = inputs, value
        return value

    def put(self, inputs: tuple[object, ...], value: T) -> None:
        self._entry = inputs, value
