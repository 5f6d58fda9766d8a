"""Edits that prepare a recorded track for use: trimming it, restarting its time, and changing its frames."""

from dataclasses import replace

import numpy as np

from viewer.arrays import Floats
from viewer.motion import edits
from viewer.rotation import quaternion as quat
from viewer.scene.track import Track

_TIME_DECIMALS = 10
_TIME_TOLERANCE_SECONDS = 1e-9


def rebased(track: Track) -> Track:
    """Return the track shifted in time so that its first key is at 0. Its clock offset takes up the shift."""
    start = track.keys.start
    if not start:
        return track
    return replace(
        track,
        keys=replace(track.keys, times=np.round(track.keys.times - start, _TIME_DECIMALS)),
        non_unit=np.round(track.non_unit - start, _TIME_DECIMALS),
        clock=track.clock + start,
    )


def trimmed(track: Track, start: float, end: float) -> Track:
    """Return the track with only its keys from `start` to `end` seconds inclusive. Its looping is detected again."""
    bounds = [start - _TIME_TOLERANCE_SECONDS, end + _TIME_TOLERANCE_SECONDS]
    first, stop = np.searchsorted(track.keys.times, bounds).tolist()
    return replace(track, keys=track.keys[first:stop], loop=None)


def turned(track: Track, left: Floats = quat.IDENTITY, right: Floats = quat.IDENTITY) -> Track:
    """Return the track with each key q replaced by left · q · right. Euler keys become quaternion keys.

    `left` changes the world frame, and `right` changes the sensor's mounting.
    """
    return replace(track, keys=edits.turned(track.keys, left, right))


def zeroed(track: Track) -> Track:
    """Return the track with its world frame rotated so that the first pose is the identity.

    Any pre- and post-rotation is first multiplied into the keys.
    """
    if not len(track.keys):
        return track
    if track.frames:
        pre_rotation, post_rotation = np.array(track.frames)
        track = replace(turned(track, pre_rotation, post_rotation), frames=None)
    return turned(track, left=quat.conjugate(track.keys.quaternions[0]))
