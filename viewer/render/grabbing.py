"""From the mouse in a view to the handle under it, and from a drag to a turn."""

import math

import numpy as np

from viewer.arrays import Floats
from viewer.render.camera import Camera
from viewer.render.picture import ORIGIN, Grip, Handle, Picture
from viewer.rotation import euler
from viewer.rotation import quaternion as quat

_FACING = 0.6
"""An axle that points this nearly at the eye is turned like a knob; any other is pushed like a roller."""
_COARSE = math.radians(15)
_DETENT = math.radians(3)


def pick(picture: Picture, camera: Camera, mouse: Floats) -> tuple[Handle, Floats] | None:
    """The handle under the mouse and the point of it. A small handle wins over the model, then the nearest."""
    hits = []
    for handle in picture.handles:
        away = quat.norm(camera.project(handle.points) - mouse)
        reach = max(handle.radius * camera.pixels_per_unit, 8)
        if (within := np.flatnonzero(away <= reach)).size:
            score = handle.points[within] @ camera.towards - 0.15 * away[within] / reach
            hits.append((score.max() - 10 * (handle.grip is Grip.BALL), handle, handle.points[within[score.argmax()]]))
    return max(hits, key=lambda hit: hit[0])[1:] if hits else None


class RingDrag:
    """How the mouse turns a ring is settled when it is grabbed, so no view of it makes the drag jumpy."""

    def __init__(self, camera: Camera, axle: Floats, point: Floats, mouse: Floats, angle: float) -> None:
        self._angle, self._mouse = angle, mouse
        self._centre, facing = camera.project(ORIGIN), float(axle @ camera.towards)
        self._push: Floats | None = None
        if abs(facing) > _FACING:
            self._sense = -math.copysign(1, facing * float(quat.cross(camera.right, camera.up) @ camera.towards))
        else:
            behind = (point - (point @ axle) * axle) @ camera.towards < -0.25
            surface = quat.unit(quat.cross(axle, camera.towards)) * (-1 if behind else 1)
            self._push = np.array([surface @ camera.right, -surface @ camera.up]) / (0.8 * camera.pixels_per_unit)

    def angle(self, mouse: Floats) -> float:
        if self._push is not None:
            self._angle += float((mouse - self._mouse) @ self._push)
        else:
            before, after = self._mouse - self._centre, mouse - self._centre
            swept = float(euler.wrap(np.arctan2(after[1], after[0]) - np.arctan2(before[1], before[0])))
            # Close to the hub the smallest movement sweeps a large angle, so it counts for less.
            self._angle += self._sense * swept * min(float(quat.norm(before)) / 20, float(quat.norm(after)) / 20, 1)
        self._mouse = mouse
        return self._angle


def snapped(angle: float, coarse: bool) -> float:
    """To the nearest 15° if `coarse`; otherwise only to a right angle that is close by."""
    step = _COARSE if coarse else math.pi / 2
    nearest = round(angle / step) * step
    return nearest if coarse or abs(nearest - angle) < _DETENT else angle


def trackball(camera: Camera, movement: Floats) -> Floats:
    """The rotation vector that carries the near side of the unit ball along with the mouse."""
    return quat.cross(camera.towards, camera.across(movement))


def on_sphere(camera: Camera, start: Floats, movement: Floats) -> Floats:
    """A point dragged over the sphere that it lies on. Pulled past the rim, it carries on round the back."""
    eye = camera.eye
    ray = quat.unit(start + camera.across(movement) * (1 - (start @ eye) / (eye @ eye)) - eye)
    nearest = eye - (eye @ ray) * ray
    radius, reach = float(quat.norm(start)), float(quat.norm(nearest))
    inside = max(radius - abs(radius - reach), 0.0)
    # Perspective puts a point on the rim slightly behind, where nobody would expect it to move.
    side = (1 if start @ quat.unit(start - eye) > 0.25 * radius else -1) * (1 if reach <= radius else -1)
    point: Floats = inside * quat.unit(nearest) + side * math.sqrt(max(radius**2 - inside**2, 0)) * ray
    return point
