"""Mirrors that bring three axes home one at a time, which is why n are enough in n dimensions."""

import math

import numpy as np

from viewer.arrays import Floats
from viewer.exhibits.kit.exhibit import Exhibit
from viewer.notation.markup import inked
from viewer.render.picture import ORIGIN, Picture, arc
from viewer.render.views import scenery
from viewer.rotation import matrix
from viewer.rotation import quaternion as quat
from viewer.state.lab import Lab


def stages(attitude: Floats) -> tuple[list[Floats], list[Floats]]:
    """The three axes, as columns, after each mirror; and the mirrors' normals. An axis that is home needs none."""
    frames, normals = [attitude], []
    for n in range(3):
        gap = frames[-1][:, n] - quat.BASIS[n]
        normals.append(quat.unit(gap) * (quat.norm(gap) > 1e-9))
        frames.append(frames[-1] - 2 * np.outer(normals[-1], normals[-1] @ frames[-1]))
    return frames, normals


def view(lab: Lab) -> Picture:
    picture = scenery.blank(lab, "", 1.3, -0.1)
    # A mirror image of the pose, so that it takes all three.
    frames, normals = stages(matrix.from_quaternion(lab.pose.quaternion) * (1, -1, 1))
    done = 3 * lab.stage.progress
    n = min(max(math.ceil(done - 1e-2) - 1, 0), 2)
    frame = frames[n] + min(done - n, 1) * (frames[n + 1] - frames[n])
    picture.model(lab.model, frame, 0.6)
    for home, own, colour in zip(quat.BASIS, frame.T, picture.palette.axes, strict=True):
        picture.dashed_line(ORIGIN, 1.2 * home, colour, 1.6)
        picture.dots(1.2 * home, colour, 9)
        picture.label(1.34 * home, "home", colour)
        picture.arrow(ORIGIN, 1.1 * own, colour, width=3.8, size=0.14)
    if done and normals[n].any():
        first, second, _ = matrix.frame_along(normals[n]).T
        rim = 0.95 * arc(first, second, 0, 2 * math.pi)
        picture.fan(ORIGIN, rim, picture.palette.axes[n], 0.16)
        picture.line(rim, picture.palette.axes[n], 1.4)
        picture.formulas.append(inked("xyz"[n], f"mirror {n + 1}"))
    return picture


EXHIBITS = [Exhibit("enough", None, views={"enough mirrors": view}, is_animated=True)]
