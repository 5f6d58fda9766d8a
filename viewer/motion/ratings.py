"""Figures for comparing one method with another on the same keys."""

from dataclasses import astuple, dataclass

import numpy as np

from viewer.arrays import Floats, in_blocks
from viewer.motion.curve import Curve
from viewer.motion.keys import Keys
from viewer.motion.knots import Segments
from viewer.motion.lock import Approach, closest_in
from viewer.motion.loops import Loop
from viewer.motion.methods import Method
from viewer.motion.motion import Motion
from viewer.motion.sampling import Samples
from viewer.progress import Progress
from viewer.rotation import quaternion as quat
from viewer.rotation.euler import Order

_MARGIN = 32
_GAUSS = 0.5 + np.array([-1, 1]) / np.sqrt(12)


@dataclass(frozen=True)
class Rating:
    """In radians and seconds. What a jump makes unbounded is infinite."""

    length: float
    peak_speed: float
    energy: float
    """∫|ω̇|² dt."""
    velocity_jump: float
    lock_distance: float


def _at_ends(curve: Curve, derivative: Segments) -> Floats:
    """(2, segments, 3): on leaving each segment's first key, and on reaching its last."""
    every = np.arange(len(curve.durations))
    return np.array([derivative(every, np.full(len(every), end)) for end in (0.0, 1.0)])


def _jumps(motion: Motion, derivative: int) -> Floats:
    """At each inner knot, in the angular velocity (1) or acceleration (2), without what is only rounding."""
    curve = motion.curve
    leaving, arriving = values = _at_ends(curve, curve.velocities if derivative == 1 else curve.accelerations)
    jumps = quat.norm(leaving[1:] - arriving[:-1])
    # A curve may be at rest at every key, so the scale of rounding comes from between them too.
    every = np.arange(len(curve.durations))
    between = max(float(quat.norm(curve.velocities(every, np.full(len(every), s))).max()) for s in (0.25, 0.5))
    scale = max(float(quat.norm(values).max()), between / float(curve.durations.min()) ** (derivative - 1))
    return np.where(jumps > 1e-5 * scale + 1e-9 / curve.durations.min(), jumps, 0.0)


def jump_times(motion: Motion) -> Floats:
    """Of the keys at which the pose or the angular velocity jumps."""
    curve = motion.curve
    if len(curve.times) < 2:
        return np.empty(0)
    return np.compress(np.append(_jumps(motion, 1) > 0, False) | (curve.held & motion.jumps), curve.times[1:])


def largest_jump(motion: Motion, derivative: int) -> float:
    """At a key, in the angular velocity (1) or acceleration (2). It is infinite where a lower one jumps."""
    if largest_jump(motion, 1) if derivative == 2 else motion.jumps:
        return np.inf
    return float(_jumps(motion, derivative).max(initial=0))


def rate(motion: Motion, start: float = -np.inf, end: float = np.inf) -> Rating:
    """Between two of its keys' times."""
    curve, whole = motion.curve, motion.samples
    rows = slice(np.searchsorted(whole.times, start), np.searchsorted(whole.times, end, "right"))
    samples = Samples(whole.times[rows], whole.poses[rows])
    closest = closest_in(curve, samples, [motion.order])[0].distance
    if motion.jumps or len(curve.times) < 2:
        length = float(samples.steps.sum())
        unbounded = np.inf if length > 1e-9 else 0.0
        return Rating(length, unbounded, unbounded, unbounded, closest)

    widths, is_inside = np.diff(samples.times), (curve.times[:-1] >= start) & (curve.times[:-1] < end)
    i, s = curve.locate((samples.times[:-1, None] + widths[:, None] * _GAUSS).ravel())
    speed, acceleration = (
        in_blocks(lambda part, of=derivative: quat.norm(of(i[part], s[part])), len(i))  # type: ignore[misc]
        for derivative in (curve.velocities, curve.accelerations)
    )
    peak = float(max(speed.max(), quat.norm(_at_ends(curve, curve.velocities)[:, is_inside]).max()))
    jump = float(_jumps(motion, 1)[is_inside[1:]].max(initial=0))
    weights = np.repeat(widths / 2, 2)
    return Rating(float(speed @ weights), peak, np.inf if jump else float(acceleration**2 @ weights), jump, closest)


def rate_keys(
    keys: Keys, method: Method, order: Order, loop: Loop | None, progress: Progress, piece: int = 30_000
) -> Rating:
    """A long log is taken a piece at a time, with enough keys on each side for the curve to be the same."""
    if len(keys) <= piece:
        return rate(Motion(keys, method, order, loop))
    parts = []
    for first in range(0, len(keys) - 1, piece):
        progress(first / len(keys))
        motion = Motion(keys[max(first - _MARGIN, 0) : first + piece + _MARGIN], method, order, Loop.OFF)
        parts.append(astuple(rate(motion, keys.times[first], keys.times[min(first + piece, len(keys) - 1)])))
    length, peak, energy, jump, closest = zip(*parts, strict=True)
    return Rating(sum(length), max(peak), sum(energy), max(jump), min(closest))


def largest_gap(first: Motion, second: Motion) -> Approach:
    """The largest angle between two motions, and when it is."""
    times = np.union1d(first.samples.times, second.samples.times)
    for _ in range(4):
        gaps = quat.distance(first.curve(times), second.curve(times))
        best = int(gaps.argmax())
        found = Approach(float(gaps[best]), float(times[best]))
        times = np.union1d(np.linspace(times[max(best - 1, 0)], times[min(best + 1, len(times) - 1)], 17), found.time)
    return found
