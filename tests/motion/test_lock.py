"""Tests of the search for gimbal lock, of flaw detection and of the motorised gimbal."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.spatial.transform import Rotation

from tests.oracles import about_z, angle_between, random_poses, random_times, rotation, sequence, wxyz, zyx
from viewer.motion.analysis import flaw_detection, motor_simulation, order_ranking
from viewer.motion.analysis.flaw_detection import Flaw
from viewer.motion.keys import examples
from viewer.motion.keys.keyframes import Keys
from viewer.motion.methods import METHODS
from viewer.motion.motion import Motion
from viewer.rotation.euler import DEFAULT_ORDER, ORDERS


def motion_through(times, poses, method="slerp", order=DEFAULT_ORDER):
    """Return the motion through quaternion keys, played by the named method."""
    return Motion(Keys.from_quaternions(times, poses), METHODS[method], order)


def lock_distances_degrees(poses, order):
    """Return each pose's distance from gimbal lock, worked out from scipy's matrices."""
    outer, _, inner = order.ring_axes
    return np.degrees(np.arccos(np.minimum(np.abs(rotation(poses).as_matrix()[:, outer, inner]), 1)))


@pytest.mark.parametrize("duration", [1, 1e-5])
def test_lock_is_found_between_keys(duration):
    motion = motion_through([0, 500, 500 + duration, 1000], zyx((0, 0, 0), (0, 80, 0), (180, 80, 180), (180, 0, 180)))
    assert np.degrees(motion.closest_approach.distance) < 1e-4
    assert motion.closest_approach.time == pytest.approx(500 + duration / 2, abs=duration * 1e-4)
    assert_allclose(motion.near_lock_intervals, [[437.5, 562.5 + duration * 0.875]], atol=1e-3)
    assert_allclose((motion.locked_intervals - 500) / duration, [[0.25, 0.75]], atol=1e-4)


def test_a_brief_pass_near_lock_between_samples_is_found():
    tilt = Rotation.from_euler("y", 70.001, degrees=True)
    poses = wxyz(Rotation.from_euler("x", np.linspace(-61, 60, 700)[:, None], degrees=True) * tilt)
    motion = motion_through(np.arange(700.0), poses)
    assert np.degrees(motion.closest_approach.distance) == pytest.approx(19.999, abs=1e-4)
    assert len(motion.near_lock_intervals) == 1


@pytest.mark.parametrize("method", METHODS)
def test_the_closest_approach_matches_a_dense_search_in_every_sequence(method):
    motion = motion_through(random_times(4, 6), random_poses(4, 6), method)
    dense = motion.curve(np.linspace(motion.keys.start, motion.keys.end, 200_001))
    ranking = order_ranking.ranked_orders(motion)
    distances = [np.degrees(entry.closest_approach.distance) for entry in ranking]
    assert_allclose(distances, [lock_distances_degrees(dense, entry.order).min() for entry in ranking], atol=0.005)
    assert len(set(ranking)) == 12
    assert np.all(np.diff(distances) < 1e-5)


def test_each_kind_of_flaw_is_found_at_its_time():
    keys = Keys.from_quaternions(range(4), about_z([0, 10, 20, 200]) * [[1], [-1], [-1], [-1]])
    flaws = flaw_detection.find_flaws(keys, np.array([2.0]))
    assert {flaw: times.tolist() for flaw, times in flaws.items()} == {
        Flaw.SIGN_FLIP: [1],
        Flaw.EULER_FLIP: [],
        Flaw.HALF_TURN: [3],
        Flaw.SPIKE: [],
        Flaw.JUMP: [],
        Flaw.GAP: [],
        Flaw.NOT_UNIT: [2],
    }
    keys = Keys.from_degrees(range(4), [(170, 80, 0), (-175, 85, 0), (-170, 88, 0), (5, 87, 175)], DEFAULT_ORDER)
    assert flaw_detection.find_flaws(keys, np.empty(0))[Flaw.EULER_FLIP].tolist() == [1, 3]


def tracking_errors_degrees(motion, speed, has_fourth_ring):
    """Simulate motors with this top speed in degrees a second, and return the errors, checked against scipy."""
    rig = motor_simulation.MotorisedGimbal(motion.order, np.radians(speed), has_fourth_ring)
    simulation = motor_simulation.simulate(rig, motion, motion.keys.start, motion.keys.end)
    attitude = Rotation.identity()
    for axis, column in zip(rig.axes, simulation.angles.T, strict=True):
        attitude = attitude * Rotation.from_euler("xyz"[axis], column[:, None])
    assert np.degrees(simulation.peak_speeds).max() <= speed * (1 + 1e-9)
    errors = angle_between(wxyz(attitude), motion.curve(simulation.times))
    assert_allclose(simulation.errors, errors, atol=1e-9)
    return np.degrees(errors)


@pytest.mark.parametrize("order", ORDERS[::3], ids=lambda order: order.name)
def test_four_rings_follow_a_pass_near_lock_that_three_cannot(order):
    pole = 0 if order.repeats_axis else 90
    ends = Rotation.from_euler(sequence(order), [(0, pole - 50, 0), (0, pole + 50, 0)], degrees=True)
    (third_axis,) = {0, 1, 2} - set(order.ring_axes[:2])
    ends = Rotation.from_euler("xyz"[third_axis], 3, degrees=True) * ends
    motion = motion_through([0, 5], wxyz(ends), order=order)
    assert np.degrees(motion.closest_approach.distance) == pytest.approx(3)
    assert tracking_errors_degrees(motion, 60, has_fourth_ring=False).max() > 5
    assert tracking_errors_degrees(motion, 60, has_fourth_ring=True).max() < 1


def test_the_apollo_manoeuvre_needs_a_fourth_ring_and_fast_enough_motors():
    motion = Motion(examples.APOLLO, METHODS["slerp"], DEFAULT_ORDER)
    three_ring_errors = tracking_errors_degrees(motion, 60, has_fourth_ring=False)
    assert three_ring_errors[:100].max() < 1e-6
    assert three_ring_errors.max() > 15
    assert tracking_errors_degrees(motion, 60, has_fourth_ring=True).max() < 1
    assert tracking_errors_degrees(motion, 8, has_fourth_ring=True).max() > 5
