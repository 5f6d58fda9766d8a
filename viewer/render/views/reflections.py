"""Two mirrors that make one rotation, and a 4D cube turned by q₁ x q₂."""

import math
from itertools import combinations

import numpy as np

from viewer.render.picture import Picture, arc
from viewer.render.views import scenery
from viewer.rotation import algebra
from viewer.rotation import quaternion as quat
from viewer.state import exhibits
from viewer.state.exhibits import CUBE
from viewer.state.lab import Lab

_EDGES = np.array([pair for pair in combinations(range(16), 2) if np.count_nonzero(CUBE[pair[0]] - CUBE[pair[1]]) == 1])
_DIRECTIONS = np.abs(CUBE[_EDGES[:, 0]] - CUBE[_EDGES[:, 1]]).argmax(axis=1)
_EYE_ON_W = 1.8
_FROM_FIRST_MIRROR = math.radians(-24)


def mirrors(lab: Lab) -> Picture:
    picture = scenery.blank(lab, "Two mirrors", 1.2, 0.0)
    palette, (forward, left, up) = picture.palette, picture.upright
    *normals, _ = exhibits.mirrors(lab)
    place = 0.95 * (math.cos(_FROM_FIRST_MIRROR) * forward + math.sin(_FROM_FIRST_MIRROR) * left)
    whole, done = np.eye(3), exhibits.halves(lab.stage)
    picture.line(0.95 * arc(forward, left, 0, 2 * math.pi), palette.line, 1.2)
    picture.line([-0.5 * up, 0.7 * up], palette.violet, 2.6)

    def image(linear: np.ndarray, name: str, ghost: bool) -> None:
        picture.model(lab.model, linear, 0.36, palette.ghost if ghost else None, 0.7, linear @ place)
        picture.label(linear @ place + 0.42 * up, name, palette.ghost if ghost else palette.text)

    image(whole, "start", False)
    for number, (normal, share, colour) in enumerate(zip(normals, done, palette.axes[1:], strict=True), start=1):
        edge = 1.35 * quat.unit(quat.cross(normal[1:], up)) * np.linalg.det(picture.upright)
        corners = np.array([-0.35 * up, edge - 0.35 * up, edge + 0.45 * up, 0.45 * up, -0.35 * up])
        picture.fan(corners[0], corners[1:4], colour, 0.16)
        picture.line(corners, colour, 1.8)
        picture.label(1.02 * edge - 0.5 * up, f"mirror {number}", colour)
        mirrored = algebra.reflect(normal, algebra.UNITS[1:])[:, 1:].T
        whole = ((1 - share) * np.eye(3) + share * mirrored) @ whole
        if share:
            image(whole, ("mirrored", "turned")[number - 1] if share == 1 else "", number == 1)
    return picture


def cube(lab: Lab) -> Picture:
    picture = scenery.blank(lab, "A 4D cube, seen from along w", 1.6, 0.0)
    corners = exhibits.turned_in_4d(lab.stage, CUBE)
    points = 2.1 * corners[:, 1:] / (_EYE_ON_W - corners[:, :1])
    for direction, colour in enumerate(picture.palette.components):
        picture.dashes(points[_EDGES[direction == _DIRECTIONS]].reshape(-1, 3), colour, 2.6)
    picture.dots(points, picture.palette.text, 8)
    picture.caption.append(
        ("Violet edges ran along w. Corners with more w are nearer, and look further out.", picture.palette.text)
    )
    return picture
