"""Rewriting a track's keys as a whole: cutting them to a range, shifting their times, and changing their frames."""

from dataclasses import replace

import numpy as np

from viewer.arrays import Floats
from viewer.motion.keys import frame_change
from viewer.motion.methods import method_named
from viewer.rotation import quaternion as quat
from viewer.scene.track import Track

_TIME_DECIMALS = 10
_TIME_TOLERANCE_SECONDS = 1e-9


def shifted_earlier(track: Track, seconds: float) -> Track:
    """Return the track with `seconds` subtracted from its times. Its clock offset takes up the shift."""
    if not seconds:
        return track
    return replace(
        track,
        keys=replace(track.keys, times=np.round(track.keys.times - seconds, _TIME_DECIMALS)),
        non_unit_times=np.round(track.non_unit_times - seconds, _TIME_DECIMALS),
        clock_offset=track.clock_offset + seconds,
    )


def starting_at_zero(track: Track) -> Track:
    """Return the track shifted in time so that its first key is at 0. Its clock offset takes up the shift."""
    return shifted_earlier(track, track.keys.start)


def rows_between(track: Track, start: float, end: float) -> slice:
    """Return the rows of the keys from `start` to `end` seconds, inclusive."""
    bounds = [start - _TIME_TOLERANCE_SECONDS, end + _TIME_TOLERANCE_SECONDS]
    first, stop = np.searchsorted(track.keys.times, bounds).tolist()
    return slice(first, stop)


def rotated(track: Track, left: Floats = quat.IDENTITY, right: Floats = quat.IDENTITY) -> Track:
    """Return the track that plays left · q(t) · right. `left` changes the world frame, and `right` the body frame.

    Whole turns are kept. Keys are added if the track's method needs them to follow the same motion.
    """
    keys = frame_change.rotated_keys(track.keys, method_named(track.method), track.order, track.loop, left, right)
    return replace(track, keys=keys)
