"""The scaffolding of the Bézier and arc methods at one moment, from the same code that builds their curves."""

from dataclasses import dataclass

import numpy as np

from viewer.arrays import Floats
from viewer.motion.interpolation import prepared
from viewer.motion.knots import Knots
from viewer.motion.methods import arc, bezier
from viewer.motion.motion import Motion
from viewer.rotation import quaternion as quat

_ALONG = np.linspace(0, 1, 25)
_ROUND = np.linspace(0, 2 * np.pi, 145)[:, None]


@dataclass(frozen=True)
class Circle:
    whole: Floats
    arc: Floats
    """The part within the segment."""
    point: Floats


def _surroundings(motion: Motion, time: float) -> tuple[Knots, int, float]:
    """The knots that shape the segment at this time, its index among them, and the fraction of it gone."""
    knots, extra, _ = prepared(motion.keys, motion.method, motion.order, motion.loop)
    (segment,), (s,) = motion.curve.locate(np.array([time]))
    first, stop = max(segment + extra - 1, 0), segment + extra + 3
    shapes = None if knots.shapes is None else knots.shapes[first:stop]
    return (
        Knots(knots.times[first:stop], knots.quaternions[first:stop], shapes=shapes),
        segment + extra - first,
        float(s),
    )


def de_casteljau(motion: Motion, time: float) -> list[Floats]:
    """The four control points, then the three, two and one points that slerp makes of them."""
    knots, segment, s = _surroundings(motion, time)
    levels = [np.array([points[segment] for points in bezier.control_points(knots)])]
    while len(levels[-1]) > 1:
        levels.append(quat.slerp(levels[-1][:-1], levels[-1][1:], s))
    return levels


def _circle_through(a: Floats, b: Floats, c: Floats) -> Floats:
    sides = np.array([a - b, c - b])
    centre = b + np.linalg.lstsq(sides, quat.dot(sides, sides) / 2, rcond=None)[0]
    radius = b - centre
    across = quat.unit(c - a - (c - a) @ quat.unit(radius) * quat.unit(radius))
    return quat.unit(centre + np.cos(_ROUND) * radius + np.sin(_ROUND) * quat.norm(radius) * across)


def blended_circles(motion: Motion, time: float) -> dict[str, Circle]:
    """α and β. An end segment has only one of them."""
    knots, segment, s = _surroundings(motion, time)
    if len(knots.times) < 3:
        return {}
    found, fractions = {}, np.append(_ALONG, s)
    for name, side, middle in zip("αβ", arc.circles(knots), (segment, segment + 1), strict=True):
        if 0 < middle < len(knots.times) - 1:
            points = side(np.full(len(fractions), segment), fractions)
            found[name] = Circle(_circle_through(*points[[0, len(_ALONG) // 2, -2]]), points[:-1], points[-1])
    return found
