"""The C² curve of least energy, where the energy is ∫|ω̇|² dt.

A segment is q₀ exp r(s), with r a quintic rotation vector fixed by the angular velocity and acceleration at its two
knots. Those two vectors at every knot are the unknowns, called `rates`, of shape (n, 2, 3). Neighbouring segments
share them, so the curve is C² whatever their values. They start at the natural cubic spline's, which is the answer for
small turns, and Gauss-Newton steps on a banded system do the rest.
"""

from typing import NamedTuple

import numpy as np

from viewer.arrays import BLOCK_ROWS, Floats, Ints, compute_in_blocks
from viewer.motion.methods.exponential import ExponentialMap
from viewer.motion.methods.knots import Knots, Segments, SegmentTable
from viewer.rotation import quaternion as quat

REACH = 24
"""How many knots beyond a segment affect it. A key's influence falls about fourfold at each key that it passes."""
_WINDOW_SEGMENTS = 2048
"""A long track is optimised this many segments at a time."""
_SOLVER_OVERLAP_ROWS = 64
_SMALL_TURN_RADIANS = 0.05
"""Where no segment turns further than this, the natural cubic spline needs no optimising."""

_MAX_RELATIVE_ACCELERATION = 300.0
"""A slow segment takes on an acceleration of at most about this many times its turn over its duration squared."""
_NEGLIGIBLE_COUPLING = 1e-3
_MIN_ACCELERATION = 1e-200
_MIN_VELOCITY_SCALE = 1e-18

_MAX_ITERATIONS = 25
_LINE_SEARCH_FRACTIONS = 0.5 ** np.arange(8)
_DIAGONAL_DAMPING = 1e-12
_SETTLED_GAIN = 1e-2
"""Each step gains a small fraction of what the last did, so after a relative gain this small there is little left."""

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
"""The basis functions at the quadrature nodes, indexed by derivative (0 to 2), node and basis function."""


def _velocity_penalties(knots: Knots) -> Floats:
    """Return the weight with which each knot's squared velocity is added to the energy.

    It slows the knot to about its `velocity_scales` of its natural velocity: it is normally 0, and huge beside a hold.
    """
    stiffness = 4 * (np.append(1 / knots.durations, 0) + np.append(0, 1 / knots.durations))
    penalties: Floats = stiffness * (1 / np.maximum(knots.velocity_scales, _MIN_VELOCITY_SCALE) - 1)
    return penalties


def _couplings(knots: Knots) -> Floats:
    """Return the fractions of its knots' velocity and acceleration that each segment takes on.

    The shape is (segments, start or end, velocity or acceleration). An eased end takes on neither. A hold takes no
    acceleration from its neighbour, so a segment that is almost a hold may not take much.
    """
    h, speeds = knots.durations, knots.speeds
    typical_accelerations = np.pad(3 * speeds / h, 1)
    allowed_accelerations = _MAX_RELATIVE_ACCELERATION * speeds / h

    def end_couplings(ease_scales: Floats, velocity_scales: Floats, neighbour_accelerations: Floats) -> Floats:
        """Return the velocity and acceleration couplings, shape (segments, 2), at one end of every segment."""
        allowed_fraction = allowed_accelerations / np.maximum(neighbour_accelerations, _MIN_ACCELERATION)
        acceleration_scales = np.clip(allowed_fraction - _NEGLIGIBLE_COUPLING, velocity_scales, 1)
        return np.column_stack([ease_scales, ease_scales * acceleration_scales])

    at_start = end_couplings(knots.ease_out_scales, knots.velocity_scales[:-1], typical_accelerations[:-2])
    at_end = end_couplings(knots.ease_in_scales, knots.velocity_scales[1:], typical_accelerations[2:])
    return np.stack([at_start, at_end], axis=1)


