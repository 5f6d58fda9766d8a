"""Simple solids to build with. Round ones stand on the Z axis."""

from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike

from viewer.arrays import Floats
from viewer.rotation import matrix
from viewer.rotation import quaternion as quat
from viewer.scene.mesh import WHITE, Colour, Mesh, face_normals, joined, sum_at_vertices

Z_TO_X = matrix.about(1, np.pi / 2)


def loft(sections: Floats, colours: ArrayLike = WHITE, closed: bool = True) -> Mesh:
    """A smooth skin over sections of shape (rows, points, 3), which wind anticlockwise seen from the last."""
    rows, points, _ = sections.shape
    index = np.arange(rows * points).reshape(rows, points)
    if closed:
        index = np.column_stack([index, index[:, 0]])
    a, b, c, d = index[:-1, :-1], index[:-1, 1:], index[1:, 1:], index[1:, :-1]
    faces = np.stack([a, b, c, a, c, d], axis=-1).reshape(-1, 3)
    positions = sections.reshape(-1, 3)
    areas = face_normals(positions, faces)
    normals = quat.unit(sum_at_vertices(areas, faces, len(positions)))
    normals[~normals.any(axis=1)] = (0, 0, 1)
    paint = np.broadcast_to(np.asarray(colours, dtype=float), sections.shape).reshape(-1, 3)
    return Mesh(positions, normals, paint, faces[quat.norm(areas) > 1e-12])


def lathe(profile: ArrayLike, colour: Colour = WHITE, sides: int = 24, smooth: bool = False) -> Mesh:
    """(radius, height) points, from the bottom outwards and up, turned about Z. Corners stay sharp."""
    points = np.asarray(profile, dtype=float)
    angle = np.linspace(0, 2 * np.pi, sides, endpoint=False)
    rings = quat.pack(np.outer(points[:, 0], np.cos(angle)), np.outer(points[:, 0], np.sin(angle)), points[:, 1:])
    if smooth:
        return loft(rings, colour)
    return joined(*(loft(rings[row : row + 2], colour) for row in range(len(points) - 1)))


def cylinder(radius: float, low: float, high: float, colour: Colour = WHITE, sides: int = 16) -> Mesh:
    return lathe([(0, low), (radius, low), (radius, high), (0, high)], colour, sides)


def ball(colour: Colour = WHITE, sides: int = 16) -> Mesh:
    angle = np.linspace(0, np.pi, sides // 2 + 1)
    return lathe(np.column_stack([np.sin(angle), -np.cos(angle)]), colour, sides, smooth=True)


def prism(outline: ArrayLike, low: float, high: float, colour: Colour = WHITE) -> Mesh:
    """A convex anticlockwise outline in the XY plane, raised from `low` to `high`, with flat faces."""
    flat = np.asarray(outline, dtype=float)
    bottom, top = (np.column_stack([flat, np.full(len(flat), z)]) for z in (low, high))
    walls = [[bottom[a], bottom[b], top[b], top[a]] for a, b in pairwise([*range(len(flat)), 0])]
    return joined(*(polygon(np.array(face), colour) for face in (bottom[::-1], top, *walls)))


def polygon(corners: Floats, colour: Colour = WHITE) -> Mesh:
    """One flat convex face, seen from the side where its corners run anticlockwise."""
    faces = np.array([(0, n, n + 1) for n in range(1, len(corners) - 1)])
    normal = quat.unit(face_normals(corners, faces).sum(axis=0))
    return Mesh(corners, np.tile(normal, (len(corners), 1)), np.tile(colour, (len(corners), 1)), faces)


def box(half: tuple[float, float, float], colour: Colour = WHITE, bevel: float = 0.0) -> Mesh:
    """Centred on the origin, with its upright edges cut back by `bevel`."""
    x, y, z = half
    quarter = [(x, y - bevel), (x - bevel, y)] if bevel else [(x, y)]
    upper = quarter + [(-a, b) for a, b in reversed(quarter)]
    return prism(upper + [(-a, -b) for a, b in upper], -z, z, colour)


_STROKES = {
    "B": "0,0 0,4 1.5,4 2,3.5 2,2.6 1.3,2 0,2|1.3,2 2.2,1.4 2.2,.5 1.6,0 0,0",
    "D": "0,0 0,4 1.3,4 2.2,3 2.2,1 1.3,0 0,0",
    "F": "0,0 0,4 2.2,4|0,2.1 1.7,2.1",
    "L": "0,4 0,0 2.2,0",
    "R": "0,0 0,4 1.5,4 2.1,3.4 2.1,2.5 1.5,1.9 0,1.9|1.1,1.9 2.2,0",
    "U": "0,4 0,.7 .6,0 1.6,0 2.2,.7 2.2,4",
}


def letter(character: str, height: float, colour: Colour) -> Mesh:
    """A flat capital in the XY plane, centred, to be read from +Z."""
    half = 0.34
    around = np.linspace(0, 2 * np.pi, 10, endpoint=False)
    nib = half * np.column_stack([np.cos(around), np.sin(around), 0 * around])
    parts = []
    for stroke in _STROKES[character].split("|"):
        points = [np.array([*map(float, point.split(",")), 0.0]) for point in stroke.split()]
        parts += [polygon(point + nib, colour) for point in points]
        for a, b in pairwise(points):
            side = half * quat.cross(quat.BASIS[2], quat.unit(b - a))
            parts.append(polygon(np.array([a - side, b - side, b + side, a + side]), colour))
    return joined(*parts).moved(offset=(-1.1, -2, 0)).moved(np.eye(3) * height / 4)
