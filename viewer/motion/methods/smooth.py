"""The C² curve of least ∫|ω̇|² dt.

A segment is q₀ exp r(s), with r a quintic rotation vector fixed by the angular velocity and acceleration
at its two keys. Neighbours share those, so the curve is C² whatever their values. They start at the
natural cubic spline's, which is the answer for small turns, and Gauss-Newton steps on a banded system
do the rest.
"""

import numpy as np

from viewer.arrays import Bools, Floats, Ints
from viewer.motion.knots import Knots, Segments, Table
from viewer.motion.methods.exponential import Exponential
from viewer.rotation import quaternion as quat

REACH = 24
"""A key's pull falls by a factor of about four at each key that it passes."""
_WINDOW = 2048
_SMALL_TURN = 0.05
_MOST_STEPS = 25
_SETTLED = 1e-2
"""Each step gains a small share of what the last did, so after one this small there is little left."""

# Columns: the quintics that have one of r(1), r'(0), r''(0), r'(1), r''(1) equal to 1 and the rest 0.
_BASIS = np.array(
    [
        [0, 0, 0, 0, 0],
        [0, 1, 0, 0, 0],
        [0, 0, 0.5, 0, 0],
        [10, -6, -1.5, -4, 0.5],
        [-15, 8, 1.5, 7, -1],
        [6, -3, -0.5, -3, 0.5],
    ]
)
# Five-point Gauss-Legendre quadrature on [0, 1].
_NODES = 0.5 + np.array([-1, -1, 0, 1, 1]) * np.sqrt(5 + np.array([2, -2, 0, -2, 2]) * np.sqrt(10 / 7)) / 6
_WEIGHTS = np.array([322 - 13 * 70**0.5, 322 + 13 * 70**0.5, 512, 322 + 13 * 70**0.5, 322 - 13 * 70**0.5]) / 1800
_DERIVATIVE = np.diag(np.arange(1.0, 6), 1)
_AT_NODES = np.vander(_NODES, 6, increasing=True) @ np.array(
    [_BASIS, _DERIVATIVE @ _BASIS, _DERIVATIVE @ _DERIVATIVE @ _BASIS]
)
"""Indexed by derivative, quadrature node and basis function."""


def _natural_spline(knots: Knots) -> Floats:
    """(n, 2, 3): velocity and acceleration at each key, as if the turns added like vectors."""
    from scipy.linalg import solveh_banded

    h, pull = knots.durations[:, None], 1 / knots.durations
    rates = knots.steps / h
    moving = ~knots.rests
    bands = np.zeros((2, len(knots.times)))
    bands[0] = 2 * (np.append(pull, 0) + np.append(0, pull))
    bands[1, :-1] = pull * moving[:-1] * moving[1:]
    load = 3 * (np.pad(rates / h, ((0, 1), (0, 0))) + np.pad(rates / h, ((1, 0), (0, 0))))
    velocity = solveh_banded(bands, load * moving[:, None], lower=True)
    leaving = np.pad((6 * rates - 4 * velocity[:-1] - 2 * velocity[1:]) / h, ((0, 1), (0, 0)))
    arriving = np.pad((2 * velocity[:-1] + 4 * velocity[1:] - 6 * rates) / h, ((1, 0), (0, 0)))
    moves_on = np.append(~knots.holds, False)[:, None]
    return np.stack([velocity, np.where(moves_on, leaving, arriving)], axis=1)


