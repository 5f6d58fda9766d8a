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

_paths: WeakKeyDictionary[Motion, dict[bytes, tuple[Floats, Floats]]] = WeakKeyDictionary()


def shows_whole(motion: Motion) -> bool:
    """A long path would be a tangle, so of that only the last few seconds show."""
    return len(motion.keys) <= _FEW_KEYS and float(motion.samples.steps.sum()) <= _LONGEST


def _whole(motion: Motion, tip: Floats) -> tuple[Floats, Floats, Floats]:
    """Times and points along the whole path, and the points at the keys."""
    paths, name = _paths.setdefault(motion, {}), tip.tobytes()
    if name not in paths:
        paths[name] = quat.rotate(motion.samples.poses, tip), quat.rotate(motion.keys.quaternions, tip)
    return motion.samples.times, *paths[name]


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


def draw(
    picture: Picture,
    motion: Motion,
    now: float,
    colour: Colour,
    ticks: bool,
    dashed: bool = False,
    tip: Floats | None = None,
    width: float = 2.0,
) -> None:
    """Of the nose, unless another `tip` of the model is given."""
    keys, nose = motion.keys, REACH * picture.upright[0] if tip is None else tip
    if shows_whole(motion):
        times, points, at_keys = _whole(motion, nose)
        first, last = keys.start, keys.end
        opacity = np.where(times <= now, 1.0, 0.42 if tip is None else 0.62)
        if not dashed:
            picture.dots(at_keys, colour, 7 + width)
    else:
        times, poses = recent(motion, now)
        points = quat.rotate(poses, nose)
        first, last = max(now - _RECENT, keys.start), min(now, keys.end)
        opacity = np.clip(1 - (now - times) / _RECENT, 0, 1)
    if motion.method.continuity >= 0 and len(points) > 1:
        if dashed:
            picture.dashes(points, colour, width + 0.2)
        else:
            picture.line(points, colour, width, opacity)
    if ticks and last > first:
        interval = tick_interval(motion)
        counts = np.arange(math.ceil(first / interval), math.floor(last / interval) + 1)
        picture.dots(quat.rotate(motion.curve(counts * interval), nose), colour, 5.5)
