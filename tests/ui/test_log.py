"""A log in the window, from dropping it to exporting it."""

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from tests.cli.test_logs import MOUNT, TIMES, WORLD, wandering_rotation, write_log
from tests.oracles import assert_same_rotation, wxyz
from tests.ui.test_files import drop
from viewer.formats.readers import open_file
from viewer.state.edits import adjustments
from viewer.state.files import saving


def test_a_log_is_given_axes_trimmed_zeroed_compared_and_exported(user, write, tmp_path):
    drop(user, write_log(write, "a.csv", 500 + TIMES, wandering_rotation(TIMES)))
    user.click("upright", "upright aerospace")
    assert user.lab.scene.convention.name == "aerospace"
    user.type("trim to", 15)
    user.drag("range start", user.place("key strip", 0.2))
    start = user.lab.scene.keys.times[user.lab.selection[0]]
    user.click("trim")
    assert 3 < start < 5
    assert user.lab.scene.keys.end == pytest.approx(15 - start, abs=0.021)
    user.type("time", 2)
    user.click("zero here", "compare file")
    user.type("file name", write_log(write, "b.csv", 500.4 + TIMES, WORLD * wandering_rotation(TIMES) * MOUNT))
    user.settle()
    assert np.degrees(user.lab.derived.comparison_errors.rms) > 20
    for control in ("align Best fit", "find delay"):
        user.click(control)
        user.settle()
    assert (user.lab.scene.alignment.delay, user.lab.derived.comparison_errors.rms) == pytest.approx((0.4, 0), abs=1e-3)
    user.click("export error")
    user.type("file name", tmp_path / "error")
    user.settle()
    errors = np.loadtxt(tmp_path / "error.csv", delimiter=",", skiprows=1)
    assert len(errors) == len(user.lab.scene.keys)
    assert errors[:, 1].max() == pytest.approx(0, abs=0.1)

    user.click("export table", "dialog Export…")
    user.type("file name", tmp_path / "out")
    user.settle()
    track = open_file(tmp_path / "out.csv").track
    assert track.clock_offset == pytest.approx(500 + start)
    assert_same_rotation(
        track.keys.quaternions,
        wxyz(wandering_rotation(np.array([start + 2])).inv() * wandering_rotation(start + track.keys.times)),
    )
    saving.save(user.lab, tmp_path / "both.json")
    assert open_file(tmp_path / "both.json").scene == user.lab.scene


def test_dragging_along_a_dense_bar_selects_keys_without_moving_them(user, write):
    drop(user, write_log(write, "a.csv", TIMES, wandering_rotation(TIMES)))
    keys = user.lab.scene.keys
    user.drag(user.place("key strip", 0.3), user.place("key strip", 0.6))
    assert user.lab.scene.keys is keys
    assert len(user.lab.selection) == pytest.approx(0.31 * len(TIMES), rel=0.05)


def test_a_spike_is_listed_and_removed(user, write):
    rotation_vectors = np.zeros((len(TIMES), 3))
    rotation_vectors[150] = 0.5, 0, 0
    spike = Rotation.from_rotvec(rotation_vectors)
    drop(user, write_log(write, "a.csv", TIMES, wandering_rotation(TIMES) * spike))
    user.settle()
    user.click("log flaw 1")
    assert user.lab.playback.time == pytest.approx(TIMES[150])
    user.click("remove spikes")
    assert_same_rotation(user.lab.scene.keys.quaternions, wxyz(wandering_rotation(np.delete(TIMES, 150))))


def test_a_mounting_offset_is_removed(user, write):
    drop(user, write_log(write, "a.csv", TIMES, wandering_rotation(TIMES) * MOUNT))
    for letter, angle in zip("xyz", MOUNT.as_euler("ZYX", degrees=True), strict=True):
        user.type(f"mounting {letter}", angle)
    assert_same_rotation(user.lab.scene.keys.quaternions, wxyz(wandering_rotation(TIMES)))
    user.click("reset mounting")
    assert not user.lab.editor.has_unsaved_work


def test_the_trim_and_zero_fields_change_their_settings_and_reset_them(user, write):
    drop(user, write_log(write, "a.csv", TIMES, wandering_rotation(TIMES)))
    user.type("trim from", 4)
    user.click("trim", "zero here")
    user.type("trim from", 2)
    user.type("zero time", 1)
    expected = wandering_rotation(np.array([3.0])).inv() * wandering_rotation(TIMES[TIMES > 1.999])
    assert_same_rotation(user.lab.scene.keys.quaternions, wxyz(expected))
    user.click("reset trim", "reset zero")
    assert not user.lab.editor.has_unsaved_work


def test_a_gap_is_shaded_at_its_times_in_the_plot(user, write):
    times = TIMES[(TIMES <= 5.001) | (TIMES >= 7.999)]
    drop(user, write_log(write, "a.csv", times, wandering_rotation(times)))
    user.ui.time_range = (0.0, 10.0)
    user.frames(2)
    plot = user.ui.rects["plot"]
    gap = user.ui.label_rects["plot", "gap 1"]
    assert (gap.x, gap.right) == pytest.approx((plot.x + 0.5 * plot.width, plot.x + 0.8 * plot.width), abs=2)
    assert ("plot", "gap 2") not in user.ui.label_rects


def test_a_long_log_is_saved_off_the_frame_loop_and_quitting_waits_for_it(user, write, tmp_path, monkeypatch):
    monkeypatch.setattr(saving, "_MAX_KEYS_SAVED_IN_A_FRAME", 10)
    drop(user, write_log(write, "a.csv", TIMES, wandering_rotation(TIMES)))

    def request_quit():
        user.ui.should_quit = True

    saving.save(user.lab, tmp_path / "a.json", request_quit)
    assert user.lab.job.title == "Saving a.json"
    assert not user.ui.should_quit
    user.settle()
    assert user.ui.should_quit
    assert open_file(tmp_path / "a.json").scene.keys == user.lab.scene.keys

    saving.save(user.lab, tmp_path / "a.json", lambda: pytest.fail("an edit made meanwhile would be lost"))
    adjustments.zero_here(user.lab)
    user.settle()
    assert user.lab.editor.has_unsaved_work


def test_the_list_of_keys_opens_at_the_playhead(user, write):
    drop(user, write_log(write, "a.csv", TIMES, wandering_rotation(TIMES)))
    user.type("time", 10)
    user.ui.tab = "Keys"
    user.frames(4)
    assert f"row {np.abs(TIMES - 10).argmin() + 1}" in user.ui.rects
