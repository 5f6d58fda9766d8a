"""A curve's poses at times close enough together to draw it and to search it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from viewer.arrays import Floats, Ints
from viewer.motion import shaping
from viewer.motion.curve import Curve
from viewer.rotation import quaternion as quat

_BUDGET = 600
_MOST_PER_SEGMENT = 60
_ROUGH = 20
"""With fewer even samples to a segment than this, a rough sampling stops at those."""
_SPARE = 400_000
"""Refining adds no more samples than this, however wild the motion."""
_LARGEST_STEP = np.radians(4)


@dataclass(frozen=True)
class Samples:
    times: Floats
    poses: Floats
    """Stored by component, which numpy works on fastest."""

    def with_times(self, curve: Curve, extra: Floats) -> "Samples":
        extra = np.unique(extra)
        places = np.searchsorted(self.times, extra)
        new = self.times[np.minimum(places, len(self.times) - 1)] != extra
        extra, places = extra[new], places[new]
        if not len(extra):
            return self
        return Samples(np.insert(self.times, places, extra), np.insert(self.poses, places, curve(extra), axis=0))

    @cached_property
    def steps(self) -> Floats:
        """The angle turned from each sample to the next."""
        return quat.steps(self.poses)


def subdivided(starts: Floats, ends: Floats, pieces: Ints) -> Floats:
    """The times that cut each interval into its number of equal pieces, leaving out its ends."""
    cuts = pieces - 1
    interval = np.repeat(np.arange(len(cuts)), cuts)
    place = np.arange(len(interval)) - np.repeat(np.cumsum(cuts) - cuts, cuts) + 1
    times: Floats = starts[interval] + (ends - starts)[interval] * place / pieces[interval]
    return times


def _pieces(angles: Floats) -> Ints:
    wanted = np.maximum(np.ceil(angles / _LARGEST_STEP), 1)
    share = min(1.0, _SPARE / max(float((wanted - 1).sum()), 1))
    return np.asarray(1 + (wanted - 1) * share, dtype=np.intp)


def sample(curve: Curve, roughly: bool = False) -> Samples:
    """Every knot, and steps of a few degrees between. A jump gets a sample on each side, and no more."""
    knots = curve.times
    samples = Samples(knots, np.asfortranarray(curve(knots)))
    if len(knots) < 2:
        return samples
    if curve.held.any():
        samples = samples.with_times(curve, (knots[1:] - 1.5 * shaping.leads(knots) * curve.durations)[curve.held])
        if curve.held.all():
            return samples
    even = min(max(_BUDGET // (len(knots) - 1), 1), _MOST_PER_SEGMENT)
    if roughly and even < _ROUGH:
        return samples.with_times(curve, subdivided(knots[:-1], knots[1:], np.where(curve.held, 1, even)))
    # Poses alone cannot show whole turns, so an Euler curve is cut up by its angles.
    turned = (
        (quat.distance(curve(knots[:-1]), curve(knots[1:])) if curve.held.any() else samples.steps)
        if curve.angles is None
        else np.abs(np.diff(curve.sample(curve.angles, knots, 3), axis=0)).sum(axis=1)
    )
    samples = samples.with_times(
        curve, subdivided(knots[:-1], knots[1:], np.where(curve.held, 1, np.maximum(_pieces(turned), even)))
    )
    for _ in range(3):
        pieces = _pieces(
            samples.steps / 2 * ~curve.held[curve.locate(samples.times[:-1])[0]]
            if curve.held.any()
            else samples.steps / 2
        )
        if pieces.max() == 1 or len(samples.times) > len(knots) + _SPARE:
            break
        samples = samples.with_times(curve, subdivided(samples.times[:-1], samples.times[1:], pieces))
    return samples
