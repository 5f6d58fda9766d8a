"""The unit quaternions, projected stereographically from −1.

No rotation is at the centre, the half turns are on the unit sphere, and −1 is at infinity. Paths fade
out before they get far, and a point that is too far is marked at the edge.
"""

import math
from functools import lru_cache, partial
from itertools import pairwise

import numpy as np

from viewer.arrays import Floats
from viewer.exhibits.kit import bound, drawing
from viewer.exhibits.kit.controls import Common, Control
from viewer.exhibits.kit.exhibit import Exhibit, Topic
from viewer.motion import constructions
from viewer.motion.keys import Keys
from viewer.motion.loops import Loop
from viewer.motion.methods import METHODS
from viewer.motion.motion import Motion
from viewer.notation import markup
from viewer.render.palette import mix
from viewer.render.picture import ORIGIN, Picture, segments, vertices
from viewer.render.views import model, scenery, trail
from viewer.rotation import algebra, euler, gimbal
from viewer.rotation import quaternion as quat
from viewer.rotation.euler import Order
from viewer.scene.mesh import Colour
from viewer.scene.record import Record
from viewer.state.lab import Lab

FARTHEST = 2.1
_FEW_KEYS = 200
_FADE = 0.45
_ALONG = np.linspace(0, 1, 17)


class Settings(Record, frozen=True):
    all_paths: bool = False
    construction: bool = True
    locked_poses: bool = True


def path(
    picture: Picture, poses: Floats, colour: Colour, width: float, opacity: float = 1.0, dashed: bool = False
) -> None:
    points, distances = algebra.stereographic(poses, FARTHEST)
    rows = vertices(points, colour, opacity * np.clip((FARTHEST - distances) / _FADE, 0, 1), width)
    pairs = segments(rows).reshape(-1, 2, 8)[:: 1 + dashed]
    # A segment that leaps across infinity has two far ends, and would otherwise cut through the middle.
    near = (distances < FARTHEST)[:-1] & (distances < FARTHEST)[1:]
    if near.any():
        picture.lines.append(pairs[near[:: 1 + dashed]].reshape(-1, 8))


def _dots(picture: Picture, poses: Floats, colour: Colour, size: float, name: str = "") -> None:
    points, distances = algebra.stereographic(poses.reshape(-1, 4), FARTHEST)
    picture.dots(points[distances < FARTHEST], colour, size)
    if name and distances[0] < FARTHEST:
        picture.label(points[0] + 0.13 * picture.upright[2], name, colour)


def _marker(picture: Picture, q: Floats, axis: Floats, colour: Colour, name: str) -> None:
    point, distance = algebra.stereographic(q, FARTHEST)
    if distance < FARTHEST:
        _dots(picture, q, colour, 14, name)
    else:
        outward = axis if distance > 1e6 else quat.unit(point)
        picture.arrow(
            1.55 * outward,
            1.85 * outward,
            colour,
            f"{name} at infinity" if distance > 1e6 else f"{name}, far out",
            size=0.16,
        )


@lru_cache(maxsize=24)
def locked_circles(order: Order) -> list[Floats]:
    """The two great circles of locked poses."""
    turn = np.linspace(0, 4 * math.pi, 241)
    poles = (gimbal.nearest_lock(np.array([0, middle, 0]), order)[1] for middle in (-0.1, 3.0))
    return [euler.to_quaternion(quat.pack(turn, pole, 0.0), order) for pole in poles]


@lru_cache(maxsize=2)
def _every_path(keys: Keys, order: Order, loop: Loop | None) -> dict[str, Floats]:
    times = np.linspace(keys.start, keys.end, 300)
    return {
        name: Motion(keys, method, order, loop).curve(times)
        for name, method in METHODS.items()
        if method.continuity >= 0
    }


def _shown(motion: Motion, now: float) -> Floats:
    return motion.samples.poses if trail.shows_whole(motion) else trail.recent(motion, now)[1]


