"""The meshes of a gimbal. Each ring lies in its own XZ plane: it turns about Z, and its child turns about X.

`thickness` scales a part's cross-section, and 1 is the usual size.
"""

from functools import lru_cache

import numpy as np

from viewer.render.palette import Palette, mix
from viewer.render.picture import Vertices, arc, segments, vertices
from viewer.render.views.scenery import FLOOR_HEIGHT
from viewer.scene.mesh import Colour, Mesh, merge_meshes
from viewer.scene.models import solids

CRADLE_RADIUS = 1.24
"""The radius of the stand's half ring, which holds a horizontal outer axle."""
_RING_HALF_DEPTH = 0.036
"""Along the ring's radius."""
_RING_HALF_WIDTH = 0.056
"""Out of the ring's plane."""
_PIN_RADIUS = 0.021
_SEGMENTS_PER_RADIAN = 11
_HALF_TURN_ABOUT_X = np.diag([1.0, -1.0, -1.0])


def _torus_arc(
    radius: float, colour: Colour, start: float = 0.0, end: float = 2 * np.pi, thickness: float = 1.0
) -> Mesh:
    """Return a torus with an oval cross-section, or its part from angle `start` to `end`, measured from X towards Z."""
    x, y, z = np.eye(3)
    outward = arc(x, z, start, end, round((end - start) * _SEGMENTS_PER_RADIAN) + 1)[:, None]
    section_angles = np.linspace(0, 2 * np.pi, 8, endpoint=False) + np.pi / 8
    radial = np.cos(section_angles)[:, None]
    axial = -np.sin(section_angles)[:, None] * y
    sections = outward * (radius + thickness * _RING_HALF_DEPTH * radial) - thickness * _RING_HALF_WIDTH * axial
    mesh = solids.loft(sections, colour)
    mesh.normals[:] = (outward * radial - 0.8 * axial).reshape(-1, 3)
    return mesh


def _bearings_mesh(radius: float, colour: Colour, thickness: float = 1.0) -> Mesh:
    """Return a pair of bearing collars on the Z axis, `radius` above and below the origin."""
    profile = [(0, -0.048), (0.058, -0.048), (0.072, -0.034), (0.072, 0.034), (0.058, 0.048), (0, 0.048)]
    collar = solids.lathe(profile, colour, 12, smooth=True)
    return merge_meshes(*(collar.transformed(thickness * np.eye(3), (0, 0, height)) for height in (-radius, radius)))


@lru_cache(maxsize=64)
def ring_mesh(radius: float, colour: Colour, metal: Colour, carries_model: bool, thickness: float = 1.0) -> Mesh:
    """Return a gimbal ring, with either the rod that holds the model or the bearings for its child's pins."""
    if carries_model:
        holder = solids.cylinder(0.009, -radius, radius, metal, 6)
    else:
        holder = _bearings_mesh(radius, colour, thickness)
    return merge_meshes(_torus_arc(radius, colour, thickness=thickness), holder.transformed(solids.Z_TO_X))


def _pin_mesh(ring_radius: float, bearing_distance: float, thickness: float) -> Mesh:
    """Return one pin along +Z, from a ring out through a bearing at `bearing_distance` from the centre."""
    root_shape = ((0, 0), (0.044, 0), (0.044, 0.048), (_PIN_RADIUS, 0.06))
    root = [(thickness * radius, ring_radius + thickness * height) for radius, height in root_shape]
    end = bearing_distance + thickness * 0.07
    return solids.lathe([*root, (thickness * _PIN_RADIUS, end), (0, end)], sides=8)


@lru_cache(maxsize=64)
def pins_mesh(ring_radius: float, top_bearing: float, bottom_bearing: float, thickness: float = 1.0) -> Mesh:
    """Return the two pins on which a ring turns, along +Z and −Z.

    Each reaches through its parent's bearing, at the given distance from the centre. A distance of 0 leaves it out.
    """
    pins = []
    for bearing_distance, rotation in ((top_bearing, np.eye(3)), (bottom_bearing, _HALF_TURN_ABOUT_X)):
        if bearing_distance:
            pins.append(_pin_mesh(ring_radius, bearing_distance, thickness).transformed(rotation))
    return merge_meshes(*pins)


@lru_cache(maxsize=8)
def stand_mesh(palette: Palette, has_cradle: bool) -> Mesh:
    """Return the gimbal's stand, with Z up: a foot and a post, and optionally a cradle that holds an axle along X."""
    floor = FLOOR_HEIGHT
    top = -CRADLE_RADIUS if has_cradle else -CRADLE_RADIUS + 0.06
    foot_profile = [(0, floor), (0.47, floor), (0.47, floor + 0.035), (0.44, floor + 0.06), (0, floor + 0.06)]
    post_profile = [(0.13, floor + 0.06), (0.075, floor + 0.1), (0.055, top - 0.02), (0.055, top), (0, top)]
    parts = [
        solids.lathe(foot_profile, mix(palette.metal, palette.viewport, 0.55), 40),
        solids.lathe(post_profile, palette.metal, 16, smooth=True),
    ]
    if has_cradle:
        parts.append(_torus_arc(CRADLE_RADIUS, palette.metal, np.pi, 2 * np.pi))
        parts.append(_bearings_mesh(CRADLE_RADIUS, palette.metal).transformed(solids.Z_TO_X))
    return merge_meshes(*parts)


@lru_cache(maxsize=32)
def dial_scale(radius: float, colour: Colour) -> Vertices:
    """Return the line segments of a dial's face in the XY plane: a rim, and a tick every 30° that is longest at 0°."""
    x, y, _ = np.eye(3)
    rim = arc(x, y, 0, 2 * np.pi, 25)
    outer_ends = rim[:-1:2]
    inner_radii = np.full(12, 0.84)
    inner_radii[::3] = 0.7
    inner_radii[0] = 0.2
    ticks = np.stack([outer_ends, outer_ends * inner_radii[:, None]], axis=1).reshape(-1, 3)
    rim_vertices = vertices(radius * rim, colour, opacity=0.85, width=1.1)
    tick_vertices = vertices(radius * ticks, colour, opacity=0.85, width=1.1)
    return np.concatenate([segments(rim_vertices), tick_vertices])
