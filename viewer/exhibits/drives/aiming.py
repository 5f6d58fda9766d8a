"""The camera from which the quaternion's path looks straight."""

import math

import numpy as np

from viewer.exhibits.drives import sides
from viewer.motion import routes
from viewer.render import camera
from viewer.render.picture import arc
from viewer.render.views import rig
from viewer.rotation import matrix
from viewer.rotation import quaternion as quat
from viewer.state.lab import Lab


def look_along_the_path(lab: Lab) -> None:
    """Put the eye in the plane of the nose's first turn by the quaternion, from where its path looks straight."""
    keys, upright = lab.scene.keys, lab.scene.convention.upright
    if len(keys) < 2:
        return
    axis = upright @ quat.rotate(keys.quaternions[0], routes.short_turn(keys, 0)[0])
    middle = upright @ quat.rotate(
        quat.slerp(keys.quaternions[0], quat.facing(keys.quaternions[1], keys.quaternions[0]), 0.5), upright[0]
    )
    lean = (rig.LARGE * middle @ axis + sides.DROP * axis[2]) / (camera.DISTANCE * sides.RADIUS)
    first, second, _ = matrix.frame_along(axis).T
    eyes = lean * axis + math.sqrt(1 - lean**2) * arc(first, second, 0, 2 * math.pi, 721)
    # Facing the path from a little below it, so that the model is not seen end on, and never from under the floor.
    height = math.sin(
        min(max(math.asin(np.clip(middle[2], -1, 1)) - math.radians(30), math.radians(14)), math.radians(55))
    )
    x, y, z = eyes[(eyes @ middle - 12 * (eyes[:, 2] - height) ** 2).argmax()].tolist()
    lab.look(azimuth=math.degrees(math.atan2(y, x)), elevation=min(max(math.degrees(math.asin(z)), -89), 89), zoom=1.0)
