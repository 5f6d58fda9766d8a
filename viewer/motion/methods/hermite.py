"""Cubic Hermite curves, component by component, and glTF's CUBICSPLINE made from them."""

import numpy as np

from viewer.arrays import Floats, Ints
from viewer.motion.knots import Knots, Segments, Table
from viewer.rotation import quaternion as quat


def cubics(values: Floats, leaving: Floats, arriving: Floats, durations: Floats) -> Segments:
    """Through `values`, with each segment's rate a second on leaving its start and reaching its end."""
    change, out, into = np.diff(values, axis=0), leaving * durations[:, None], arriving * durations[:, None]
    table = Table(values[:-1], out, 3 * change - 2 * out - into, out + into - 2 * change)

    def segments(i: Ints, s: Floats) -> Floats:
        a, b, c, d = table[i]
        x = s[:, None]
        return a + x * (b + x * (c + x * d))

    return segments


def build(knots: Knots) -> Segments:
    """The specification's rule: no sign flips, then normalise."""
    assert knots.tangents is not None
    out, into = (side[:, None] for side in knots.uneased)
    return normalised(
        cubics(knots.quaternions, knots.tangents[:-1, 1] * out, knots.tangents[1:, 0] * into, knots.durations), knots
    )


def normalised(raw: Segments, knots: Knots) -> Segments:
    def segments(i: Ints, s: Floats) -> Floats:
        q = raw(i, s)
        # A cubic from q to −q can pass through zero, where the specification defines no pose.
        return np.where(quat.norm(q)[:, None] > 1e-12, quat.unit(q), knots.quaternions[i])

    return segments