def _construction(picture: Picture, lab: Lab) -> None:
    motion, now, palette = lab.motion, lab.playback.time, picture.palette
    if motion.method.name == "bezier":
        for level, colour in zip(
            constructions.de_casteljau(motion, now), (palette.axes[2], palette.axes[1], palette.axes[0]), strict=False
        ):
            _dots(picture, level, colour, 9)
            for start, end in pairwise(level):
                path(picture, quat.slerp(start, end, _ALONG), colour, 2.0)
        picture.caption.append(("Slerp makes 3 green points of the 4 blue ones, then 2 orange, then q.", palette.dim))
    elif motion.method.name.startswith("arc"):
        for name, circle in constructions.blended_circles(motion, now).items():
            colour = palette.axes[1 if name == "α" else 2]
            path(picture, circle.whole, colour, 1.4, 0.7)
            path(picture, circle.arc, colour, 3.0)
            _dots(picture, circle.point, colour, 10, name)
        picture.caption.append(("q fades from circle α to circle β, each through three keys.", palette.dim))


def _paths(picture: Picture, lab: Lab) -> None:
    motion, now, palette, keys = lab.motion, lab.playback.time, picture.palette, lab.scene.keys
    few = len(keys) <= _FEW_KEYS
    if few:
        _dots(picture, motion.curve(keys.times), palette.trail, 9)
    if len(keys) < 2:
        return
    if lab.stage.of(Settings).all_paths and few:
        for number, (name, poses) in enumerate(_every_path(keys, motion.order, motion.loop).items()):
            colour = mix(palette.components[number % 4], palette.text, 0.25 * (number // 4))
            path(picture, poses, colour, 1.4, 0.9)
            _dots(picture, poses[25 + 24 * number], colour, 5, name)
    if motion.method.continuity >= 0:
        path(picture, _shown(motion, now), palette.trail, 2.6)
    if (other := lab.compared) and other.method.continuity >= 0:
        path(picture, _shown(other, now), palette.ghost, 2.4, dashed=True)
    if lab.stage.of(Settings).construction and lab.held is None and few:
        _construction(picture, lab)


def view(lab: Lab) -> Picture:
    picture = scenery.blank(lab, "3-sphere", 1.55, 0.0)
    palette, pose, picture.lock_distance = picture.palette, lab.pose, lab.lock_distance
    for n, (axis, name) in enumerate(zip(quat.BASIS, "ijk", strict=True)):
        picture.line([-axis, axis], palette.axes[n], 1.2, 0.5)
        picture.label(1.12 * axis, name, palette.axes[n])
    drawing.ball(picture, lab)
    picture.dots(ORIGIN, palette.dim, 6)
    picture.label(-0.13 * picture.upright[2], "1", palette.dim)
    _paths(picture, lab)
    if lab.stage.of(Settings).locked_poses:
        for circle in locked_circles(lab.scene.order):
            path(picture, circle, palette.red, 2.2)
        picture.caption.append((f"Red: every pose that locks {lab.scene.order.title}.", palette.red))
    if lab.held is not None:
        swept = np.linspace(0, math.copysign(min(abs(pose.angle), 4 * math.pi), pose.angle), 200)
        path(picture, quat.from_axis_angle(pose.unit_axis, swept), palette.violet, 3.0)
    _marker(picture, pose.quaternion, pose.unit_axis, palette.violet, "q")
    if lab.held is not None or pose.quaternion[0] < 0.5:
        _marker(picture, -pose.quaternion, -pose.unit_axis, palette.dim, "−q")
    if not picture.caption:
        picture.formulas.append(f"q = {markup.quaternion(pose.quaternion, 2)}")
    return picture


def _controls(lab: Lab) -> list[Control]:
    switch = partial(bound.switch, lab.stage.of(Settings))
    return [
        switch("locked_poses", "Locked poses", "The two circles on which the current order locks"),
        switch(
            "construction", "Bézier or arc construction", "How the point at the playhead is made, for those methods"
        ),
        switch("all_paths", "Every method's path", "All the methods through the same keys, for up to 200 keys"),
    ]


EXHIBITS = [
    Exhibit(
        "sphere",
        Topic(
            "Algebra",
            "3-sphere",
            "All the unit quaternions at once",
            "No rotation is at the centre, half turns lie on the unit sphere, and −1 is at infinity. The "
            "View menu can also add this view beside the rig and the model.",
            lambda lab: [Common.METHOD, *_controls(lab), Common.ANGLE],
        ),
        views={"sphere": view, "model": model.view},
        presented=("sphere",),
        settings=Settings,
        controls={"sphere": _controls},
    )
]
