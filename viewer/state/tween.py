"""A short animation that is not made of the user's keys, such as the rings moving into lock."""

from collections.abc import Callable
from dataclasses import dataclass


@dataclass
class Tween:
    """An animation that lasts `seconds`, and shows each frame by calling `show`."""

    seconds: float
    show: Callable[[float], None]
    """Sets the state for one frame, given the eased fraction that is done, from 0 to 1."""
    elapsed: float = 0.0
    """The seconds that have passed since it started."""
    must_finish: bool = False
    """Whether it jumps to its end when the user takes over, in place of stopping half way."""
