"""A track from whole-number stamps and quaternions."""

import numpy as np
from numpy.typing import NDArray

from viewer.arrays import Floats
from viewer.formats.contract import NOT_UNIT, in_time_order
from viewer.motion.keys import Keys
from viewer.notices import counted
from viewer.rotation import quaternion as quat
from viewer.scene.track import Track


def track(name: str, stamps: NDArray[np.int64], per_second: float, poses: Floats) -> Track | None:
    """None if no message holds a rotation."""
    rows = np.flatnonzero(usable := np.isfinite(poses).all(axis=1) & poses.any(axis=1))
    if not len(rows):
        return None
    first = int(stamps[rows].min())
    times = (stamps[rows] - first) / per_second
    ordered, notices = in_time_order(times, rows + 1, "message")
    if not usable.all():
        notices.insert(
            0,
            f"Dropped {counted(len(poses) - len(rows), 'message')} with a zero or NaN rotation, first at message "
            f"{usable.argmin() + 1}.",
        )
    times, poses = times[ordered], np.clip(poses[rows[ordered]], -1e100, 1e100)
    if (far := np.abs(quat.norm(poses) - 1) > NOT_UNIT).any():
        notices.append(f"Normalised {counted(int(far.sum()), 'message')} far from unit length.")
    notices += [f"Times count from the first key, which is at {first / per_second:.15g} s in the file."] * bool(first)
    keys = Keys.from_quaternions(times, quat.safe_unit(poses))
    return Track(name, keys, notices=tuple(notices), non_unit=times[far], clock=first / per_second)
