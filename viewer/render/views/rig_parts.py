"""The meshes of a gimbal. Each ring lies in its XZ plane: it turns about Z, and its child about X."""

from functools import lru_cache

import numpy as np

from viewer.render.palette import Palette, mix
from viewer.render.picture import Vertices, arc, segments, vertices
from viewer.render.views.scenery import FLOOR
from viewer.scene.mesh import Colour, Mesh, joined
from viewer.scene.models import solids

CRADLE = 1.24
_RADIAL, _AXIAL = 0.036, 0.056
_PIN = 0.021


def _band(radius: float, colour: Colour, start: float = 0.0, end: float = 2 * np.pi, girth: float = 1.0) -> Mesh:
    """Part of a ring with an oval section, from angle `start` to `end` measured from X towards Z."""
    section = np.linspace(0, 2 * np.pi, 8, endpoint=False) + np.pi / 8
    outward = arc(np.eye(3)[0], np.eye(3)[2], start, end, round((end - start) * 11) + 1)[:, None]
    across, along = np.cos(section)[:, None], -np.sin(section)[:, None] * np.eye(3)[1]
    mesh = solids.loft(outward * (radius + girth * _RADIAL * across) - girth * _AXIAL * along, colour)
    mesh.normals[:] = (outward * across - 0.8 * along).reshape(-1, 3)
    return mesh


def _bearings(radius: float, colour: Colour, girth: float = 1.0) -> Mesh:
    """A pair of collars on the Z axis."""
    profile = [(0, -0.048), (0.058, -0.048), (0.072, -0.034), (0.072, 0.034), (0.058, 0.048), (0, 0.048)]
    collar = solids.lathe(profile, colour, 12, smooth=True)
    return joined(*(collar.moved(girth * np.eye(3), (0, 0, side * radius)) for side in (-1, 1)))


@lru_cache(maxsize=64)
def ring(radius: float, colour: Colour, metal: Colour, carries_model: bool, girth: float = 1.0) -> Mesh:
    """With the bearings for its child's pins, or the rod that holds the model."""
    mount = solids.cylinder(0.009, -radius, radius, metal, 6) if carries_model else _bearings(radius, colour, girth)
    return joined(_band(radius, colour, girth=girth), mount.moved(solids.Z_TO_X))


@lru_cache(maxsize=64)
def pins(radius: float, top: float, bottom: float, girth: float = 1.0) -> Mesh:
    """From the ring out through its parent's bearings, which are `top` and `bottom` from the centre, or 0."""

    def pin(reach: float) -> Mesh:
        root = [(girth * out, radius + girth * up) for out, up in ((0, 0), (0.044, 0), (0.044, 0.048), (_PIN, 0.06))]
        return solids.lathe([*root, (girth * _PIN, reach + girth * 0.07), (0, reach + girth * 0.07)], sides=8)

    ends = ((top, np.eye(3)), (bottom, np.diag([1.0, -1.0, -1.0])))
    return joined(*(pin(reach).moved(turn) for reach, turn in ends if reach))


@lru_cache(maxsize=8)
def stand(palette: Palette, cradled: bool) -> Mesh:
    """Upright along Z. A level outer axle lies along X, in a cradle; an upright one stands in the post."""
    dark = mix(palette.metal, palette.stage, 0.55)
    foot = [(0.47, FLOOR), (0.47, FLOOR + 0.035), (0.44, FLOOR + 0.06), (0, FLOOR + 0.06)]
    top = -CRADLE if cradled else -CRADLE + 0.06
    post = [(0.13, FLOOR + 0.06), (0.075, FLOOR + 0.1), (0.055, top - 0.02), (0.055, top), (0, top)]
    parts = [solids.lathe([(0, FLOOR), *foot], dark, 40), solids.lathe(post, palette.metal, 16, smooth=True)]
    if cradled:
        parts += [_band(CRADLE, palette.metal, np.pi, 2 * np.pi), _bearings(CRADLE, palette.metal).moved(solids.Z_TO_X)]
    return joined(*parts)


@lru_cache(maxsize=32)
def dial_marks(radius: float, colour: Colour) -> Vertices:
    """A rim and a tick every 30° in the XY plane, longest at zero."""
    rim = arc(np.eye(3)[0], np.eye(3)[1], 0, 2 * np.pi, 25)
    inner = np.where(np.arange(12) % 3, 0.84, 0.7)
    inner[0] = 0.2
    ticks = np.stack([rim[:-1:2], rim[:-1:2] * inner[:, None]], axis=1).reshape(-1, 3)
    outline, marks = (vertices(radius * points, colour, 0.85, 1.1) for points in (rim, ticks))
    return np.concatenate([segments(outline), marks])
