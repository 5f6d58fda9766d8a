"""Circular arc blending: slerp(α, β, f(s)) between the two three-key circles that hold a segment.

α is the circle whose middle key is the segment's first, and β the one whose middle key is its last.

Where three keys have no useful circle, the curve fades to a fallback that rests at the middle key and takes the great
arc on each side. That happens beside a hold, and where the keys double back: the circle through 0°, 60° and 30° about
one axis goes the whole way round the sphere.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from viewer.arrays import Floats, Ints
from viewer.motion.methods.knots import Knots, Segments, SegmentTable
from viewer.rotation import quaternion as quat

# Each range runs from where a circle is not used at all to where it is used in full.
_CORNER_RANGE_RADIANS = np.radians([5.0, 10.0])
_HALF_ARC_RANGE_RADIANS = np.radians([130.0, 120.0])
"""Keys that double back about one axis give a half arc of 135° or more."""

# Beside a slow arc, the time law rushes the far end of a fast one. These are peak speeds, in mean speeds.
_MAX_PEAK = 3.6
_UNUSABLE_PEAK = 14.0
_FALLBACK_PEAK = 2
_MIN_SPEED_FRACTION = 1e-9


class _Arcs(NamedTuple):
    """Arcs of three-key circles, with one row for each arc."""

    half_angle: Floats
    """Half of the angle that the arc subtends at the circle's centre."""
    bulge: Floats
    """The unit vector from the chord's midpoint towards the arc's."""
    pace: Floats
    """The speed at the circle's middle key, divided by the arc's mean speed."""
    weight: Floats
    """How much the circle is used: 1 for in full, and 0 for only the fallback."""

    def with_fallback_at(self, index: int) -> "_Arcs":
        """Return the arcs with a row inserted at `index` that has no circle, and so uses only the fallback."""
        return _Arcs(
            half_angle=np.insert(self.half_angle, index, 0),
            bulge=np.insert(self.bulge, index, 0, axis=0),
            pace=np.insert(self.pace, index, 1),
            weight=np.insert(self.weight, index, 0),
        )


def _arc_segments(knots: Knots, arcs: _Arcs, starts_at_middle_key: bool) -> Segments:
    """Return segments that each follow one of the circular `arcs`, faded towards a great arc where its weight is low.

    The great arc is the fallback, which is at rest at the circle's middle key. `starts_at_middle_key` says whether that
    key is each segment's first or its last.

    The time law is φ(τ) = τ v₀ v₁ (h₀ + h₁) / (v₀ (τ + h₀) + v₁ (h₁ − τ)). At a fraction x of an arc's time from the
    middle key, it has covered the fraction p x / (1 + (p − 1) x) of the arc, where p is the pace. The fallback covers
    2x³ − x⁴, which starts with no speed or acceleration.
    """
    starts, ends = knots.quaternions[:-1], knots.quaternions[1:]
    weight = arcs.weight * (knots.ease_out_scales if starts_at_middle_key else knots.ease_in_scales)
    is_unused = weight == 0
    great_half_angle = quat.vector_angle(starts, ends) / 2
    half_angle = np.where(is_unused, great_half_angle, np.maximum(arcs.half_angle, great_half_angle))
    radius = (np.sin(great_half_angle) / np.maximum(np.sin(half_angle), quat.TINY))[:, None]
    outward = radius * np.where(is_unused[:, None], quat.unit(starts + ends), arcs.bulge)
    along = radius * quat.unit(ends - starts)
    centre = (starts + ends) / 2 - outward * np.cos(half_angle)[:, None]
    table = SegmentTable(centre, outward, along, half_angle, np.where(is_unused, 1.0, arcs.pace))

    def evaluate(i: Ints, s: Floats) -> Floats:
        """Return the unit quaternions at fractions s of the arcs i."""
        centre, outward, along, half_angle, pace = table[i]
        x = s if starts_at_middle_key else 1 - s
        covered = pace * x / (1 + (pace - 1) * x)
        from_midpoint = 2 * covered - 1 if starts_at_middle_key else 1 - 2 * covered
        angle = (from_midpoint * half_angle)[:, None]
        points = quat.unit(centre + outward * np.cos(angle) + along * np.sin(angle))

        faded_rows = np.flatnonzero(weight[i] < 1)
        if faded_rows.size:
            j = i[faded_rows]
            covered = x[faded_rows] ** 3 * (2 - x[faded_rows])
            fallback = quat.slerp(starts[j], ends[j], covered if starts_at_middle_key else 1 - covered)
            points[faded_rows] = quat.slerp(fallback, points[faded_rows], weight[j])
        return points

    return evaluate


def _ramp(value: Floats, zero_at: float, one_at: float) -> Floats:
    """Map `value` linearly so that `zero_at` gives 0 and `one_at` gives 1, and clamp the result to that range."""
    return np.clip((value - zero_at) / (one_at - zero_at), 0, 1)


