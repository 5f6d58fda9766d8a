"""Finding the flaws in a track: whatever is likely to surprise someone who interpolates it."""

import enum
import math

import numpy as np

from viewer.arrays import Bools, Floats, Ints
from viewer.motion.keys.keyframes import AS_QUATERNION, MIN_LOG_KEYS, Keys
from viewer.motion.motion import Motion
from viewer.notices import Notice
from viewer.rotation import euler
from viewer.rotation import quaternion as quat
from viewer.rotation.euler import ORDERS

_HALF_TURN_RADIANS = np.radians(179.9)
"""Rounding a file to three decimals can take about 0.1° off a half turn."""
_MIN_EULER_FLIP_DEGREES = 45
_ANGLE_TOLERANCE_RADIANS = 1e-9

_MIN_KEYS_FOR_STATISTICS = 10
"""Fewer keys than this have no typical step or interval against which to find a spike or a gap."""
_MAX_STATISTICS_SAMPLES = 5000

_MIN_SPIKE_RADIANS = np.radians(2)
_SPIKE_STEP_RATIO = 4
_MAX_SPIKE_RETURN_FRACTION = 0.6
"""The two neighbours of a spike are nearer each other than this fraction of its height."""

_MIN_JUMP_RADIANS = np.radians(4)
_JUMP_SPEED_RATIO = 5
_FAST_SPEED_QUANTILE = 0.95

_GAP_INTERVAL_RATIO = 3.5
_TYPICAL_INTERVAL_QUANTILE = 0.85
"""This is well above the median, so that the pause between steady bursts of samples is not a gap."""


class Flaw(enum.Enum):
    """A kind of flaw in a track's keys, with the title and the explanation that the user is shown."""

    SIGN_FLIP = ("sign flip", "The quaternion changes sign, so some programs will turn the long way round.")
    EULER_FLIP = ("Euler flip", "The Euler angles jump while the pose hardly changes, so Euler methods spin the model.")
    HALF_TURN = ("half-turn step", "Two keys are 180° apart, so the turn could go either way. Add a key between them.")
    SPIKE = ("spike", "One sample jumps away and comes straight back. This is nearly always a sensor error.")
    JUMP = ("jump", "The pose jumps in one sample and stays there, as when an estimator resets. Trim the jump off.")
    GAP = ("gap", "Two keys are unusually far apart in time, so the motion between them is only interpolated.")
    NOT_UNIT = ("non-unit key", "The file's value was far from a true rotation, and was normalised.")

    def __init__(self, title: str, explanation: str) -> None:
        self.title = title
        self.explanation = explanation


def _no_rows() -> Ints:
    """Return an empty array of indices."""
    return np.empty(0, dtype=np.intp)


