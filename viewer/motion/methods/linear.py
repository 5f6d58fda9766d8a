"""Methods that look at one segment's two keys and nothing else."""

import numpy as np

from viewer.arrays import Floats, Ints
from viewer.motion.knots import Knots, Segments, Table
from viewer.rotation import quaternion as quat


def great_arcs(starts: Floats, ends: Floats) -> Segments:
    """slerp(starts[i], ends[i], s), with everything that does not depend on s worked out beforehand."""
    chords = ends - starts
    headings = quat.unit(chords - quat.dot(chords, starts)[:, None] * starts)
    table = Table(starts, headings, quat.separation(starts, ends))

    def segments(i: Ints, s: Floats) -> Floats:
        start, heading, angle = table[i]
        gone = (s * angle)[:, None]
        start *= np.cos(gone)
        heading *= np.sin(gone)
        start += heading
        return start

    return segments


def slerp(knots: Knots) -> Segments:
    return great_arcs(knots.quaternions[:-1], knots.quaternions[1:])


def nlerp(knots: Knots) -> Segments:
    table = Table(knots.quaternions[:-1], np.diff(knots.quaternions, axis=0))

    def segments(i: Ints, s: Floats) -> Floats:
        start, change = table[i]
        return quat.unit(start + s[:, None] * change)

    return segments
