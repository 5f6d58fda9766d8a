"""Methods that look at one segment's two keys and nothing else."""

import numpy as np

from viewer.arrays import Floats, Ints
from viewer.motion.knots import Knots, Segments, Table
from viewer.rotation import quaternion as quat


def great_arcs(starts: Floats, ends: Floats) -> Segments:
    """slerp(starts[i], ends[i], s), with everything that does not depend on s worked out beforehand."""
    table = Table(quat.unit(starts + ends), quat.unit(ends - starts), quat.separation(starts, ends))

    def segments(i: Ints, s: Floats) -> Floats:
        middle, chord, angle = table[i]
        from_middle = ((s - 0.5) * angle)[:, None]
        middle *= np.cos(from_middle)
        chord *= np.sin(from_middle)
        middle += chord
        return middle

    return segments


def slerp(knots: Knots) -> Segments:
    return great_arcs(knots.quaternions[:-1], knots.quaternions[1:])


def nlerp(knots: Knots) -> Segments:
    table = Table(knots.quaternions[:-1], np.diff(knots.quaternions, axis=0))

    def segments(i: Ints, s: Floats) -> Floats:
        start, change = table[i]
        return quat.unit(start + s[:, None] * change)

    return segments


def step(knots: Knots) -> Segments:
    # Only the very end of a segment shows its last key, so a difference across it sees no motion.
    return lambda i, s: knots.quaternions[i + (s == 1)]
