"""Shoemake's spherical Bézier spline, C¹ at uneven times."""

from viewer.arrays import Floats, Ints
from viewer.motion.knots import Knots, Segments
from viewer.motion.methods.linear import great_arcs
from viewer.motion.methods.tangents import key_velocities
from viewer.rotation import quaternion as quat


def _bisect(arriving: Floats, leaving: Floats) -> Floats:
    """Bisect(Double(P₀, P₁), P₂) as seen from P₁, where Double carries the arriving step on past P₁."""
    return quat.to_rotvec(quat.unit(quat.from_rotvec(arriving) + quat.from_rotvec(leaving)))


def control_points(knots: Knots) -> tuple[Floats, Floats, Floats, Floats]:
    """Each segment's four points. The inner two lie a third of its duration along the tangents."""
    (out, into), third = key_velocities(knots, _bisect), knots.durations[:, None] / 3
    starts, ends = knots.quaternions[:-1], knots.quaternions[1:]
    leaving = quat.multiply(starts, quat.from_rotvec(out * third))
    arriving = quat.multiply(ends, quat.from_rotvec(-into * third))
    return starts, leaving, arriving, ends


def build(knots: Knots) -> Segments:
    p0, p1, p2, p3 = control_points(knots)
    sides = great_arcs(p0, p1), great_arcs(p1, p2), great_arcs(p2, p3)

    def de_casteljau(i: Ints, s: Floats) -> Floats:
        a, b, c = (side(i, s) for side in sides)
        return quat.slerp(quat.slerp(a, b, s), quat.slerp(b, c, s), s)

    return de_casteljau