def _solve_tridiagonal(bands: Floats, right_side: Floats) -> Floats:
    """Solve a symmetric tridiagonal system, given as its diagonal and subdiagonal, for a right side of shape (n, 3).

    It is solved in overlapping blocks, since LAPACK stops all other threads while it runs. That loses nothing, because
    a row's influence at least halves at each row.
    """
    from scipy.linalg import solveh_banded

    def solve_block(rows: slice) -> Floats:
        """Return the solution at `rows`, from the system of those rows and the overlap on each side."""
        wider = slice(max(rows.start - _SOLVER_OVERLAP_ROWS, 0), rows.stop + _SOLVER_OVERLAP_ROWS)
        solution: Floats = solveh_banded(bands[:, wider], right_side[wider], lower=True)
        return solution[rows.start - wider.start :][:BLOCK_ROWS]

    return compute_in_blocks(solve_block, len(right_side), 3)


def _sum_at_knots(at_starts: Floats, at_ends: Floats) -> Floats:
    """Add up per-segment values at each knot: `at_starts` of the segment after it, and `at_ends` of the one before."""
    return np.pad(at_starts, ((0, 1), (0, 0))) + np.pad(at_ends, ((1, 0), (0, 0)))


def _natural_spline_rates(knots: Knots, couplings: Floats, penalties: Floats) -> Floats:
    """Return each knot's velocity and acceleration, (n, 2, 3), on the natural cubic spline, adding turns as vectors.

    `couplings` are the fractions of those rates that each segment takes on, and `penalties` slow the knots beside a
    hold.
    """
    h = knots.durations[:, None]
    mean_velocities = knots.rotvecs / h
    start_coupling, end_coupling = couplings[:, 0, :1], couplings[:, 1, :1]

    diagonal = 2 * _sum_at_knots(start_coupling / h, end_coupling / h)[:, 0] + penalties / 2
    # A knot that eases on both sides is in no equation. This gives it a velocity of zero.
    diagonal[diagonal == 0] = 1
    subdiagonal = np.append(start_coupling * end_coupling / h, 0)
    right_side = 3 * _sum_at_knots(start_coupling * mean_velocities / h, end_coupling * mean_velocities / h)
    velocities = _solve_tridiagonal(np.array([diagonal, subdiagonal]), right_side)

    # A knot's acceleration is a weighted mean of those of the two cubics that meet there.
    v0, v1 = start_coupling * velocities[:-1], end_coupling * velocities[1:]
    start_accelerations = (6 * mean_velocities - 4 * v0 - 2 * v1) / h
    end_accelerations = (2 * v0 + 4 * v1 - 6 * mean_velocities) / h
    start_weights, end_weights = couplings[:, 0, 1:] * h, couplings[:, 1, 1:] * h
    weighted_sums = _sum_at_knots(start_weights * start_accelerations, end_weights * end_accelerations)
    accelerations = weighted_sums / np.maximum(_sum_at_knots(start_weights, end_weights), quat.TINY)
    return np.stack([velocities, accelerations], axis=1)


