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


def _refined(
    motion: Motion,
    times: Floats,
    tolerance: float,
    stored: Callable[[Floats], Floats],
    progress: Callable[[float], None],
) -> tuple[Floats, Floats, float]:
    """More times, counted from the first key, until slerp between their poses follows the curve. Jumps are left be."""
    curve, start = motion.curve, motion.keys.start
    for halving in range(_MOST_HALVINGS + 1):
        progress(halving / _MOST_HALVINGS)
        poses = quat.align_signs(curve(times + start))
        errors = np.zeros(len(times) - 1)
        for s in _PROBES:
            wanted = curve(times[:-1] + s * np.diff(times) + start)
            errors = np.maximum(errors, quat.distance(quat.slerp(poses[:-1], poses[1:], s), wanted))
        errors[curve.held[curve.locate(times[:-1] + np.diff(times) / 2 + start)[0]]] = 0
        finer = np.union1d(times, stored((times[:-1] + times[1:])[errors > tolerance] / 2))
        if len(finer) == len(times) or halving == _MOST_HALVINGS:
            break
        limits.SAMPLES.check(len(finer))
        times = finer
    return times, poses, float(errors.max(initial=0))


def _as_float32(times: Floats) -> Floats:
    return times.astype(np.float32).astype(float)


def baked(motion: Motion, tolerance: float, progress: Callable[[float], None]) -> tuple[Floats, Floats, float]:
    """Times from zero that float32 holds exactly, poses at them, and how far slerp between those strays."""
    keys = motion.keys
    if motion.method.continuity < 0:
        times = _as_float32(keys.times - keys.start)
        last = np.append(np.diff(times) > 0, True)
        return times[last], keys.quaternions[last], 0.0
    return _refined(motion, np.unique(_as_float32(motion.samples.times - keys.start)), tolerance, _as_float32, progress)


def reducing_method(motion: Motion) -> Method:
    """Sparse keys are quaternions, so they suit only steps and the methods that move those smoothly."""
    if motion.curve.held.all():
        return METHODS["step"]
    return motion.method if motion.method.space is Space.ROUTE and not motion.jumps else METHODS["slerp"]


def _reduced_steps(keys: Keys, tolerance: float) -> Keys:
    kept, window = [0], 64
    while (first := kept[-1] + 1) < len(keys):
        far = quat.distance(keys.quaternions[first : first + window], keys.quaternions[kept[-1]]) > tolerance
        if far.any() or first + window >= len(keys):
            kept.append(first + int(far.argmax()) if far.any() else len(keys) - 1)
        window = 64 if kept[-1] >= first else 4 * window
    return keys[kept]


def reduced(motion: Motion, tolerance: float, progress: Callable[[float], None]) -> Keys:
    """Few keys whose curve, by `reducing_method`, stays within `tolerance` of the motion.

    From the two ends, each segment that strays too far gains a key where it strays most.
    """
    method, curve, start = reducing_method(motion), motion.curve, motion.keys.start
    if method.continuity < 0:
        return _reduced_steps(motion.keys, tolerance)
    times = motion.samples.times
    if motion.method.name != "slerp" or motion.keys.shapes.any():
        times = np.union1d(
            times,
            np.setdiff1d(
                _refined(motion, times - start, tolerance / 25, np.asarray, lambda _: progress(0))[0], times - start
            )
            + start,
        )
    poses, kept = curve(times), np.unique([0, len(times) - 1])
    while True:
        keys = Keys.from_quaternions(times[kept], quat.align_signs(poses[kept]))
        trial = curve_through(keys, method)
        errors = quat.distance(trial(times), poses)
        errors[kept] = 0
        # A little is held back for the path between the samples.
        straying = errors > 0.93 * tolerance
        progress(1 - float(straying.mean()))
        if straying.any():
            segment = np.searchsorted(kept, np.arange(len(times)), side="right") - 1
            worst = np.flatnonzero(straying & (errors == np.maximum.reduceat(errors, kept)[segment]))
            kept = np.union1d(kept, worst[np.unique(segment[worst], return_index=True)[1]])
            continue
        # The new spline may itself swing out between two samples.
        probes = (times[:-1, None] + np.diff(times)[:, None] * _PROBES).ravel()
        missed = probes[
            (quat.distance(trial(probes), curve(probes)) > 0.97 * tolerance) & ~curve.held[curve.locate(probes)[0]]
        ]
        if not len(missed := np.setdiff1d(missed, times)):
            return keys
        limits.SAMPLES.check(len(times) + len(missed))
        times, kept_times = np.union1d(times, missed), times[kept]
        poses, kept = curve(times), np.searchsorted(times, kept_times)
