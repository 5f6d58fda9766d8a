"""A 4D cube whose corners p are rotated by the double product q₁ p q₂."""

import math
from itertools import combinations, product

import numpy as np

from viewer.arrays import Floats
from viewer.exhibits.kit import drawing, setting_controls
from viewer.exhibits.kit.controls import CommonControl, Control, Slider, SliderRange
from viewer.exhibits.kit.exhibit import Exhibit, Measure, Topic
from viewer.notation import markup
from viewer.notation.markup import quaternion
from viewer.render.picture import Picture
from viewer.render.views import scenery
from viewer.rotation import algebra
from viewer.rotation import quaternion as quat
from viewer.scene.record import BoundedFloat, Record, Vector
from viewer.state.exhibit_state import ExhibitState
from viewer.state.lab import Lab

_CORNERS = np.array(list(product((-0.5, 0.5), repeat=4)))
"""The 16 corners as quaternions (w, x, y, z)."""
_EDGES = np.array([(a, b) for a, b in combinations(range(16), 2) if np.count_nonzero(_CORNERS[a] - _CORNERS[b]) == 1])
"""The index pairs of corners that differ in one coordinate."""
_EYE_W = 1.8
"""The position on the w axis from which the cube is projected into 3D."""
_ANGLE_RANGE = SliderRange(-2 * math.pi, 2 * math.pi, marks=tuple(n * math.pi / 2 for n in range(-4, 5)))


class Settings(Record, frozen=True):
    """The axes and angles, in degrees, of the left factor q₁ and the right factor q₂."""

    left_axis: Vector = (0.0, 0.0, 1.0)
    left_angle: BoundedFloat = 50.0
    right_axis: Vector = (0.0, 0.0, 1.0)
    right_angle: BoundedFloat = 0.0
    conjugate: bool = False
    """Whether each corner is conjugated first, which mirrors the cube."""


def _partial_rotation(axis: Vector, degrees: float, progress: float) -> Floats:
    """Return the quaternion for the fraction `progress` of a turn about `axis`. A zero axis gives the identity."""
    angle = math.radians(degrees) * progress if any(axis) else 0.0
    return quat.from_axis_angle(quat.safe_unit(np.array(axis, dtype=float)), angle)


def _factors(state: ExhibitState) -> tuple[Floats, Floats]:
    """Return the unit quaternions q₁ and q₂ at the current point of the animation."""
    settings = state.get(Settings)
    left = _partial_rotation(settings.left_axis, settings.left_angle, state.progress)
    right = _partial_rotation(settings.right_axis, settings.right_angle, state.progress)
    return left, right


def _transform_4d(state: ExhibitState, points: Floats) -> Floats:
    """Return q₁ p q₂ for each 4D point p, conjugating p first if the settings ask for that."""
    left, right = _factors(state)
    if state.get(Settings).conjugate:
        points = quat.conjugate(points)
    return quat.multiply(quat.multiply(left, points), right)


def _hypercube_view(lab: Lab) -> Picture:
    """Return a wireframe picture of the rotated 4D cube, projected into 3D in perspective along the w axis."""
    picture = scenery.blank_picture(lab, "A 4D cube, seen from along w", radius=1.6, target_drop=0.0)
    palette = picture.palette
    corners = _transform_4d(lab.exhibit_state, _CORNERS)
    points = 2.1 * corners[:, 1:] / (_EYE_W - corners[:, :1])

    # Before the rotation, an edge either lies in the 3D cube at w = −½ or at w = ½, or joins those two cubes.
    edge_w = _CORNERS[_EDGES, 0].mean(axis=1)
    picture.add_dashed_path(points[_EDGES[edge_w == 0]].reshape(-1, 3), palette.dim, width=1.6)
    for w, colour, width in ((-0.5, palette.amber, 3.6), (0.5, palette.axes[2], 3.0)):
        picture.add_dashed_path(points[_EDGES[edge_w == w]].reshape(-1, 3), colour, width)
        picture.add_dots(points[_CORNERS[:, 0] == w], colour, size=9)
    picture.caption.append(("Amber corners began at w = −½, blue at ½. A larger w is drawn further out.", palette.text))
    return picture


