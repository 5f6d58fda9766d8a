"""Other keys for the same motion: more, so that plain slerp plays it, or fewer, so that it can be edited."""

from collections.abc import Callable

import numpy as np

from viewer import limits
from viewer.arrays import Floats
from viewer.motion.interpolation import curve_through
from viewer.motion.keys import Keys
from viewer.motion.methods import METHODS, Method, Space
from viewer.motion.motion import Motion
from viewer.rotation import quaternion as quat

_PROBES = np.array([0.25, 0.5, 0.75])
_MOST_HALVINGS = 14


def baked(motion: Motion, tolerance: float, progress: Callable[[float], None]) -> tuple[Floats, Floats, float]:
    """Times from zero that float32 holds exactly, poses at them, and how far slerp between those strays."""
    keys, curve = motion.keys, motion.curve

    def storable(times: Floats) -> Floats:
        return times.astype(np.float32).astype(float)

    if motion.method.continuity < 0:
        times = storable(keys.times - keys.start)
        last = np.append(np.diff(times) > 0, True)
        return times[last], keys.quaternions[last], 0.0
    times, error = np.unique(storable(motion.samples.times - keys.start)), 0.0
    for halving in range(_MOST_HALVINGS + 1):
        progress(halving / _MOST_HALVINGS)
        poses = quat.align_signs(curve(times + keys.start))
        errors = np.zeros(len(times) - 1)
        for s in _PROBES:
            wanted = curve(times[:-1] + s * np.diff(times) + keys.start)
            errors = np.maximum(errors, quat.distance(quat.slerp(poses[:-1], poses[1:], s), wanted))
        error = float(errors.max(initial=0))
        finer = np.union1d(times, storable((times[:-1] + times[1:])[errors > tolerance] / 2))
        if len(finer) == len(times) or halving == _MOST_HALVINGS:
            break
        limits.SAMPLES.check(len(finer))
        times = finer
    return times, poses, error


def reducing_method(method: Method) -> Method:
    """Sparse keys are quaternions, so they suit only the methods that move those smoothly."""
    return method if method.space is Space.ROUTE else METHODS["slerp"]


def reduced(motion: Motion, tolerance: float, progress: Callable[[float], None]) -> Keys:
    """Few keys whose curve, by `reducing_method`, stays within `tolerance` of the motion.

    From the two ends, each segment that strays too far gains a key where it strays most.
    """
    samples, method = motion.samples, reducing_method(motion.method)
    times, poses = samples.times, samples.poses
    if motion.method.continuity < 0:
        times, poses = motion.keys.times, motion.keys.quaternions
    kept = np.unique([0, len(times) - 1])
    while True:
        keys = Keys.from_quaternions(times[kept], quat.align_signs(poses[kept]))
        errors = quat.distance(curve_through(keys, method)(times), poses)
        errors[kept] = 0
        # A little is held back for the path between the samples.
        straying = errors > 0.97 * tolerance
        progress(1 - float(straying.mean()))
        if not straying.any():
            return keys
        segment = np.searchsorted(kept, np.arange(len(times)), side="right") - 1
        worst = np.flatnonzero(straying & (errors == np.maximum.reduceat(errors, kept)[segment]))
        kept = np.union1d(kept, worst[np.unique(segment[worst], return_index=True)[1]])
