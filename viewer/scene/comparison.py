"""Comparing two recordings of one motion: aligning their clocks and frames, and measuring the error between them."""

import enum
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from viewer.arrays import Floats
from viewer.errors import InputError
from viewer.motion.analysis.alignment_fit import estimate_time_shift, fit_frames, shared_time_range
from viewer.motion.curve import Curve
from viewer.motion.methods import method_named
from viewer.notices import Notice
from viewer.rotation import quaternion as quat
from viewer.scene import track_edits
from viewer.scene.track import Track

_Quaternion = tuple[float, float, float, float]

_TIME_TOLERANCE_SECONDS = 1e-6
_DELAY_DECIMALS = 7
_MAX_FITTED_SAMPLES = 50_000


class AlignmentMode(enum.StrEnum):
    """Which fixed rotations are fitted between two recordings before they are compared."""

    NONE = "none"
    """The rotations are compared as they are."""
    START = "start"
    """The world frame is rotated so that the first poses agree."""
    FRAMES = "frames"
    """A world frame and a sensor mounting are both fitted to the whole motion."""


@dataclass(frozen=True)
class TrackAlignment:
    """The time shift and the two rotations that align another track with a reference track.

    With t on the files' own clocks, OTHER(t + base + delay) = world · REFERENCE(t) · mount.
    """

    reference: str
    """The name of the reference track."""
    other: str
    """The name of the track that is compared with the reference."""
    align: AlignmentMode = AlignmentMode.NONE
    base: float = 0.0
    """The seconds that bring the two first keys together, or 0 if the tracks are matched by the files' own clocks."""
    delay: float = 0.0
    """How many seconds later the other track's timestamps are, on top of `base`."""
    world: _Quaternion = (1.0, 0.0, 0.0, 0.0)
    """The rotation between the two world frames, as w x y z."""
    mount: _Quaternion = (1.0, 0.0, 0.0, 0.0)
    """The rotation between the two sensor mountings, as w x y z."""
    notices: tuple[Notice, ...] = field(default=(), compare=False)
    """How the clocks were matched, which comes first, and any doubt about the fit."""

    def time_shift(self, reference: Track, other: Track) -> float:
        """Return the seconds to add to a time of the reference track to get the same moment in the other track."""
        return reference.clock_offset - other.clock_offset + self.base + self.delay


class AngularErrors(NamedTuple):
    """The angle between two recordings, in radians, at each of a series of times."""

    times: Floats
    angles: Floats

    @property
    def rms(self) -> float:
        """The root mean square of the angles, in radians."""
        return float(np.sqrt(np.mean(self.angles**2)))


def delay_undetermined_notice(reason: Notice | str) -> Notice:
    """Return the warning that the motion does not single out one delay."""
    return Notice(
        "delay-undetermined",
        "The motion cannot determine the delay: {reason}. The nearest delay that fits was used.",
        reason=reason,
    )


def frames_undetermined_notice() -> Notice:
    """Return the warning that several pairs of world frame and mounting fit equally well."""
    return Notice(
        "frames-undetermined",
        "The motion cannot determine the world frame and the mounting separately: it turns about one axis only, or "
        "too little compared with the error. The smallest mounting rotation that fits was used.",
    )


def _clock_notice(uses_file_clocks: bool, has_delay: bool) -> Notice:
    """Return the notice that says how the times of the two recordings were matched."""
    if not uses_file_clocks:
        return Notice(
            "matched-by-first-keys",
            "The two recordings' clocks do not overlap, so time is counted from the first key of each.",
        )
    if has_delay:
        return Notice(
            "matched-by-clocks-and-delay", "The recordings were matched by the files' own clocks, plus the delay."
        )
    return Notice("matched-by-clocks", "The recordings were matched by the files' own clocks.")


def _different_axes_notice(reference: Track, other: Track) -> Notice:
    """Return the notice that the two tracks have different axis conventions, and that neither was converted."""
    return Notice(
        "compared-in-different-axes",
        "The reference is assumed to be in {reference_axes} axes and the other recording in {other_axes} axes. "
        "Their numbers were compared without conversion.",
        reference_axes=reference.convention.title,
        other_axes=other.convention.title,
    )


def _shared_key_times(reference: Curve, other: Curve, shift: float) -> Floats:
    """Return the reference's key times that fall where the two curves overlap. `other` is later by `shift` seconds.

    If there are fewer than two, and the other curve has more keys there, return those, in the reference's time.
    """
    start, end = shared_time_range(reference, other, shift)

    def within_overlap(times: Floats) -> Floats:
        return times[(times >= start - _TIME_TOLERANCE_SECONDS) & (times <= end + _TIME_TOLERANCE_SECONDS)]

    reference_times = within_overlap(reference.times)
    if len(reference_times) > 1:
        return reference_times
    return max(reference_times, within_overlap(other.times - shift), key=len)


def _fit_rotations(reference_poses: Floats, other_poses: Floats, mode: AlignmentMode) -> tuple[Floats, Floats, bool]:
    """Fit other = world · reference · mount to (n, 4) poses. Return world, mount, and whether the fit is unique."""
    if mode is AlignmentMode.FRAMES:
        return fit_frames(reference_poses, other_poses)
    if mode is AlignmentMode.START:
        world = quat.same_hemisphere(quat.multiply(other_poses[0], quat.conjugate(reference_poses[0])))
        return world, quat.IDENTITY, True
    return quat.IDENTITY, quat.IDENTITY, True