class _QuinticSegments:
    """A run of quintic segments, and their energy as a function of the rates at their knots."""

    def __init__(self, rotvecs: Floats, durations: Floats, couplings: Floats) -> None:
        self._rotvecs = rotvecs
        self._end_map = ExponentialMap(rotvecs)
        self._end_inverse_jacobian = self._end_map.inverse_jacobian()
        # Velocities scale by h and accelerations by h², to become derivatives by the fraction s.
        self._rate_scales = couplings * durations[:, None, None] ** [1, 2]
        self._node_weights = np.sqrt(_WEIGHTS * durations[:, None] ** -3.0)

    def boundary_values(self, rates: Floats) -> Floats:
        """Return r(1), r'(0), r''(0), r'(1) and r''(1) of each segment, shape (segments, 5, 3), for the knots' rates.

        These are the weights of the five basis functions.
        """
        start = rates[:-1] * self._rate_scales[:, 0, :, None]
        end = rates[1:] * self._rate_scales[:, 1, :, None]
        end_r_dot = np.einsum("nij,nj->ni", self._end_inverse_jacobian, end[:, 0])
        end_r_ddot = np.einsum("nij,nj->ni", self._end_inverse_jacobian, end[:, 1] - self._end_map.drift(end_r_dot))
        return np.stack([self._rotvecs, start[:, 0], start[:, 1], end_r_dot, end_r_ddot], axis=1)

    def residuals(self, boundary_values: Floats) -> Floats:
        """Return the weighted angular accelerations at the quadrature nodes, whose squares sum to the energy."""
        r, r_dot, r_ddot = _AT_NODES[:, None] @ boundary_values
        weighted: Floats = ExponentialMap(r).acceleration(r_dot, r_ddot) * self._node_weights[..., None]
        return weighted

    def jacobian(self, boundary_values: Floats) -> Floats:
        """Return the derivatives of each segment's 15 residuals by the 12 rates at its knots: (segments, 15, 12)."""
        count = len(boundary_values)
        r, r_dot, r_ddot = _AT_NODES[:, None] @ boundary_values
        by_node_values = np.stack(ExponentialMap(r).acceleration_derivatives(r_dot, r_ddot), axis=-1)
        by_node_values = by_node_values * self._node_weights[..., None, None, None]

        # The chain rule, first to the four boundary values that can vary, and then to the rates.
        by_boundary = by_node_values.reshape(count, -1, 9, 3) @ _AT_NODES.transpose(1, 0, 2)[..., 1:]
        by_start_r_dot, by_start_r_ddot, by_end_r_dot, by_end_r_ddot = np.moveaxis(
            by_boundary.reshape(count, -1, 3, 4), -1, 0
        )
        by_end_acceleration = by_end_r_ddot @ self._end_inverse_jacobian
        drift_derivative = self._end_map.drift_derivative(boundary_values[:, 3])
        by_end_velocity = (by_end_r_dot - by_end_acceleration @ drift_derivative) @ self._end_inverse_jacobian
        blocks = np.concatenate([by_start_r_dot, by_start_r_ddot, by_end_velocity, by_end_acceleration], axis=-1)
        by_rates: Floats = blocks * np.repeat(self._rate_scales.reshape(count, 4), 3, axis=1)[:, None]
        return by_rates


def _gauss_newton_step(jacobian: Floats, residuals: Floats, penalties: Floats, velocities: Floats) -> Floats:
    """Return the change Δ in the rates, (n, 2, 3), that solves JᵀJ Δ = −Jᵀ residuals with the velocity penalties added.

    Each segment involves only the six rates at each of its two knots, so the system is banded.
    """
    from scipy.linalg import solveh_banded

    count = len(jacobian)
    transposed = jacobian.transpose(0, 2, 1)
    normal_matrices = transposed @ jacobian
    segment_gradients = (transposed @ residuals.reshape(count, -1, 1))[..., 0]
    bands = np.zeros((12, count + 1, 6))
    gradient = np.zeros((count + 1, 6))
    for column in range(12):
        knot, component = divmod(column, 6)
        bands[: 12 - column, knot : count + knot, component] += normal_matrices[:, column:, column].T
        gradient[knot : count + knot, component] += segment_gradients[:, column]
    bands[0, :, :3] += penalties[:, None]
    gradient[:, :3] += penalties[:, None] * velocities
    bands[0] = np.where(bands[0] > 0, bands[0] * (1 + _DIAGONAL_DAMPING), 1.0)
    step: Floats = solveh_banded(bands.reshape(12, -1), -gradient.ravel(), lower=True, check_finite=False)
    return step.reshape(-1, 2, 3)


class _Iterate(NamedTuple):
    """One set of rates during the optimisation, with the values that follow from it."""

    rates: Floats
    boundary_values: Floats
    residuals: Floats
    energy: float


