"""A motion: keys played by one method in one order, with the analysis of the resulting curve."""

from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from viewer.arrays import Floats
from viewer.motion.analysis import sampling
from viewer.motion.analysis.lock_search import Approach, LockSearch, closest_approaches
from viewer.motion.analysis.overshoot_detection import Overshoot, find_overshoots
from viewer.motion.interpolation import curve_through
from viewer.motion.keys import routes
from viewer.motion.keys.keyframes import Keys
from viewer.motion.keys.loops import Loop
from viewer.motion.methods import Method
from viewer.rotation import euler, gimbal
from viewer.rotation import quaternion as quat
from viewer.rotation.euler import Order

_MIN_JUMP_RADIANS = 1e-9
_THROUGH_POLE_RADIANS = 1e-6
"""A pass nearer lock than this goes through the pole, where the rings need not spin fast at all."""
_OFFSETS_AROUND_PASS = np.outer([-1, 1], 0.5 ** np.arange(18)).ravel()
"""Where samples are added on each side of a pass near lock, as fractions of the interval between samples."""

# The ring path is refined wherever an Euler angle changes quickly.
_MAX_RING_STEP_RADIANS = np.radians(25)
_REFINING_PASSES = 3
_PIECES_PER_FAST_STEP = 8
_MAX_SAMPLES_TO_REFINE = 100_000


class Motion:
    """The curve through some keys, and its analysis, each part of which is worked out when first asked for."""

    def __init__(
        self, keys: Keys, method: Method, order: Order, loop: Loop | None = None, is_draft: bool = False
    ) -> None:
        """Build the curve. A draft, for use during a drag, has the true curve but skips the search between samples."""
        self.keys = keys
        self.method = method
        self.order = order
        self.loop = loop
        self.is_draft = is_draft
        if keys.turns.any() or keys.follows_angles.any():
            # Impossible routes raise here whatever the method, so that any other method can be rated on these keys.
            routes.keys_with_waypoints(keys)
        self.curve = curve_through(keys, method, order, loop)

    @cached_property
    def samples(self) -> sampling.Samples:
        """The curve's poses, at times close enough together to draw it and to search it."""
        return sampling.sample_curve(self.curve, is_draft=self.is_draft)

    @cached_property
    def has_pose_jumps(self) -> bool:
        """Whether the pose jumps anywhere, as it does at the end of a held segment between different poses."""
        curve = self.curve
        if not curve.held.any():
            return False
        segment_angles = quat.distance(curve(curve.times[:-1]), curve(curve.times[1:]))
        return bool((segment_angles[curve.held] > _MIN_JUMP_RADIANS).any())

    @cached_property
    def overshoots(self) -> list[Overshoot]:
        """The spans in which the curve swings far outside its keys."""
        return find_overshoots(self.keys, self.method, self.curve)

    @cached_property
    def _lock_search(self) -> LockSearch:
        """The search for the times at which this motion is near gimbal lock."""
        return LockSearch(self.curve, self.samples, self.order)

    @cached_property
    def closest_approach(self) -> Approach:
        """The time and the distance of the motion's closest approach to gimbal lock."""
        return closest_approaches(self.curve, self.samples, [self.order])[0]

    @cached_property
    def near_lock_intervals(self) -> Floats:
        """The start and end times, shape (n, 2), of the intervals spent within 20° of gimbal lock."""
        return self._lock_search.intervals_within(gimbal.NEAR_LOCK_RADIANS, exact=not self.is_draft)

    @cached_property
    def locked_intervals(self) -> Floats:
        """The start and end times, shape (n, 2), of the intervals spent within 5° of gimbal lock."""
        return self._lock_search.intervals_within(gimbal.LOCKED_RADIANS, exact=not self.is_draft)

    def _samples_refined_near_lock(self) -> sampling.Samples:
        """Return the motion's samples, with more added ever closer to each pass near gimbal lock.

        Near lock the rings spin round in less time than lies between samples. Without the added samples, the Euler
        angles would cut across the pole to the other branch.
        """
        samples = self.samples
        max_distance = min(2 * float(samples.step_angles.max(initial=0)), gimbal.NEAR_LOCK_RADIANS)
        pass_times = self._lock_search.pass_times(max_distance)
        pass_times = pass_times[gimbal.lock_distance(self.curve(pass_times), self.order) > _THROUGH_POLE_RADIANS]
        next_sample = np.clip(np.searchsorted(samples.times, pass_times), 1, len(samples.times) - 1)
        spacing = samples.times[next_sample] - samples.times[next_sample - 1]
        nearby_times = pass_times[:, None] + spacing[:, None] * _OFFSETS_AROUND_PASS
        extra_times = np.clip(np.append(nearby_times, pass_times), self.keys.start, self.keys.end)
        return samples.with_times(self.curve, extra_times)

    @cached_property
    def ring_path(self) -> tuple[Floats, Floats]:
        """The (n,) times and (n, 3) continuous Euler angles that the gimbal rings follow through the whole motion.

        Samples are added where the rings spin fast, except for a draft or a motion with held spans.
        """
        samples = self.samples
        if self.curve.angles is not None:
            return samples.times, self.curve.sample(self.curve.angles, samples.times, 3)

        should_refine = not self.is_draft and not self.curve.held.any()
        if should_refine:
            samples = self._samples_refined_near_lock()
        first_angles, is_authored = self.keys[:1].authored_angles(self.order)
        angles = euler.continuous_angles(samples.poses, self.order, first_angles[0] if is_authored.any() else None)
        if not should_refine or len(samples.times) >= _MAX_SAMPLES_TO_REFINE:
            return samples.times, angles

        for _ in range(_REFINING_PASSES):
            ring_steps = np.abs(np.diff(angles, axis=0)).max(axis=1, initial=0)
            fast_rows = np.flatnonzero(ring_steps > _MAX_RING_STEP_RADIANS)
            if not len(fast_rows):
                break
            piece_counts = np.full(len(fast_rows), _PIECES_PER_FAST_STEP)
            extra_times = sampling.subdivision_times(
                samples.times[fast_rows], samples.times[fast_rows + 1], piece_counts
            )
            samples = samples.with_times(self.curve, extra_times)
            angles = euler.continuous_angles(samples.poses, self.order, angles[0])
        return samples.times, angles

    def evaluate(self, t: ArrayLike) -> tuple[Floats, Floats]:
        """Return the quaternions and the continuous Euler angles at times t.

        The result depends on the time alone, and not on which times were asked for before.
        """
        if self.curve.angles is not None:
            angles = self.curve.sample(self.curve.angles, t, 3)
            return euler.to_quaternion(angles, self.order), angles
        path_times, path_angles = self.ring_path
        previous = np.maximum(np.searchsorted(path_times, np.asarray(t), side="right") - 1, 0)
        poses = self.curve(t)
        return poses, euler.nearest_angles(poses, self.order, path_angles[previous])
