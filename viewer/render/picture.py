"""What a view wants drawn, as plain data in the scene's own axes."""

import contextlib
import enum
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from viewer.arrays import Floats
from viewer.render.palette import Palette
from viewer.rotation import matrix
from viewer.scene.mesh import Colour, Mesh, Model
from viewer.scene.models import solids
from viewer.state.lab import Lab

Vertices = NDArray[np.float32]
ORIGIN = np.zeros(3)
_MOST_MARKED = 16
_FAINTER = np.array([1, 1, 1, 1, 1, 1, 0.6, 1], dtype=np.float32)
_CONE = solids.lathe([(0, -1), (0.36, -1), (0, 0)], sides=12)


@dataclass(frozen=True)
class Solid:
    mesh: Mesh
    linear: Floats
    offset: Floats
    tint: tuple[float, float, float, float]
    opacity: float
    bones: Floats | None = None
    """(n, 3, 4), for a mesh that is bound to bones."""


@dataclass(frozen=True)
class Label:
    position: Floats
    text: str
    colour: Colour
    note: str = ""
    """A smaller second line."""


class Writing(NamedTuple):
    """A formula that is part of a diagram: it stays where it is put, and grows with the picture."""

    position: Floats
    source: str
    height: float
    colour: Colour


@dataclass(frozen=True)
class Lamp:
    text: str
    colour: Colour
    is_lit: bool
    meaning: str


@dataclass(frozen=True)
class Gauge:
    """A bar under a view: a value now and the most that it reaches, as shares of the bar's length."""

    text: str
    now: float
    most: float
    colour: Colour


class Grip(enum.Enum):
    """How a handle moves, and so what its `move` is given."""

    RING = "an angle about its axle"
    KNOB = "an angle about the line of sight"
    BALL = "the rotation vector of the last movement"
    ON_SPHERE = "a unit direction"
    IN_PLANE = "a point in the plane of the screen"
    PICK = "the index of the point that was clicked"


@dataclass(frozen=True, eq=False)
class Handle:
    """Something that the mouse can take hold of, within `radius` of any of its points."""

    grip: Grip
    points: Floats
    radius: float
    tip: str
    move: Callable[[Lab, Any], object]
    angle: float = 0.0
    """A ring's or a knob's, now."""
    index: int = 0
    """The Euler angle that a ring sets."""
    axle: Floats = field(default_factory=lambda: ORIGIN)
    tips: tuple[str, ...] = ()
    """One for each point, where each is a thing of its own."""


def vertices(points: Floats, colour: Colour, opacity: ArrayLike, width: float = 0.0) -> Vertices:
    """Rows of position, colour, opacity and width."""
    rows = np.empty((len(points), 8), dtype=np.float32)
    rows[:, :3], rows[:, 3:6], rows[:, 6], rows[:, 7] = points, colour, opacity, width
    return rows


def segments(path: Vertices) -> Vertices:
    """A path's vertices in pairs, one pair for each segment."""
    return path.repeat(2, axis=0)[1:-1]


def arc(first: Floats, second: Floats, start: float, end: float, count: int = 0) -> Floats:
    """Points cos φ · first + sin φ · second."""
    count = count or min(int(abs(end - start) * 12) + 2, 300)
    angle = (start + np.arange(count) * ((end - start) / (count - 1)))[:, None]
    points: Floats = np.cos(angle) * first + np.sin(angle) * second
    return points


