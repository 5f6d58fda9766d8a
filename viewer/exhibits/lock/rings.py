"""The rig with only as many rings as a lesson has introduced, and a ghost target to aim it at."""

import math
from dataclasses import replace
from functools import partial
from typing import Literal

import numpy as np

from viewer.arrays import Floats
from viewer.errors import InputError
from viewer.exhibits.kit import drawing
from viewer.exhibits.kit.controls import FULL_TURN_RANGE, Control, Slider
from viewer.exhibits.kit.exhibit import Exhibit, Measure
from viewer.render.picture import Picture
from viewer.render.views import rig, scenery
from viewer.rotation import euler, gimbal, matrix
from viewer.rotation import quaternion as quat
from viewer.rotation.gimbal import LockMargin
from viewer.scene.mesh import Colour
from viewer.scene.record import BoundedFloat, Record
from viewer.state.edits import posing
from viewer.state.exhibit_state import ExhibitState
from viewer.state.lab import Lab

_RING_NAMES = ("outer", "middle", "inner")
_MIN_GHOST_RADIANS = math.radians(1)
"""The target's ghost is hidden when the model is nearer to it than this."""


class Settings(Record, frozen=True):
    """How many rings to show, counting from the outside, and what to show with them."""

    ring_count: Literal[1, 2, 3] = 3
    positive: bool = False
    """Whether an arrow shows the positive direction of the innermost ring that is shown."""
    target: tuple[BoundedFloat, ...] = ()
    """The three Euler angles of a pose to aim at, in degrees, or empty for no target."""


def _target_pose(lab: Lab) -> Floats | None:
    """Return the quaternion of the pose that the lesson asks the learner to match, or None if there is none."""
    degrees = lab.exhibit_state.get(Settings).target
    return euler.to_quaternion(np.radians(degrees), lab.scene.order) if degrees else None


def _angle_to_target(lab: Lab) -> float:
    """Return the angle in radians from the current pose to the pose that the learner must match, or NaN if none."""
    target = _target_pose(lab)
    return math.nan if target is None else float(quat.distance(lab.pose.quaternion, target))


def draw_target(picture: Picture, lab: Lab, model_size: float, drawn_pose: Floats) -> None:
    """Draw the lesson's target, if any, as a labelled ghost, with a caption that says how far away it is.

    The ghost is left out when the model, which is drawn at the quaternion `drawn_pose`, would cover it.
    """
    target = _target_pose(lab)
    if target is None:
        return
    pink = picture.palette.ghost
    if quat.distance(drawn_pose, target) > _MIN_GHOST_RADIANS:
        picture.add_model(lab.model, matrix.from_quaternion(target), 0.99 * model_size, pink, opacity=0.42)
    picture.add_label(1.3 * model_size * quat.rotate(target, picture.upright[0]), "target", pink)
    distance = drawing.format_angle(lab, _angle_to_target(lab))
    model_name = "aircraft" if lab.scene.model.source == "aircraft" else "model"
    picture.caption.append((f"The {model_name} is {distance} from the target.", pink))


def _draw_positive_direction(picture: Picture, lab: Lab, ring_index: int, colour: Colour) -> None:
    """Draw a curved arrow and a plus sign round one ring's axle, to show which way is positive. Ring 0 is outermost."""
    order = lab.scene.order
    axle = gimbal.axle_matrix(lab.pose.angles, order)[:, order.ring_angle_indices[ring_index]]
    scenery.draw_rotation_arc(picture, axle, 4.6, 1.22, 0.26, colour)
    picture.add_label(1.22 * axle - 0.42 * matrix.frame_along(axle)[:, 1], "+", colour)


def _rings_view(lab: Lab) -> Picture:
    """Return a picture of the model in the outermost one, two or three rings, with no lock warnings on the rings."""
    settings = lab.exhibit_state.get(Settings)
    picture = scenery.blank_picture(lab, "", radius=1.5)
    picture.lock_distance = lab.derived.lock_distance
    all_rings = rig.labelled_rings(lab, picture, lab.pose.angles, LockMargin.FREE)
    rings = [replace(ring, note="") for ring in all_rings[: settings.ring_count]]
    # Slim rings leave room for a model that is as large as the target's ghost.
    uses_slim_rings = bool(settings.target) and len(rings) == len(all_rings)
    scenery.draw_floor(picture, lab.scene.convention)
    rig.draw_gimbal(picture, rings, lab.model, slim=uses_slim_rings)
    draw_target(picture, lab, rig.SLIM_RIG_MODEL_SIZE, lab.pose.quaternion)
    if settings.positive:
        _draw_positive_direction(picture, lab, len(rings) - 1, rings[-1].colour)
    return picture


def _ring_slider(ring_index: int, lab: Lab) -> list[Control]:
    """Return the slider for one ring's angle, with the sign that the scene's convention uses. Ring 0 is outermost."""
    order = lab.scene.order
    convention = lab.scene.convention
    angle_index = order.ring_angle_indices[ring_index]
    angle_number = angle_index + 1
    sign = convention.angle_signs(order)[angle_index]
    return [
        Slider(
            name=f"angle {angle_number}",
            label=convention.angle_names(order)[angle_index],
            tooltip=f"Turns the {_RING_NAMES[ring_index]} ring  [{angle_number}, Shift+{angle_number}]",
            value=sign * lab.pose.angles[angle_index],
            scale=FULL_TURN_RANGE,
            edit=lambda lab, radians: posing.set_angle(lab, angle_index, sign * radians),
            unit="angle",
            colour=scenery.palette_of(lab).angle_colours(order)[angle_index],
        )
    ]


def _validate_target(state: ExhibitState) -> None:
    """Raise `InputError` unless the target setting is empty or has exactly three angles."""
    count = len(state.get(Settings).target)
    if count not in (0, 3):
        raise InputError("bad-target-length", "The target must have three angles or none, not {count}.", count=count)


EXHIBITS = [
    Exhibit(
        "rings",
        topic=None,
        views={"rings": _rings_view},
        settings=Settings,
        controls={name: partial(_ring_slider, ring_index) for ring_index, name in enumerate(_RING_NAMES)},
        measures={"target_miss": Measure.from_radians(_angle_to_target)},
        validators={"target": _validate_target},
    )
]
