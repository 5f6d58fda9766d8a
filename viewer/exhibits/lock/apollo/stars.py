"""Apollo's gimbals seen from outside: the platform holds still among the stars, and the spacecraft turns round it."""

import math
from dataclasses import replace
from functools import cache

import numpy as np

from viewer.arrays import Floats
from viewer.exhibits.kit import drawing
from viewer.exhibits.kit.controls import Control, Text
from viewer.exhibits.kit.exhibit import Exhibit
from viewer.exhibits.lock.apollo import motorised_rig, views
from viewer.render import camera
from viewer.render.picture import ORIGIN, Picture, arc
from viewer.render.views import rig, scenery
from viewer.rotation import matrix
from viewer.rotation import quaternion as quat
from viewer.scene.mesh import Model, merge_meshes
from viewer.scene.models import solids
from viewer.state.lab import Lab

_STAR_COUNT = 90
_GUIDE_STAR_DISTANCE = 1.8
_GYROSCOPE_COLOUR = (0.95, 0.4, 0.65)
_GYROSCOPE_POSITIONS = ((0.45, 0.22, 0.32), (-0.45, -0.24, 0.32), (-0.1, 0.2, 0.3))
"""Where the gyroscopes whose axles lie along x, y and z stand on the platform."""
_HULL_PROFILE = ((1.5, -1.24), (1.31, 0.0), (0.62, 1.24))
"""The spacecraft's outline as (radius, height) pairs. The outer axle lies along its length, as Apollo's did."""


@cache
def _star_directions() -> Floats:
    """Return (n, 3) unit vectors spread over the sphere: a golden-angle spiral, jittered to hide the pattern."""
    n = np.arange(_STAR_COUNT, dtype=float)
    height = 1 - (2 * n + 1) / _STAR_COUNT
    longitude = n * math.pi * (3 - math.sqrt(5)) + np.sin(n * n)
    radius = np.sqrt(1 - height**2)
    return np.column_stack([radius * np.cos(longitude), radius * np.sin(longitude), height])


@cache
def _platform_model() -> Model:
    """Return the mesh of the guidance platform: a flat, pale disc that carries a gyroscope for each of its axes."""
    disc = solids.cylinder(0.72, -0.09, 0.09, (0.86, 0.88, 0.92), 32)
    wheel = solids.cylinder(0.23, -0.05, 0.05, _GYROSCOPE_COLOUR, 20)
    axle = solids.cylinder(0.035, -0.22, 0.22, (0.25, 0.27, 0.32), 8)
    gyroscope = merge_meshes(wheel, axle)
    gyroscopes = [
        gyroscope.transformed(matrix.frame_along(axis), np.array(position))
        for axis, position in zip(quat.BASIS, _GYROSCOPE_POSITIONS, strict=True)
    ]
    return (merge_meshes(disc, *gyroscopes),)


def _draw_hull(picture: Picture, axis: int) -> None:
    """Draw the spacecraft as a labelled wireframe cone along the coordinate axis with this index."""
    metal = picture.palette.metal
    first, second, along = matrix.frame_along(quat.BASIS[axis]).T
    circle = arc(first, second, 0, 2 * math.pi, 49)
    hoops = np.array([radius * circle + height * along for radius, height in _HULL_PROFILE])
    for hoop in hoops:
        picture.add_line(hoop, metal, width=2.0, opacity=0.8)
    for rib in range(0, len(circle) - 1, 6):
        picture.add_line(hoops[:, rib], metal, width=1.4, opacity=0.6)
    for end in (0, -1):
        _, height = _HULL_PROFILE[end]
        picture.add_fan(height * along, hoops[end], metal, opacity=0.14)
    # The label is at the base, since the tip passes the guide star and its label.
    picture.add_label(-1.55 * along, "spacecraft", metal)


def _draw_guide_star(picture: Picture, lab: Lab, direction: Floats) -> None:
    """Draw the star at which the platform should point, with rays that face the camera and a dashed line to it."""
    amber = picture.palette.amber
    position = _GUIDE_STAR_DISTANCE * direction
    picture.add_dots(position, amber, size=13)
    right, up, _ = camera.basis(lab.view) @ picture.upright
    for ray in arc(right, up, 0, 0.75 * math.pi, 4):
        picture.add_line([position - 0.13 * ray, position + 0.13 * ray], amber, width=2.0)
    picture.add_label(1.1 * position, "guide star", amber)
    picture.add_dashed_line(ORIGIN, position, amber, width=1.2, opacity=0.6)


def _stars_view(lab: Lab) -> Picture:
    """Return a picture of the spacecraft turning round its platform, whose arrow should stay on the guide star."""
    picture = scenery.blank_picture(lab, "", radius=2.15, target_drop=0.0)
    palette = picture.palette
    forward = picture.upright[0]
    # The command is the platform's attitude within the spacecraft, so the spacecraft's among the stars is its inverse.
    world_from_craft = quat.conjugate(lab.pose.quaternion)
    craft_from_platform = motorised_rig.current_rig(lab).attitude(motorised_rig.ring_angles(lab))
    world_from_platform = quat.multiply(world_from_craft, craft_from_platform)

    picture.add_dots(3 * _star_directions(), palette.dim, size=3, opacity=0.8)
    with picture.rotated(matrix.from_quaternion(world_from_craft)):
        _draw_hull(picture, lab.scene.order.ring_axes[0])
        rings = [replace(ring, label="", warning=None) for ring in views.rings_to_draw(lab, picture)]
        rig.draw_gimbal(picture, rings, _platform_model(), stand=False)
    picture.lamps += views.warning_lamps(lab)
    _draw_guide_star(picture, lab, forward)

    error = float(quat.distance(world_from_platform, quat.IDENTITY))
    if error <= views.MAX_HELD_ERROR_RADIANS:
        colour = palette.text
        status = "The platform is holding still."
    else:
        colour = palette.red
        status = f"The platform is {drawing.format_angle(lab, error)} out of alignment."
    arrow_tip = 0.9 * _GUIDE_STAR_DISTANCE * quat.rotate(world_from_platform, forward)
    picture.add_arrow(ORIGIN, arrow_tip, colour, width=3.2, size=0.16)
    middle_angle = drawing.format_angle(lab, math.pi / 2 - motorised_rig.lock_distance(lab))
    picture.caption.append((f"Middle ring: {middle_angle}. {status}", colour))
    return picture


def _summary_text(lab: Lab) -> list[Control]:
    """Return a paragraph that says whether a fourth ring helps on this motion."""
    return [Text(views.fourth_ring_summary(lab))]


EXHIBITS = [
    Exhibit(
        "stars",
        topic=None,
        views={"stars": _stars_view},
        controls={"outcome": _summary_text},
        simulation=motorised_rig.SIMULATION,
    )
]