@dataclass
class Picture:
    palette: Palette
    upright: Floats = field(default_factory=lambda: np.eye(3))
    """Takes the scene's axes to the camera's world, in which Z is up."""
    radius: float = 1.6
    """The camera frames a ball of this size."""
    reach: float = 1.2
    """How far from the origin its solids go."""
    drop: float = 0.0
    """How far below the origin the camera aims."""
    face_on: bool = False
    """A flat diagram in the XY plane, which the camera does not orbit."""
    is_board: bool = False
    """Nothing but its formulas, set large."""
    solids: list[Solid] = field(default_factory=list)
    lines: list[Vertices] = field(default_factory=list)
    uncovered: list[Vertices] = field(default_factory=list)
    """Lines that show, fainter, even where something is in front of them."""
    sheets: list[Vertices] = field(default_factory=list)
    labels: list[Label] = field(default_factory=list)
    writings: list[Writing] = field(default_factory=list)
    handles: list[Handle] = field(default_factory=list)
    lamps: list[Lamp] = field(default_factory=list)
    formulas: list[str] = field(default_factory=list)
    """In the markup of `notation.markup`, set under the view."""
    lock_distance: float | None = None
    """For the lock meter, which the first view that has one shows."""
    title: str = ""
    subtitle: str = ""
    between: str = ""
    """Written across the border with the next view."""
    gauge: Gauge | None = None
    verdict: tuple[str, Colour] | None = None
    """The caption's headline."""
    footer: float = 0.0
    """Room to keep under the picture, so that it stays still while its caption changes."""
    marks: list[tuple[Floats, float, float]] = field(default_factory=list)
    """Tips and dots for labels to keep off: a point, a radius in the scene, and one on the screen."""
    caption: list[tuple[str, Colour]] = field(default_factory=list)

    def solid(
        self,
        mesh: Mesh,
        linear: Floats,
        offset: Floats = ORIGIN,
        tint: Colour | None = None,
        share: float = 1.0,
        opacity: float = 1.0,
    ) -> None:
        """`linear` may turn, mirror and scale evenly. `share` of the colour comes from `tint`."""
        self.solids.append(Solid(mesh, linear, offset, (*tint, share) if tint else (0, 0, 0, 0), opacity))

    def model(
        self,
        model: Model,
        attitude: Floats,
        size: float = 1.0,
        ghost: Colour | None = None,
        opacity: float = 0.36,
        offset: Floats = ORIGIN,
    ) -> None:
        """A model at the rotation matrix `attitude`, or a see-through ghost of it."""
        linear = size * attitude @ self.upright.T
        for part in model:
            if ghost:
                self.solid(part, linear, offset, tint=ghost, share=0.85, opacity=opacity)
            else:
                self.solid(part, linear, offset, tint=(0.1, 0.13, 0.2), share=self.palette.shade)

    def line(self, points: ArrayLike, colour: Colour, width: float = 1.5, opacity: ArrayLike = 1.0) -> None:
        self.lines.append(segments(vertices(np.asarray(points), colour, opacity, width)))

    def dashes(self, points: Floats, colour: Colour, width: float = 1.5, opacity: float = 1.0) -> None:
        """Every other segment of a path."""
        self.lines.append(vertices(points[: len(points) // 2 * 2], colour, opacity, width))

    def dashed_line(self, start: Floats, end: Floats, colour: Colour, width: float = 1.5, opacity: float = 1.0) -> None:
        count = 2 * min(int(float(np.linalg.norm(end - start)) * 8), 40) + 2
        self.dashes(start + (np.arange(count) / (count - 1))[:, None] * (end - start), colour, width, opacity)

    def dots(self, points: ArrayLike, colour: Colour, size: float = 8.0, opacity: float = 1.0) -> None:
        self.lines.append(vertices(np.reshape(points, (-1, 3)), colour, opacity, size).repeat(2, axis=0))
        if size >= 8 and len(spots := np.reshape(points, (-1, 3))) <= _MOST_MARKED:
            self.marks += [(spot, 0.0, size / 2) for spot in spots]

    def head(self, tip: Floats, direction: Floats, colour: Colour, size: float = 0.11) -> None:
        """An arrowhead pointing along a unit vector."""
        self.solid(_CONE, size * matrix.frame_along(direction), tip, colour)
        self.marks.append((tip - 0.5 * size * direction, 0.55 * size, 0.0))

    def arrow(
        self, start: Floats, tip: Floats, colour: Colour, text: str = "", width: float = 2.2, size: float = 0.11
    ) -> None:
        length = float(np.sqrt((tip - start) @ (tip - start)))
        if length > 1e-6:
            direction, size = (tip - start) / length, min(size, length)
            self.line([start, tip - 0.9 * size * direction], colour, width)
            self.head(tip, direction, colour, size)
            if text:
                self.label(tip + 0.11 * direction, text, colour)

    @contextlib.contextmanager
    def seen_through(self) -> Iterator[None]:
        """Lines and dots drawn meanwhile are never quite hidden."""
        first = len(self.lines)
        yield
        self.uncovered += [rows * _FAINTER for rows in self.lines[first:]]

    @contextlib.contextmanager
    def turned(self, turn: Floats) -> Iterator[None]:
        """Solids, lines, sheets and labels drawn meanwhile are turned by this matrix, and lose their handles."""
        solids, lines, sheets = len(self.solids), len(self.lines), len(self.sheets)
        labels, marks, handles = len(self.labels), len(self.marks), len(self.handles)
        yield
        self.solids[solids:] = [
            replace(one, linear=turn @ one.linear, offset=turn @ one.offset) for one in self.solids[solids:]
        ]
        for parts, first in ((self.lines, lines), (self.sheets, sheets)):
            parts[first:] = [
                np.column_stack([rows[:, :3] @ turn.T, rows[:, 3:]]).astype(np.float32) for rows in parts[first:]
            ]
        self.labels[labels:] = [replace(one, position=turn @ one.position) for one in self.labels[labels:]]
        self.marks[marks:] = [(turn @ point, *radii) for point, *radii in self.marks[marks:]]  # type: ignore[misc]
        del self.handles[handles:]

    def write(self, x: float, y: float, source: str, height: float, colour: Colour | None = None) -> None:
        """Centred on a point of a flat diagram."""
        self.writings.append(Writing(np.array([x, y, 0.0]), source, height, colour or self.palette.text))

    def fan(self, centre: Floats, rim: Floats, colour: Colour, opacity: float) -> None:
        """A see-through surface from a point to a path."""
        corners = np.empty((len(rim) - 1, 3, 3))
        corners[:, 0], corners[:, 1], corners[:, 2] = centre, rim[:-1], rim[1:]
        self.sheets.append(vertices(corners.reshape(-1, 3), colour, opacity))

    def label(self, position: Floats, text: str, colour: Colour, note: str = "") -> None:
        self.labels.append(Label(position, text, colour, note))