def _perpendicular_away_from(chord: Floats, other: Floats) -> Floats:
    """Return the unit vector perpendicular to `chord`, in the plane of the two unit vectors, away from `other`."""
    return quat.unit(quat.dot(other, chord)[:, None] * chord - other)


def _speed_weight(v0: Floats, v1: Floats, mean_speed: Floats) -> Floats:
    """Return how much of a circle can be used, from 0 to 1, before its two arcs' unequal speeds make it rush.

    `v0` and `v1` are the mean speeds of the arcs before and after the middle key, and `mean_speed` is that of both.
    """
    peak = mean_speed / np.maximum(np.minimum(v0, v1), _MIN_SPEED_FRACTION * mean_speed + quat.TINY)
    # Blending this much of the circle with the fallback gives the highest peak that is allowed.
    allowed_excess = _MAX_PEAK - _FALLBACK_PEAK
    weight = allowed_excess / np.maximum(peak - _FALLBACK_PEAK, allowed_excess)
    return weight * _ramp(peak, zero_at=_UNUSABLE_PEAK, one_at=_MAX_PEAK)


def circle_segments(knots: Knots) -> tuple[Segments, Segments]:
    """Return the two curves, α and β, that the arc method blends. Each follows circles through three keys in a row.

    In each segment, α's circle also passes through the key before, and β's through the key after.
    """
    # Each inner knot and its two neighbours make a triangle, whose sides have these directions.
    p = knots.quaternions
    chords = np.diff(p, axis=0)
    side_before = quat.unit(chords[:-1])
    side_after = quat.unit(chords[1:])
    side_across = quat.unit(p[2:] - p[:-2])
    # An arc's half angle is the inscribed angle at the triangle's opposite corner.
    half_angle_before = quat.vector_angle(side_after, side_across)
    half_angle_after = quat.vector_angle(side_before, side_across)

    # h and v are the durations and mean speeds of the arcs before (0) and after (1) the middle key.
    h0, h1 = knots.durations[:-1], knots.durations[1:]
    chord_lengths = quat.norm(chords)
    v0 = chord_lengths[:-1] / np.sinc(half_angle_before / np.pi) / h0
    v1 = chord_lengths[1:] / np.sinc(half_angle_after / np.pi) / h1
    mean_speed = np.maximum((v0 * h0 + v1 * h1) / (h0 + h1), quat.TINY)

    corner_weight = _ramp(quat.vector_angle(-side_before, side_after), *_CORNER_RANGE_RADIANS)
    size_weight = _ramp(np.maximum(half_angle_before, half_angle_after), *_HALF_ARC_RANGE_RADIANS)
    weight = _speed_weight(v0, v1, mean_speed) * (corner_weight * size_weight * knots.velocity_scales[1:-1])

    alpha = _Arcs(half_angle_after, _perpendicular_away_from(side_after, -side_before), v0 / mean_speed, weight)
    beta = _Arcs(half_angle_before, _perpendicular_away_from(side_before, side_across), v1 / mean_speed, weight)
    # The first segment has no α and the last has no β. The fallback fills each place, for easing.
    return (
        _arc_segments(knots, alpha.with_fallback_at(0), starts_at_middle_key=True),
        _arc_segments(knots, beta.with_fallback_at(len(weight)), starts_at_middle_key=False),
    )


def _blended_segments(knots: Knots, fade: Callable[[Floats], Floats]) -> Segments:
    """Return the segments slerp(α, β, fade(s)). An end segment follows its only circle, unless the end key eases.

    α is the circle through a segment's two keys and the key before, and β the one through them and the key after.
    """
    has_alpha = np.ones(len(knots.durations), dtype=bool)
    has_alpha[0] = knots.ease_out_scales[0] == 0
    has_beta = np.ones(len(knots.durations), dtype=bool)
    has_beta[-1] = knots.ease_in_scales[-1] == 0
    if not (has_alpha[0] or has_beta[0]):
        return lambda _, s: quat.slerp(knots.quaternions[0], knots.quaternions[1], s)
    alpha, beta = circle_segments(knots)

    def evaluate(i: Ints, s: Floats) -> Floats:
        """Return the unit quaternions at fractions s of segments i."""
        beta_weight = np.where(has_beta[i], fade(s), 0.0)
        beta_weight[~has_alpha[i]] = 1.0
        return quat.slerp(alpha(i, s), beta(i, s), beta_weight)

    return evaluate


def build_c1(knots: Knots) -> Segments:
    """Return arc-blend segments with continuous velocity, which fade from one circle to the next by f(s) = s."""
    return _blended_segments(knots, lambda s: s)


def build_c2(knots: Knots) -> Segments:
    """Return arc-blend segments with continuous acceleration, which fade between circles by f(s) = 3s² − 2s³."""
    return _blended_segments(knots, lambda s: s * s * (3 - 2 * s))
