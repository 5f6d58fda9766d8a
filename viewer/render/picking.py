"""The geometry of the mouse in a 3D view: which handle is under the mouse, and what rotation a drag makes.

Mouse positions and movements are in UI units, with y downwards.
"""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from viewer.arrays import Floats
from viewer.render.camera import Camera
from viewer.render.picture import DragMode, Handle, Picture
from viewer.rotation import quaternion as quat

_MIN_HIT_RADIUS = 8
_MAX_CLICK_RADIUS = 16
"""In UI units. The upper limit applies only to handles that are clicked, not to those that are dragged."""
_OFF_CENTRE_PENALTY = 0.15
"""A point that the mouse only just reaches counts as this many world units farther from the camera."""

_MIN_ELLIPSE_ASPECT = 0.3
"""A ring that is seen more nearly edge-on than this is treated as this open, so that the mouse can circle it."""
_MIN_DRAG_RADIUS = 0.35
"""In world units."""
_MIN_SINE_TO_AXLE = 1e-6
"""Below this, the camera is looking straight along a ring's axle."""
_HUB_RADIUS_FRACTION = 0.2
"""Within this fraction of the ring's radius from its centre, a drag turns the ring less."""

_COARSE_STEP_RADIANS = math.radians(15)
_RIGHT_ANGLE_SNAP_RADIANS = math.radians(3)
_MIN_FAR_SIDE_DEPTH = 0.25
"""How far behind a sphere's outline a point must be, in radii, to count as on the far side."""


class _Hit(NamedTuple):
    """A draggable handle within reach of the mouse."""

    handle: Handle
    point: Floats
    nearness: float
    """How far the point is towards the camera, in world units, less a penalty for being off the mouse."""


def handle_under_mouse(picture: Picture, camera: Camera, mouse: Floats) -> tuple[Handle, Floats] | None:
    """Return the handle under the mouse and the world point of it that was hit, or None.

    A clickable point wins over all others, and is returned as a handle of that one point, with its `index` set.
    Otherwise the handle nearest the camera wins, except that the model's trackball yields to any other handle.
    """
    hits = []
    for handle in picture.handles:
        mouse_distances = quat.norm(camera.project(handle.points) - mouse)
        hit_radius = max(handle.radius * camera.pixels_per_unit, _MIN_HIT_RADIUS)
        if handle.drag_mode is DragMode.PICK:
            if mouse_distances.min(initial=math.inf) <= min(hit_radius, _MAX_CLICK_RADIUS):
                index = int(mouse_distances.argmin())
                clicked = replace(
                    handle, points=handle.points[[index]], index=index, tooltip=handle.point_tooltips[index]
                )
                return clicked, handle.points[index]
            continue
        in_reach = np.flatnonzero(mouse_distances <= hit_radius)
        if in_reach.size:
            points = handle.points[in_reach]
            nearness = points @ camera.to_viewer - _OFF_CENTRE_PENALTY * mouse_distances[in_reach] / hit_radius
            hits.append(_Hit(handle, points[nearness.argmax()], nearness.max()))
    if not hits:
        return None
    small_hits = [hit for hit in hits if hit.handle.drag_mode is not DragMode.TRACKBALL]
    nearest = max(small_hits or hits, key=lambda hit: hit.nearness)
    return nearest.handle, nearest.point