class _Span:
    """A run of segments, and its energy as a function of the motion at the keys."""

    def __init__(self, steps: Floats, durations: Floats, holds: Bools) -> None:
        self.steps, self.moving = steps, ~holds
        self.at_end = Exponential(steps)
        self.inverse = self.at_end.inverse_jacobian()
        self.powers = durations[:, None] ** [1, 2]
        self.weights = np.sqrt(_WEIGHTS * (self.moving / durations**3)[:, None])

    def ends(self, motion: Floats) -> Floats:
        """(segments, 5, 3): the weights of the five basis functions."""
        scale = (self.powers * self.moving[:, None])[:, :, None]
        start, end = motion[:-1] * scale, motion[1:] * scale
        rate = np.einsum("nij,nj->ni", self.inverse, end[:, 0])
        bend = np.einsum("nij,nj->ni", self.inverse, end[:, 1] - self.at_end.drift(rate))
        return np.stack([self.steps, start[:, 0], start[:, 1], rate, bend], axis=1)

    def residuals(self, ends: Floats) -> Floats:
        """Weighted accelerations at the quadrature nodes. Their squares sum to the energy."""
        r, rate, bend = _AT_NODES[:, None] @ ends
        weighted: Floats = Exponential(r).acceleration(rate, bend) * self.weights[..., None]
        return weighted

    def jacobian(self, ends: Floats) -> Floats:
        """(segments, 15, 12): the residuals' derivatives by the motion at a segment's two keys."""
        count = len(ends)
        r, rate, bend = _AT_NODES[:, None] @ ends
        partials = np.stack(Exponential(r).partials(rate, bend), axis=-1) * self.weights[..., None, None, None]
        mixed = partials.reshape(count, -1, 9, 3) @ _AT_NODES.transpose(1, 0, 2)[..., 1:]
        by_rate0, by_bend0, by_rate1, by_bend1 = np.moveaxis(mixed.reshape(count, -1, 3, 4), -1, 0)
        by_acceleration = by_bend1 @ self.inverse
        by_velocity = (by_rate1 - by_acceleration @ self.at_end.drift_by_rate(ends[:, 3])) @ self.inverse
        blocks = np.concatenate([by_rate0, by_bend0, by_velocity, by_acceleration], axis=-1)
        by_motion: Floats = blocks * np.tile(np.repeat(self.powers, 3, axis=1), 2)[:, None]
        return by_motion


def _newton_step(jacobian: Floats, residuals: Floats, rests: Bools) -> Floats:
    from scipy.linalg import solveh_banded

    count = len(jacobian)
    free = np.repeat(np.column_stack([~rests, np.ones_like(rests)]), 3, axis=1)
    jacobian = jacobian * np.hstack([free[:-1], free[1:]])[:, None]
    transposed = jacobian.transpose(0, 2, 1)
    normal, slope = transposed @ jacobian, (transposed @ residuals.reshape(count, -1, 1))[..., 0]
    bands, gradient = np.zeros((12, count + 1, 6)), np.zeros((count + 1, 6))
    for column in range(12):
        key, place = divmod(column, 6)
        bands[: 12 - column, key : count + key, place] += normal[:, column:, column].T
        gradient[key : count + key, place] += slope[:, column]
    bands[0] = np.where(bands[0] > 0, bands[0] * (1 + 1e-12), 1.0)
    step: Floats = solveh_banded(bands.reshape(12, -1), -gradient.ravel(), lower=True, check_finite=False)
    return step.reshape(-1, 2, 3)


def _relax(span: _Span, motion: Floats, rests: Bools) -> Floats:
    ends = span.ends(motion)
    residuals = span.residuals(ends)
    energy = float(np.sum(residuals**2))
    for _ in range(_MOST_STEPS):
        try:
            step = _newton_step(span.jacobian(ends), residuals, rests)
        except np.linalg.LinAlgError:
            break
        for fraction in 0.5 ** np.arange(8):
            ends = span.ends(motion + fraction * step)
            residuals = span.residuals(ends)
            if (lower := float(np.sum(residuals**2))) < energy:
                break
        else:
            break
        motion, gain, energy = motion + fraction * step, energy - lower, lower
        if gain < _SETTLED * energy:
            break
    return motion


def build(knots: Knots) -> Segments:
    guess = _natural_spline(knots)
    motion, count = guess.copy(), len(knots.durations)
    for first in range(0, count, _WINDOW):
        low, high = max(first - REACH, 0), min(first + _WINDOW + REACH, count)
        steps, durations = knots.steps[low:high], knots.durations[low:high]
        if quat.norm(steps).max() > _SMALL_TURN:
            span = _Span(steps, durations, knots.holds[low:high])
            relaxed = _relax(span, guess[low : high + 1], knots.rests[low : high + 1])
            motion[first : first + _WINDOW + 1] = relaxed[first - low :][: _WINDOW + 1]

    coefficients = _BASIS[1:] @ _Span(knots.steps, knots.durations, knots.holds).ends(motion)
    table = Table(knots.quaternions[:-1], *coefficients.transpose(1, 0, 2))

    def segments(i: Ints, s: Floats) -> Floats:
        start, a, b, c, d, e = table[i]
        x = s[:, None]
        return quat.multiply(start, quat.from_rotvec(x * (a + x * (b + x * (c + x * (d + x * e))))))

    return segments
