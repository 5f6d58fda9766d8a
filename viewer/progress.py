"""The callback through which slow work reports its progress."""

from collections.abc import Callable

Progress = Callable[[float], None]
"""A callback that takes the fraction of the work done, from 0 to 1. It may raise to cancel the work."""


def ignore_progress(_fraction: float) -> None:
    """Do nothing. This is the `Progress` callback to pass when no progress is shown."""
