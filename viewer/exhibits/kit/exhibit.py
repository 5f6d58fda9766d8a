"""Everything that the rest of the program knows of an exhibit."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from viewer.exhibits.kit.controls import Controls
from viewer.render.picture import Picture
from viewer.rotation.euler import Order
from viewer.rotation.pose import Pose
from viewer.scene.record import Record
from viewer.state.lab import Lab
from viewer.state.stage import Stage

MakePicture = Callable[[Lab], Picture]


class Measure(NamedTuple):
    """Something that a lesson's task can check: `size` numbers, with angles in degrees."""

    size: int
    of: Callable[[Lab], ArrayLike]

    @classmethod
    def angle(cls, radians: Callable[[Lab], ArrayLike], size: int = 1) -> "Measure":
        return cls(size, lambda lab: np.degrees(np.asarray(radians(lab))))


class Topic(NamedTuple):
    """An exhibit's place in the side panel."""

    tab: Literal["Pose", "Lock", "Algebra"]
    title: str
    tip: str
    note: str = ""
    """What to notice, said under the controls."""
    panel: Controls | None = None
    """The tab's controls, if they are more than those presented."""


class Clockwork(NamedTuple):
    """For an exhibit that moves by itself as time passes."""

    advance: Callable[[Lab, float], None]
    is_moving: Callable[[Lab], bool]


@dataclass(frozen=True)
class Exhibit:
    name: str
    topic: Topic | None
    """None for one that only lessons show."""
    views: Mapping[str, MakePicture]
    """From left to right."""
    presented: tuple[str, ...] = ()
    """The names of the controls to show while presenting: its own, or `Common` ones."""
    settings: type[Record] | None = None
    """Its fields are those of a lesson's `stage`, so angles are in degrees and no two exhibits share a name."""
    controls: Mapping[str, Controls] = field(default_factory=dict)
    """By the names that lessons ask for them."""
    measures: Mapping[str, Measure] = field(default_factory=dict)
    checks: Mapping[str, Callable[[Stage], object]] = field(default_factory=dict)
    """By setting. Each raises `InputError` for a value that its type alone does not rule out."""
    glides: tuple[str, ...] = ()
    """The settings that move smoothly from one step of a lesson to the next."""
    is_animated: bool = False
    """Whether the stage's `progress` moves it."""
    everyday_pose: Callable[[Pose, Order], Pose] | None = None
    """Takes the place of no rotation, for an exhibit that would have nothing to show of that."""
    clockwork: Clockwork | None = None
    applies: Callable[[Lab], bool] | None = None
    """For one that is not chosen by name, but takes the place of the plain views whenever this holds."""
    has_timeline: bool = True
    extras: Mapping[str, MakePicture] = field(default_factory=dict)
    """Further views, which a lesson may ask for by name."""