def _matrix_board(lab: Lab) -> Picture:
    """Return a board that shows q₁, q₂ and the 4x4 matrix of the map p → q₁ p q₂."""
    left, right = _factors(lab.exhibit_state)
    transform = _transform_4d(lab.exhibit_state, algebra.UNITS).T
    operand = "\\bar{p}" if lab.exhibit_state.get(Settings).conjugate else "p"
    return drawing.formula_board(
        lab,
        "A turn of 4-space",
        f"q_{{1}} = {quaternion(left)}",
        f"q_{{2}} = {quaternion(right)}",
        f"q_{{1}} {operand} q_{{2}} = {markup.matrix(transform, 2, 'wxyz')} p",
    )


def _right_angle_slider(lab: Lab) -> Slider:
    """Return the slider for the angle of q₂, the factor on the right."""
    tooltip = "The angle θ of q₂, the right factor in q₁ p q₂"
    return setting_controls.angle_slider(
        lab.exhibit_state.get(Settings), "right_angle", "q₂ angle", _ANGLE_RANGE, tooltip
    )


def _angle_controls(lab: Lab) -> list[Control]:
    """Return the sliders for the angles of q₁ and q₂."""
    tooltip = "The angle θ of q₁, the left factor in q₁ p q₂"
    left_slider = setting_controls.angle_slider(
        lab.exhibit_state.get(Settings), "left_angle", "q₁ angle", _ANGLE_RANGE, tooltip
    )
    return [left_slider, _right_angle_slider(lab)]


def _panel_controls(lab: Lab) -> list[Control]:
    """Return the exhibit's side panel: both angles, both axes, the mirror checkbox and the player."""
    settings = lab.exhibit_state.get(Settings)
    return [
        *_angle_controls(lab),
        setting_controls.vector_fields(settings, "left_axis", "q₁ axis", "The axis of q₁, the left factor in q₁ p q₂"),
        setting_controls.vector_fields(
            settings, "right_axis", "q₂ axis", "The axis of q₂, the right factor in q₁ p q₂"
        ),
        setting_controls.checkbox(
            settings,
            "conjugate",
            "Mirror first (conjugate p)",
            "Mirror the cube before turning it. This is Cayley's second kind of orthogonal map",
        ),
        CommonControl.PLAYER,
    ]


def _scalar_axis_shift(lab: Lab) -> Floats:
    """Return the 4D angle, in radians, by which the w axis is moved. It is zero for an ordinary 3D rotation."""
    return quat.vector_angle(_transform_4d(lab.exhibit_state, quat.IDENTITY), quat.IDENTITY)


def _left_rotation_angle(lab: Lab) -> Floats:
    """Return the angle of q₁ as a 3D rotation, from 0 to π."""
    left, _ = _factors(lab.exhibit_state)
    return quat.distance(left, quat.IDENTITY)


EXHIBITS = [
    Exhibit(
        "cube",
        Topic(
            "Algebra",
            "4D cube",
            "How the product q₁ p q₂ rotates a point p in 4D",
            note="Every 4D rotation of a point p can be written as q₁ p q₂. When q₂ is the inverse of q₁, the w "
            "coordinate does not change, and the turn is an ordinary 3D rotation.",
            panel=_panel_controls,
        ),
        views={"cube": _hypercube_view, "cube working": _matrix_board},
        presenter_controls=("cube", "player"),
        settings=Settings,
        controls={"cube": _angle_controls, "right angle": lambda lab: [_right_angle_slider(lab)]},
        measures={
            "scalar_shift": Measure.from_radians(_scalar_axis_shift),
            "cube_turn": Measure.from_radians(_left_rotation_angle),
        },
        tweened_settings=("left_angle", "right_angle"),
        is_animated=True,
    )
]
