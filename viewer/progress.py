"""How slow work tells how far it is."""

from collections.abc import Callable

Progress = Callable[[float], None]
"""Told the fraction done. It may raise to cancel the work."""


def unwatched(_fraction: float) -> None:
    """The `Progress` for work that nobody is watching."""
