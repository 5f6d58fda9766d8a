"""Editing keys on the timeline and in the panels, and saving the result."""

import numpy as np
import pytest
from imgui_bundle import imgui
from numpy.testing import assert_allclose

from tests.oracles import DEMO, about_z, assert_same_rotation, zyx
from viewer.formats import scene_file
from viewer.motion.analysis.plot_series import Quantity
from viewer.state.edits.keyframes import KeyStatus, key_status


def position_at(user, time, name="key strip"):
    """Return the position on the screen of a time, on the key strip or on the plot."""
    start, end = user.ui.time_range
    return user.place(name, (time - start) / (end - start))


def key_times(user):
    """Return the keys' times, for an approximate comparison."""
    return pytest.approx(user.lab.scene.keys.times.tolist())


def test_a_drag_snaps_to_frames_passes_other_keys_and_is_one_undo_step(user):
    user.drag("key 2", position_at(user, 2), position_at(user, 2.503))
    assert key_times(user) == [0, 2, 2.5, 3]
    assert_same_rotation(user.lab.scene.keys.quaternions, DEMO[[0, 2, 1, 3]])
    user.press("Ctrl+Z")
    assert key_times(user) == [0, 1, 2, 3]
    assert not user.lab.editor.history.undo_steps
    user.press("Ctrl+Shift+Z")
    assert key_times(user) == [0, 2, 2.5, 3]


def test_select_several_move_copy_paste_and_delete(user):
    user.drag(position_at(user, 0.5), position_at(user, 2.5))
    assert user.lab.selection.tolist() == [1, 2]
    user.drag("key 2", position_at(user, 0.5))
    assert key_times(user) == [0, 0.5, 1.5, 3]
    user.press("Ctrl+C")
    user.type("time", 4)
    user.press("Ctrl+V")
    assert key_times(user) == [0, 0.5, 1.5, 3, 4, 5]
    assert "key 6" in user.ui.rects
    assert_same_rotation(user.lab.scene.keys.quaternions[4:], DEMO[1:3])
    user.click("key 1", holding=imgui.Key.mod_ctrl)
    user.press("Delete")
    assert key_times(user) == [0.5, 1.5, 3]


def test_the_status_says_whether_the_pose_is_keyed(user):
    assert key_status(user.lab) is KeyStatus.ON_KEY
    user.click(position_at(user, 0.5, "plot"))
    assert key_status(user.lab) is KeyStatus.BETWEEN
    user.type("angle 2", 30)
    assert key_status(user.lab) is KeyStatus.NOT_KEYED
    user.press("K")
    assert key_status(user.lab) is KeyStatus.ON_KEY


def test_the_pose_panel_and_the_key_table_edit_keys(user):
    user.click("key 2")
    user.type("angle 1", 400)
    assert user.lab.scene.keys.degrees[1].tolist() == [400, 0, 0]
    user.click("tab Keys")
    user.type("cell 2 2", 25)
    assert_same_rotation(user.lab.scene.keys.quaternions[1], zyx((400, 25, 0)))
    user.click("keys as Axis, angle")
    user.type("cell 1 4", 70)
    assert_same_rotation(user.lab.scene.keys.quaternions[0], about_z(70))
    user.type("time 1", 3)
    assert "key at that time" in user.message
    assert key_times(user) == [0, 1, 2, 3]


def test_keep_the_turns_restores_a_turn_that_slerp_drops(user):
    user.press("Ctrl+N", "D", "K")
    user.type("time", 1)
    user.type("angle 1", 360)
    user.press("K")
    assert "keep turns" not in user.ui.rects
    user.click("method", "method: slerp", "keep turns")
    assert_same_rotation(user.lab.motion.curve(0.25), about_z(90))


@pytest.mark.parametrize("count", [0, 1, 2])
def test_few_keys_work_everywhere(user, count):
    for _ in range(len(DEMO) - count):
        user.press("Delete", "Up")
    user.click("compare", "compare: smooth", "tab Keys")
    for quantity in Quantity:
        user.lab.update_view(plot=quantity, ghosts=True, ticks=True)
        user.settle()
    user.press("Space")
    assert len(user.lab.scene.keys) == count
    assert user.lab.playback.playing == (count == 2)


def test_frame_steps_zoom_and_pan(user):
    user.press("Right", "Right", "Right", "Left")
    assert user.lab.playback.time == pytest.approx(2 / 30)
    fitted = user.ui.time_range
    pointer = position_at(user, 2, "plot")
    user.move(pointer)
    user.io.add_mouse_wheel_event(0, 3)
    user.frames(2)
    assert np.ptp(user.ui.time_range) < 0.6 * np.ptp(fitted)
    assert_allclose(position_at(user, 2, "plot"), pointer, atol=1.5)
    user.drag(pointer, (pointer[0] - 90, pointer[1]), which=1)
    assert position_at(user, 2, "plot")[0] == pytest.approx(pointer[0] - 90, abs=1.5)
    user.press("F")
    assert user.ui.time_range == fitted


def test_unsaved_work_is_asked_about_and_can_be_saved_on_the_way(user, tmp_path):
    user.press("Delete", "Ctrl+N")
    user.click("dialog Cancel")
    assert key_times(user) == [1, 2, 3]
    user.press("Ctrl+N")
    user.click("dialog Save")
    user.type("file name", tmp_path / "mine")
    assert key_times(user) == []
    assert scene_file.read(tmp_path / "mine.json")[0].keys.times.tolist() == [1, 2, 3]
    user.click("menu File", "menu Open recent", f"recent {tmp_path / 'mine.json'}")
    user.settle()
    assert key_times(user) == [1, 2, 3]


def test_a_failed_save_cancels_quitting(user, tmp_path):
    user.press("Delete", "Ctrl+Q")
    user.click("dialog Save")
    user.type("file name", tmp_path / "no" / "folder.json")
    assert "Cannot write" in user.message
    assert not user.ui.should_quit
