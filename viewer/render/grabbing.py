"""From the mouse in a view to the handle under it, and from a drag to a turn."""

import math
from dataclasses import replace

import numpy as np

from viewer.arrays import Floats
from viewer.render.camera import Camera
from viewer.render.picture import Grip, Handle, Picture
from viewer.rotation import quaternion as quat

_THINNEST = 0.3
"""A ring's path that is seen more nearly edge-on than this is taken to be this open, so that it can be circled."""
_SMALLEST = 0.35
_COARSE = math.radians(15)
_DETENT = math.radians(3)


def pick(picture: Picture, camera: Camera, mouse: Floats) -> tuple[Handle, Floats] | None:
    """The handle under the mouse and the point of it. A small handle wins over the model, then the nearest."""
    hits = []
    for handle in picture.handles:
        away = quat.norm(camera.project(handle.points) - mouse)
        reach = max(handle.radius * camera.pixels_per_unit, 8)
        if handle.grip is Grip.PICK and away.min(initial=math.inf) <= min(reach, 16):
            row = int(away.argmin())
            return replace(handle, points=handle.points[[row]], index=row, tip=handle.tips[row]), handle.points[row]
        if handle.grip is not Grip.PICK and (within := np.flatnonzero(away <= reach)).size:
            score = handle.points[within] @ camera.towards - 0.15 * away[within] / reach
            hits.append((score.max() - 10 * (handle.grip is Grip.BALL), handle, handle.points[within[score.argmax()]]))
    return max(hits, key=lambda hit: hit[0])[1:] if hits else None


class RingDrag:
    """The point that was grabbed goes round its axle, on an ellipse of the screen, and follows the mouse round that.

    Circling the ellipse once is a whole turn. Pulling straight on beyond it unwinds a `reeled` ring like a drum.
    """

    def __init__(self, camera: Camera, axle: Floats, point: Floats, mouse: Floats, angle: float, reeled: bool) -> None:
        centre = (point @ axle) * axle
        sight, radius = quat.unit(camera.eye - centre), max(float(quat.norm(point - centre)), _SMALLEST)
        across = quat.cross(axle, sight)
        across = quat.unit(across) if quat.norm(across) > 1e-6 else camera.right
        directions = np.array([across, quat.cross(axle, across)])
        long, short = (camera.project(centre + radius * directions) - camera.project(centre - radius * directions)) / 2
        square = np.array([-long[1], long[0]])
        if abs(openness := float(short @ square / (long @ long))) < _THINNEST:
            short = math.copysign(_THINNEST, openness) * square
        ellipse = np.column_stack([long, short])
        self._centre = mouse - ellipse @ quat.unit(directions @ (point - centre) + 1e-12)
        self._circle_from_screen = np.linalg.inv(ellipse)
        self._reach = float(quat.norm(long)) if reeled else math.inf
        self._start, self._swept, self._mouse = angle, 0.0, mouse

    def angle(self, mouse: Floats) -> float:
        before, after = (self._circle_from_screen @ (place - self._centre) for place in (self._mouse, mouse))
        swept = math.atan2(before[0] * after[1] - before[1] * after[0], before @ after)
        # Close to the hub the smallest movement sweeps a large angle, so it counts for less.
        self._swept += swept * min(float(quat.norm(before)) / 0.2, float(quat.norm(after)) / 0.2, 1)
        self._mouse, out = mouse, max(float(quat.norm(mouse - self._centre)) / self._reach, 1)
        unwound = math.sqrt(out * out - 1) - math.acos(1 / out)
        return self._start + self._swept + unwound * math.tanh(2 * self._swept)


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
