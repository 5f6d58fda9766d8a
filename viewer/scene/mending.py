"""Cures for a track that flips or nears lock, and what they change."""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from viewer.motion import edits, findings, resampling
from viewer.motion.findings import Flaw
from viewer.motion.keys import AS_QUATERNION, Keys
from viewer.motion.lock import Approach
from viewer.motion.methods import method_named
from viewer.progress import Progress, unwatched
from viewer.rotation import quaternion as quat
from viewer.rotation.euler import Order
from viewer.scene.track import Track

_KEPT_WITHIN = math.radians(0.004)


def filtered(track: Track) -> Track:
    """Keys that are quaternions, and are played as such, have only signs to flip."""
    keys = track.keys
    if (keys.orders != AS_QUATERNION).any() or method_named(track.method).is_euler:
        return replace(track, keys=edits.euler_filtered(keys, track.order))
    if keys.has_tangents or keys.handles.size:
        return track
    return replace(track, keys=replace(keys, quaternions=quat.align_signs(keys.quaternions)))


def reordered(track: Track, order: Order) -> Track:
    """With the same pose at every time. An Euler method would take a new path, so its curve is baked first."""
    if order in (track.order, track.order.twin):
        return track
    keys, method = track.keys, track.method
    if method_named(method).is_euler and len(keys) > 1:
        times, poses, _ = resampling.baked(track.motion(), _KEPT_WITHIN, unwatched)
        keys, method = Keys.from_quaternions(times + keys.start, poses), "slerp"
    elif keys.follows.any() or (keys.orders == AS_QUATERNION).all():
        return replace(track, order=order)
    return replace(track, keys=edits.euler_filtered(keys, order), method=method, order=order)


def best_order(track: Track, may_repeat: bool) -> Order:
    return next(one.order for one in findings.ranked_orders(track.motion()) if may_repeat or not one.order.repeats)


def reduced(track: Track, tolerance: float, progress: Progress = unwatched) -> Track:
    motion = track.motion()
    if len(track.keys) < 3 or len(keys := resampling.reduced(motion, tolerance, progress)) >= len(track.keys):
        return track
    return replace(track, keys=keys, method=resampling.reducing_method(motion).name, loop=None)


@dataclass(frozen=True)
class Cure:
    """Its parts are applied in the order listed."""

    order: Order | None = None
    finds_order: bool = False
    filters: bool = False
    method: str | None = None
    tolerance: float | None = None

    def applied(self, track: Track, is_joint: bool) -> Track:
        """A joint's order never repeats an axis, since no animation tool takes that."""
        if not len(track.keys):
            return track
        if order := best_order(track, not is_joint) if self.finds_order else self.order:
            track = reordered(track, order)
        if self.method and track.can_play(self.method):
            track = replace(track, method=self.method)
        track = filtered(track) if self.filters else track
        return reduced(track, self.tolerance) if self.tolerance else track


class Health(NamedTuple):
    closest: Approach
    flips: list[float]

    @classmethod
    def of(cls, track: Track) -> "Health":
        flaws = track.flaws
        return cls(track.motion().closest, sorted(np.append(flaws[Flaw.EULER_FLIP], flaws[Flaw.SIGN_FLIP]).tolist()))


def largest_change(before: Track, after: Track) -> float:
    times = np.union1d(before.path.times, after.path.times)
    times = np.append(times, (times[:-1] + times[1:]) / 2)
    return float(quat.distance(before.motion().curve(times), after.motion().curve(times)).max())
