from functools import partial

import numpy as np
import quaternion
from scipy.spatial.transform import Rotation, RotationSpline

from benchmarks.common import against, best_of, random_keys
from viewer import interpolate


def run(_):
    times, poses = random_keys(1000)
    t, rotors = np.linspace(times[0], times[-1], 1_000_000), quaternion.from_float_array(poses)

    def ours(method):
        interpolate(times, poses, method)(t)

    def their_slerp():
        i = np.clip(np.searchsorted(times, t) - 1, 0, len(times) - 2)
        np.slerp_vectorized(rotors[i], rotors[i + 1], (t - times[i]) / np.diff(times)[i])

    spline = best_of(lambda: RotationSpline(times, Rotation.from_quat(poses, scalar_first=True))(t))
    peers = {
        "slerp": ("numpy-quaternion", best_of(their_slerp), 0.5),
        "squad": ("numpy-quaternion", best_of(lambda: quaternion.squad(rotors, times, t)), 0.5),
        **dict.fromkeys(("bezier", "arc", "smooth"), ("RotationSpline", spline, 1)),
    }
    for method, peer in peers.items():
        yield against(f"`{method}`, a million samples over 1,000 keys", best_of(partial(ours, method)), *peer)
