"""Slerp and nlerp, the methods that use only the two knots of each segment."""

import numpy as np

from viewer.arrays import Floats, Ints
from viewer.motion.methods.knots import Knots, Segments, SegmentTable
from viewer.rotation import quaternion as quat


def great_arcs(starts: Floats, ends: Floats) -> Segments:
    """Return segments that give slerp(starts[i], ends[i], s), with all that does not depend on s precomputed."""
    chords = ends - starts
    headings = quat.unit(chords - quat.dot(chords, starts)[:, None] * starts)
    table = SegmentTable(starts, headings, quat.vector_angle(starts, ends))

    def evaluate(i: Ints, s: Floats) -> Floats:
        """Return the unit quaternions at fractions s of the arcs i."""
        start, heading, angle = table[i]
        swept = (s * angle)[:, None]
        # start cos + heading sin, in place for speed.
        start *= np.cos(swept)
        heading *= np.sin(swept)
        start += heading
        return start

    return evaluate


def slerp(knots: Knots) -> Segments:
    """Return segments that follow the great arc from each knot to the next, at a constant speed."""
    return great_arcs(knots.quaternions[:-1], knots.quaternions[1:])


def nlerp(knots: Knots) -> Segments:
    """Return segments that interpolate the four components linearly, and then normalise them."""
    table = SegmentTable(knots.quaternions[:-1], np.diff(knots.quaternions, axis=0))

    def evaluate(i: Ints, s: Floats) -> Floats:
        """Return the unit quaternions at fractions s of segments i."""
        start, change = table[i]
        return quat.unit(start + s[:, None] * change)

    return evaluate
