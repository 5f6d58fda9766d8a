"""The rig with as many rings as have been introduced, and a ghost to aim it at."""

import math
from dataclasses import replace
from functools import partial
from typing import Literal

import numpy as np

from viewer.arrays import Floats
from viewer.errors import InputError
from viewer.exhibits.kit import drawing
from viewer.exhibits.kit.controls import TURN, Control, Slider
from viewer.exhibits.kit.exhibit import Exhibit, Measure
from viewer.render.picture import Picture
from viewer.render.views import rig, scenery
from viewer.rotation import euler, gimbal, matrix
from viewer.rotation import quaternion as quat
from viewer.rotation.gimbal import Margin
from viewer.scene.record import Part, Record
from viewer.state.edits import posing
from viewer.state.lab import Lab
from viewer.state.stage import Stage

_PLACES = ("outer", "middle", "inner")


class Settings(Record, frozen=True):
    ring_count: Literal[1, 2, 3] = 3
    positive: bool = False
    """Whether an arrow shows which way the innermost ring counts as positive."""
    target: tuple[Part, ...] = ()
    """The three angles of a pose to aim at, or none."""


def target(lab: Lab) -> Floats | None:
    angles = lab.stage.of(Settings).target
    return euler.to_quaternion(np.radians(angles), lab.scene.order) if angles else None


def miss(lab: Lab) -> float:
    aim = target(lab)
    return math.nan if aim is None else float(quat.distance(lab.pose.quaternion, aim))


def draw_target(picture: Picture, lab: Lab, size: float, shown: Floats) -> None:
    """Its ghost is left out where the model, at the pose `shown`, would cover it."""
    if (aim := target(lab)) is None:
        return
    if quat.distance(shown, aim) > math.radians(1):
        picture.model(lab.model, matrix.from_quaternion(aim), 0.99 * size, picture.palette.ghost, 0.42)
    picture.label(1.3 * size * quat.rotate(aim, picture.upright[0]), "target", picture.palette.ghost)
    picture.caption.append(
        (f"The aircraft is {drawing.degrees(lab, miss(lab))} from the target.", picture.palette.ghost)
    )


def view(lab: Lab) -> Picture:
    settings = lab.stage.of(Settings)
    picture = scenery.blank(lab, "", 1.5)
    picture.lock_distance = lab.lock_distance
    rings = rig.rings_for(lab, picture, lab.pose.angles, Margin.FREE)[: settings.ring_count]
    scenery.floor(picture, lab.scene.convention)
    rig.mechanism(
        picture, [replace(ring, note="") for ring in rings], lab.model, slim=bool(settings.target) and len(rings) == 3
    )
    draw_target(picture, lab, rig.LARGE, lab.pose.quaternion)
    if settings.positive:
        axle = gimbal.axles(lab.pose.angles, lab.scene.order)[:, lab.scene.order.rings[len(rings) - 1]]
        scenery.turn_arc(picture, axle, 4.6, 1.22, 0.26, rings[-1].colour)
        picture.label(1.22 * axle - 0.42 * matrix.frame_along(axle)[:, 1], "+", rings[-1].colour)
    return picture


def _slider(place: int, lab: Lab) -> list[Control]:
    order, convention = lab.scene.order, lab.scene.convention
    n = order.rings[place]
    sign = convention.angle_signs(order)[n]
    return [
        Slider(
            f"angle {n + 1}",
            convention.angle_names(order)[n],
            f"Turns the {_PLACES[place]} ring  [{n + 1}, Shift+{n + 1}]",
            sign * lab.pose.angles[n],
            TURN,
            lambda lab, value: posing.set_angle(lab, n, sign * value),
            "angle",
            colour=scenery.palette_of(lab).angles(order)[n],
        )
    ]


def _check_target(stage: Stage) -> None:
    if len(stage.of(Settings).target) not in (0, 3):
        raise InputError("A target is three angles, or none.")


EXHIBITS = [
    Exhibit(
        "rings",
        None,
        views={"rings": view},
        settings=Settings,
        controls={name: partial(_slider, place) for place, name in enumerate(_PLACES)},
        measures={"target_miss": Measure.angle(miss)},
        checks={"target": _check_target},
    )
]
