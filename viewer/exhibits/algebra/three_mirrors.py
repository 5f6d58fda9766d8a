"""Three reflections that undo any orthogonal map, one axis at a time. In n dimensions, n reflections are enough."""

import math

import numpy as np

from viewer.arrays import Floats
from viewer.exhibits.kit.exhibit import Exhibit
from viewer.notation.markup import in_colour
from viewer.render.picture import ORIGIN, Picture, arc
from viewer.render.views import scenery
from viewer.rotation import matrix
from viewer.rotation import quaternion as quat
from viewer.state.lab import Lab

_AXIS_COLOUR_NAMES = ("x", "y", "z")
_ALIGNED_TOLERANCE = 1e-9
_STEP_END_TOLERANCE = 1e-2
"""A mirror stays on screen this far into the next step, so that a rounded progress such as 0.334 still shows it."""


def _reflections_to_identity(start: Floats) -> tuple[list[Floats], list[Floats]]:
    """Find three mirrors that take an orthogonal 3x3 matrix to the identity, each aligning one more column.

    Return four matrices (`start`, then the result after each mirror) and the three mirrors' unit normals. The
    normal is zero where the column is already aligned and no mirror is needed.
    """
    frames = [start]
    normals = []
    for axis in range(3):
        frame = frames[-1]
        offset = frame[:, axis] - quat.BASIS[axis]
        normal = quat.unit(offset) if quat.norm(offset) > _ALIGNED_TOLERANCE else np.zeros(3)
        normals.append(normal)
        frames.append(frame - 2 * np.outer(normal, normal @ frame))
    return frames, normals


def _three_mirrors_view(lab: Lab) -> Picture:
    """Return an animated picture in which three mirrors in turn bring the model's axes onto the world's axes."""
    picture = scenery.blank_picture(lab, "", radius=1.3, target_drop=-0.1)
    # A rotation would need only two mirrors, so start from a mirror image of the pose.
    frames, normals = _reflections_to_identity(matrix.from_quaternion(lab.pose.quaternion) * (1, -1, 1))
    steps_done = 3 * lab.exhibit_state.progress
    step = min(max(math.ceil(steps_done - _STEP_END_TOLERANCE) - 1, 0), 2)
    step_progress = min(steps_done - step, 1)
    frame = frames[step] + step_progress * (frames[step + 1] - frames[step])

    picture.add_model(lab.model, frame, size=0.6)
    for world_axis, body_axis, colour in zip(quat.BASIS, frame.T, picture.palette.axes, strict=True):
        picture.add_dashed_line(ORIGIN, 1.2 * world_axis, colour, width=1.6)
        picture.add_dots(1.2 * world_axis, colour, size=9)
        picture.add_label(1.34 * world_axis, "home", colour)
        picture.add_arrow(ORIGIN, 1.1 * body_axis, colour, width=3.8, size=0.14)
    if steps_done and normals[step].any():
        first, second, _ = matrix.frame_along(normals[step]).T
        rim = 0.95 * arc(first, second, 0, 2 * math.pi)
        picture.add_fan(ORIGIN, rim, picture.palette.axes[step], opacity=0.16)
        picture.add_line(rim, picture.palette.axes[step], width=1.4)
        picture.formulas.append(in_colour(_AXIS_COLOUR_NAMES[step], f"mirror {step + 1}"))
    return picture


EXHIBITS = [Exhibit("enough", topic=None, views={"enough mirrors": _three_mirrors_view}, is_animated=True)]
