"""The C² curve of least ∫|ω̇|² dt.

A segment is q₀ exp r(s), with r a quintic rotation vector fixed by the angular velocity and acceleration
at its two keys. Neighbours share those, so the curve is C² whatever their values. They start at the
natural cubic spline's, which is the answer for small turns, and Gauss-Newton steps on a banded system
do the rest.
"""

import numpy as np

from viewer.arrays import BLOCK, Floats, Ints, in_blocks
from viewer.motion.knots import Knots, Segments, Table
from viewer.motion.methods.exponential import Exponential
from viewer.rotation import quaternion as quat

REACH = 24
"""A key's pull falls by a factor of about four at each key that it passes."""
_WINDOW = 2048
_OVERLAP = 64
_SMALL_TURN = 0.05
_MOST_BULGE = 300.0
"""A slow segment takes on an acceleration of at most about this many times its turn over its duration squared."""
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


def _springs(knots: Knots) -> Floats:
    """What each key's squared velocity costs. That leaves about the key's `freedom` of it: none at a hold."""
    stiffness = 4 * (np.append(1 / knots.durations, 0) + np.append(0, 1 / knots.durations))
    springs: Floats = stiffness * (1 / np.maximum(knots.freedom, 1e-18) - 1)
    return springs


def _couplings(knots: Knots) -> Floats:
    """(segments, 2, 2): how much of the velocity and the acceleration at each of its ends a segment takes on.

    A hold takes no acceleration from its neighbour, so nor may a segment that is all but a hold take much.
    """
    h, speeds = knots.durations, knots.speeds
    pushes = np.pad(3 * speeds / h, 1)
    room = _MOST_BULGE * speeds / h
    shares = []
    for uneased, freedom, push in zip(
        knots.uneased, (knots.freedom[:-1], knots.freedom[1:]), (pushes[:-2], pushes[2:]), strict=True
    ):
        bend = np.clip(room / np.maximum(push, 1e-200) - 1e-3, freedom, 1)
        shares.append(np.column_stack([uneased, uneased * bend]))
    return np.stack(shares, axis=1)


def _solved(bands: Floats, load: Floats) -> Floats:
    """In overlapping runs, since LAPACK stops all other threads. A row's pull at least halves at each row."""
    from scipy.linalg import solveh_banded

    def run(rows: slice) -> Floats:
        wider = slice(max(rows.start - _OVERLAP, 0), rows.stop + _OVERLAP)
        solution: Floats = solveh_banded(bands[:, wider], load[wider], lower=True)
        return solution[rows.start - wider.start :][:BLOCK]

    return in_blocks(run, len(load), 3)


def _natural_spline(knots: Knots, couplings: Floats, springs: Floats) -> Floats:
    """(n, 2, 3): velocity and acceleration at each key, as if the turns added like vectors."""
    h, (out, into) = knots.durations[:, None], couplings[:, :, :1].transpose(1, 0, 2)
    rates = knots.steps / h
    bands = np.zeros((2, len(knots.times)))
    bands[0] = 2 * (np.append(out / h, 0) + np.append(0, into / h)) + springs / 2
    bands[0, bands[0] == 0], bands[1, :-1] = 1, (out * into / h)[:, 0]
    load = 3 * (np.pad(out * rates / h, ((0, 1), (0, 0))) + np.pad(into * rates / h, ((1, 0), (0, 0))))
    velocity = _solved(bands, load)
    start, end = out * velocity[:-1], into * velocity[1:]
    pulls = np.pad(couplings[:, 0, 1:] * h, ((0, 1), (0, 0))), np.pad(couplings[:, 1, 1:] * h, ((1, 0), (0, 0)))
    leaving = np.pad((6 * rates - 4 * start - 2 * end) / h, ((0, 1), (0, 0)))
    arriving = np.pad((2 * start + 4 * end - 6 * rates) / h, ((1, 0), (0, 0)))
    return np.stack(
        [velocity, (pulls[0] * leaving + pulls[1] * arriving) / np.maximum(pulls[0] + pulls[1], quat.TINY)], axis=1
    )


