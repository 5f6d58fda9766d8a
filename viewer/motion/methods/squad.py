"""Shoemake's spherical quadrangle, with control points that keep it C¹ at uneven times."""

from viewer.motion.methods.knots import Knots, Segments
from viewer.motion.methods.linear import great_arcs
from viewer.motion.methods.tangents import segment_end_velocities
from viewer.rotation import quaternion as quat


def build(knots: Knots) -> Segments:
    """Return squad segments: slerp(slerp(q₀, q₁, s), slerp(a, b, s), 2s(1 − s)), with control points a and b."""
    start_velocities, end_velocities = segment_end_velocities(knots, lambda before, after: (before + after) / 2)
    durations = knots.durations[:, None]
    q0, q1 = knots.quaternions[:-1], knots.quaternions[1:]
    # On leaving a key, squad's rate in s is the segment's rotation vector plus twice the offset of the control point.
    a = quat.multiply(q0, quat.from_rotvec((start_velocities * durations - knots.rotvecs) / 2))
    b = quat.multiply(q1, quat.from_rotvec((knots.rotvecs - end_velocities * durations) / 2))
    key_arcs, control_arcs = great_arcs(q0, q1), great_arcs(a, b)
    return lambda i, s: quat.slerp(key_arcs(i, s), control_arcs(i, s), 2 * s * (1 - s))
