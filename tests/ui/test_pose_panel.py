"""The sliders and number fields of the Pose tab, the camera, and the Open dialog."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from tests.oracles import about_z, assert_same_rotation, zyx
from viewer.scene.scene import Drive


def test_at_pitch_90_yaw_and_roll_do_the_same_thing(user):
    user.slide("angle 2", 0.745)
    assert np.degrees(user.lab.pose.angles[1]) == 90
    user.type("angle 1", 30)
    turned_by_yaw = user.lab.pose.quaternion
    user.type("angle 1", 0)
    user.type("angle 3", "−30°")
    assert_same_rotation(user.lab.pose.quaternion, turned_by_yaw)
    assert_same_rotation(turned_by_yaw, zyx((30, 90, 0)))


def test_a_slider_continues_into_the_next_turn(user):
    user.slide("angle 1", 0.2, -0.75)
    assert np.degrees(user.lab.pose.angles[0]) == pytest.approx(-450)


def test_only_the_switch_and_the_method_picker_change_the_drive(user):
    user.type("angle 1", 10)
    assert (user.lab.scene.method, user.message) == ("arc", "")
    user.click("method", "method: euler")
    user.type("angle", "pi/2")
    assert user.lab.drive is Drive.EULER
    assert_allclose(user.lab.pose.quaternion, about_z(90))
    user.click("drive Quaternion")
    assert user.lab.scene.method == "arc"


def test_angles_are_typed_in_radians_after_switching_the_unit(user):
    user.click("radians")
    user.type("angle 1", 1.5)
    assert user.lab.pose.angles[0] == 1.5


@pytest.mark.parametrize("typed", ["abc", "nan", "1/0", "1e99", "%s##"])
def test_a_bad_number_is_a_message_and_changes_nothing(user, typed):
    user.type("angle 1", typed)
    assert typed in user.message
    assert not user.lab.editor.history.undo_steps


def test_typing_does_not_trigger_shortcuts(user):
    user.type("angle 1", "1", enter=False)
    user.press("Space", "K", "Esc")
    assert not user.lab.playback.playing
    assert not user.lab.editor.history.undo_steps


def test_the_camera_orbits_zooms_and_resets(user):
    initial_view = user.lab.view
    rect = user.ui.rects["view rig"]
    user.drag((rect.x + 20, rect.y + 90), (rect.x + 70, rect.y + 110))
    user.io.add_mouse_wheel_event(0, 2)
    user.frames(2)
    view = user.lab.view
    assert view.azimuth < initial_view.azimuth
    assert view.elevation > initial_view.elevation
    assert view.zoom > initial_view.zoom
    user.press("V")
    assert user.lab.view == initial_view


def test_the_open_dialog_loads_a_file_and_a_bad_file_leaves_the_scene_unchanged(user, write):
    user.press("Ctrl+O")
    user.type("file name", write("t,yaw,pitch,roll\n0,0,0,0\n2,50,0,0\n", "50%##.csv"))
    user.settle()
    assert_same_rotation(user.lab.scene.keys.quaternions, about_z([0, 50]))
    scene = user.lab.scene
    user.press("Ctrl+O")
    user.type("file name", write("t,w,x,y,z\n0,1,0,0,0\n1,1,oops,0,0\n"))
    user.settle()
    assert "Line 3" in user.message
    assert user.lab.scene is scene
