"""The definition of an exhibit: its views, controls, settings and the values that lessons can check."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from viewer.exhibits.kit.controls import MakeControls
from viewer.render.picture import Picture
from viewer.rotation.euler import Order
from viewer.rotation.pose import Pose
from viewer.scene.record import Record
from viewer.state.exhibit_state import ExhibitState
from viewer.state.lab import Lab

MakePicture = Callable[[Lab], Picture]


class Measure(NamedTuple):
    """A quantity that a lesson's task can check. Angles are in degrees."""

    size: int
    """How many numbers the quantity has."""
    evaluate: Callable[[Lab], ArrayLike]
    """Computes the current value."""

    @classmethod
    def from_radians(cls, radians: Callable[[Lab], ArrayLike], size: int = 1) -> "Measure":
        """Make a measure in degrees from a function that returns `size` angles in radians."""
        return cls(size, lambda lab: np.degrees(np.asarray(radians(lab))))


class Topic(NamedTuple):
    """An exhibit's page in the side panel."""

    tab: Literal["Pose", "Lock", "Algebra"]
    title: str
    tooltip: str
    note: str = ""
    """A short explanation, shown under the controls."""
    panel: MakeControls | None = None
    """Builds the page's controls. If None, the page shows the same controls as the presenter."""


class Simulation(NamedTuple):
    """The callbacks of an exhibit that moves by itself as real time passes."""

    advance: Callable[[Lab, float], None]
    """Moves the exhibit on by a number of seconds."""
    is_moving: Callable[[Lab], bool]
    """Says whether more frames are needed."""


@dataclass(frozen=True)
class Exhibit:
    """A teaching view with its controls. This is all that the rest of the program knows about one.

    Lesson files store the names of exhibits, views, controls, measures and settings, so these must not change.
    """

    name: str
    topic: Topic | None
    """The page in the side panel, or None if only lessons show the exhibit."""
    views: Mapping[str, MakePicture]
    """The views by name, from left to right."""
    presenter_controls: tuple[str, ...] = ()
    """The names of the controls to show while presenting: keys of `controls`, or `CommonControl` values."""
    settings: type[Record] | None = None
    """The type of the settings record. Its fields are the keys of a lesson's `stage` table, so angles are in degrees
    and no two exhibits may use the same field name."""
    controls: Mapping[str, MakeControls] = field(default_factory=dict)
    """Groups of controls, by the names that lessons use."""
    measures: Mapping[str, Measure] = field(default_factory=dict)
    validators: Mapping[str, Callable[[ExhibitState], object]] = field(default_factory=dict)
    """Checks by setting name. Each raises `InputError` for an invalid value that the setting's type allows."""
    tweened_settings: tuple[str, ...] = ()
    """The names of the settings that change smoothly from one step of a lesson to the next."""
    is_animated: bool = False
    """Whether the exhibit has its own animation, driven by `ExhibitState.progress`."""
    starting_pose: Callable[[Pose, Order], Pose] | None = None
    """Makes a pose to use in place of the identity, for an exhibit that would show nothing useful at the identity."""
    simulation: Simulation | None = None
    auto_show_when: Callable[[Lab], bool] | None = None
    """If set, the exhibit is not chosen by name. It replaces the plain views whenever this returns True."""
    has_timeline: bool = True
    extra_views: Mapping[str, MakePicture] = field(default_factory=dict)
    """Views that are shown only when a lesson names them."""
