"""The same three angles on rings nested in opposite orders, and a tree of all twelve axis sequences."""

from typing import Literal, NamedTuple

from viewer.arrays import Floats
from viewer.exhibits.kit import drawing
from viewer.exhibits.kit.drawing import X, xy_point
from viewer.exhibits.kit.exhibit import Exhibit, Measure
from viewer.notation.markup import in_colour
from viewer.render.picture import Picture
from viewer.render.views import rig, scenery
from viewer.rotation import gimbal, matrix
from viewer.rotation import quaternion as quat
from viewer.scene.record import Record
from viewer.state.lab import Lab

_AXIS_LETTERS = "XYZ"
_AXIS_COLOUR_NAMES = "xyz"
_RING_NAMES = ("outer", "middle", "inner")
_COLUMN_XS = (-1.35, -0.85, -0.25, 0.35)
"""The x of the tree's root, and then of the outer, middle and inner ring's column."""
_BRANCH_SPACINGS = (0.84, 0.42, 0.21)
"""The vertical distance between sibling branches at each level of the tree."""


class Settings(Record, frozen=True):
    """How many levels of the tree of sequences to show."""

    choices_made: Literal[1, 2, 3] = 3


class _Nesting(NamedTuple):
    """Three rings' axes and angles in radians, outermost first."""

    axes: tuple[int, ...]
    angles: Floats

    @property
    def pose(self) -> Floats:
        """The quaternion of the model that these rings carry."""
        return matrix.to_quaternion(gimbal.ring_frames(self.axes, self.angles)[-1])


def _both_nestings(lab: Lab) -> tuple[_Nesting, _Nesting]:
    """Return the scene's rings, and the same rings nested in reverse. The angles grow as the animation runs."""
    order = lab.scene.order
    angles = lab.pose.angles[list(order.ring_angle_indices)] * lab.exhibit_state.progress
    return _Nesting(order.ring_axes, angles), _Nesting(order.ring_axes[::-1], angles[::-1])


def _angle_between_nestings(lab: Lab) -> float:
    """Return the angle between the poses that the same ring angles give in opposite orders, in radians."""
    original, reverse = _both_nestings(lab)
    return float(quat.distance(original.pose, reverse.pose))


def _nesting_picture(lab: Lab, nesting: _Nesting) -> Picture:
    """Return a picture of the model in these rings, each labelled with its axis and angle."""
    title = "Outside in: " + ", ".join(_AXIS_LETTERS[axis] for axis in nesting.axes)
    picture = scenery.blank_picture(lab, title, radius=1.45)
    rings = []
    for axis, angle in zip(nesting.axes, nesting.angles.tolist(), strict=True):
        label = f"{_AXIS_LETTERS[axis]} {drawing.format_angle(lab, angle)}"
        rings.append(rig.Ring(axis, angle, picture.palette.axes[axis], label))
    scenery.draw_floor(picture, lab.scene.convention)
    rig.draw_gimbal(picture, rings, lab.model, slim=True)
    return picture


def _original_order_view(lab: Lab) -> Picture:
    """Return the left picture: the rings in the scene's order, with the angle between the two sides' poses."""
    original, _ = _both_nestings(lab)
    picture = _nesting_picture(lab, original)
    picture.divider_text = f"{drawing.format_angle(lab, _angle_between_nestings(lab))} apart now"
    return picture


def _reverse_order_view(lab: Lab) -> Picture:
    """Return the right picture: the same rings and angles, nested in the reverse order."""
    _, reverse = _both_nestings(lab)
    return _nesting_picture(lab, reverse)


def _draw_subtree(picture: Picture, sequence: tuple[int, ...], y: float, depth: int) -> None:
    """Recursively draw every way to extend the axis `sequence` to `depth` axes, from its node at height `y`.

    No axis follows itself. A complete sequence of three axes is written out beside its leaf.
    """
    level = len(sequence)
    if level == len(_RING_NAMES):
        picture.add_diagram_formula(
            0.95, y, " ".join(in_colour(_AXIS_COLOUR_NAMES[axis], _AXIS_LETTERS[axis]) for axis in sequence), 0.16
        )
    if level == depth:
        return
    next_axes = [2, 1, 0]
    if sequence:
        next_axes.remove(sequence[-1])
    for index, axis in enumerate(next_axes):
        colour = picture.palette.axes[axis]
        child_x = _COLUMN_XS[level + 1]
        child_y = y + _BRANCH_SPACINGS[level] * ((len(next_axes) - 1) / 2 - index)
        branch = [xy_point(_COLUMN_XS[level] + 0.1, y), xy_point(child_x, child_y) - 0.1 * X]
        picture.add_line(branch, colour, width=2.0, opacity=0.7)
        picture.add_diagram_formula(child_x, child_y, _AXIS_LETTERS[axis], 0.17, colour)
        _draw_subtree(picture, (*sequence, axis), child_y, depth)


def _sequence_tree_view(lab: Lab) -> Picture:
    """Return a tree diagram of the choices of axis for the outer, middle and inner rings: 3 × 2 × 2 sequences."""
    picture = drawing.flat_diagram(lab, "", extent=1.4)
    depth = lab.exhibit_state.get(Settings).choices_made
    for level in range(depth):
        picture.add_diagram_formula(_COLUMN_XS[level + 1], 1.38, _RING_NAMES[level], 0.13, picture.palette.dim)
    _draw_subtree(picture, sequence=(), y=0.0, depth=depth)
    return picture


EXHIBITS = [
    Exhibit(
        "orders",
        topic=None,
        views={"one order": _original_order_view, "the other order": _reverse_order_view},
        measures={"order_gap": Measure.from_radians(_angle_between_nestings)},
        is_animated=True,
    ),
    Exhibit("sequences", topic=None, views={"sequences": _sequence_tree_view}, settings=Settings),
]
