"""What keys ask of any method: spans that are held, made linear, or eased over their whole length."""

import numpy as np

from viewer.arrays import Bools, Floats, Ints
from viewer.motion.knots import Segments

_EASINGS = np.array([[1.0, 0, 0, 0], [1, 0, 1, -1], [0, 3, -3, 1], [0, 3, -2, 0]])
"""Coefficients of u to u⁴: for no ease, into the end, out of the start, and both. An end that does not ease keeps
its speed and acceleration."""


def _eased(kind: Ints, u: Floats) -> Floats:
    a, b, c, d = _EASINGS[kind].T
    gone: Floats = u * (a + u * (b + u * (c + u * d)))
    return gone


def with_linear_spans(curved: Segments, straight: Segments, is_linear: Bools) -> Segments:
    return lambda i, s: np.where(is_linear[i, None], straight(i, s), curved(i, s))


def with_eased_spans(values: Segments, knot_times: Floats, key_times: Floats, kinds: Ints) -> tuple[Segments, Floats]:
    """The same path, with time warped within each span that has a kind of easing; and when it now reaches each knot."""
    span = np.minimum(np.searchsorted(key_times, knot_times[:-1], "right") - 1, len(kinds) - 1)
    start, length, kind = key_times[span], np.diff(key_times)[span], kinds[span]
    shares = (np.array([knot_times[:-1], knot_times[1:]]) - start) / length
    low, high = np.zeros_like(shares), np.ones_like(shares)
    for _ in range(52):
        is_early = np.array([_eased(kind, row) for row in (low + high) / 2]) < shares
        low, high = np.where(is_early, (low + high) / 2, low), np.where(is_early, high, (low + high) / 2)
    reached = np.where((shares <= 0) | (shares >= 1) | (kind == 0), shares, high)

    def segments(i: Ints, s: Floats) -> Floats:
        gone = _eased(kind[i], reached[0, i] + s * (reached[1, i] - reached[0, i]))
        return values(i, (gone - shares[0, i]) / (shares[1, i] - shares[0, i]))

    return segments, np.append(
        np.where(reached[0] == shares[0], knot_times[:-1], start + reached[0] * length), knot_times[-1]
    )


def leads(times: Floats) -> Floats:
    """The share of each segment by which a jump comes early, so that a time rounded up is not a frame late."""
    return np.minimum(1e-3, 1e-5 * np.maximum(np.abs(times[1:]), 1) / np.diff(times))


def with_held_spans(values: Segments, times: Floats, is_held: Bools) -> Segments:
    jumps_at = 1 - leads(times)
    return lambda i, s: values(i, np.where(is_held[i], 1.0 * (s >= jumps_at[i]), s))