def _subsample(values: Floats) -> Floats:
    """Return evenly spaced entries of `values`, few enough for a quantile to be quick."""
    return values[:: len(values) // _MAX_STATISTICS_SAMPLES + 1]


def _euler_flip_mask(keys: Keys) -> Bools:
    """Return a mask of the spans whose authored angles jump by over 180°, or would be far nearer on the other branch.

    The other branch is the second set of Euler angles for the same pose. A span that is set to follow its angles is
    never a flip.
    """
    is_flip = np.zeros(max(len(keys) - 1, 0), dtype=bool)
    has_one_order = (keys.orders == keys.orders[:1]).all()
    if has_one_order and np.abs(np.diff(keys.degrees, axis=0)).max(initial=0) < _MIN_EULER_FLIP_DEGREES:
        return is_flip
    keys_per_order = np.bincount(keys.orders[keys.orders != AS_QUATERNION])
    for order_index in np.flatnonzero(keys_per_order).tolist():
        order = ORDERS[order_index]
        angles, is_authored = keys.authored_angles(order)
        step = np.diff(angles, axis=0)
        step_to_other_branch = euler.wrap(euler.other_branch(angles[1:], order) - angles[:-1])
        is_over_half_turn = np.abs(step).max(axis=1, initial=0) > np.pi + _ANGLE_TOLERANCE_RADIANS
        is_other_branch_nearer = quat.norm(step_to_other_branch) < quat.norm(step) / 2
        is_checked = is_authored[:-1] & is_authored[1:] & ~keys.follows_angles[:-1]
        is_flip |= is_checked & (is_over_half_turn | is_other_branch_nearer)
    return is_flip


def _spike_rows(keys: Keys) -> Ints:
    """Return the rows of the keys that are unusually far from both their neighbours, while those two are close.

    Fewer than ten keys never have a spike.
    """
    if len(keys) < _MIN_KEYS_FOR_STATISTICS:
        return _no_rows()
    # Entry k of these arrays is about key k + 1, whose neighbours are keys k and k + 2.
    steps = keys.step_angles
    heights = np.minimum(steps[:-1], steps[1:])
    padded_steps = np.pad(steps, 1)
    surrounding_steps = np.minimum(padded_steps[:-3], padded_steps[3:])
    rows = np.flatnonzero(heights > np.maximum(_SPIKE_STEP_RATIO * surrounding_steps, _MIN_SPIKE_RADIANS))
    if not len(rows):
        return rows
    rows = rows[heights[rows] > _SPIKE_STEP_RATIO * np.median(steps)]
    neighbour_distances = quat.distance(keys.quaternions[rows], keys.quaternions[rows + 2])
    return rows[neighbour_distances < _MAX_SPIKE_RETURN_FRACTION * heights[rows]] + 1


def _rows_before_jumps(keys: Keys) -> Ints:
    """Return the rows of a log from which the next step is far quicker than both its neighbours and most others.

    A track that is too short to be a recorded log has none.
    """
    if len(keys) < MIN_LOG_KEYS or keys.step_angles.max() <= _MIN_JUMP_RADIANS:
        return _no_rows()
    intervals = np.diff(keys.times)
    # An unusually short interval counts as a typical one, or else samples that come in bursts would look like jumps.
    speeds = keys.step_angles / np.maximum(intervals, np.median(intervals[:_MAX_STATISTICS_SAMPLES]))
    fast_speed = np.quantile(_subsample(speeds), _FAST_SPEED_QUANTILE)
    rows = np.flatnonzero((keys.step_angles > _MIN_JUMP_RADIANS) & (speeds > _JUMP_SPEED_RATIO * fast_speed))
    padded_speeds = np.pad(speeds, 1)
    neighbour_speeds = np.maximum(padded_speeds[rows], padded_speeds[rows + 2])
    return rows[speeds[rows] > _JUMP_SPEED_RATIO * neighbour_speeds]


def rows_before_gaps(keys: Keys) -> Ints:
    """Return the rows of the keys that are followed by a gap: the next key is far later than is typical.

    This suits keys that come at a steady rate, or in steady bursts. Fewer than ten keys never have a gap.
    """
    if len(keys) < _MIN_KEYS_FOR_STATISTICS:
        return _no_rows()
    intervals = np.diff(keys.times)
    if intervals.max() <= _GAP_INTERVAL_RATIO * intervals.min():
        return _no_rows()
    typical_interval = np.quantile(_subsample(intervals), _TYPICAL_INTERVAL_QUANTILE, method="lower")
    return np.flatnonzero(intervals > _GAP_INTERVAL_RATIO * typical_interval)


def find_flaws(keys: Keys, non_unit_times: Floats) -> dict[Flaw, Floats]:
    """Return the times of each kind of flaw in the keys. A flawed step is reported at the key that it arrives at.

    `non_unit_times` are the times of the values that were normalised on reading. Those that still have a key are
    reported.
    """
    arrival_times = keys.times[1:]
    joins_quaternion_keys = np.maximum(keys.orders[:-1], keys.orders[1:]) == AS_QUATERNION
    changes_sign = quat.dot(keys.quaternions[:-1], keys.quaternions[1:]) < -quat.HALF_TURN_TOLERANCE
    return {
        Flaw.SIGN_FLIP: arrival_times[joins_quaternion_keys & changes_sign],
        Flaw.EULER_FLIP: arrival_times[_euler_flip_mask(keys)],
        Flaw.HALF_TURN: arrival_times[(keys.step_angles > _HALF_TURN_RADIANS) & ~keys.follows_angles[:-1]],
        Flaw.SPIKE: keys.times[_spike_rows(keys)],
        Flaw.JUMP: arrival_times[_rows_before_jumps(keys)],
        Flaw.GAP: arrival_times[rows_before_gaps(keys)],
        Flaw.NOT_UNIT: non_unit_times[np.isin(non_unit_times, keys.times)] if len(non_unit_times) else non_unit_times,
    }


def overshoot_notices(motion: Motion) -> list[Notice]:
    """Return one notice about the motion's worst overshoot and how many others it has, or none if it has none."""
    if not motion.overshoots:
        return []
    worst = max(motion.overshoots, key=lambda overshoot: overshoot.angle)
    start, end = motion.keys.times[worst.key : worst.key + 2].tolist()
    if len(motion.overshoots) == 1:
        notice = Notice(
            "overshoot",
            "The {method} curve overshoots by {degrees:.1f}° between the keys at {start:g} s and {end:g} s. "
            "To prevent this, ease those keys, or use slerp, which never overshoots.",
            method=motion.method.name,
            degrees=math.degrees(worst.angle),
            start=start,
            end=end,
        )
    else:
        notice = Notice(
            "several-overshoots",
            "The {method} curve overshoots by {degrees:.1f}° between the keys at {start:g} s and {end:g} s, "
            "and also overshoots in {others:counted other span}. "
            "To prevent this, ease the keys of those spans, or use slerp, which never overshoots.",
            method=motion.method.name,
            degrees=math.degrees(worst.angle),
            start=start,
            end=end,
            others=len(motion.overshoots) - 1,
        )
    return [notice]
