"""`Picture`: what one view wants drawn, as plain data.

Positions and radii are in the scene's own axes and units. Line widths and dot sizes are in UI units on the screen.
"""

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
"""(n, 8) vertices of lines or triangles. The columns are x, y, z, red, green, blue, opacity and line width."""
ORIGIN = np.zeros(3)
DARKENING_TINT = (0.1, 0.13, 0.2)
"""The colour that a theme blends into its models to darken them."""
GHOST_TINT_STRENGTH = 0.85

_ARC_POINTS_PER_RADIAN = 12
_MAX_ARC_POINTS = 300
_DASHES_PER_UNIT = 8
_MAX_DASH_GAPS = 40
_MIN_ARROW_LENGTH = 1e-6
_MIN_OBSTACLE_DOT_SIZE = 8
_MAX_OBSTACLE_DOTS = 16
"""Labels avoid a group of dots only if the dots are large enough and few enough."""
_XRAY_FADE = np.array([1, 1, 1, 1, 1, 1, 0.6, 1], dtype=np.float32)
"""Multiplies a vertex to lower its opacity."""
_ARROWHEAD = solids.lathe([(0, -1), (0.36, -1), (0, 0)], sides=12)
"""A cone of length 1 that points along Z, with its tip at the origin."""


@dataclass(frozen=True)
class Solid:
    """A lit mesh, placed by `linear @ position + offset`."""

    mesh: Mesh
    linear: Floats
    offset: Floats
    tint: tuple[float, float, float, float]
    """Red, green, blue, and the fraction of the mesh's own colour that this colour replaces."""
    opacity: float
    bones: Floats | None = None
    """The (n, 3, 4) skinning matrices, for a mesh that is bound to bones."""


@dataclass(frozen=True)
class Label:
    """Text of a fixed size beside a point in the scene. It may be moved aside to keep clear of other things."""

    position: Floats
    text: str
    colour: Colour
    note: str = ""
    """A smaller second line."""


class DiagramFormula(NamedTuple):
    """A formula that is part of a diagram: it stays where it is put, and grows with the picture."""

    position: Floats
    source: str
    """In the markup of `notation.markup`."""
    height: float
    """In the scene's units."""
    colour: Colour


@dataclass(frozen=True)
class Lamp:
    """A warning light that is shown over a view."""

    text: str
    colour: Colour
    is_lit: bool
    tooltip: str


@dataclass(frozen=True)
class Gauge:
    """A bar under a view, which shows a value and the peak that the value reaches."""

    text: str
    value: float
    """The present value, as a fraction of the bar's length."""
    peak: float
    """The peak value, as a fraction of the bar's length."""
    colour: Colour


class DragMode(enum.Enum):
    """How the mouse moves a handle. Each member's value says what the handle's callback is given."""

    RING = "an angle about its axle"
    KNOB = "an angle about the line of sight"
    TRACKBALL = "the rotation vector of the last movement"
    ON_SPHERE = "a unit direction"
    IN_PLANE = "a point in the plane of the screen"
    PICK = "the index of the point that was clicked"


@dataclass(frozen=True, eq=False)
class Handle:
    """Something that the mouse can drag or click, within `radius` of any of its (n, 3) `points`."""

    drag_mode: DragMode
    points: Floats
    radius: float
    tooltip: str
    on_drag: Callable[[Lab, Any], object]
    """The edit that a drag or click makes. Its second argument depends on how the handle is dragged."""
    angle: float = 0.0
    """The present angle of a ring or a knob, in radians."""
    index: int = 0
    """Which Euler angle a ring sets, or which of the points was clicked."""
    axle: Floats = field(default_factory=lambda: ORIGIN)
    """The unit axis that a ring turns about."""
    point_tooltips: tuple[str, ...] = ()
    """A tooltip for each point, for a handle whose points are clicked separately."""


def vertices(points: Floats, colour: Colour, opacity: ArrayLike, width: float = 0.0) -> Vertices:
    """Pack (n, 3) points into `Vertices` of one colour and line width. `opacity` is one number, or one per point."""
    packed = np.empty((len(points), 8), dtype=np.float32)
    packed[:, :3] = points
    packed[:, 3:6] = colour
    packed[:, 6] = opacity
    packed[:, 7] = width
    return packed


def segments(path: Vertices) -> Vertices:
    """Convert a polyline's vertices to one pair of vertices for each segment, as GL_LINES needs."""
    return path.repeat(2, axis=0)[1:-1]


def arc(first_axis: Floats, second_axis: Floats, start: float, end: float, count: int = 0) -> Floats:
    """Return points cos φ · first_axis + sin φ · second_axis, with φ evenly spaced from `start` to `end` radians.

    There are `count` points, or by default enough to look smooth.
    """
    count = count or min(int(abs(end - start) * _ARC_POINTS_PER_RADIAN) + 2, _MAX_ARC_POINTS)
    angles = (start + np.arange(count) * ((end - start) / (count - 1)))[:, None]
    points: Floats = np.cos(angles) * first_axis + np.sin(angles) * second_axis
    return points


