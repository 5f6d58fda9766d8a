"""One recording held against another."""

import enum
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from viewer.arrays import Floats
from viewer.errors import InputError
from viewer.motion import alignment, edits
from viewer.motion.curve import Curve
from viewer.rotation import quaternion as quat
from viewer.scene.record import Part, Record
from viewer.scene.track import Track

_Turn = tuple[Part, Part, Part, Part]


class Align(enum.StrEnum):
    NONE = "none"
    START = "start"
    FRAMES = "frames"


class Against(Record, frozen=True):
    """How another track is laid over a reference: OTHER(t + base + delay) = world · REFERENCE(t) · mount."""

    reference: str
    other: str
    align: Align = Align.NONE
    base: float = 0.0
    """What is added to the reference's file time to match by first keys, or 0 to match by the files' own clocks."""
    delay: float = 0.0
    world: _Turn = (1.0, 0.0, 0.0, 0.0)
    mount: _Turn = (1.0, 0.0, 0.0, 0.0)
    notices: tuple[str, ...] = ()

    def shift(self, reference: Track, other: Track) -> float:
        """How much later the other's own times are."""
        return reference.clock - other.clock + self.base + self.delay


class Errors(NamedTuple):
    times: Floats
    angles: Floats

    @property
    def rms(self) -> float:
        return float(np.sqrt(np.mean(self.angles**2)))


def _shared_times(first: Curve, second: Curve, shift: float) -> Floats:
    """The first one's keys that the second spans, or failing those the second's."""
    start, end = alignment.overlap(first, second, shift)
    found = [times[(times >= start - 1e-6) & (times <= end + 1e-6)] for times in (first.times, second.times - shift)]
    return found[0] if len(found[0]) > 1 else max(found, key=len)


def fitted(reference: Track, other: Track, align: Align, delay: float | None) -> Against:
    """With no `delay`, it is found."""
    if not len(reference.keys) or not len(other.keys):
        raise InputError("There is nothing to compare: one of the two has no keys.")
    first, second, apart = reference.motion().curve, other.motion().curve, reference.clock - other.clock
    start, end = alignment.overlap(first, second, apart + (delay or 0))
    by_clocks = end > start or (end == start and min(len(reference.keys), len(other.keys)) == 1)
    base = 0.0 if by_clocks else other.keys.start - reference.keys.start - apart
    notices = [
        f"Matched by the files' own clocks{', and then the delay' * (delay != 0)}."
        if by_clocks
        else "Their clocks do not overlap, so they were matched from each one's first key."
    ]
    if delay is None:
        shift, doubt = alignment.shift_between(first, second, apart + base)
        delay = round(shift - apart - base, 7)
        notices += [f"The motion cannot determine the delay: {doubt}. The nearest that fits was taken."] * bool(doubt)
    if not len(times := _shared_times(first, second, shift := apart + base + delay)):
        raise InputError(f"With a delay of {delay:g} s, the two have no time in common.")
    times = times[:: len(times) // 50_000 + 1]
    world, mount, poses, theirs = quat.IDENTITY, quat.IDENTITY, first(times), second(times + shift)
    if align is Align.START:
        world = quat.facing(quat.multiply(theirs[0], quat.conjugate(poses[0])))
    elif align is Align.FRAMES:
        world, mount, is_determined = alignment.frames(poses, theirs)
        notices += [
            "The motion cannot determine the world frame and the mounting apart: it keeps to one axis, or turns too "
            "little beside the error. The smallest mounting that fits was taken."
        ] * (not is_determined)
    if align is not Align.FRAMES and not np.array_equal(reference.convention.upright, other.convention.upright):
        notices.append(
            f"One is taken to be in {reference.convention.title} axes and the other in {other.convention.title}, and "
            f"the numbers were compared as they are."
        )
    return Against(
        reference.name, other.name, align, base, delay, tuple(world.tolist()), tuple(mount.tolist()), tuple(notices)
    )


def laid_over(reference: Track, other: Track, against: Against) -> Track:
    """The other track on the reference's clock, and in its frames."""
    keys = replace(other.keys, times=other.keys.times - against.shift(reference, other))
    if against.align is not Align.NONE:
        keys = edits.turned(keys, *quat.conjugate(quat.safe_unit(np.array([against.world, against.mount]))))
    return replace(
        other,
        keys=keys,
        order=reference.order if against.align is not Align.NONE or other.method == "slerp" else other.order,
    )


def errors(first: Curve, second: Curve) -> Errors:
    """At the first one's keys."""
    times = _shared_times(first, second, 0.0)
    return Errors(times, quat.distance(first(times), second(times)))
