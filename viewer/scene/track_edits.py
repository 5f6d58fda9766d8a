"""Edits that prepare a recorded track for use: trimming it, restarting its time, and changing its frames."""

from dataclasses import replace

import numpy as np

from viewer.arrays import Floats
from viewer.motion.keys import edits
from viewer.rotation import quaternion as quat
from viewer.scene.track import Track

_TIME_DECIMALS = 10
_TIME_TOLERANCE_SECONDS = 1e-9


def starting_at_zero(track: Track) -> Track:
    """Return the track shifted in time so that its first key is at 0. Its clock offset takes up the shift."""
    start = track.keys.start
    if not start:
        return track
    return replace(
        track,
        keys=replace(track.keys, times=np.round(track.keys.times - start, _TIME_DECIMALS)),
        non_unit_times=np.round(track.non_unit_times - start, _TIME_DECIMALS),
        clock_offset=track.clock_offset + start,
    )


def trimmed(track: Track, start: float, end: float) -> Track:
    """Return the track with only its keys from `start` to `end` seconds inclusive. Its looping is detected again."""
    bounds = [start - _TIME_TOLERANCE_SECONDS, end + _TIME_TOLERANCE_SECONDS]
    first, stop = np.searchsorted(track.keys.times, bounds).tolist()
    return replace(track, keys=track.keys[first:stop], loop=None)


def rotated(track: Track, left: Floats = quat.IDENTITY, right: Floats = quat.IDENTITY) -> Track:
    """Return the track with each key q replaced by left · q · right. Euler keys become quaternion keys.

    `left` changes the world frame, and `right` changes the sensor's mounting.
    """
    return replace(track, keys=edits.with_pre_post_rotation(track.keys, left, right))


def relative_to_first_pose(track: Track) -> Track:
    """Return the track with its world frame rotated so that the first pose is the identity.

    Any pre- and post-rotation is first multiplied into the keys.
    """
    if not len(track.keys):
        return track
    if track.pre_post_rotation:
        pre_rotation, post_rotation = np.array(track.pre_post_rotation)
        track = replace(rotated(track, pre_rotation, post_rotation), pre_post_rotation=None)
    return rotated(track, left=quat.conjugate(track.keys.quaternions[0]))
