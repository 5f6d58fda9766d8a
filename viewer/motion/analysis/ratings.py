"""Figures for comparing one method with another on the same keys."""

from dataclasses import dataclass

import numpy as np

from viewer.arrays import Floats, Ints, compute_in_blocks
from viewer.motion.analysis.lock_search import Approach, closest_approaches
from viewer.motion.analysis.sampling import Samples
from viewer.motion.curve import Curve
from viewer.motion.keys.keyframes import Keys
from viewer.motion.keys.loops import Loop
from viewer.motion.methods import Method
from viewer.motion.methods.knots import Segments
from viewer.motion.motion import Motion
from viewer.progress import Progress
from viewer.rotation import quaternion as quat
from viewer.rotation.euler import Order

_CHUNK_OVERLAP_KEYS = 32
_GAUSS_NODES = 0.5 + np.array([-1, 1]) / np.sqrt(12)
"""Two-point Gauss-Legendre quadrature on [0, 1]. Each node has the weight 1/2."""
_INTERIOR_FRACTIONS = (0.25, 0.5)
_RELATIVE_ROUNDING = 1e-5
_ROUNDING_RADIANS = 1e-9
_SEARCH_ROUNDS = 4
_SEARCH_GRID_POINTS = 17


@dataclass(frozen=True)
class Rating:
    """Figures that describe a motion, in radians and seconds. A figure that a jump makes unbounded is infinite."""

    length: float
    """The total angle turned."""
    peak_speed: float
    energy: float
    """∫|ω̇|² dt."""
    velocity_jump: float
    """The largest jump in the angular velocity at a key."""
    lock_distance: float
    """The least distance from gimbal lock."""


def _evaluate_every_segment(curve: Curve, function: Segments, s: float) -> Floats:
    """Return the value of `function` at the same fraction s of every segment of the curve."""
    count = len(curve.durations)
    return function(np.arange(count), np.full(count, s))


def _values_at_segment_ends(curve: Curve, function: Segments) -> Floats:
    """Return the values of `function` at the start and at the end of every segment, with shape (2, segments, 3)."""
    return np.array([_evaluate_every_segment(curve, function, s) for s in (0.0, 1.0)])


def _magnitudes(function: Segments, i: Ints, s: Floats) -> Floats:
    """Return the lengths of the vectors that `function` gives at fractions s of segments i."""
    return compute_in_blocks(lambda rows: quat.norm(function(i[rows], s[rows])), len(i))


def _jump_sizes(curve: Curve, derivative: int) -> Floats:
    """Return the size of the jump at each inner knot in the angular velocity (`derivative` 1) or acceleration (2).

    A jump that is only rounding is returned as zero.
    """
    at_ends = _values_at_segment_ends(curve, curve.velocities if derivative == 1 else curve.accelerations)
    leaving, arriving = at_ends
    sizes = quat.norm(leaving[1:] - arriving[:-1])

    # A curve may be at rest at every key, so the scale of rounding comes from between the keys too.
    interior_speed = max(
        float(quat.norm(_evaluate_every_segment(curve, curve.velocities, s)).max()) for s in _INTERIOR_FRACTIONS
    )
    shortest_duration = float(curve.durations.min())
    scale = max(float(quat.norm(at_ends).max()), interior_speed / shortest_duration ** (derivative - 1))
    return np.where(sizes > _RELATIVE_ROUNDING * scale + _ROUNDING_RADIANS / shortest_duration, sizes, 0.0)


def jump_times(motion: Motion) -> Floats:
    """Return the times of the knots at which the pose or the angular velocity jumps."""
    curve = motion.curve
    if len(curve.times) < 2:
        return np.empty(0)
    ends_in_jump = np.append(_jump_sizes(curve, derivative=1) > 0, False)
    if motion.has_pose_jumps:
        ends_in_jump |= curve.held
    return np.compress(ends_in_jump, curve.times[1:])


