"""Which model a scene shows, and which of the model's axes point forward and up."""

from collections.abc import Iterable
from typing import Literal

import numpy as np

from viewer.rotation.conventions import axis_vector
from viewer.scene.mesh import Model
from viewer.scene.models.builtin import BUILT_IN_MODELS
from viewer.scene.record import Record

Direction = Literal["+x", "-x", "+y", "-y", "+z", "-z"]


class ModelChoice(Record, frozen=True):
    """The model that a scene shows, and how that model is oriented in its file."""

    source: str = "aircraft"
    """A built-in model's name, or the path of a mesh file."""
    forward: Direction | None = None
    """The file's axis that points forward, or None for the usual one in that kind of file."""
    up: Direction | None = None
    """The file's axis that points up, or None for the usual one in that kind of file."""


def _first_perpendicular(candidates: Iterable[Direction], other: Direction | None) -> Direction:
    """Return the first candidate that is perpendicular to `other`, or simply the first if `other` is None."""
    other_axis = other.lstrip("+-") if other else None
    return next(candidate for candidate in candidates if candidate.lstrip("+-") != other_axis)


def forward_and_up(choice: ModelChoice) -> tuple[Direction, Direction]:
    """Return the model's forward and up axes, filling in any that the choice leaves out.

    The built-in models and STL, which comes from CAD, have Z up by default. The other formats mostly have Y up.
    """
    is_z_up = choice.source in BUILT_IN_MODELS or choice.source.lower().endswith(".stl")
    usual_forward: Direction = "+x" if is_z_up else "+z"
    usual_up: Direction = "+z" if is_z_up else "+y"
    up = choice.up or _first_perpendicular((usual_up, usual_forward), choice.forward)
    forward = choice.forward or _first_perpendicular((usual_forward, usual_up), up)
    return forward, up


def oriented_model(model: Model, choice: ModelChoice) -> Model:
    """Return the model rotated so that its chosen forward axis lies along +X and its chosen up axis along +Z."""
    forward, up = map(axis_vector, forward_and_up(choice))
    rotation = np.array([forward, np.cross(up, forward), up])
    if np.array_equal(rotation, np.eye(3)):
        return model
    return tuple(part.transformed(rotation) for part in model)
