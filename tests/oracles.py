"""Expected values from scipy, and assertions that know that q equals −q."""

from pathlib import Path

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

ROOT = Path(__file__).parents[1]
SHARED = ROOT.parent / "shared"
needs_shared = pytest.mark.skipif(not SHARED.is_dir(), reason="the folder of public sample files is absent")

DEMO_TIMES = np.arange(4.0)
DEMO = Rotation.from_rotvec([[0, 0, 0], [0, 0, -90], [0, 180, 0], [90, 0, 0]], degrees=True).as_quat(scalar_first=True)


def rotation(q):
    return Rotation.from_quat(np.array(q, dtype=float), scalar_first=True)


def wxyz(r):
    return r.as_quat(scalar_first=True)


def sequence(order):
    """scipy's spelling of an order."""
    return order.letters if order.intrinsic else order.letters.lower()


def zyx(*degrees):
    """Quaternions for (yaw, pitch, roll) triples; one triple gives one quaternion."""
    return wxyz(Rotation.from_euler("ZYX", degrees if len(degrees) > 1 else degrees[0], degrees=True))


def about_z(degrees):
    half = np.radians(degrees) / 2
    return np.stack([np.cos(half), 0 * half, 0 * half, np.sin(half)], axis=-1)


def random_poses(seed, count):
    return wxyz(Rotation.random(count, random_state=seed))


def random_times(seed, count):
    return np.cumsum(np.random.default_rng(seed).uniform(0.3, 2.0, count))


def angle_between(p, q):
    return (rotation(p).inv() * rotation(q)).magnitude()


def assert_same_rotation(actual, expected, tolerance=1e-9):
    assert np.max(angle_between(actual, expected)) <= tolerance
