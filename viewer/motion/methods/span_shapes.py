"""Span shapes, which apply on top of any method: linear spans, eased spans and held spans."""

import numpy as np

from viewer.arrays import Bools, Floats, Ints
from viewer.motion.methods.knots import Segments

_EASING_COEFFICIENTS = np.array(
    [
        [1.0, 0, 0, 0],  # No easing: u
        [1, 0, 1, -1],  # EASE_IN, into the span's end: u + u³ − u⁴
        [0, 3, -3, 1],  # EASE_OUT, out of the span's start: 3u² − 3u³ + u⁴
        [0, 3, -2, 0],  # Both: 3u² − 2u³
    ]
)
"""The coefficients of u to u⁴, indexed by the easing bits. An end that does not ease keeps its speed and
acceleration."""
_BISECTION_STEPS = 52
"""One for each bit of a float64's fraction."""
_MAX_JUMP_LEAD_FRACTION = 1e-3
_RELATIVE_TIME_ROUNDING = 1e-5


def _eased_fraction(easing: Ints, u: Floats) -> Floats:
    """Return the fraction of a span's path that is covered at the fraction u of its time, for the given easing bits."""
    a, b, c, d = _EASING_COEFFICIENTS[easing].T
    covered: Floats = u * (a + u * (b + u * (c + u * d)))
    return covered


def _invert_easing(easing: Ints, path_fractions: Floats) -> Floats:
    """Return the fractions of a span's time at which the given fractions of its path are covered, by bisection."""
    low, high = np.zeros_like(path_fractions), np.ones_like(path_fractions)
    for _ in range(_BISECTION_STEPS):
        middle = (low + high) / 2
        is_early = _eased_fraction(easing, middle) < path_fractions
        low = np.where(is_early, middle, low)
        high = np.where(is_early, high, middle)
    is_unchanged = (path_fractions <= 0) | (path_fractions >= 1) | (easing == 0)
    return np.where(is_unchanged, path_fractions, high)


def with_linear_spans(curved: Segments, straight: Segments, is_linear: Bools) -> Segments:
    """Return segments that use `straight` where the mask `is_linear` is set, and `curved` elsewhere."""
    return lambda i, s: np.where(is_linear[i, None], straight(i, s), curved(i, s))


def with_eased_spans(
    segments: Segments, knot_times: Floats, key_times: Floats, span_easings: Ints
) -> tuple[Segments, Floats]:
    """Ease spans by warping time within them, which leaves the path as it is.

    `span_easings` holds the bits `EASE_OUT` and `EASE_IN` of each span. Return the warped segments, and the new times
    at which the curve reaches the knots.
    """
    span = np.minimum(np.searchsorted(key_times, knot_times[:-1], "right") - 1, len(span_easings) - 1)
    span_start = key_times[span]
    span_duration = np.diff(key_times)[span]
    easing = span_easings[span]

    # Where each segment starts and ends, as fractions of its span's path and of its span's time.
    path_start = (knot_times[:-1] - span_start) / span_duration
    path_end = (knot_times[1:] - span_start) / span_duration
    time_start = _invert_easing(easing, path_start)
    time_end = _invert_easing(easing, path_end)

    def evaluate(i: Ints, s: Floats) -> Floats:
        """Return the values at fractions s of the time of the warped segments i."""
        covered = _eased_fraction(easing[i], time_start[i] + s * (time_end[i] - time_start[i]))
        return segments(i, (covered - path_start[i]) / (path_end[i] - path_start[i]))

    start_times = np.where(time_start == path_start, knot_times[:-1], span_start + time_start * span_duration)
    return evaluate, np.append(start_times, knot_times[-1])


def jump_lead_fractions(times: Floats) -> Floats:
    """Return the fraction of each segment by which a held segment jumps early.

    Without this lead, a key whose time was rounded up would show one frame late.
    """
    rounding_seconds = _RELATIVE_TIME_ROUNDING * np.maximum(np.abs(times[1:]), 1)
    return np.minimum(_MAX_JUMP_LEAD_FRACTION, rounding_seconds / np.diff(times))


def with_held_spans(segments: Segments, times: Floats, is_held: Bools) -> Segments:
    """Return segments of which those in the mask `is_held` stay at their start value, and then jump to their end."""
    jump_fractions = 1 - jump_lead_fractions(times)

    def evaluate(i: Ints, s: Floats) -> Floats:
        """Return the values at fractions s of segments i, with s snapped to 0 or 1 in a held segment."""
        snapped = (s >= jump_fractions[i]).astype(float)
        return segments(i, np.where(is_held[i], snapped, s))

    return evaluate
