"""Posing by mouse and keyboard, escaping gimbal lock, and copying and pasting the pose."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.spatial.transform import Rotation

from tests.oracles import angle_between, assert_same_rotation, rotation, wxyz, zyx
from viewer.exhibits.registry import catalogue
from viewer.render.camera import Camera
from viewer.render.views.model import AXIS_LENGTH
from viewer.rotation.conventions import CONVENTIONS
from viewer.state.edits import drives, posing


def project_to_screen(user, pane, points):
    """Return the window coordinates of 3D points in the named view."""
    camera = Camera(user.lab.view, catalogue().views[pane](user.lab), user.ui.rects[f"view {pane}"])
    return camera.project(np.asarray(points, dtype=float))


def rotated(point, axis, degrees):
    return Rotation.from_euler(axis, degrees, degrees=True).apply(point)


@pytest.mark.parametrize("convention", ["z-up", "unreal"])
@pytest.mark.parametrize("azimuth", [0, 38, 90, -160], ids=["edge-on", "oblique", "face-on", "behind"])
def test_a_ring_follows_the_mouse_from_any_side(user, azimuth, convention):
    drives.set_convention(user.lab, CONVENTIONS[convention])
    posing.set_angles(user.lab, np.radians([0, -25, 90]))
    user.lab.update_view(azimuth=azimuth, elevation=5)
    point_on_ring = 0.82 * np.array([0.94, 0.342, 0])
    if azimuth < 0:
        point_on_ring = -point_on_ring
    point = rotated(point_on_ring, "y", -25)
    start, end = project_to_screen(user, "rig", [point, rotated(point, "y", -20)])
    user.move(start)
    user.frames()
    assert user.lab.display.highlighted_ring == 1
    user.drag(start, end)
    yaw, pitch, roll = np.degrees(user.lab.pose.angles)
    assert (yaw, roll) == (0, 90)
    assert -55 < pitch < -37


def test_the_model_is_a_trackball_and_the_axis_has_a_handle(user):
    user.lab.update_view(azimuth=0, elevation=0)
    centre = project_to_screen(user, "model", [0, 0, 0])
    user.drag(centre, centre + np.array([60, 0]))
    turn = rotation(user.lab.pose.quaternion).as_rotvec()
    assert turn[2] > 0.3
    assert_allclose(turn[:2], 0, atol=1e-9)

    tip, target = np.array([[0, 0, 1], [0.6, 0.48, 0.64]]) * (AXIS_LENGTH - 0.06)
    user.drag(*project_to_screen(user, "model", [tip, target]))
    assert_allclose(user.lab.pose.unit_axis, target / np.linalg.norm(target), atol=0.02)
    assert user.lab.pose.angle == pytest.approx(turn[2])


def test_keys_turn_the_rings_the_model_and_the_axis(user):
    user.press("1", "1", "Shift+2")
    assert_allclose(np.degrees(user.lab.pose.angles), [10, -5, 0], atol=1e-12)
    user.press("X")
    assert_same_rotation(
        user.lab.pose.quaternion, wxyz(Rotation.from_euler("x", 5, degrees=True) * rotation(zyx((10, -5, 0))))
    )
    user.press("0", "]", "Alt+Down")
    assert np.degrees([user.lab.pose.angle, np.arccos(user.lab.pose.axis[2])]) == pytest.approx([5, 5])


def test_one_click_escapes_lock_and_keeps_every_key(user):
    user.press("Ctrl+3", "Space")
    poses = user.lab.scene.keys.quaternions
    user.click("tab Lock", "topic Motion")
    user.settle()
    user.click("closest")
    assert np.degrees(user.lab.derived.lock_distance) < 4
    user.click("best order")
    assert np.degrees(user.lab.motion.closest_approach.distance) > 70
    assert_same_rotation(user.lab.motion.curve(user.lab.scene.keys.times), poses)


def test_ambiguous_numbers_are_never_guessed(user):
    user.clipboard = "0, 0, 0.6, 0.8"
    user.press("Ctrl+V")
    assert not user.lab.editor.history.undo_steps
    user.click("candidate 2")
    assert_allclose(user.lab.pose.quaternion, [0.8, 0, 0, 0.6])
    user.clipboard = "1 0 0; 0 1 0; 0 0 -1"
    user.click("paste")
    assert "reflection" in user.message


def test_a_convention_shows_and_copies_the_tools_own_numbers(user):
    user.click("section Conventions", "convention", "convention: Unreal")
    user.type("angle 2", 20)
    assert angle_between(user.lab.pose.quaternion, zyx((0, -20, 0))) < 1e-12
    nose = user.lab.scene.convention.upright @ catalogue().views["model"](user.lab).solids[0].linear[:, 0]
    assert nose[2] > 0.3
    user.click("copy as", "copy Unreal Angles")
    assert user.clipboard == "20, 0, 0"
    user.click("copy as", "copy ROS Angles")
    assert user.clipboard == "0, -20, 0"
