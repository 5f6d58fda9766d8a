"""Expected values from scipy, and assertions that treat q and −q as equal. Quaternions are in wxyz order."""

from pathlib import Path

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

ROOT = Path(__file__).parents[1]
SHARED = ROOT.parent / "shared"
needs_shared = pytest.mark.skipif(not SHARED.is_dir(), reason="the folder of public sample files is absent")

DEMO_TIMES = np.arange(4.0)
DEMO = Rotation.from_rotvec([[0, 0, 0], [0, 0, -90], [0, 180, 0], [90, 0, 0]], degrees=True).as_quat(scalar_first=True)
"""The poses of the default scene's keys."""


def rotation(q):
    """Return scipy's `Rotation` for one quaternion or an array of them."""
    return Rotation.from_quat(np.array(q, dtype=float), scalar_first=True)


def wxyz(scipy_rotation):
    """Return the quaternions of a scipy `Rotation`."""
    return scipy_rotation.as_quat(scalar_first=True)


def sequence(order):
    """Return scipy's name for an Euler order: upper case if it is intrinsic, and lower case if extrinsic."""
    return order.letters if order.intrinsic else order.letters.lower()


def zyx(*degrees):
    """Return a quaternion for each (yaw, pitch, roll) triple in degrees: shape (4,) for one triple, else (n, 4)."""
    angles = degrees if len(degrees) > 1 else degrees[0]
    return wxyz(Rotation.from_euler("ZYX", angles, degrees=True))


def about_z(degrees):
    """Return the quaternions of turns about Z. Their signs stay continuous past 180°."""
    half = np.radians(degrees) / 2
    return np.stack([np.cos(half), 0 * half, 0 * half, np.sin(half)], axis=-1)


def random_poses(seed, count):
    """Return uniformly distributed unit quaternions, shape (count, 4)."""
    return wxyz(Rotation.random(count, random_state=seed))


def random_times(seed, count):
    """Return increasing times, 0.3 to 2 seconds apart."""
    return np.cumsum(np.random.default_rng(seed).uniform(0.3, 2.0, count))


def angle_between(p, q):
    """Return the angle in radians of the shortest turn from quaternion p to q."""
    return (rotation(p).inv() * rotation(q)).magnitude()


def assert_same_rotation(actual, expected, tolerance=1e-9):
    """Assert that each quaternion is within `tolerance` radians of the expected one."""
    assert np.max(angle_between(actual, expected)) <= tolerance
