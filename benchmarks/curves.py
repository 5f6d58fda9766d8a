"""Building and sampling a curve by each method, against numpy-quaternion and scipy."""

import time
from functools import partial

import numpy as np
import quaternion
from scipy.spatial.transform import Rotation, RotationSpline

from benchmarks.inputs import random_keys
from benchmarks.rows import ratio_row
from viewer import interpolate

REPEATS = 5


def best_seconds(work):
    """Call a function several times, and return the shortest time that it took."""
    durations = []
    for _ in range(REPEATS):
        start = time.perf_counter()
        work()
        durations.append(time.perf_counter() - start)
    return min(durations)


def run(_folder):
    """Yield a row for each interpolation method."""
    key_times, poses = random_keys(1000)
    sample_times = np.linspace(key_times[0], key_times[-1], 1_000_000)
    peer_poses = quaternion.from_float_array(poses)

    def sample_ours(method):
        interpolate(key_times, poses, method)(sample_times)

    def sample_peer_slerp():
        segments = np.clip(np.searchsorted(key_times, sample_times) - 1, 0, len(key_times) - 2)
        fractions = (sample_times - key_times[segments]) / np.diff(key_times)[segments]
        np.slerp_vectorized(peer_poses[segments], peer_poses[segments + 1], fractions)

    def sample_peer_squad():
        quaternion.squad(peer_poses, key_times, sample_times)

    def sample_peer_spline():
        RotationSpline(key_times, Rotation.from_quat(poses, scalar_first=True))(sample_times)

    def method_row(method, peer_name, peer_seconds, max_ratio):
        work = f"`{method}`, a million samples over 1,000 keys"
        return ratio_row(work, best_seconds(partial(sample_ours, method)), peer_name, peer_seconds, max_ratio=max_ratio)

    spline_seconds = best_seconds(sample_peer_spline)
    slerp_seconds = best_seconds(sample_peer_slerp)
    squad_seconds = best_seconds(sample_peer_squad)
    yield method_row("slerp", "numpy-quaternion", slerp_seconds, max_ratio=0.5)
    yield method_row("squad", "numpy-quaternion", squad_seconds, max_ratio=0.5)
    for method in ("bezier", "arc", "smooth"):
        yield method_row(method, "RotationSpline", spline_seconds, max_ratio=1)
