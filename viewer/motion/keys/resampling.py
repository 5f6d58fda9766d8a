"""Other keys for the same motion: baking more, so that plain slerp plays it, or reducing to fewer, to edit."""

import math
from collections.abc import Callable

import numpy as np

from viewer import limits
from viewer.arrays import Bools, Floats, Ints
from viewer.motion.curve import Curve
from viewer.motion.interpolation import curve_through
from viewer.motion.keys.keyframes import Keys
from viewer.motion.methods import METHODS, KnotSource, Method
from viewer.motion.motion import Motion
from viewer.progress import Progress
from viewer.rotation import quaternion as quat

_PROBE_FRACTIONS = np.array([0.25, 0.5, 0.75])
"""Where the error is measured within each interval between samples."""
_MAX_HALVINGS = 14
_SEARCH_WINDOW_KEYS = 64
_SEARCH_WINDOW_GROWTH = 4

# A reduction is tested at samples and probes, so part of its tolerance is held back for the path between them.
_SAMPLE_TOLERANCE_FRACTION = 0.93
_PROBE_TOLERANCE_FRACTION = 0.97
_REFERENCE_TOLERANCE_DIVISOR = 25
"""The samples that stand for the original motion follow it this many times more closely than the tolerance."""


def _slerp_errors(motion: Motion, times: Floats, poses: Floats) -> Floats:
    """Return the largest angle between the motion and slerp of `poses`, at the probes of each interval of `times`.

    The times are counted from the first key. An interval in a held segment has no error.
    """
    curve, start = motion.curve, motion.keys.start
    errors = np.zeros(len(times) - 1)
    for s in _PROBE_FRACTIONS:
        true_poses = curve(times[:-1] + s * np.diff(times) + start)
        errors = np.maximum(errors, quat.distance(quat.slerp(poses[:-1], poses[1:], s), true_poses))
    errors[curve.is_held_at(times[:-1] + np.diff(times) / 2 + start)] = 0
    return errors


def _refine_for_slerp(
    motion: Motion, times: Floats, tolerance: float, round_times: Callable[[Floats], Floats], progress: Progress
) -> tuple[Floats, Floats, float]:
    """Halve the intervals between `times` until slerp between their poses is within `tolerance` of the motion.

    Return the times, counted from the first key, the poses at them, and the largest error left. `round_times` rounds
    each new time to one that can be stored. Jumps are not refined. Halving stops after 14 rounds, so the error left
    can be over `tolerance`.
    """
    for halving in range(_MAX_HALVINGS + 1):
        progress(halving / _MAX_HALVINGS)
        poses = quat.align_signs(motion.curve(times + motion.keys.start))
        errors = _slerp_errors(motion, times, poses)
        midpoints = (times[:-1] + times[1:])[errors > tolerance] / 2
        finer_times = np.union1d(times, round_times(midpoints))
        if len(finer_times) == len(times) or halving == _MAX_HALVINGS:
            break
        limits.SAMPLES.check(len(finer_times))
        times = finer_times
    return times, poses, float(errors.max(initial=0))


def _round_to_float32(times: Floats) -> Floats:
    """Return the nearest times that float32 holds exactly, still as float64."""
    return times.astype(np.float32).astype(float)


def baked_samples(motion: Motion, tolerance: float, progress: Progress) -> tuple[Floats, Floats, float]:
    """Sample the motion so densely that slerp between the samples stays within `tolerance` radians of it.

    Return times from zero that float32 holds exactly, the poses at them, and the largest error left, which can be over
    the tolerance where float32 is too coarse. The step method only returns its keys.
    """
    keys = motion.keys
    if motion.method.is_stepped:
        times = _round_to_float32(keys.times - keys.start)
        is_last_at_its_time = np.append(np.diff(times) > 0, True)
        return times[is_last_at_its_time], keys.quaternions[is_last_at_its_time], 0.0
    times = np.unique(_round_to_float32(motion.samples.times - keys.start))
    return _refine_for_slerp(motion, times, tolerance, _round_to_float32, progress)


def method_after_reduction(motion: Motion) -> Method:
    """Return the method that should play the motion's keys once they are reduced.

    Reduced keys are quaternions. So it is step if every segment is held, the motion's own method if that interpolates
    quaternions and the pose never jumps, and otherwise slerp.
    """
    if motion.curve.held.all():
        return METHODS["step"]
    if motion.method.knot_source is KnotSource.ROUTE and not motion.has_pose_jumps:
        return motion.method
    return METHODS["slerp"]