class RingDrag:
    """Turns a mouse drag into an angle about a ring's axle.

    The grabbed point's path round the axle is an ellipse on the screen, and the point follows the mouse round that
    ellipse. Circling the ellipse once is a whole turn.
    """

    def __init__(self, camera: Camera, axle: Floats, point: Floats, mouse: Floats, angle: float, unwinds: bool) -> None:
        """Start a drag of the world `point` about the unit `axle`, from the ring's present `angle` in radians.

        If the drag unwinds, pulling straight on past the ellipse keeps turning the ring, like a cord on a drum.
        """
        centre = (point @ axle) * axle
        to_eye = quat.unit(camera.eye - centre)
        radius = max(float(quat.norm(point - centre)), _MIN_DRAG_RADIUS)
        sideways = quat.cross(axle, to_eye)
        sideways = quat.unit(sideways) if quat.norm(sideways) > _MIN_SINE_TO_AXLE else camera.right
        ring_axes = np.array([sideways, quat.cross(axle, sideways)])

        major, minor = (camera.project(centre + radius * ring_axes) - camera.project(centre - radius * ring_axes)) / 2
        perpendicular = np.array([-major[1], major[0]])
        signed_aspect = float(minor @ perpendicular / (major @ major))
        if abs(signed_aspect) < _MIN_ELLIPSE_ASPECT:
            minor = math.copysign(_MIN_ELLIPSE_ASPECT, signed_aspect) * perpendicular
        screen_from_circle = np.column_stack([major, minor])

        # The tiny offset gives a direction to a point that was grabbed exactly on the axle.
        self._screen_centre = mouse - screen_from_circle @ quat.unit(ring_axes @ (point - centre) + 1e-12)
        self._circle_from_screen = np.linalg.inv(screen_from_circle)
        self._drum_radius = float(quat.norm(major)) if unwinds else math.inf
        self._start_angle = angle
        self._swept_angle = 0.0
        self._last_mouse = mouse

    def drag_to(self, mouse: Floats) -> float:
        """Continue the drag to a new mouse position, and return the ring's angle in radians, counting whole turns."""
        before = self._circle_from_screen @ (self._last_mouse - self._screen_centre)
        after = self._circle_from_screen @ (mouse - self._screen_centre)
        self._last_mouse = mouse
        step = math.atan2(before[0] * after[1] - before[1] * after[0], before @ after)
        # Close to the hub the smallest movement sweeps a large angle, so it counts for less.
        closest_to_hub = min(float(quat.norm(before)), float(quat.norm(after)))
        self._swept_angle += step * min(closest_to_hub / _HUB_RADIUS_FRACTION, 1)

        # The involute function gives the extra turn of a drum whose cord ends this many radii from its centre.
        radii = max(float(quat.norm(mouse - self._screen_centre)) / self._drum_radius, 1)
        unwound_angle = math.sqrt(radii * radii - 1) - math.acos(1 / radii)
        direction = math.tanh(2 * self._swept_angle)
        return self._start_angle + self._swept_angle + unwound_angle * direction


def snapped_angle(angle: float, coarse: bool) -> float:
    """Snap an angle in radians: to the nearest 15° if `coarse`, and otherwise only to a right angle within 3°."""
    step = _COARSE_STEP_RADIANS if coarse else math.pi / 2
    nearest = round(angle / step) * step
    if coarse or abs(nearest - angle) < _RIGHT_ANGLE_SNAP_RADIANS:
        return nearest
    return angle


def trackball_rotation(camera: Camera, movement: Floats) -> Floats:
    """Return the rotation vector that carries the near side of the unit ball along with a mouse movement."""
    return quat.cross(camera.to_viewer, camera.world_movement(movement))


def dragged_sphere_point(camera: Camera, start: Floats, movement: Floats) -> Floats:
    """Return where a mouse movement drags the world point `start`, keeping its distance from the origin.

    A point that is pulled past the sphere's outline carries on round the other side.
    """
    eye = camera.eye
    perspective_scale = 1 - (start @ eye) / (eye @ eye)
    ray = quat.unit(start + camera.world_movement(movement) * perspective_scale - eye)
    closest_on_ray = eye - (eye @ ray) * ray
    radius = float(quat.norm(start))
    ray_distance = float(quat.norm(closest_on_ray))
    # A ray that misses the sphere is mirrored in the outline, back onto the sphere.
    distance_from_centre = max(radius - abs(radius - ray_distance), 0.0)
    depth = math.sqrt(max(radius**2 - distance_from_centre**2, 0))

    # Perspective puts a point on the outline slightly behind, where nobody would expect it to move.
    is_on_far_side = float(start @ quat.unit(start - eye)) > _MIN_FAR_SIDE_DEPTH * radius
    if ray_distance > radius:
        is_on_far_side = not is_on_far_side
    if not is_on_far_side:
        depth = -depth
    point: Floats = distance_from_centre * quat.unit(closest_on_ray) + depth * ray
    return point
