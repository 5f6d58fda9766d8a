"""Circular arc blending: slerp(α, β, f(s)) between the two three-key circles that hold a segment.

As three keys come to have no useful circle, the curve blends towards one that rests at the middle key
and takes the great arc on each side. That is so beside a hold, and where the keys double back: the circle through 0°,
60° and 30° about one axis goes the whole way round the sphere.
"""

from collections.abc import Callable

import numpy as np

from viewer.arrays import Floats, Ints
from viewer.motion.knots import Knots, Segments, Table
from viewer.rotation import quaternion as quat

_CORNERS = np.radians([5.0, 10.0])
_HALF_ARCS = np.radians([130.0, 120.0])
"""From where a circle is not used at all to where it is used in full. Keys that double back about one axis give
a half arc of 135° or more."""
_HIGHEST_PEAK = 3.6
"""Beside a slow arc the time law rushes the far end of a fast one. This limits that, in mean speeds."""
_USELESS_PEAK = 14.0


def _arcs(knots: Knots, half_angle: Floats, bulge: Floats, pace: Floats, trust: Floats, leaving: bool) -> Segments:
    """Each segment's arc of the circle whose middle key it is `leaving`, or else arriving at.

    The time law φ(τ) = τ v₀ v₁ (h₀ + h₁) / (v₀ (τ + h₀) + v₁ (h₁ − τ)), as a fraction of one arc at
    a fraction x of its time from the middle key, is p x / (1 + (p − 1) x), where the pace p is φ'(0)
    over that arc's mean speed. From rest it is 2x³ − x⁴, which starts with no speed or acceleration.
    """
    starts, ends = knots.quaternions[:-1], knots.quaternions[1:]
    great, rest = quat.separation(starts, ends) / 2, trust == 0
    half_angle = np.where(rest, great, np.maximum(half_angle, great))
    radius = (np.sin(great) / np.maximum(np.sin(half_angle), quat.TINY))[:, None]
    outward = radius * np.where(rest[:, None], quat.unit(starts + ends), bulge)
    centre = (starts + ends) / 2 - outward * np.cos(half_angle)[:, None]
    table = Table(centre, outward, radius * quat.unit(ends - starts), half_angle, np.where(rest, 1.0, pace))

    def segments(i: Ints, s: Floats) -> Floats:
        centre, outward, along, half_angle, pace = table[i]
        x = s if leaving else 1 - s
        gone = pace * x / (1 + (pace - 1) * x)
        angle = ((2 * gone - 1 if leaving else 1 - 2 * gone) * half_angle)[:, None]
        points = quat.unit(centre + outward * np.cos(angle) + along * np.sin(angle))
        if (doubted := np.flatnonzero(trust[i] < 1)).size:
            j, gone = i[doubted], x[doubted] ** 3 * (2 - x[doubted])
            resting = quat.slerp(starts[j], ends[j], gone if leaving else 1 - gone)
            points[doubted] = quat.slerp(resting, points[doubted], trust[j])
        return points

    return segments


def _ramp(value: Floats, none: float, full: float) -> Floats:
    return np.clip((value - none) / (full - none), 0, 1)


def _away(chord: Floats, other: Floats) -> Floats:
    """The unit vector across `chord` on the side away from `other`, both being unit vectors."""
    return quat.unit(quat.dot(other, chord)[:, None] * chord - other)


def circles(knots: Knots) -> tuple[Segments, Segments]:
    """α and β for each segment: its arcs of the circles centred on its first key and on its last."""
    p = knots.quaternions
    chords = np.diff(p, axis=0)
    first, second, across = quat.unit(chords[:-1]), quat.unit(chords[1:]), quat.unit(p[2:] - p[:-2])
    # An arc's half angle is the inscribed angle at the triangle's opposite corner.
    before, after = quat.separation(second, across), quat.separation(first, across)
    h0, h1 = knots.durations[:-1], knots.durations[1:]
    lengths = quat.norm(chords)
    v0, v1 = lengths[:-1] / np.sinc(before / np.pi) / h0, lengths[1:] / np.sinc(after / np.pi) / h1
    mean_speed = np.maximum((v0 * h0 + v1 * h1) / (h0 + h1), quat.TINY)
    peak = mean_speed / np.maximum(np.minimum(v0, v1), 1e-9 * mean_speed + quat.TINY)
    # From rest the peak is 2, so this share of the circle's makes the highest allowed.
    trust = (_HIGHEST_PEAK - 2) / np.maximum(peak - 2, _HIGHEST_PEAK - 2) * _ramp(peak, _USELESS_PEAK, _HIGHEST_PEAK)
    trust *= (
        _ramp(quat.separation(-first, second), *_CORNERS)
        * _ramp(np.maximum(before, after), *_HALF_ARCS)
        * knots.freedom[1:-1]
    )

    def side(half_angle: Floats, bulge: Floats, pace: Floats, leaving: bool) -> Segments:
        # The first segment has no α and the last no β: a great arc from rest fills the place, for easing.
        def padded(term: np.ndarray, filler: float) -> np.ndarray:
            return np.insert(term, 0 if leaving else len(term), filler, axis=0)

        return _arcs(
            knots,
            padded(half_angle, 0),
            padded(bulge, 0),
            padded(pace, 1),
            padded(trust, 0) * knots.uneased[not leaving],
            leaving,
        )

    alpha = side(after, _away(second, -first), v0 / mean_speed, leaving=True)
    beta = side(before, _away(first, across), v1 / mean_speed, leaving=False)
    return alpha, beta


def _build(knots: Knots, fade: Callable[[Floats], Floats]) -> Segments:
    last = len(knots.durations) - 1
    has_alpha, has_beta = (
        np.append(knots.uneased[0][0] == 0, np.ones(last, dtype=bool)),
        np.append(np.ones(last, dtype=bool), knots.uneased[1][-1] == 0),
    )
    if not (has_alpha[0] or has_beta[0]):
        return lambda _, s: quat.slerp(knots.quaternions[0], knots.quaternions[1], s)
    alpha, beta = circles(knots)

    def segments(i: Ints, s: Floats) -> Floats:
        weight = np.where(has_alpha[i], np.where(has_beta[i], fade(s), 0.0), 1.0)
        return quat.slerp(alpha(i, s), beta(i, s), weight)

    return segments


def build_c1(knots: Knots) -> Segments:
    return _build(knots, lambda s: s)


def build_c2(knots: Knots) -> Segments:
    return _build(knots, lambda s: s * s * (3 - 2 * s))
