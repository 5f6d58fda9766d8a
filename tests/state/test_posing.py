"""The two drives."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from tests.oracles import about_z, angle_between, assert_same_rotation, zyx
from viewer.motion.keys import examples
from viewer.motion.keys.keyframes import Keys
from viewer.motion.methods import METHODS
from viewer.rotation.euler import ORDERS
from viewer.scene.scene import Scene
from viewer.state.edits import drives, posing
from viewer.state.lab import Lab
from viewer.state.playing import transport


def test_ring_angles_stay_exactly_as_set():
    lab = Lab()
    posing.set_angles(lab, np.radians([400, 120, -30]))
    assert lab.scene.method == "arc"
    assert_allclose(np.degrees(lab.pose.angles), [400, 120, -30])
    assert_same_rotation(lab.pose.quaternion, zyx((400, 120, -30)))


def test_the_typed_axis_and_angle_survive():
    lab = Lab()
    posing.set_axis_angle(lab, np.array([1.0, 1, 0]), 0)
    assert lab.pose.axis.tolist() == [1, 1, 0]
    posing.set_axis_angle(lab, np.array([0, 0, 2.0]), np.radians(450))
    assert np.degrees(lab.pose.angle) == pytest.approx(450)
    assert_allclose(lab.pose.quaternion, about_z(450))


def test_zeros_get_a_hint_and_leave_the_pose():
    lab = Lab()
    posing.type_component(lab, 0, 0)
    assert "zero quaternion" in lab.message.text
    assert_same_rotation(lab.pose.quaternion, about_z(0))
    posing.set_quaternion(lab, about_z(50))
    posing.set_axis_angle(lab, np.zeros(3), 1)
    assert "zero axis" in lab.message.text
    assert_allclose(lab.pose.quaternion, about_z(50))


@pytest.mark.parametrize("target", [[0.5, -0.5, 0.5, 0.5], [0.1826, 0.3651, -0.5477, 0.7303], [0.7071, 0, 0, -0.7071]])
def test_four_typed_components_all_stay(target):
    lab = Lab()
    for index, value in enumerate(target):
        posing.type_component(lab, index, value)
    assert_allclose(lab.pose.quaternion, target, atol=1e-4)


def test_a_dragged_component_follows_the_hand_and_the_rest_return():
    lab = Lab()
    posing.set_quaternion(lab, zyx((40, 20, 70)))
    start = lab.pose
    for value in (0.9, 1.0, -0.3, start.quaternion[1]):
        posing.drag_component(lab, 1, value, start)
        assert lab.pose.quaternion[1] == pytest.approx(value)
        assert np.linalg.norm(lab.pose.quaternion) == pytest.approx(1)
    assert_allclose(lab.pose.quaternion, start.quaternion)


def test_switching_drive_or_order_never_moves_the_model():
    lab = Lab()
    transport.seek(lab, 1.4)
    pose = lab.pose.quaternion
    for order in ORDERS:
        drives.next_drive(lab)
        drives.set_order(lab, order)
        assert_same_rotation(lab.pose.quaternion, pose)
    assert lab.scene.method == "arc"


@pytest.mark.parametrize("method", METHODS)
def test_playing_to_a_time_equals_scrubbing_to_it(method):
    scrubbed = Lab(Scene.from_keys(examples.THROUGH_LOCK, method))
    transport.seek(scrubbed, 6.25)
    for frames in (25, 400):
        lab = Lab(Scene.from_keys(examples.THROUGH_LOCK, method))
        transport.toggle_play(lab)
        for _ in range(frames):
            transport.advance(lab, 6.25 / frames)
            assert np.isfinite(lab.pose.angles).all()
        assert_allclose(lab.pose.angles, scrubbed.pose.angles, atol=1e-9)


@pytest.mark.parametrize("miss", [2, 0.2, 0.002])
def test_the_rings_whip_round_without_jumping_while_the_model_stays_smooth(miss):
    keys = Keys.from_quaternions([0, 1], zyx((0, 60, 0), (180 - 4 * miss, 55, 180 - 4 * miss)))
    motion = Lab(Scene.from_keys(keys)).motion
    t = np.clip(motion.closest_approach.time + np.sinh(np.linspace(-12, 12, 4000)) * 1e-5, 0, 1)
    poses, angles = motion.evaluate(t)
    assert np.degrees(angle_between(poses[:-1], poses[1:])).max() < 1
    assert np.degrees(np.abs(np.diff(angles, axis=0))).max() < 2
    assert_allclose(np.degrees(angles[-1]), [180 - 4 * miss, 55, 180 - 4 * miss], atol=1e-6)


@pytest.mark.parametrize(("repeat", "time", "playing"), [("loop", 1, True), ("ping-pong", 2, True), ("once", 3, False)])
def test_the_end_of_the_keys(repeat, time, playing):
    lab = Lab()
    lab.update_view(repeat=repeat, speed=2.0)
    transport.toggle_play(lab)
    for _ in range(8):
        transport.advance(lab, 0.25)
    assert (lab.playback.time, lab.playback.playing) == (time, playing)
