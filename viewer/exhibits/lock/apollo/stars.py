"""The gimbals as they flew: the platform holds still among the stars, and the spacecraft turns round it."""

import math
from dataclasses import replace
from functools import cache

import numpy as np

from viewer.arrays import Floats
from viewer.exhibits.kit import drawing
from viewer.exhibits.kit.controls import Control, Text
from viewer.exhibits.kit.exhibit import Clockwork, Exhibit
from viewer.exhibits.lock.apollo import flying, views
from viewer.render import camera
from viewer.render.picture import ORIGIN, Picture, arc
from viewer.render.views import rig, scenery
from viewer.rotation import matrix
from viewer.rotation import quaternion as quat
from viewer.scene.mesh import Model
from viewer.scene.models import solids
from viewer.state.lab import Lab

_GUIDE = 1.8
_HULL = ((1.5, -1.24), (1.31, 0.0), (0.62, 1.24))
"""Its radius at three heights. The outer axle lies along its length, as Apollo's did."""


@cache
def _stars() -> Floats:
    """Evenly scattered, by steps of the golden angle."""
    n = np.arange(90.0)
    height, around = 1 - (2 * n + 1) / len(n), n * math.pi * (3 - math.sqrt(5)) + np.sin(n * n)
    return np.column_stack([np.sqrt(1 - height**2) * np.cos(around), np.sqrt(1 - height**2) * np.sin(around), height])


def _hull(picture: Picture, axis: int) -> None:
    first, second, along = matrix.frame_along(quat.BASIS[axis]).T
    hoops = np.array([radius * arc(first, second, 0, 2 * math.pi, 49) + height * along for radius, height in _HULL])
    for hoop in hoops:
        picture.line(hoop, picture.palette.metal, 2.0, 0.8)
    for rib in hoops.transpose(1, 0, 2)[:-1:6]:
        picture.line(rib, picture.palette.metal, 1.4, 0.6)
    for end in (0, -1):
        picture.fan(_HULL[end][1] * along, hoops[end], picture.palette.metal, 0.14)
    picture.label(1.55 * along, "spacecraft", picture.palette.metal)


def view(lab: Lab) -> Picture:
    picture = scenery.blank(lab, "", 2.15, 0.0)
    palette, flown, angles, pointer = picture.palette, flying.rig(lab), flying.angles(lab), picture.upright[0]
    # The command is the platform's attitude within the spacecraft, so the spacecraft's among the stars is its inverse.
    craft = quat.conjugate(lab.pose.quaternion)
    platform = quat.multiply(craft, flown.attitude(angles))
    picture.dots(3 * _stars(), palette.dim, 3, 0.8)
    with picture.turned(matrix.from_quaternion(craft)):
        _hull(picture, lab.scene.order.ring_axes[0])
        rings = [replace(ring, label="", warning=None) for ring in views.rings(lab, picture)]
        rig.mechanism(picture, rings, _platform(), stand=False)
    picture.lamps += views.lamps(lab)
    picture.dots(_GUIDE * pointer, palette.amber, 13)
    right, up, _ = camera.basis(lab.view) @ picture.upright
    for ray in arc(right, up, 0, 0.75 * math.pi, 4):
        picture.line(_GUIDE * pointer + 0.13 * np.outer([-1, 1], ray), palette.amber, 2.0)
    picture.label(1.1 * _GUIDE * pointer, "guide star", palette.amber)
    picture.dashed_line(ORIGIN, _GUIDE * pointer, palette.amber, 1.2, 0.6)
    error = float(quat.distance(platform, quat.IDENTITY))
    colour = palette.text if error <= views.HELD else palette.red
    picture.arrow(ORIGIN, 0.9 * _GUIDE * quat.rotate(platform, pointer), colour, width=3.2, size=0.16)
    held = (
        "The platform is holding still."
        if error <= views.HELD
        else f"The platform has been dragged {drawing.degrees(lab, error)} off."
    )
    tilt = drawing.degrees(lab, math.pi / 2 - float(flown.lock_distance(angles)))
    picture.caption.append((f"Middle ring: {tilt}. {held}", colour))
    return picture


@cache
def _platform() -> Model:
    return (solids.cylinder(0.72, -0.09, 0.09, (0.86, 0.88, 0.92), 32),)


def _outcome(lab: Lab) -> list[Control]:
    return [Text(views.outcome(lab))]


EXHIBITS = [
    Exhibit(
        "stars",
        None,
        views={"stars": view},
        controls={"outcome": _outcome},
        clockwork=Clockwork(flying.advance, flying.is_chasing),
    )
]
