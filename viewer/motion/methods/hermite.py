"""Cubic Hermite curves, component by component, and glTF's CUBICSPLINE made from them."""

import numpy as np

from viewer.arrays import Floats, Ints
from viewer.motion.methods.knots import Knots, Segments, SegmentTable
from viewer.rotation import quaternion as quat

_MIN_NORMALISABLE_LENGTH = 1e-12


def cubic_segments(values: Floats, leaving: Floats, arriving: Floats, durations: Floats) -> Segments:
    """Return cubic Hermite segments through `values`, of shape (n, channels).

    `leaving` and `arriving` are each segment's slopes, per second, at its start and at its end.
    """
    # p(s) = p₀ + m₀ s + (3Δ − 2m₀ − m₁) s² + (m₀ + m₁ − 2Δ) s³, where m₀ and m₁ are the slopes by s.
    delta = np.diff(values, axis=0)
    m0 = leaving * durations[:, None]
    m1 = arriving * durations[:, None]
    table = SegmentTable(values[:-1], m0, 3 * delta - 2 * m0 - m1, m0 + m1 - 2 * delta)

    def evaluate(i: Ints, s: Floats) -> Floats:
        """Return the values of the cubics i at fractions s."""
        a, b, c, d = table[i]
        x = s[:, None]
        return a + x * (b + x * (c + x * d))

    return evaluate


def monotone_slope_limits(chord_slopes: Floats) -> Floats:
    """Return the largest size of slope at each inner key that cannot overshoot, given each segment's mean slope.

    A cubic is monotone while its end slopes stay within three times its chord's (Fritsch and Carlson). At a key that
    is a peak or a trough the limit is zero.
    """
    before, after = chord_slopes[:-1], chord_slopes[1:]
    return np.where(before * after > 0, 3 * np.minimum(np.abs(before), np.abs(after)), 0.0)


def build(knots: Knots) -> Segments:
    """Return glTF CUBICSPLINE segments: a cubic for each component, with no sign flips, and then normalised."""
    assert knots.tangents is not None
    leaving = knots.tangents[:-1, 1] * knots.ease_out_scales[:, None]
    arriving = knots.tangents[1:, 0] * knots.ease_in_scales[:, None]
    return normalised_segments(cubic_segments(knots.quaternions, leaving, arriving, knots.durations), knots)


def normalised_segments(components: Segments, knots: Knots) -> Segments:
    """Return segments that scale the four `components` to a unit quaternion.

    A cubic from q to −q can pass through zero, where glTF defines no pose. The segment's first pose is used there.
    """

    def evaluate(i: Ints, s: Floats) -> Floats:
        """Return the unit quaternions at fractions s of segments i."""
        q = components(i, s)
        return np.where(quat.norm(q)[:, None] > _MIN_NORMALISABLE_LENGTH, quat.unit(q), knots.quaternions[i])

    return evaluate
