"""A curve depends continuously on its keys, and treats keys that differ only by rounding as equal."""

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from tests.oracles import about_z, angle_between, assert_same_rotation, rotation, wxyz, zyx
from viewer import interpolate
from viewer.motion.analysis import ratings
from viewer.motion.keys.keyframes import Keys
from viewer.motion.keys.loops import Loop
from viewer.motion.methods import METHODS
from viewer.motion.motion import Motion
from viewer.rotation.euler import DEFAULT_ORDER

SPLINES = [name for name, method in METHODS.items() if method.is_spline]


def largest_difference_degrees(times, first_poses, second_poses, method):
    """Return the largest angle between the curves through two sets of poses."""
    t = np.linspace(times[0], times[-1], 241)
    first = interpolate(times, first_poses, method)(t)
    second = interpolate(times, second_poses, method)(t)
    return np.degrees(angle_between(first, second)).max()


def awkward_keys(rng):
    """Return random times and poses, with steps of every size that often double back or almost stop."""
    count = rng.integers(3, 7)
    sizes = np.where(rng.random(count) < 0.35, 10 ** rng.uniform(-3, 0.7, count), rng.uniform(10, 100, count))
    axes = rng.normal(size=3) * rng.choice([-1, 1], (count, 1)) + rng.normal(size=(count, 3)) * rng.choice([0, 0.1, 1])
    poses = [Rotation.identity()]
    for size, axis in zip(sizes[1:], axes, strict=False):
        poses.append(poses[-1] * Rotation.from_rotvec(size * axis / np.linalg.norm(axis), degrees=True))
    return np.cumsum(rng.uniform(0.5, 1.5, count)), wxyz(Rotation.concatenate(poses))


@pytest.mark.parametrize("method", [name for name in SPLINES if not METHODS[name].is_euler])
def test_nudging_a_key_by_a_fiftieth_of_a_degree_moves_the_curve_by_under_a_degree(method):
    rng = np.random.default_rng(1)
    for _ in range(120):
        times, poses = awkward_keys(rng)
        nudges = np.zeros((len(times), 3))
        axis = rng.normal(size=3)
        nudges[rng.integers(len(times))] = 0.02 * axis / np.linalg.norm(axis)
        nudged_poses = wxyz(rotation(poses) * Rotation.from_rotvec(nudges, degrees=True))
        assert largest_difference_degrees(times, poses, nudged_poses, method) < 1


@pytest.mark.parametrize("method", ["arc", "arc-c1"])
def test_doubling_back_blends_towards_rest(method):
    t = np.linspace(0, 2, 9)
    paths = [
        interpolate([0, 1, 2], zyx((0, 0, 0), (60, 0, 0), (30, pitch, 0)), method)(t)
        for pitch in np.arange(0, 30, 0.02)
    ]
    assert np.degrees(angle_between(np.vstack(paths[:-1]), np.vstack(paths[1:]))).max() < 1


@pytest.mark.parametrize("method", SPLINES)
def test_settling_into_a_key_causes_no_burst_of_speed(method):
    speeds = interpolate([0, 1, 2], about_z([0, 90, 92]), method).angular_velocity(np.linspace(0, 2, 4001))
    assert np.degrees(np.linalg.norm(speeds, axis=1)).max() < 4 * 46


@pytest.mark.parametrize("method", SPLINES)
def test_keys_that_differ_by_rounding_are_a_hold(method):
    curve = interpolate([0, 0.25, 2.25, 2.5], about_z([0, 60, 60.00001, 10]), method)
    assert_same_rotation(curve(np.linspace(0.25, 2.25, 21)), about_z(60), 1e-5)


@pytest.mark.parametrize("method", [name for name in SPLINES if not METHODS[name].has_handles])
def test_a_very_slow_steady_spin_stays_steady(method):
    curve = interpolate(np.arange(6), about_z(1e-5 * np.arange(6)), method)
    assert np.degrees(curve.angular_velocity(np.linspace(0, 5, 31))[:, 2]) == pytest.approx(1e-5, rel=1e-3)


@pytest.mark.parametrize("method", SPLINES)
def test_with_the_loop_set_nudging_the_last_key_barely_moves_the_start(method):
    def early_poses(last_yaw, loop):
        keys = Keys.from_degrees(
            range(6),
            [(0, 0, 0), (150, 0, 40), (290, 0, 0), (430, 0, -30), (570, 0, 0), (last_yaw, 0, 0)],
            DEFAULT_ORDER,
        )
        return Motion(keys, METHODS[method], DEFAULT_ORDER, loop).curve(np.linspace(0, 2, 21))

    for loop in (Loop.ON, Loop.OFF):
        assert np.degrees(angle_between(early_poses(720, loop), early_poses(719, loop))).max() < 0.3


def test_a_moving_hold_is_reported_with_its_overshoot():
    keys = Keys.from_degrees([0, 0.25, 2.25, 2.5], [(0, 0, 0), (60, 0, 0), (75, 0, 0), (10, 0, 0)], DEFAULT_ORDER)
    motion = Motion(keys, METHODS["smooth"], DEFAULT_ORDER)
    t = np.linspace(0.25, 2.25, 2001)
    yaws = np.degrees(np.unwrap(rotation(motion.curve(t)).as_euler("ZYX")[:, 0]))
    (overshoot,) = motion.overshoots
    assert (overshoot.key, overshoot.time) == (1, pytest.approx(t[yaws.argmax()], abs=0.06))
    assert np.degrees(overshoot.angle) == pytest.approx(yaws.max() - 75, abs=0.5)
    assert not Motion(keys, METHODS["slerp"], DEFAULT_ORDER).overshoots


@pytest.mark.parametrize("method", SPLINES)
def test_a_curve_with_no_jump_is_rated_without_one(method):
    rng = np.random.default_rng(2)
    for _ in range(25):
        motion = Motion(Keys.from_quaternions(*awkward_keys(rng)), METHODS[method], DEFAULT_ORDER)
        assert not len(ratings.jump_times(motion))
