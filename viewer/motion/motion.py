"""Keys played by one method in one order, with what follows from that worked out when first asked for."""

from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from viewer.arrays import Floats
from viewer.motion import routes, sampling, strays
from viewer.motion.interpolation import curve_through
from viewer.motion.keys import Keys
from viewer.motion.lock import Approach, LockSearch, closest_in
from viewer.motion.loops import Loop
from viewer.motion.methods import Method
from viewer.motion.strays import Stray
from viewer.rotation import euler, gimbal
from viewer.rotation import quaternion as quat
from viewer.rotation.euler import Order

_WHIP = np.radians(25)
_THROUGH = 1e-6
"""A pass nearer than this goes through the pole, where the rings need not whip at all."""
_FEW_SAMPLES = 100_000
_AROUND_A_PASS = np.outer([-1, 1], 0.5 ** np.arange(18)).ravel()


class Motion:
    def __init__(
        self, keys: Keys, method: Method, order: Order, loop: Loop | None = None, is_draft: bool = False
    ) -> None:
        """A draft has the true curve, but skips the search between samples. It is for the middle of a drag."""
        self.keys, self.method, self.order, self.loop, self.is_draft = keys, method, order, loop, is_draft
        if keys.turns.any() or keys.follows.any():
            # Refused whatever the method, so that any other can then be compared or rated on these keys.
            routes.waypoints(keys)
        self.curve = curve_through(keys, method, order, loop)

    @cached_property
    def samples(self) -> sampling.Samples:
        return sampling.sample(self.curve, self.is_draft)

    @cached_property
    def jumps(self) -> bool:
        """Whether the pose itself does."""
        times = self.curve.times
        return bool(
            self.curve.held.any()
            and (quat.distance(self.curve(times[:-1]), self.curve(times[1:]))[self.curve.held] > 1e-9).any()
        )

    @cached_property
    def strays(self) -> list[Stray]:
        return strays.of(self.keys, self.method, self.curve)

    @cached_property
    def search(self) -> LockSearch:
        return LockSearch(self.curve, self.samples, self.order)

    @cached_property
    def closest(self) -> Approach:
        return closest_in(self.curve, self.samples, [self.order])[0]

    @cached_property
    def near_lock(self) -> Floats:
        return self.search.spans(gimbal.NEAR_LOCK, not self.is_draft)

    @cached_property
    def locked(self) -> Floats:
        return self.search.spans(gimbal.LOCKED, not self.is_draft)

    def _closing_in(self, samples: sampling.Samples) -> sampling.Samples:
        """Near lock the rings whip round in less time than lies between samples.

        Without samples that close in on each pass, their path would cut across the pole to the other branch.
        """
        passes = self.search.passes(min(2 * float(samples.steps.max(initial=0)), gimbal.NEAR_LOCK))
        passes = passes[gimbal.lock_distance(self.curve(passes), self.order) > _THROUGH]
        after = np.clip(np.searchsorted(samples.times, passes), 1, len(samples.times) - 1)
        around = passes[:, None] + (samples.times[after] - samples.times[after - 1])[:, None] * _AROUND_A_PASS
        return samples.with_times(self.curve, np.clip(np.append(around, passes), self.keys.start, self.keys.end))

    @cached_property
    def ring_path(self) -> tuple[Floats, Floats]:
        """Times and ring angles, close enough that the branch to take between them is never in doubt."""
        samples = self.samples
        if self.curve.angles is not None:
            return samples.times, self.curve.sample(self.curve.angles, samples.times, 3)
        refine = not self.is_draft and not self.curve.held.any()
        samples = self._closing_in(samples) if refine else samples
        first, is_authored = self.keys[:1].authored_angles(self.order)
        angles = euler.along_path(samples.poses, self.order, first[0] if is_authored.any() else None)
        for _ in range(3 if refine and len(samples.times) < _FEW_SAMPLES else 0):
            fast = np.flatnonzero(np.abs(np.diff(angles, axis=0)).max(axis=1, initial=0) > _WHIP)
            if not len(fast):
                break
            cuts = sampling.subdivided(samples.times[fast], samples.times[fast + 1], np.full(len(fast), 8))
            samples = samples.with_times(self.curve, cuts)
            angles = euler.along_path(samples.poses, self.order, angles[0])
        return samples.times, angles

    def at(self, t: ArrayLike) -> tuple[Floats, Floats]:
        """The quaternions and ring angles at times t: a function of time alone, however it got there."""
        if self.curve.angles is not None:
            angles = self.curve.sample(self.curve.angles, t, 3)
            return euler.to_quaternion(angles, self.order), angles
        times, angles = self.ring_path
        before = np.maximum(np.searchsorted(times, np.asarray(t), side="right") - 1, 0)
        poses = self.curve(t)
        return poses, euler.nearest(poses, self.order, angles[before])