def _rotated_vertices(batch: Vertices, rotation: Floats) -> Vertices:
    """Return a copy of the vertices with their positions multiplied by a 3x3 matrix."""
    return np.column_stack([batch[:, :3] @ rotation.T, batch[:, 3:]]).astype(np.float32)


@dataclass
class Picture:
    """The contents of one view for one frame: its framing, geometry, mouse handles and text.

    The painter draws the geometry, and the user interface draws the text over it.
    """

    palette: Palette
    upright: Floats = field(default_factory=lambda: np.eye(3))
    """The matrix from the scene's axes to the camera's Z-up world. Its rows are the scene's forward, left and up."""
    radius: float = 1.6
    """The radius of the ball that the camera fits into the view."""
    solids_radius: float = 1.2
    """How far from the origin the solids extend. The edge filter works only within this."""
    target_drop: float = 0.0
    """How far below the origin the camera aims."""
    is_flat_diagram: bool = False
    """Whether this is a flat diagram in the XY plane, which the camera does not orbit."""
    is_formula_board: bool = False
    """Whether the view shows nothing but its formulas, in large type."""

    solids: list[Solid] = field(default_factory=list)
    lines: list[Vertices] = field(default_factory=list)
    """Pairs of vertices, one pair for each segment. A segment of no length is a round dot."""
    xray_lines: list[Vertices] = field(default_factory=list)
    """Fainter copies of lines, which are drawn only where something is in front of them."""
    triangles: list[Vertices] = field(default_factory=list)
    """Unlit, see-through triangles, with three vertices each."""
    handles: list[Handle] = field(default_factory=list)

    labels: list[Label] = field(default_factory=list)
    label_obstacles: list[tuple[Floats, float, float]] = field(default_factory=list)
    """Arrowheads and dots that labels should not cover: a point, a radius in the scene, and one more in UI units."""
    diagram_formulas: list[DiagramFormula] = field(default_factory=list)
    lamps: list[Lamp] = field(default_factory=list)
    formulas: list[str] = field(default_factory=list)
    """Formulas to show under the view, in the markup of `notation.markup`."""
    lock_distance: float | None = None
    """The angle from gimbal lock in radians, for the lock meter. Only the first view that has one shows the meter."""
    title: str = ""
    subtitle: str = ""
    divider_text: str = ""
    """Text to write across the border between this view and the next."""
    gauge: Gauge | None = None
    verdict: tuple[str, Colour] | None = None
    """The caption's headline."""
    caption: list[tuple[str, Colour]] = field(default_factory=list)
    footer_height: float = 0.0
    """The height to keep free under the picture, in UI units, so that it stays still while its caption changes."""

    def add_solid(
        self,
        mesh: Mesh,
        linear: Floats,
        offset: Floats = ORIGIN,
        tint: Colour | None = None,
        tint_strength: float = 1.0,
        opacity: float = 1.0,
    ) -> None:
        """Add a lit mesh, placed by `linear @ position + offset`. `linear` may rotate, mirror and scale uniformly.

        `tint_strength` is the fraction of the mesh's colour that `tint` replaces.
        """
        tint_rgba = (*tint, tint_strength) if tint else (0, 0, 0, 0)
        self.solids.append(Solid(mesh, linear, offset, tint_rgba, opacity))

    def add_model(
        self,
        model: Model,
        attitude: Floats,
        size: float = 1.0,
        ghost: Colour | None = None,
        opacity: float = 0.36,
        offset: Floats = ORIGIN,
    ) -> None:
        """Add a model, rotated by the matrix `attitude`, scaled by `size` and moved by `offset`.

        Given a `ghost` colour, the model is tinted with that and is see-through. `opacity` applies only to a ghost.
        """
        linear = size * attitude @ self.upright.T
        for part in model:
            if ghost:
                self.add_solid(part, linear, offset, tint=ghost, tint_strength=GHOST_TINT_STRENGTH, opacity=opacity)
            else:
                self.add_solid(part, linear, offset, tint=DARKENING_TINT, tint_strength=self.palette.model_darkening)

    def add_line(self, points: ArrayLike, colour: Colour, width: float = 1.5, opacity: ArrayLike = 1.0) -> None:
        """Add a polyline through (n, 3) points. `opacity` is one number, or one for each point."""
        self.lines.append(segments(vertices(np.asarray(points), colour, opacity, width)))

    def add_dashed_path(self, points: Floats, colour: Colour, width: float = 1.5, opacity: float = 1.0) -> None:
        """Add a dashed polyline through (n, 3) points, by drawing every other segment."""
        even_count = len(points) // 2 * 2
        self.lines.append(vertices(points[:even_count], colour, opacity, width))

    def add_dashed_line(
        self, start: Floats, end: Floats, colour: Colour, width: float = 1.5, opacity: float = 1.0
    ) -> None:
        """Add a straight dashed line between two points."""
        length = float(np.linalg.norm(end - start))
        gap_count = min(int(length * _DASHES_PER_UNIT), _MAX_DASH_GAPS)
        point_count = 2 * gap_count + 2
        fractions = np.arange(point_count) / (point_count - 1)
        self.add_dashed_path(start + fractions[:, None] * (end - start), colour, width, opacity)

    def add_dots(self, points: ArrayLike, colour: Colour, size: float = 8.0, opacity: float = 1.0) -> None:
        """Add a round dot of diameter `size`, in UI units, at one point or at each of (n, 3) points."""
        centres = np.reshape(points, (-1, 3))
        self.lines.append(vertices(centres, colour, opacity, size).repeat(2, axis=0))
        if size >= _MIN_OBSTACLE_DOT_SIZE and len(centres) <= _MAX_OBSTACLE_DOTS:
            self.label_obstacles += [(centre, 0.0, size / 2) for centre in centres]

    def add_arrowhead(self, tip: Floats, direction: Floats, colour: Colour, size: float = 0.11) -> None:
        """Add a conical arrowhead of length `size` that ends at `tip` and points along the unit vector `direction`."""
        self.add_solid(_ARROWHEAD, size * matrix.frame_along(direction), tip, colour)
        self.label_obstacles.append((tip - 0.5 * size * direction, 0.55 * size, 0.0))

    def add_arrow(
        self, start: Floats, tip: Floats, colour: Colour, text: str = "", width: float = 2.2, size: float = 0.11
    ) -> None:
        """Add an arrow with a head of length `size`, and any `text` beyond its tip. One of no length adds nothing."""
        length = float(np.sqrt((tip - start) @ (tip - start)))
        if length > _MIN_ARROW_LENGTH:
            direction = (tip - start) / length
            head_length = min(size, length)
            self.add_line([start, tip - 0.9 * head_length * direction], colour, width)
            self.add_arrowhead(tip, direction, colour, head_length)
            if text:
                self.add_label(tip + 0.11 * direction, text, colour)

    def add_fan(self, centre: Floats, rim: Floats, colour: Colour, opacity: float) -> None:
        """Add a see-through fan of triangles between the point `centre` and the (n, 3) polyline `rim`."""
        corners = np.empty((len(rim) - 1, 3, 3))
        corners[:, 0] = centre
        corners[:, 1] = rim[:-1]
        corners[:, 2] = rim[1:]
        self.triangles.append(vertices(corners.reshape(-1, 3), colour, opacity))

    def add_label(self, position: Floats, text: str, colour: Colour, note: str = "") -> None:
        """Add a text label at a point in the scene, with `note` as a smaller second line."""
        self.labels.append(Label(position, text, colour, note))

    def add_diagram_formula(self, x: float, y: float, source: str, height: float, colour: Colour | None = None) -> None:
        """Add a formula, given in markup, centred on the point (x, y) of a flat diagram. `height` is in scene units."""
        self.diagram_formulas.append(DiagramFormula(np.array([x, y, 0.0]), source, height, colour or self.palette.text))

    @contextlib.contextmanager
    def xray(self) -> Iterator[None]:
        """Make the lines and dots that are added inside the `with` block show faintly through whatever hides them."""
        first_line = len(self.lines)
        yield
        self.xray_lines += [batch * _XRAY_FADE for batch in self.lines[first_line:]]

    @contextlib.contextmanager
    def rotated(self, rotation: Floats) -> Iterator[None]:
        """Rotate the solids, lines, triangles and labels that are added inside the `with` block by a 3x3 matrix.

        Handles that are added inside the block are dropped.
        """
        first_solid = len(self.solids)
        first_line = len(self.lines)
        first_triangle = len(self.triangles)
        first_label = len(self.labels)
        first_obstacle = len(self.label_obstacles)
        first_handle = len(self.handles)
        yield
        self.solids[first_solid:] = [
            replace(solid, linear=rotation @ solid.linear, offset=rotation @ solid.offset)
            for solid in self.solids[first_solid:]
        ]
        for batches, first in ((self.lines, first_line), (self.triangles, first_triangle)):
            batches[first:] = [_rotated_vertices(batch, rotation) for batch in batches[first:]]
        self.labels[first_label:] = [
            replace(label, position=rotation @ label.position) for label in self.labels[first_label:]
        ]
        self.label_obstacles[first_obstacle:] = [
            (rotation @ point, scene_radius, screen_radius)
            for point, scene_radius, screen_radius in self.label_obstacles[first_obstacle:]
        ]
        del self.handles[first_handle:]
