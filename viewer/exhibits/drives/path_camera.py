"""Places the camera so that the quaternion's path looks straight, which makes the Euler path's bend obvious."""

import math

import numpy as np

from viewer.arrays import Floats
from viewer.exhibits.drives import side_by_side
from viewer.motion.keys import routes
from viewer.render import camera
from viewer.render.picture import arc
from viewer.render.views import rig
from viewer.rotation import matrix
from viewer.rotation import quaternion as quat
from viewer.state.lab import Lab

_BELOW_NOSE_RADIANS = math.radians(30)
_MIN_PREFERRED_ELEVATION_RADIANS = math.radians(14)
_MAX_PREFERRED_ELEVATION_RADIANS = math.radians(55)
_HEIGHT_ERROR_WEIGHT = 12
"""How much the squared error in the camera's height costs, against the cosine of its angle from the nose."""
_MAX_ELEVATION_DEGREES = 89


def _edge_on_directions(axis: Floats, nose: Floats) -> Floats:
    """Return (n, 3) unit directions to the camera from which the nose's circle about `axis` is seen edge on.

    `axis` and `nose` are unit vectors: the rotation axis, and the direction of the model's nose.
    """
    plane_offset = rig.SLIM_RIG_MODEL_SIZE * nose @ axis + side_by_side.CAMERA_TARGET_DROP * axis[2]
    along_axis = plane_offset / (camera.EYE_DISTANCE_RADII * side_by_side.CAMERA_RADIUS)
    first, second, _ = matrix.frame_along(axis).T
    directions: Floats = along_axis * axis + math.sqrt(1 - along_axis**2) * arc(first, second, 0, 2 * math.pi, 721)
    return directions


def _best_direction(directions: Floats, nose: Floats) -> Floats:
    """Return the one of these unit camera directions that best faces the nose from a little below it.

    Being below the nose avoids seeing the model end on. The preferred height is never under the floor.
    """
    elevation = math.asin(np.clip(nose[2], -1, 1)) - _BELOW_NOSE_RADIANS
    elevation = min(max(elevation, _MIN_PREFERRED_ELEVATION_RADIANS), _MAX_PREFERRED_ELEVATION_RADIANS)
    height_errors = directions[:, 2] - math.sin(elevation)
    alignments = directions @ nose
    best: Floats = directions[(alignments - _HEIGHT_ERROR_WEIGHT * height_errors**2).argmax()]
    return best


def look_along_the_path(lab: Lab) -> None:
    """Move the camera into the plane of the nose's slerp path between the first two keys, so the path looks straight.

    The zoom is reset. Nothing happens if there are fewer than two keys.
    """
    keys = lab.scene.keys
    if len(keys) < 2:
        return
    upright = lab.scene.convention.upright
    start, end = keys.quaternions[:2]
    body_axis, _ = routes.shortest_turn(keys, 0)
    axis = upright @ quat.rotate(start, body_axis)
    halfway_pose = quat.slerp(start, quat.same_hemisphere(end, start), 0.5)
    halfway_nose = upright @ quat.rotate(halfway_pose, upright[0])

    x, y, z = _best_direction(_edge_on_directions(axis, halfway_nose), halfway_nose).tolist()
    elevation = min(max(math.degrees(math.asin(z)), -_MAX_ELEVATION_DEGREES), _MAX_ELEVATION_DEGREES)
    lab.update_view(azimuth=math.degrees(math.atan2(y, x)), elevation=elevation, zoom=1.0)
