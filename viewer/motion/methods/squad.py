"""Shoemake's spherical quadrangle, with control points that keep it C¹ at uneven times."""

from viewer.motion.knots import Knots, Segments
from viewer.motion.methods.linear import great_arcs
from viewer.motion.methods.tangents import key_velocities
from viewer.rotation import quaternion as quat


def build(knots: Knots) -> Segments:
    out, into = key_velocities(knots, lambda arriving, leaving: (arriving + leaving) / 2)
    durations = knots.durations[:, None]
    starts, ends = knots.quaternions[:-1], knots.quaternions[1:]
    # On leaving a key, squad's rate in s is the step plus twice the offset of the control point.
    leaving = quat.multiply(starts, quat.from_rotvec((out * durations - knots.steps) / 2))
    arriving = quat.multiply(ends, quat.from_rotvec((knots.steps - into * durations) / 2))
    direct, control = great_arcs(starts, ends), great_arcs(leaving, arriving)
    return lambda i, s: quat.slerp(direct(i, s), control(i, s), 2 * s * (1 - s))