def largest_jump(motion: Motion, derivative: int) -> float:
    """Return the largest jump at a key in the angular velocity (`derivative` 1) or acceleration (2).

    It is infinite if the pose or a lower derivative jumps.
    """
    if motion.has_pose_jumps:
        return np.inf
    if derivative == 2 and largest_jump(motion, derivative=1) != 0:
        return np.inf
    return float(_jump_sizes(motion.curve, derivative).max(initial=0))


def rate_motion(motion: Motion, start: float = -np.inf, end: float = np.inf) -> Rating:
    """Measure the motion's length, peak speed, energy, largest velocity jump and least distance from gimbal lock.

    `start` and `end`, which must be the times of keys, limit the part that is measured.
    """
    curve, all_samples = motion.curve, motion.samples
    rows = slice(np.searchsorted(all_samples.times, start), np.searchsorted(all_samples.times, end, "right"))
    samples = Samples(all_samples.times[rows], all_samples.poses[rows])
    lock_distance = closest_approaches(curve, samples, [motion.order])[0].distance
    if motion.has_pose_jumps or len(curve.times) < 2:
        length = float(samples.step_angles.sum())
        unbounded = np.inf if length > _ROUNDING_RADIANS else 0.0
        return Rating(
            length=length, peak_speed=unbounded, energy=unbounded, velocity_jump=unbounded, lock_distance=lock_distance
        )

    intervals = np.diff(samples.times)
    i, s = curve.locate((samples.times[:-1, None] + intervals[:, None] * _GAUSS_NODES).ravel())
    weights = np.repeat(intervals / 2, 2)
    speeds = _magnitudes(curve.velocities, i, s)
    accelerations = _magnitudes(curve.accelerations, i, s)

    is_measured = (curve.times[:-1] >= start) & (curve.times[:-1] < end)
    knot_speeds = quat.norm(_values_at_segment_ends(curve, curve.velocities)[:, is_measured])
    velocity_jump = float(_jump_sizes(curve, derivative=1)[is_measured[1:]].max(initial=0))
    return Rating(
        length=float(speeds @ weights),
        peak_speed=float(max(speeds.max(), knot_speeds.max())),
        energy=np.inf if velocity_jump else float(accelerations**2 @ weights),
        velocity_jump=velocity_jump,
        lock_distance=lock_distance,
    )


def rate_keys(
    keys: Keys, method: Method, order: Order, loop: Loop | None, progress: Progress, chunk_size: int = 30_000
) -> Rating:
    """Return the `Rating` of the motion that a method makes of the keys.

    A long log is rated `chunk_size` keys at a time, with enough keys on each side for the curve to be the same.
    """
    if len(keys) <= chunk_size:
        return rate_motion(Motion(keys, method, order, loop))
    chunk_ratings = []
    for first in range(0, len(keys) - 1, chunk_size):
        progress(first / len(keys))
        last = min(first + chunk_size, len(keys) - 1)
        chunk = keys[max(first - _CHUNK_OVERLAP_KEYS, 0) : first + chunk_size + _CHUNK_OVERLAP_KEYS]
        chunk_ratings.append(rate_motion(Motion(chunk, method, order, Loop.OFF), keys.times[first], keys.times[last]))
    return Rating(
        length=sum(rating.length for rating in chunk_ratings),
        peak_speed=max(rating.peak_speed for rating in chunk_ratings),
        energy=sum(rating.energy for rating in chunk_ratings),
        velocity_jump=max(rating.velocity_jump for rating in chunk_ratings),
        lock_distance=min(rating.lock_distance for rating in chunk_ratings),
    )


def largest_difference(first: Motion, second: Motion) -> Approach:
    """Return the largest angle between the poses of two motions at the same time, and that time."""
    times = np.union1d(first.samples.times, second.samples.times)
    for _ in range(_SEARCH_ROUNDS):
        angles = quat.distance(first.curve(times), second.curve(times))
        row = int(angles.argmax())
        largest = Approach(float(angles[row]), float(times[row]))
        before, after = times[max(row - 1, 0)], times[min(row + 1, len(times) - 1)]
        times = np.union1d(np.linspace(before, after, _SEARCH_GRID_POINTS), largest.time)
    return largest
