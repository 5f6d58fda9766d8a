"""Diagnosing and repairing a track that flips or nears gimbal lock: the Euler filter, a change of order, and Reduce."""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from viewer.motion.analysis import order_ranking
from viewer.motion.analysis.flaw_detection import Flaw
from viewer.motion.analysis.lock_search import Approach
from viewer.motion.keys import edits, resampling
from viewer.motion.keys.keyframes import AS_QUATERNION, Keys
from viewer.motion.methods import method_named
from viewer.motion.motion import Motion
from viewer.progress import Progress, ignore_progress
from viewer.rotation import quaternion as quat
from viewer.rotation.euler import Order
from viewer.scene.track import Track

_BAKE_TOLERANCE_RADIANS = math.radians(0.004)
_MIN_KEYS_TO_REDUCE = 3


def _has_only_quaternion_keys(track: Track) -> bool:
    return bool((track.keys.orders == AS_QUATERNION).all())


def euler_filtered(track: Track, order: Order | None = None, *, always_as_angles: bool = False) -> Track:
    """Apply the Euler filter: give each key the angles nearest to those of the key before. No key's pose changes.

    The angles are in `order`, which is the track's own by default. A track of quaternion keys that a quaternion method
    plays only has its signs aligned, unless `always_as_angles` asks for its keys to become Euler angles too.
    """
    keys = track.keys
    is_quaternion_track = _has_only_quaternion_keys(track) and not method_named(track.method).is_euler
    if always_as_angles or not is_quaternion_track:
        return replace(track, keys=edits.euler_filtered(keys, order or track.order))
    if keys.has_tangents or keys.handles.size:
        # Tangents and handles belong to the signs that the keys have, so a flip would change the curve.
        return track
    return replace(track, keys=replace(keys, quaternions=quat.align_signs(keys.quaternions)))


def with_order(track: Track, order: Order) -> Track:
    """Return the track in another Euler order, with the same pose at every time.

    An Euler method would take a different path in the new order, so its curve is first baked to keys that slerp plays.
    """
    if order in (track.order, track.order.reversed_equivalent):
        return track
    if method_named(track.method).is_euler and len(track.keys) > 1:
        times, poses, _ = resampling.baked_samples(track.motion(), _BAKE_TOLERANCE_RADIANS, ignore_progress)
        track = replace(track, keys=Keys.from_quaternions(times + track.keys.start, poses), method="slerp")
    elif track.keys.follows_angles.any() or _has_only_quaternion_keys(track):
        # Quaternion keys have no angles to rewrite, and a span that follows its typed angles must keep them.
        return replace(track, order=order)
    return euler_filtered(replace(track, order=order), always_as_angles=True)


def best_order(track: Track, may_repeat_axis: bool) -> Order:
    """Return the Euler order in which the track's motion stays furthest from gimbal lock.

    Orders that repeat an axis, such as z-x-z, are considered only if `may_repeat_axis` is true.
    """
    orders = (entry.order for entry in order_ranking.ranked_orders(track.motion()))
    return next(order for order in orders if may_repeat_axis or not order.repeats_axis)


def reduced(
    track: Track, tolerance: float, progress: Progress = ignore_progress, *, motion: Motion | None = None
) -> Track:
    """Return the track with fewer keys, whose curve stays within `tolerance` radians of the original curve.

    The method may change to one that suits the new keys. If no fewer keys will do, the same object is returned.
    A caller that already has the track's `motion` can pass it, so that it is not computed again.
    """
    if motion is None:
        motion = track.motion()
    if len(track.keys) < _MIN_KEYS_TO_REDUCE:
        return track
    # A motion that whips round near lock can take a vast number of keys, and more than the track has are of no use.
    keys = resampling.reduced_keys(motion, tolerance, progress, give_up_at=len(track.keys))
    if len(keys) >= len(track.keys):
        return track
    return replace(track, keys=keys, method=resampling.method_after_reduction(motion).name, loop=None)


@dataclass(frozen=True)
class RepairOptions:
    """The repairs to make to a track. They are made in this sequence: order, method, Euler filter, Reduce."""

    order: Order | None = None
    """The Euler order to change to."""
    use_best_order: bool = False
    """Whether to change to the order that stays furthest from lock. This overrides `order`."""
    euler_filter: bool = False
    """Whether to apply the Euler filter."""
    method: str | None = None
    """The method to change to, if the track can play it."""
    reduce_tolerance: float | None = None
    """The angle, in radians, within which to reduce the keys. None leaves the keys unreduced."""

    def apply(self, track: Track, is_joint: bool) -> Track:
        """Return the track with these repairs made.

        The best order for a character's joint never repeats an axis, since no animation tool accepts such an order.
        """
        if not len(track.keys):
            return track
        order = best_order(track, may_repeat_axis=not is_joint) if self.use_best_order else self.order
        if order:
            track = with_order(track, order)
        if self.method and track.can_play(self.method):
            track = replace(track, method=self.method)
        if self.euler_filter:
            track = euler_filtered(track)
        if self.reduce_tolerance:
            track = reduced(track, self.reduce_tolerance)
        return track


class TrackDiagnosis(NamedTuple):
    """How near a track comes to gimbal lock, and when it flips."""

    closest_to_lock: Approach
    """The time and the distance of the closest approach to lock."""
    flip_times: list[float]
    """The times of the Euler flips and the quaternion sign flips, in order."""

    @classmethod
    def of(cls, track: Track) -> "TrackDiagnosis":
        """Diagnose a track."""
        flip_times = np.append(track.flaws[Flaw.EULER_FLIP], track.flaws[Flaw.SIGN_FLIP])
        return cls(track.motion().closest_approach, sorted(flip_times.tolist()))


def largest_pose_change(before: Track, after: Track) -> float:
    """Return the largest angle, in radians, between two tracks' poses, at their samples and midway between those."""
    sample_times = np.union1d(before.slerp_samples.times, after.slerp_samples.times)
    times = np.append(sample_times, (sample_times[:-1] + sample_times[1:]) / 2)
    return float(quat.distance(before.motion().curve(times), after.motion().curve(times)).max())
