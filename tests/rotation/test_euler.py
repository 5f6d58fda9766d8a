"""Tests of Euler angles and gimbal kinematics, in all 24 orders."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.spatial.transform import Rotation

from tests.oracles import assert_same_rotation, random_poses, rotation, sequence, wxyz, zyx
from viewer.rotation import euler, gimbal
from viewer.rotation.euler import DEFAULT_ORDER, ORDERS

every_order = pytest.mark.parametrize("order", ORDERS, ids=lambda order: order.name)


def lock_angles(order):
    """Return the two values of the middle angle at which this order locks."""
    return (0, np.pi) if order.repeats_axis else (-np.pi / 2, np.pi / 2)


def random_angles(count):
    """Return seeded triples of angles, in radians, that reach past a whole turn each way."""
    return np.random.default_rng(7).uniform(-7, 7, (count, 3))


def scipy_quaternions(order, angles):
    """Return scipy's quaternions for Euler angles in this order."""
    return wxyz(Rotation.from_euler(sequence(order), angles))


def test_there_are_24_orders():
    assert len({order.name for order in ORDERS}) == 24


@every_order
def test_both_directions_agree_with_scipy(order):
    angles, poses = random_angles(100), random_poses(8, 100)
    assert_same_rotation(euler.to_quaternion(angles, order), scipy_quaternions(order, angles), 1e-14)
    assert_allclose(euler.from_quaternion(poses, order), rotation(poses).as_euler(sequence(order)), atol=1e-12)


@every_order
@pytest.mark.parametrize("gap", [0, 1e-15, 1e-12, 1e-9, 1e-6, 1e-3])
def test_the_pose_survives_a_round_trip_at_and_near_lock(order, gap):
    for pole in lock_angles(order):
        angles = random_angles(30)
        angles[:, 1] = pole + gap
        poses = scipy_quaternions(order, angles)
        extracted = euler.from_quaternion(poses, order)
        assert_same_rotation(scipy_quaternions(order, extracted), poses, 1e-12)
        assert_allclose(gimbal.lock_distance(poses, order), gap, atol=1e-14)
        if gap == 0:
            assert_allclose(extracted[:, 2], 0, atol=1e-14)


@every_order
def test_half_turns_survive_a_round_trip(order):
    poses = np.column_stack([np.zeros(23), np.vstack([np.eye(3), random_angles(20)])])
    poses /= np.linalg.norm(poses, axis=1, keepdims=True)
    assert_same_rotation(scipy_quaternions(order, euler.from_quaternion(poses, order)), poses, 1e-14)


@every_order
def test_nearest_angles_keep_their_branch_and_turns(order):
    angles = random_angles(50)
    angles[:2, 1] = lock_angles(order)
    reference = angles + np.array([0.05, -0.05, 0])
    assert_allclose(euler.nearest_angles(scipy_quaternions(order, angles), order, reference), angles, atol=1e-9)


@every_order
def test_a_path_stays_continuous_through_exact_lock(order):
    sweep = np.linspace(-1, 1, 41)
    angles = np.column_stack([0.4 + 5 * sweep, lock_angles(order)[1] + sweep, np.full(41, -0.7)])
    assert_allclose(euler.continuous_angles(scipy_quaternions(order, angles), order, angles[0]), angles, atol=1e-9)


@every_order
def test_the_axles_give_the_angular_velocity(order):
    angles = np.array([0.3, 0.9, -1.1])
    rates = np.array([0.5, -0.2, 0.8])
    dt = 1e-6
    before, after = (rotation(scipy_quaternions(order, angles + sign * dt * rates)) for sign in (-1, 1))
    angular_velocity = (after * before.inv()).as_rotvec() / (2 * dt)
    jacobian = gimbal.axle_matrix(angles, order)
    assert_allclose(jacobian @ rates, angular_velocity, atol=1e-8)
    assert abs(np.linalg.det(jacobian)) == pytest.approx(np.sin(0.9) if order.repeats_axis else np.cos(0.9))


@every_order
def test_at_lock_only_one_combination_matters(order):
    for start in ([0.3, 0.9, -1.1], [0.3, -2.0, -1.1]):
        locked = gimbal.nearest_lock(np.array(start), order)
        spun = locked + np.array([0.8, 0, -0.8 * gimbal.lock_sign(locked, order)])
        assert_same_rotation(scipy_quaternions(order, spun), scipy_quaternions(order, locked))
        assert_allclose(gimbal.weak_direction(locked, order) @ gimbal.axle_matrix(locked, order), 0, atol=1e-14)


@pytest.mark.parametrize(("pitch", "rate"), [(60, 2.0), (80, 5.76), (89, 57.3), (90, np.inf)])
def test_the_inner_ring_rate_grows_without_bound(pitch, rate):
    angles = np.radians([25, pitch, -40])
    rates = gimbal.ring_rates(angles, DEFAULT_ORDER, gimbal.weak_direction(angles, DEFAULT_ORDER))
    assert abs(rates[2]) == pytest.approx(rate, rel=1e-3)


def test_at_pitch_90_only_yaw_minus_roll_is_left():
    assert_allclose(np.degrees(euler.from_quaternion(zyx((40, 90, 10)), DEFAULT_ORDER)), [30, 90, 0], atol=1e-12)