def _with_notice(alignment: TrackAlignment, notice: Notice) -> TrackAlignment:
    return replace(alignment, notices=(*alignment.notices, notice))


def _with_axes_notice(alignment: TrackAlignment, reference: Track, other: Track) -> TrackAlignment:
    """Add a notice if the tracks' conventions differ and no fitted frames make up for that."""
    has_same_axes = np.array_equal(reference.convention.upright, other.convention.upright)
    if alignment.align is AlignmentMode.FRAMES or has_same_axes:
        return alignment
    return _with_notice(alignment, _different_axes_notice(reference, other))


def _with_fitted_rotations(
    alignment: TrackAlignment, reference: Track, other: Track, reference_curve: Curve, other_curve: Curve
) -> TrackAlignment | None:
    """Complete an alignment whose time shift is set, by fitting its rotations. Return None if no time is shared."""
    shift = alignment.time_shift(reference, other)
    times = _shared_key_times(reference_curve, other_curve, shift)
    if not len(times):
        return None
    times = times[:: len(times) // _MAX_FITTED_SAMPLES + 1]
    world, mount, is_unique = _fit_rotations(reference_curve(times), other_curve(times + shift), alignment.align)
    alignment = replace(alignment, world=tuple(world.tolist()), mount=tuple(mount.tolist()))
    if not is_unique:
        alignment = _with_notice(alignment, frames_undetermined_notice())
    return _with_axes_notice(alignment, reference, other)


def _untrimmed_range(track: Track) -> tuple[float, float]:
    """Return the times of a track's first and last keys before any trim, on the track's present timeline."""
    if not track.adjusted or not track.adjustments.trim:
        return track.keys.start, track.keys.end
    keys = track.adjusted.original.keys
    return keys.start - track.trim_shift, keys.end - track.trim_shift


def fit_alignment(reference: Track, other: Track, mode: AlignmentMode, delay: float | None) -> TrackAlignment:
    """Find the time shift and the rotations that align `other` with `reference`.

    `delay` is how many seconds later the other track's timestamps are. If it is None, it is estimated from the motion.
    The tracks are matched by their files' clocks if those overlap, and otherwise by their first keys. A trim
    changes neither.
    """
    if not len(reference.keys) or not len(other.keys):
        raise InputError("no-keys-to-compare", "There is nothing to compare: one of the two tracks has no keys.")
    reference_curve = reference.motion().curve
    other_curve = other.motion().curve
    clock_difference = reference.clock_offset - other.clock_offset

    reference_start, reference_end = _untrimmed_range(reference)
    other_start, other_end = _untrimmed_range(other)
    expected_shift = clock_difference + (delay or 0)
    start, end = max(reference_start, other_start - expected_shift), min(reference_end, other_end - expected_shift)
    has_single_key = min(len(reference.keys), len(other.keys)) == 1
    uses_file_clocks = end > start or (end == start and has_single_key)
    base = 0.0 if uses_file_clocks else other_start - reference_start - clock_difference
    notices = [_clock_notice(uses_file_clocks, has_delay=delay != 0)]

    if delay is None:
        estimated_shift, doubt = estimate_time_shift(reference_curve, other_curve, clock_difference + base)
        delay = round(estimated_shift - clock_difference - base, _DELAY_DECIMALS)
        if doubt:
            notices.append(delay_undetermined_notice(doubt))

    alignment = TrackAlignment(reference.name, other.name, mode, base, delay, notices=tuple(notices))
    fitted = _with_fitted_rotations(alignment, reference, other, reference_curve, other_curve)
    if fitted is None:
        raise InputError(
            "no-time-in-common", "With a delay of {delay:g} s, the two recordings have no time in common.", delay=delay
        )
    return fitted


def refitted(alignment: TrackAlignment, reference: Track, other: Track) -> TrackAlignment:
    """Fit the world frame and the mounting again after a compared track has changed. The time shift stays.

    If the tracks no longer have any time in common, the alignment is returned as it is.
    """
    clock_notice = alignment.notices[:1]
    delay_notices = [notice for notice in alignment.notices[1:] if notice.kind == "delay-undetermined"]
    timing = replace(alignment, notices=(*clock_notice, *delay_notices))
    if alignment.align is AlignmentMode.NONE:
        return _with_axes_notice(timing, reference, other)
    if not len(reference.keys) or not len(other.keys):
        return alignment
    return _with_fitted_rotations(timing, reference, other, reference.motion().curve, other.motion().curve) or alignment


def aligned_track(reference: Track, other: Track, alignment: TrackAlignment) -> Track:
    """Return the other track shifted onto the reference's timeline, with the fitted world and mounting removed.

    The result takes the reference's Euler order, unless the other track's own order shapes its curve.
    """
    if alignment.align is not AlignmentMode.NONE:
        inverse_world, inverse_mount = quat.conjugate(quat.safe_unit(np.array([alignment.world, alignment.mount])))
        other = track_edits.rotated(other, inverse_world, inverse_mount)
    keys = replace(other.keys, times=other.keys.times - alignment.time_shift(reference, other))
    order = other.order if method_named(other.method).is_euler else reference.order
    return replace(other, keys=keys, order=order, adjusted=None)


def angular_errors(reference: Curve, other: Curve) -> AngularErrors:
    """Measure the angle between two aligned curves at each key of the reference where the curves overlap.

    If the reference has fewer than two keys there, the other curve's keys may be used.
    """
    times = _shared_key_times(reference, other, shift=0.0)
    return AngularErrors(times, quat.distance(reference(times), other(times)))
