"""Sampling a curve at times close enough together to draw it and to search it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from viewer.arrays import Floats, Ints
from viewer.motion.curve import Curve
from viewer.motion.methods import span_shapes
from viewer.rotation import quaternion as quat

_EVEN_SAMPLE_BUDGET = 600
"""About this many evenly spaced samples are shared among the segments, before any refining."""
_MAX_EVEN_PIECES = 60
_MIN_DRAFT_PIECES_TO_REFINE = 20
"""A draft whose segments each get fewer even pieces than this is not refined."""
_MAX_EXTRA_SAMPLES = 400_000
"""Refining adds no more samples than this, however wild the motion."""
_MAX_STEP_RADIANS = np.radians(4)
_REFINING_PASSES = 3
_LEADS_BEFORE_JUMP = 1.5
"""The last sample of a held segment is this many jump leads before its end, which is just before the jump."""


@dataclass(frozen=True)
class Samples:
    """A curve's poses at increasing times."""

    times: Floats
    poses: Floats
    """(n, 4), stored component by component, which is the layout that numpy works on fastest."""

    def with_times(self, curve: Curve, extra_times: Floats) -> "Samples":
        """Return these samples together with new ones of `curve` at `extra_times`. Repeated times are skipped."""
        extra_times = np.unique(extra_times)
        positions = np.searchsorted(self.times, extra_times)
        is_new = self.times[np.minimum(positions, len(self.times) - 1)] != extra_times
        extra_times, positions = extra_times[is_new], positions[is_new]
        if not len(extra_times):
            return self
        return Samples(
            np.insert(self.times, positions, extra_times), np.insert(self.poses, positions, curve(extra_times), axis=0)
        )

    @cached_property
    def step_angles(self) -> Floats:
        """The angle turned from each sample to the next."""
        return quat.step_angles(self.poses)


def subdivision_times(starts: Floats, ends: Floats, pieces: Ints) -> Floats:
    """Return the times that cut each interval into its number of equal `pieces`, leaving out the intervals' ends."""
    cut_counts = pieces - 1
    interval = np.repeat(np.arange(len(cut_counts)), cut_counts)
    first_cut = np.repeat(np.cumsum(cut_counts) - cut_counts, cut_counts)
    cut_number = np.arange(len(interval)) - first_cut + 1
    times: Floats = starts[interval] + (ends - starts)[interval] * cut_number / pieces[interval]
    return times


def _piece_counts(angles: Floats) -> Ints:
    """Return how many pieces to cut each turn into so that none is over 4°, or fewer if that needs too many samples."""
    wanted = np.maximum(np.ceil(angles / _MAX_STEP_RADIANS), 1)
    affordable_fraction = min(1.0, _MAX_EXTRA_SAMPLES / max(float((wanted - 1).sum()), 1))
    return np.asarray(1 + (wanted - 1) * affordable_fraction, dtype=np.intp)


def _segment_angles(curve: Curve, samples: Samples) -> Floats:
    """Estimate the angle, in radians, that the curve turns in each segment, from the two ends of the segment.

    `samples` must be the curve's poses at its knots. They are not used for an Euler curve, or one with a held segment.
    """
    if curve.angles is not None:
        # Poses alone cannot show whole turns, so an Euler curve is measured by its angles.
        knot_angles = curve.sample(curve.angles, curve.times, 3)
        total_changes: Floats = np.abs(np.diff(knot_angles, axis=0)).sum(axis=1)
        return total_changes
    if curve.held.any():
        return quat.distance(curve(curve.times[:-1]), curve(curve.times[1:]))
    return samples.step_angles


def _refine_large_steps(curve: Curve, samples: Samples) -> Samples:
    """Return the samples with more added wherever the pose turns by over 8° from one to the next.

    The jumps of held segments are not refined. Refining stops after three passes, or at the limit on samples.
    """
    for _ in range(_REFINING_PASSES):
        half_steps = samples.step_angles / 2
        if curve.held.any():
            half_steps[curve.is_held_at(samples.times[:-1])] = 0
        pieces = _piece_counts(half_steps)
        if pieces.max() == 1 or len(samples.times) > len(curve.times) + _MAX_EXTRA_SAMPLES:
            break
        samples = samples.with_times(curve, subdivision_times(samples.times[:-1], samples.times[1:], pieces))
    return samples


def sample_curve(curve: Curve, is_draft: bool = False) -> Samples:
    """Sample the curve at every knot, and at steps of a few degrees between knots.

    A held segment gets a sample on each side of its jump, and no more. A draft with many knots is sampled only at
    even times, however far it turns.
    """
    knot_times = curve.times
    samples = Samples(knot_times, np.asfortranarray(curve(knot_times)))
    if len(knot_times) < 2:
        return samples
    if curve.held.any():
        before_jumps = (
            knot_times[1:] - _LEADS_BEFORE_JUMP * span_shapes.jump_lead_fractions(knot_times) * curve.durations
        )
        samples = samples.with_times(curve, before_jumps[curve.held])
        if curve.held.all():
            return samples

    starts, ends = knot_times[:-1], knot_times[1:]
    even_pieces = min(max(_EVEN_SAMPLE_BUDGET // len(starts), 1), _MAX_EVEN_PIECES)
    if is_draft and even_pieces < _MIN_DRAFT_PIECES_TO_REFINE:
        return samples.with_times(curve, subdivision_times(starts, ends, np.where(curve.held, 1, even_pieces)))
    pieces = np.maximum(_piece_counts(_segment_angles(curve, samples)), even_pieces)
    samples = samples.with_times(curve, subdivision_times(starts, ends, np.where(curve.held, 1, pieces)))
    return _refine_large_steps(curve, samples)
