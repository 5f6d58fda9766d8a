"""Shoemake's spherical Bézier spline, C¹ at uneven times."""

from viewer.arrays import Floats, Ints
from viewer.motion.methods.knots import Knots, Segments
from viewer.motion.methods.linear import great_arcs
from viewer.motion.methods.tangents import segment_end_velocities
from viewer.rotation import quaternion as quat


def _bisect(arriving: Floats, leaving: Floats) -> Floats:
    """Return the rotation vector halfway on the sphere between the steps that arrive at a key and leave it.

    This is Shoemake's Bisect(Double(P₀, P₁), P₂) as seen from P₁, where Double continues the arriving step past P₁.
    """
    return quat.to_rotvec(quat.unit(quat.from_rotvec(arriving) + quat.from_rotvec(leaving)))


def control_points(knots: Knots) -> tuple[Floats, Floats, Floats, Floats]:
    """Return each segment's four control quaternions. The inner two lie a third of its duration along the tangents."""
    start_velocities, end_velocities = segment_end_velocities(knots, _bisect)
    third_of_duration = knots.durations[:, None] / 3
    p0, p3 = knots.quaternions[:-1], knots.quaternions[1:]
    p1 = quat.multiply(p0, quat.from_rotvec(start_velocities * third_of_duration))
    p2 = quat.multiply(p3, quat.from_rotvec(-end_velocities * third_of_duration))
    return p0, p1, p2, p3


def build(knots: Knots) -> Segments:
    """Return cubic Bézier segments on the sphere of unit quaternions."""
    p0, p1, p2, p3 = control_points(knots)
    sides = great_arcs(p0, p1), great_arcs(p1, p2), great_arcs(p2, p3)

    def de_casteljau(i: Ints, s: Floats) -> Floats:
        """Return the quaternions at fractions s of segments i, by de Casteljau's construction with slerp."""
        a, b, c = (side(i, s) for side in sides)
        return quat.slerp(quat.slerp(a, b, s), quat.slerp(b, c, s), s)

    return de_casteljau
