"""Generated input data that several groups use. It is the same in every run."""

import numpy as np
from scipy.spatial.transform import Rotation

LOG_RATE_HZ = 100
_LOG_START_UNIX_SECONDS = 1.7e9
_LOG_NOISE_RADIANS = 1e-3


def random_keys(count):
    """Return unevenly spaced times (count,) and wxyz quaternions (count, 4), with about 60° between neighbours."""
    rng = np.random.default_rng(0)
    poses = [Rotation.identity()]
    for step in Rotation.from_rotvec(rng.normal(0, 0.6, (count - 1, 3))):
        poses.append(poses[-1] * step)
    times = np.cumsum(rng.uniform(0.5, 1.5, count))
    return times, Rotation.concatenate(poses).as_quat(scalar_first=True)


def write_log(folder, row_count):
    """Write a trajectory in TUM's columns, with Unix timestamps and sensor noise, unless it exists. Return its path."""
    path = folder / f"log-{row_count}.txt"
    if path.exists():
        return path
    rng = np.random.default_rng(0)
    t = np.arange(row_count) / LOG_RATE_HZ
    angles = np.column_stack([0.05 * t, 1.3 * np.sin(0.02 * t), np.sin(0.4 * t)])
    angles += rng.normal(0, _LOG_NOISE_RADIANS, (row_count, 3))
    positions = rng.normal(size=(row_count, 3))
    table = np.column_stack([_LOG_START_UNIX_SECONDS + t, positions, Rotation.from_euler("ZYX", angles).as_quat()])
    np.savetxt(path, table, "%.6f", header="timestamp tx ty tz qx qy qz qw")
    return path