def _next_distant_row(keys: Keys, row: int, tolerance: float) -> int:
    """Return the first key after `row` whose pose is more than `tolerance` from that key's, or else the last key."""
    first = row + 1
    window = _SEARCH_WINDOW_KEYS
    while True:
        is_distant = quat.distance(keys.quaternions[first : first + window], keys.quaternions[row]) > tolerance
        if is_distant.any():
            return first + int(is_distant.argmax())
        if first + window >= len(keys):
            return len(keys) - 1
        window *= _SEARCH_WINDOW_GROWTH


def _reduced_stepped_keys(keys: Keys, tolerance: float) -> Keys:
    """Return the first key, the last key, and each key that is more than `tolerance` from the last one kept."""
    kept_rows = [0]
    while kept_rows[-1] < len(keys) - 1:
        kept_rows.append(_next_distant_row(keys, kept_rows[-1], tolerance))
    return keys[kept_rows]


def _reference_times(motion: Motion, tolerance: float, progress: Progress) -> Floats:
    """Return times so dense that slerp between the poses at them follows the motion to well within `tolerance`."""
    times, start = motion.samples.times, motion.keys.start
    if motion.method.name == "slerp" and not motion.keys.shapes.any():
        return times
    refined_times, _, _ = _refine_for_slerp(
        motion,
        times - start,
        tolerance / _REFERENCE_TOLERANCE_DIVISOR,
        round_times=np.asarray,
        progress=lambda _: progress(0),
    )
    return np.union1d(times, np.setdiff1d(refined_times, times - start) + start)


def _worst_row_of_each_span(errors: Floats, is_too_far: Bools, kept_rows: Ints) -> Ints:
    """Return the sample with the largest error in each span between `kept_rows` that has a sample too far off.

    `errors` and `is_too_far` have an entry for each sample, and `kept_rows` are the samples that are already keys.
    """
    span = np.searchsorted(kept_rows, np.arange(len(errors)), side="right") - 1
    span_errors = np.maximum.reduceat(errors, kept_rows)
    worst_rows = np.flatnonzero(is_too_far & (errors == span_errors[span]))
    _, first_of_each_span = np.unique(span[worst_rows], return_index=True)
    return worst_rows[first_of_each_span]


def _failing_probe_times(original: Curve, candidate: Curve, times: Floats, tolerance: float) -> Floats:
    """Return new times between `times` at which `candidate` is too far from `original`, outside held segments."""
    probes = (times[:-1, None] + np.diff(times)[:, None] * _PROBE_FRACTIONS).ravel()
    is_too_far = quat.distance(candidate(probes), original(probes)) > _PROBE_TOLERANCE_FRACTION * tolerance
    return np.setdiff1d(probes[is_too_far & ~original.is_held_at(probes)], times)


def reduced_keys(motion: Motion, tolerance: float, progress: Progress, give_up_at: float = math.inf) -> Keys:
    """Return few keys whose curve, played by `method_after_reduction`, stays within `tolerance` radians of the motion.

    It starts from the two ends. Each span that is too far off then gains a key where its error is largest. It gives up
    as soon as it has `give_up_at` keys, and returns those, which may be too far off.
    """
    method = method_after_reduction(motion)
    if method.is_stepped:
        return _reduced_stepped_keys(motion.keys, tolerance)
    times = _reference_times(motion, tolerance, progress)
    poses = motion.curve(times)
    kept_rows = np.unique([0, len(times) - 1])
    while True:
        keys = Keys.from_quaternions(times[kept_rows], quat.align_signs(poses[kept_rows]))
        if len(keys) >= give_up_at:
            return keys
        candidate = curve_through(keys, method)
        errors = quat.distance(candidate(times), poses)
        errors[kept_rows] = 0
        is_too_far = errors > _SAMPLE_TOLERANCE_FRACTION * tolerance
        progress(1 - float(is_too_far.mean()))
        if is_too_far.any():
            kept_rows = np.union1d(kept_rows, _worst_row_of_each_span(errors, is_too_far, kept_rows))
            continue

        # The new spline may itself swing out between two samples.
        extra_times = _failing_probe_times(motion.curve, candidate, times, tolerance)
        if not len(extra_times):
            return keys
        limits.SAMPLES.check(len(times) + len(extra_times))
        times = np.union1d(times, extra_times)
        poses = motion.curve(times)
        kept_rows = np.searchsorted(times, keys.times)
