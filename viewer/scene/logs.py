"""What is done to a recording before it is used: trimming it, and changing its frames."""

from dataclasses import replace

import numpy as np

from viewer.arrays import Floats
from viewer.motion import edits
from viewer.rotation import quaternion as quat
from viewer.scene.track import Track


def rebased(track: Track) -> Track:
    """With its time counted from its first key."""
    if not (first := track.keys.start):
        return track
    keys = replace(track.keys, times=np.round(track.keys.times - first, 10))
    return replace(track, keys=keys, non_unit=np.round(track.non_unit - first, 10), clock=track.clock + first)


def trimmed(track: Track, start: float, end: float) -> Track:
    """With only the keys between two of its times."""
    first, stop = np.searchsorted(track.keys.times, [start - 1e-9, end + 1e-9]).tolist()
    return replace(track, keys=track.keys[first:stop], loop=None)


def turned(track: Track, left: Floats = quat.IDENTITY, right: Floats = quat.IDENTITY) -> Track:
    return replace(track, keys=edits.turned(track.keys, left, right))


def zeroed(track: Track) -> Track:
    """As seen from its own first pose."""
    if not len(track.keys):
        return track
    before, after = np.array(track.frames or (quat.IDENTITY,) * 2)
    whole = replace(turned(track, before, after), frames=None) if track.frames else track
    return turned(whole, quat.conjugate(whole.keys.quaternions[0]))
