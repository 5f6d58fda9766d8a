"""Builds a track from a log's messages, each of which has an integer timestamp and a quaternion."""

import numpy as np
from numpy.typing import NDArray

from viewer.arrays import Floats
from viewer.formats.contract import UNIT_LENGTH_TOLERANCE, rows_in_time_order
from viewer.motion.keys.keyframes import Keys
from viewer.notices import Notice
from viewer.rotation import quaternion as quat
from viewer.scene.track import Track

_MAX_COMPONENT = 1e100
"""Larger components are clipped, so that squaring them does not overflow."""


def track_from_messages(
    name: str, timestamps: NDArray[np.int64], ticks_per_second: float, poses: Floats
) -> Track | None:
    """Build a track from (n,) timestamps and (n, 4) wxyz poses, or return None if every pose is zero or NaN.

    Invalid poses are dropped, and the rest are sorted, normalised and timed from the first, each with a notice.
    """
    is_valid = np.isfinite(poses).all(axis=1) & poses.any(axis=1)
    rows = np.flatnonzero(is_valid)
    if not len(rows):
        return None
    notices = []
    if not is_valid.all():
        notices.append(
            Notice(
                "dropped-invalid-messages",
                "Dropped {count:counted message} with a zero or NaN rotation, first at message {first}.",
                count=len(poses) - len(rows),
                first=int(is_valid.argmin()) + 1,
            )
        )

    first_timestamp = int(timestamps[rows].min())
    times = (timestamps[rows] - first_timestamp) / ticks_per_second
    sorted_rows, sorting_notices = rows_in_time_order(times, rows + 1, "message")
    notices += sorting_notices
    times = times[sorted_rows]
    poses = np.clip(poses[rows[sorted_rows]], -_MAX_COMPONENT, _MAX_COMPONENT)

    is_not_unit = np.abs(quat.norm(poses) - 1) > UNIT_LENGTH_TOLERANCE
    if is_not_unit.any():
        notices.append(
            Notice(
                "normalised-messages",
                "Normalised the quaternions of {count:counted message}, which were far from unit length.",
                count=int(is_not_unit.sum()),
            )
        )
    clock_offset = first_timestamp / ticks_per_second
    if first_timestamp:
        notices.append(
            Notice(
                "log-times-rebased",
                "Times were shifted to start at 0 s. In the file, the first key is at {clock_offset:.15g} s.",
                clock_offset=clock_offset,
            )
        )
    keys = Keys.from_quaternions(times, quat.safe_unit(poses))
    return Track(name, keys, notices=tuple(notices), non_unit_times=times[is_not_unit], clock_offset=clock_offset)
