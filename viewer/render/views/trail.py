"""The path of the model's nose."""

import math
from weakref import WeakKeyDictionary

import numpy as np

from viewer.arrays import Floats
from viewer.motion.motion import Motion
from viewer.render.picture import Picture
from viewer.rotation import quaternion as quat
from viewer.scene.mesh import Colour

REACH = 1.14
"""How far the nose is from the centre."""
_FEW_KEYS = 200
_RECENT = 4.0
_LONGEST = 16 * math.pi
_TICKS = 10

_paths: WeakKeyDictionary[Motion, tuple[Floats, Floats, Floats, Floats]] = WeakKeyDictionary()


def shows_whole(motion: Motion) -> bool:
    """A long path would be a tangle, so of that only the last few seconds show."""
    return len(motion.keys) <= _FEW_KEYS and float(motion.samples.steps.sum()) <= _LONGEST


def _whole(motion: Motion, nose: Floats) -> tuple[Floats, Floats, Floats]:
    """Times and points along the whole path, and the points at the keys."""
    if motion not in _paths or not np.array_equal(_paths[motion][0], nose):
        samples = motion.samples
        _paths[motion] = (
            nose,
            samples.times,
            quat.rotate(samples.poses, nose),
            quat.rotate(motion.keys.quaternions, nose),
        )
    return _paths[motion][1:]


def recent(motion: Motion, now: float) -> tuple[Floats, Floats]:
    """Times and poses over the last few seconds."""
    samples = motion.samples
    first, stop = np.searchsorted(samples.times, [now - _RECENT, now], side="right")
    # A power of two, counted from the start, so that the same samples are picked as the window slides.
    stride = 2 ** max(math.ceil(math.log2(max(stop - first, 1) / 300)), 0)
    rows = slice(first - first % stride, stop, stride)
    return samples.times[rows], samples.poses[rows]


def tick_interval(motion: Motion) -> float:
    """A round number of seconds that puts several ticks in a typical segment."""
    span = (motion.keys.end - motion.keys.start) / max(len(motion.keys) - 1, 1) if shows_whole(motion) else 1.0
    return float(10 ** round(math.log10(max(span, 1e-9) / _TICKS)))


def draw(picture: Picture, motion: Motion, now: float, colour: Colour, ticks: bool, dashed: bool = False) -> None:
    keys, nose = motion.keys, REACH * picture.upright[0]
    if shows_whole(motion):
        times, points, at_keys = _whole(motion, nose)
        first, last = keys.start, keys.end
        opacity = np.where(times <= now, 1.0, 0.42)
        if not dashed:
            picture.dots(at_keys, colour, 9)
    else:
        times, poses = recent(motion, now)
        points = quat.rotate(poses, nose)
        first, last = max(now - _RECENT, keys.start), min(now, keys.end)
        opacity = np.clip(1 - (now - times) / _RECENT, 0, 1)
    if motion.method.continuity >= 0 and len(points) > 1:
        if dashed:
            picture.dashes(points, colour, 2.2)
        else:
            picture.line(points, colour, 2.0, opacity)
    if ticks and last > first:
        interval = tick_interval(motion)
        counts = np.arange(math.ceil(first / interval), math.floor(last / interval) + 1)
        picture.dots(quat.rotate(motion.curve(counts * interval), nose), colour, 5.5)
