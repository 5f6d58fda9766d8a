"""The geometric constructions of the Bézier and arc methods at one time, from the code that builds their curves."""

from dataclasses import dataclass

import numpy as np

from viewer.arrays import Floats
from viewer.motion.interpolation import prepare_knots
from viewer.motion.methods import arc, bezier
from viewer.motion.methods.knots import Knots
from viewer.motion.motion import Motion
from viewer.rotation import quaternion as quat

_ARC_FRACTIONS = np.linspace(0, 1, 25)
_CIRCLE_ANGLES = np.linspace(0, 2 * np.pi, 145)[:, None]


@dataclass(frozen=True)
class Circle:
    """One of the two circles that the arc method blends, as unit quaternions to draw."""

    whole: Floats
    """(n, 4) points round the whole circle."""
    arc: Floats
    """(n, 4) points along the part within the segment."""
    point: Floats
    """The point on the arc at the given time."""


def _local_knots(motion: Motion, time: float) -> tuple[Knots, int, float]:
    """Return the few knots that shape the segment at `time`, that segment's index in them, and how far along it is."""
    knots, padding, _ = prepare_knots(motion.keys, motion.method, motion.order, motion.loop)
    (segment,), (s,) = motion.curve.locate(np.array([time]))
    segment += padding
    rows = slice(max(segment - 1, 0), segment + 3)
    shapes = None if knots.shapes is None else knots.shapes[rows]
    return Knots(knots.times[rows], knots.quaternions[rows], shapes=shapes), segment - rows.start, float(s)


def de_casteljau(motion: Motion, time: float) -> list[Floats]:
    """Return the levels of de Casteljau's construction at `time`, as arrays of 4, 3, 2 and 1 quaternions.

    The first level is the Bézier control points. Each of the others is slerp between neighbours in the level before.
    """
    knots, segment, s = _local_knots(motion, time)
    levels = [np.array([points[segment] for points in bezier.control_points(knots)])]
    while len(levels[-1]) > 1:
        levels.append(quat.slerp(levels[-1][:-1], levels[-1][1:], s))
    return levels


def _circle_through(a: Floats, b: Floats, c: Floats) -> Floats:
    """Return points round the whole circle through three unit quaternions, starting from b."""
    sides = np.array([a - b, c - b])
    centre = b + np.linalg.lstsq(sides, quat.dot(sides, sides) / 2, rcond=None)[0]
    radius = b - centre
    outward = quat.unit(radius)
    tangent = quat.unit(c - a - (c - a) @ outward * outward)
    return quat.unit(centre + np.cos(_CIRCLE_ANGLES) * radius + np.sin(_CIRCLE_ANGLES) * quat.norm(radius) * tangent)


def blended_circles(motion: Motion, time: float) -> dict[str, Circle]:
    """Return the circles that the arc method blends at `time`, by their names "α" and "β".

    An end segment has only one of them, and a track of two keys has neither.
    """
    knots, segment, s = _local_knots(motion, time)
    if len(knots.times) < 3:
        return {}
    alpha, beta = arc.circle_segments(knots)
    fractions = np.append(_ARC_FRACTIONS, s)
    circles = {}
    for name, evaluate, middle_knot in (("α", alpha, segment), ("β", beta, segment + 1)):
        if 0 < middle_knot < len(knots.times) - 1:
            points = evaluate(np.full(len(fractions), segment), fractions)
            arc_points, current_point = points[:-1], points[-1]
            whole = _circle_through(arc_points[0], arc_points[len(arc_points) // 2], arc_points[-1])
            circles[name] = Circle(whole, arc_points, current_point)
    return circles
