"""Meshes of primitive solids, from which models are built. The round ones have Z as their axis."""

from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike

from viewer.arrays import Floats
from viewer.rotation import matrix
from viewer.rotation import quaternion as quat
from viewer.scene.mesh import WHITE, Colour, Mesh, face_normals, merge_meshes, sum_at_vertices

Z_TO_X = matrix.about_axis(1, np.pi / 2)
"""The rotation that lays a round solid along the X axis."""
_MIN_FACE_NORMAL_LENGTH = 1e-12
"""A face whose unnormalised normal is no longer than this has no area, and is dropped."""


def loft(sections: Floats, colours: ArrayLike = WHITE, closed: bool = True) -> Mesh:
    """Build a smooth surface through cross-sections of shape (rows, points, 3).

    The points of each section wind anticlockwise, seen from the last section. If `closed`, each section's last point
    is joined to its first. `colours` is broadcast to the shape of `sections`.
    """
    rows, points, _ = sections.shape
    index = np.arange(rows * points).reshape(rows, points)
    if closed:
        index = np.column_stack([index, index[:, 0]])
    # The corners of each quad, anticlockwise.
    a, b = index[:-1, :-1], index[:-1, 1:]
    c, d = index[1:, 1:], index[1:, :-1]
    faces = np.stack([a, b, c, a, c, d], axis=-1).reshape(-1, 3)
    positions = sections.reshape(-1, 3)
    weighted_normals = face_normals(positions, faces)
    normals = quat.unit(sum_at_vertices(weighted_normals, faces, len(positions)))
    normals[~normals.any(axis=1)] = (0, 0, 1)
    vertex_colours = np.broadcast_to(np.asarray(colours, dtype=float), sections.shape).reshape(-1, 3)
    return Mesh(positions, normals, vertex_colours, faces[quat.norm(weighted_normals) > _MIN_FACE_NORMAL_LENGTH])


def lathe(profile: ArrayLike, colour: Colour = WHITE, sides: int = 24, smooth: bool = False) -> Mesh:
    """Build a surface of revolution about Z from a profile of (radius, height) points, listed from the bottom up.

    The profile's corners stay sharp unless `smooth` is true.
    """
    points = np.asarray(profile, dtype=float)
    angle = np.linspace(0, 2 * np.pi, sides, endpoint=False)
    rings = quat.pack(np.outer(points[:, 0], np.cos(angle)), np.outer(points[:, 0], np.sin(angle)), points[:, 1:])
    if smooth:
        return loft(rings, colour)
    return merge_meshes(*(loft(rings[row : row + 2], colour) for row in range(len(points) - 1)))


def cylinder(radius: float, low: float, high: float, colour: Colour = WHITE, sides: int = 16) -> Mesh:
    """Build a capped cylinder along Z, from z = `low` to z = `high`."""
    return lathe([(0, low), (radius, low), (radius, high), (0, high)], colour, sides)


def ball(colour: Colour = WHITE, sides: int = 16) -> Mesh:
    """Build a sphere of radius 1, centred on the origin."""
    angle = np.linspace(0, np.pi, sides // 2 + 1)
    return lathe(np.column_stack([np.sin(angle), -np.cos(angle)]), colour, sides, smooth=True)


def prism(outline: ArrayLike, low: float, high: float, colour: Colour = WHITE) -> Mesh:
    """Extrude a convex, anticlockwise outline in the XY plane from z = `low` to z = `high`, with flat faces."""
    flat = np.asarray(outline, dtype=float)
    bottom, top = (np.column_stack([flat, np.full(len(flat), z)]) for z in (low, high))
    walls = [[bottom[a], bottom[b], top[b], top[a]] for a, b in pairwise([*range(len(flat)), 0])]
    return merge_meshes(*(polygon(np.array(face), colour) for face in (bottom[::-1], top, *walls)))


def polygon(corners: Floats, colour: Colour = WHITE) -> Mesh:
    """Build one flat convex face from (n, 3) corners. Its front is the side from which they run anticlockwise."""
    faces = np.array([(0, n, n + 1) for n in range(1, len(corners) - 1)])
    normal = quat.unit(face_normals(corners, faces).sum(axis=0))
    return Mesh(corners, np.tile(normal, (len(corners), 1)), np.tile(colour, (len(corners), 1)), faces)


def box(half_sizes: tuple[float, float, float], colour: Colour = WHITE, bevel: float = 0.0) -> Mesh:
    """Build a box centred on the origin, with the four edges that run along Z cut back by `bevel`."""
    half_x, half_y, half_z = half_sizes
    corner = [(half_x, half_y - bevel), (half_x - bevel, half_y)] if bevel else [(half_x, half_y)]
    half_outline = corner + [(-x, y) for x, y in reversed(corner)]
    outline = half_outline + [(-x, -y) for x, y in half_outline]
    return prism(outline, -half_z, half_z, colour)


_GLYPH_WIDTH = 2.2
_GLYPH_HEIGHT = 4
_PEN_RADIUS = 0.34
# Each letter is one or more strokes, separated by "|". A stroke is a line through x,y points.
_STROKES = {
    "B": "0,0 0,4 1.5,4 2,3.5 2,2.6 1.3,2 0,2|1.3,2 2.2,1.4 2.2,.5 1.6,0 0,0",
    "D": "0,0 0,4 1.3,4 2.2,3 2.2,1 1.3,0 0,0",
    "F": "0,0 0,4 2.2,4|0,2.1 1.7,2.1",
    "L": "0,4 0,0 2.2,0",
    "R": "0,0 0,4 1.5,4 2.1,3.4 2.1,2.5 1.5,1.9 0,1.9|1.1,1.9 2.2,0",
    "U": "0,4 0,.7 .6,0 1.6,0 2.2,.7 2.2,4",
}


def letter(capital: str, height: float, colour: Colour) -> Mesh:
    """Build one of the letters B, D, F, L, R and U, flat and centred in the XY plane, to be read from +Z."""
    angles = np.linspace(0, 2 * np.pi, 10, endpoint=False)
    pen_outline = _PEN_RADIUS * np.column_stack([np.cos(angles), np.sin(angles), np.zeros_like(angles)])
    parts = []
    for stroke in _STROKES[capital].split("|"):
        points = [np.array([*map(float, point.split(",")), 0.0]) for point in stroke.split()]
        parts += [polygon(point + pen_outline, colour) for point in points]
        for start, end in pairwise(points):
            side = _PEN_RADIUS * quat.cross(quat.BASIS[2], quat.unit(end - start))
            parts.append(polygon(np.array([start - side, end - side, end + side, start + side]), colour))
    centred = merge_meshes(*parts).transformed(offset=(-_GLYPH_WIDTH / 2, -_GLYPH_HEIGHT / 2, 0))
    return centred.transformed(np.eye(3) * height / _GLYPH_HEIGHT)