def _evaluate_energy(quintics: _QuinticSegments, rates: Floats, penalties: Floats) -> _Iterate:
    """Return the rates with their boundary values, residuals and energy. The energy includes the velocity penalties."""
    boundary_values = quintics.boundary_values(rates)
    residuals = quintics.residuals(boundary_values)
    velocities = rates[:, 0]
    energy = float(np.sum(residuals**2) + penalties @ quat.dot(velocities, velocities))
    return _Iterate(rates, boundary_values, residuals, energy)


def _line_search(quintics: _QuinticSegments, current: _Iterate, step: Floats, penalties: Floats) -> _Iterate | None:
    """Try the whole step, then half of it, and so on. Return the first result with less energy, or None."""
    for fraction in _LINE_SEARCH_FRACTIONS:
        trial = _evaluate_energy(quintics, current.rates + fraction * step, penalties)
        if trial.energy < current.energy:
            return trial
    return None


def _minimise_energy(quintics: _QuinticSegments, initial_rates: Floats, penalties: Floats) -> Floats:
    """Return the knots' velocities and accelerations that minimise the energy, found by Gauss-Newton iteration."""
    current = _evaluate_energy(quintics, initial_rates, penalties)
    step_scale = 1.0
    for _ in range(_MAX_ITERATIONS):
        jacobian = quintics.jacobian(current.boundary_values)
        try:
            step = step_scale * _gauss_newton_step(jacobian, current.residuals, penalties, current.rates[:, 0])
        except np.linalg.LinAlgError:
            break
        improved = _line_search(quintics, current, step, penalties)
        if improved is None:
            break
        # The steps fade out as the gain falls from the settled gain to 5/6 of it. Stopping at a sharp threshold would
        # make the curve jump as a key moves.
        fade = 6 * (current.energy - improved.energy) / (_SETTLED_GAIN * improved.energy + quat.TINY) - 5
        step_scale *= min(max(fade, 0), 1)
        current = improved
        if step_scale == 0:
            break
    return current.rates


def _optimal_rates(knots: Knots, couplings: Floats) -> Floats:
    """Return each knot's velocity and acceleration, (n, 2, 3), on the curve of least energy, a window at a time.

    The energy is ∫|ω̇|² dt. `couplings` are the fractions of its knots' rates that each segment takes on.
    """
    penalties = _velocity_penalties(knots)
    initial_rates = _natural_spline_rates(knots, couplings, penalties)
    rates = initial_rates.copy()
    segment_count = len(knots.durations)
    for first in range(0, segment_count, _WINDOW_SEGMENTS):
        low = max(first - REACH, 0)
        high = min(first + _WINDOW_SEGMENTS + REACH, segment_count)
        rotvecs = knots.rotvecs[low:high]
        if quat.norm(rotvecs).max() > _SMALL_TURN_RADIANS:
            quintics = _QuinticSegments(rotvecs, knots.durations[low:high], couplings[low:high])
            optimised = _minimise_energy(quintics, initial_rates[low : high + 1], penalties[low : high + 1])
            rates[first : first + _WINDOW_SEGMENTS + 1] = optimised[first - low :][: _WINDOW_SEGMENTS + 1]
    return rates


def build(knots: Knots) -> Segments:
    """Return the segments of the C² curve through the knots that has the least squared angular acceleration."""
    couplings = _couplings(knots)
    rates = _optimal_rates(knots, couplings)
    coefficients = _BASIS[1:] @ _QuinticSegments(knots.rotvecs, knots.durations, couplings).boundary_values(rates)
    table = SegmentTable(knots.quaternions[:-1], *coefficients.transpose(1, 0, 2))

    def evaluate(i: Ints, s: Floats) -> Floats:
        """Return the unit quaternions q₀ exp r(s) at fractions s of segments i."""
        start, a, b, c, d, e = table[i]
        x = s[:, None]
        return quat.multiply(start, quat.from_rotvec(x * (a + x * (b + x * (c + x * (d + x * e))))))

    return evaluate
