"""Which model a scene shows, and which of its axes point forward and up."""

from typing import Literal

import numpy as np

from viewer.rotation.conventions import direction
from viewer.scene.mesh import Model
from viewer.scene.models.builtin import BUILT_IN
from viewer.scene.record import Record

Direction = Literal["+x", "-x", "+y", "-y", "+z", "-z"]


class ModelChoice(Record, frozen=True):
    source: str = "aircraft"
    """A built-in model's name, or the path of a mesh file."""
    forward: Direction | None = None
    up: Direction | None = None
    """The file's axes that point forward and up; None leaves them to the kind of file."""


def axes_of(choice: ModelChoice) -> tuple[Direction, Direction]:
    """Forward and up. STL comes from CAD, where Z is up; the other formats mostly have Y up."""
    z_up = choice.source in BUILT_IN or choice.source.lower().endswith(".stl")
    usual: tuple[Direction, Direction] = ("+x", "+z") if z_up else ("+z", "+y")
    others: tuple[Direction, ...] = (*usual, "+x", "+y")
    up = choice.up or next(way for way in (usual[1], *others) if way[1] != (choice.forward or "  ")[1])
    return choice.forward or next(way for way in others if way[1] != up[1]), up


def upright(parts: Model, choice: ModelChoice) -> Model:
    forward, up = map(direction, axes_of(choice))
    turn = np.array([forward, np.cross(up, forward), up])
    return parts if np.array_equal(turn, np.eye(3)) else tuple(part.moved(turn) for part in parts)