class _Span:
    """A run of segments, and its energy as a function of the motion at the keys."""

    def __init__(self, steps: Floats, durations: Floats, couplings: Floats) -> None:
        self.steps = steps
        self.at_end = Exponential(steps)
        self.inverse = self.at_end.inverse_jacobian()
        self.scales = couplings * durations[:, None, None] ** [1, 2]
        self.weights = np.sqrt(_WEIGHTS * durations[:, None] ** -3.0)

    def ends(self, motion: Floats) -> Floats:
        """(segments, 5, 3): the weights of the five basis functions."""
        start, end = motion[:-1] * self.scales[:, 0, :, None], motion[1:] * self.scales[:, 1, :, None]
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
        by_motion: Floats = blocks * np.repeat(self.scales.reshape(count, 4), 3, axis=1)[:, None]
        return by_motion


def _newton_step(jacobian: Floats, residuals: Floats, springs: Floats, velocities: Floats) -> Floats:
    from scipy.linalg import solveh_banded

    count = len(jacobian)
    transposed = jacobian.transpose(0, 2, 1)
    normal, slope = transposed @ jacobian, (transposed @ residuals.reshape(count, -1, 1))[..., 0]
    bands, gradient = np.zeros((12, count + 1, 6)), np.zeros((count + 1, 6))
    for column in range(12):
        key, place = divmod(column, 6)
        bands[: 12 - column, key : count + key, place] += normal[:, column:, column].T
        gradient[key : count + key, place] += slope[:, column]
    bands[0, :, :3] += springs[:, None]
    gradient[:, :3] += springs[:, None] * velocities
    bands[0] = np.where(bands[0] > 0, bands[0] * (1 + 1e-12), 1.0)
    step: Floats = solveh_banded(bands.reshape(12, -1), -gradient.ravel(), lower=True, check_finite=False)
    return step.reshape(-1, 2, 3)


def _relax(span: _Span, motion: Floats, springs: Floats) -> Floats:
    def state(motion: Floats) -> tuple[Floats, Floats, float]:
        residuals = span.residuals(ends := span.ends(motion))
        return ends, residuals, float(np.sum(residuals**2) + springs @ quat.dot(motion[:, 0], motion[:, 0]))

    (ends, residuals, energy), share = state(motion), 1.0
    for _ in range(_MOST_STEPS):
        try:
            step = share * _newton_step(span.jacobian(ends), residuals, springs, motion[:, 0])
        except np.linalg.LinAlgError:
            break
        for fraction in 0.5 ** np.arange(8):
            ends, residuals, lower = state(motion + fraction * step)
            if lower < energy:
                break
        else:
            break
        # The steps fade out and do not stop short, since that would make the curve jump as a key moves.
        share *= min(max(6 * (energy - lower) / (_SETTLED * lower + quat.TINY) - 5, 0), 1)
        motion, energy = motion + fraction * step, lower
        if not share:
            break
    return motion


def build(knots: Knots) -> Segments:
    couplings, springs = _couplings(knots), _springs(knots)
    guess = _natural_spline(knots, couplings, springs)
    motion, count = guess.copy(), len(knots.durations)
    for first in range(0, count, _WINDOW):
        low, high = max(first - REACH, 0), min(first + _WINDOW + REACH, count)
        steps, durations = knots.steps[low:high], knots.durations[low:high]
        if quat.norm(steps).max() > _SMALL_TURN:
            span = _Span(steps, durations, couplings[low:high])
            relaxed = _relax(span, guess[low : high + 1], springs[low : high + 1])
            motion[first : first + _WINDOW + 1] = relaxed[first - low :][: _WINDOW + 1]

    coefficients = _BASIS[1:] @ _Span(knots.steps, knots.durations, couplings).ends(motion)
    table = Table(knots.quaternions[:-1], *coefficients.transpose(1, 0, 2))

    def segments(i: Ints, s: Floats) -> Floats:
        start, a, b, c, d, e = table[i]
        x = s[:, None]
        return quat.multiply(start, quat.from_rotvec(x * (a + x * (b + x * (c + x * (d + x * e))))))

    return segments
