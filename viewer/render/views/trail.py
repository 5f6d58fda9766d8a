"""The trail: the path that the model's nose follows during a motion."""

import math
from weakref import WeakKeyDictionary

import numpy as np

from viewer.arrays import Floats
from viewer.motion.motion import Motion
from viewer.render.picture import Picture
from viewer.rotation import quaternion as quat
from viewer.scene.mesh import Colour

NOSE_DISTANCE = 1.14
"""How far the nose is from the centre, which is also the size at which the model is drawn."""
_MAX_WHOLE_PATH_KEYS = 200
_MAX_WHOLE_PATH_RADIANS = 16 * math.pi
_RECENT_SECONDS = 4.0
_MAX_RECENT_SAMPLES = 300
_TICKS_PER_SPAN = 10
_MIN_SPAN_SECONDS = 1e-9
_FUTURE_OPACITY = 0.42
_FUTURE_OPACITY_OF_GIVEN_TIP = 0.62
"""The opacity of the part of a path that is still to be played."""

_path_cache: WeakKeyDictionary[Motion, dict[bytes, tuple[Floats, Floats]]] = WeakKeyDictionary()
"""The results of `_whole_path`, by motion and then by the bytes of the tip."""


def shows_whole_path(motion: Motion) -> bool:
    """Return whether a motion is short enough to draw its whole path. A long path would be a tangle."""
    return (
        len(motion.keys) <= _MAX_WHOLE_PATH_KEYS and float(motion.samples.step_angles.sum()) <= _MAX_WHOLE_PATH_RADIANS
    )


def _whole_path(motion: Motion, tip: Floats) -> tuple[Floats, Floats]:
    """Return where the model's point `tip` is at each of the motion's samples, and where it is at each key."""
    paths = _path_cache.setdefault(motion, {})
    cache_key = tip.tobytes()
    if cache_key not in paths:
        paths[cache_key] = quat.rotate(motion.samples.poses, tip), quat.rotate(motion.keys.quaternions, tip)
    return paths[cache_key]


def recent_samples(motion: Motion, now: float) -> tuple[Floats, Floats]:
    """Return the times and quaternions of the motion's samples in the 4 seconds up to `now`, thinned to about 300."""
    samples = motion.samples
    first, stop = np.searchsorted(samples.times, [now - _RECENT_SECONDS, now], side="right")
    # The stride is a power of two, counted from the start, so that the same samples are picked as time goes on.
    stride = 2 ** max(math.ceil(math.log2(max(stop - first, 1) / _MAX_RECENT_SAMPLES)), 0)
    rows = slice(first - first % stride, stop, stride)
    return samples.times[rows], samples.poses[rows]


def _tick_interval(motion: Motion) -> float:
    """Return the seconds between tick marks: a power of ten that gives about ten ticks from one key to the next.

    A motion that is too long to draw whole gets ten ticks a second.
    """
    keys = motion.keys
    span_seconds = (keys.end - keys.start) / max(len(keys) - 1, 1) if shows_whole_path(motion) else 1.0
    return float(10 ** round(math.log10(max(span_seconds, _MIN_SPAN_SECONDS) / _TICKS_PER_SPAN)))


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
    """Draw the path of the model's nose, or of another point `tip` in the body frame.

    A short motion is drawn whole, fainter after the time `now`, and with a dot at each key unless `dashed`. Of a long
    motion only the last few seconds are drawn. `ticks` adds small dots at equal times, which show the speed. A motion
    that jumps from key to key gets no line.
    """
    keys = motion.keys
    future_opacity = _FUTURE_OPACITY_OF_GIVEN_TIP
    if tip is None:
        tip = NOSE_DISTANCE * picture.upright[0]
        future_opacity = _FUTURE_OPACITY
    if shows_whole_path(motion):
        points, key_points = _whole_path(motion, tip)
        start, end = keys.start, keys.end
        opacity = np.where(motion.samples.times <= now, 1.0, future_opacity)
        if not dashed:
            picture.add_dots(key_points, colour, size=7 + width)
    else:
        times, poses = recent_samples(motion, now)
        points = quat.rotate(poses, tip)
        start, end = max(now - _RECENT_SECONDS, keys.start), min(now, keys.end)
        opacity = np.clip(1 - (now - times) / _RECENT_SECONDS, 0, 1)

    is_continuous = motion.method.continuity >= 0
    if is_continuous and len(points) > 1:
        if dashed:
            picture.add_dashed_path(points, colour, width + 0.2)
        else:
            picture.add_line(points, colour, width, opacity)
    if ticks and end > start:
        interval = _tick_interval(motion)
        tick_times = np.arange(math.ceil(start / interval), math.floor(end / interval) + 1) * interval
        picture.add_dots(quat.rotate(motion.curve(tick_times), tip), colour, size=5.5)
