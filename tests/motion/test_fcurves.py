"""Tests of F-curves, against what Blender plays and against closed forms."""

import json

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.interpolate import CubicHermiteSpline

from tests.oracles import SHARED, assert_same_rotation, needs_shared, zyx
from viewer.motion.keys import handles
from viewer.motion.keys.keyframes import Keys
from viewer.motion.methods import METHODS
from viewer.motion.motion import Motion
from viewer.rotation.euler import DEFAULT_ORDER

BLENDER_CASES = json.loads((SHARED / "blender_curves.json").read_text()) if SHARED.is_dir() else []


def yaw_motion(times, yaws, method="fcurve"):
    """Return a motion through Euler keys that have only these yaws, in degrees."""
    return Motion(Keys.from_degrees(times, np.outer(yaws, [1, 0, 0]), DEFAULT_ORDER), METHODS[method], DEFAULT_ORDER)


def yaw_degrees_at(motion, t):
    """Return the motion's yaw at times t, in degrees."""
    return np.degrees(motion.evaluate(t)[1][..., 0])


@needs_shared
@pytest.mark.parametrize("case", BLENDER_CASES, ids=lambda case: case["name"])
def test_plays_what_blender_plays(case):
    keys = Keys.from_degrees(np.divide(case["frames"], 24), case["yaw_pitch_roll"], DEFAULT_ORDER)
    for method, expected in (("fcurve", zyx(*case["fcurve"])), ("fcurve-quat", case["fcurve-quat"])):
        actual = Motion(keys, METHODS[method], DEFAULT_ORDER).curve(np.divide(case["at_frames"], 24))
        assert_same_rotation(actual, expected, 2e-5)


def test_two_keys_ease_at_both_ends():
    assert yaw_degrees_at(yaw_motion([0, 1], [0, 90]), 0.25) == pytest.approx(90 * (3 / 16 - 2 / 64))


@pytest.mark.parametrize("seed", range(10))
def test_automatic_handles_never_overshoot(seed):
    rng = np.random.default_rng(seed)
    times, values = np.cumsum(rng.uniform(0.05, 2, 9)), np.cumsum(rng.normal(10, 40, 9))
    played_yaws = yaw_degrees_at(yaw_motion(times, values), np.linspace(times[:-1], times[1:], 50))
    assert (np.diff(played_yaws, axis=0) * np.sign(np.diff(values)) > -1e-9).all()


def test_a_handle_is_the_slope_of_a_hermite_cubic():
    motion = yaw_motion([0, 1, 3], [0, 40, 100])
    t = np.linspace(0, 3, 31)
    keys = handles.with_slopes(motion, np.array([1]), [0], np.radians([[[-25.0, -25.0]]]), is_broken=False)
    expected = CubicHermiteSpline([0, 1, 3], [0, 40, 100], [0, -25, 0])(t)
    assert_allclose(yaw_degrees_at(Motion(keys, motion.method, DEFAULT_ORDER), t), expected, atol=1e-9)
