"""Reloading takes the new file and applies the user's edits to it, and asks first if one would be lost."""

import numpy as np
import pytest

from tests.documents.undrawn import contents, contents_on_disk, log_rotations, log_text, put, put_gltf, touch
from tests.formats import samples
from tests.oracles import SHARED, assert_same_rotation, needs_shared, wxyz
from viewer.cli import initial_state, show
from viewer.cli.parser import Parser
from viewer.formats.table_export import ExportLayout
from viewer.lessons import course, running
from viewer.rotation.conventions import CONVENTIONS
from viewer.rotation.forms import FORMS
from viewer.scene.comparison import AlignmentMode
from viewer.state.edits import adjustments, drives, joints, keyframes, recordings
from viewer.state.files import exporting

TIMES = np.arange(0, 4, 0.05)
LONGER = np.arange(0, 6, 0.05)


def put_log(path, times=TIMES, phase=0.0):
    return put(path, log_text(times, log_rotations(times, phase)))


@needs_shared
def test_an_unedited_character_takes_the_new_files_orders(window, cli, tmp_path):
    source = put(tmp_path / "walk.bvh", (SHARED / "data/bvh/walk01_zxy.bvh").read_bytes())
    cli("fix", source, "-o", tmp_path / "best.bvh", "--order", "best")
    window.open(source)
    repaired = (tmp_path / "best.bvh").read_bytes()
    put(source, repaired)
    window.wait()
    assert contents(window.scene) == contents_on_disk(tmp_path / "best.bvh")
    window.edit(exporting.export_character, tmp_path / "out.bvh")
    assert (tmp_path / "out.bvh").read_bytes() == repaired


def test_an_unedited_gltf_takes_the_new_interpolation_and_a_new_buffer(window, tmp_path):
    window.open(put_gltf(tmp_path / "a.gltf", "STEP"))
    put_gltf(tmp_path / "a.gltf", "LINEAR")
    window.wait()
    assert (window.scene.method, window.lab.editor.has_unsaved_work) == ("slerp", False)
    put(tmp_path / "a.bin", samples.gltf(samples.xyzw(samples.POSES[::-1]))[1])
    window.wait()
    assert_same_rotation(window.scene.keys.quaternions, samples.POSES[::-1], 1e-6)


@pytest.mark.parametrize("convention", ["ros", "aerospace"])
@pytest.mark.parametrize("is_changed", [False, True], ids=["touched", "longer"])
def test_a_chosen_convention_still_converts_exports_after_a_reload(window, tmp_path, convention, is_changed):
    def exported_rows():
        window.edit(exporting.export_table, tmp_path / "out.csv", ExportLayout(FORMS["unity-quat"], False), None)
        return np.loadtxt(tmp_path / "out.csv", delimiter=",", skiprows=1)[: len(TIMES)]

    source = put_log(tmp_path / "log_vehicle_attitude_0.csv")
    window.open(source)
    assert window.scene.track.is_convention_inferred
    unconverted = exported_rows()
    window.edit(drives.set_convention, CONVENTIONS[convention])
    before = exported_rows()
    assert not np.allclose(before, unconverted)
    put_log(source, LONGER if is_changed else TIMES)
    window.wait()
    assert np.array_equal(exported_rows(), before)


def test_settings_a_comparison_and_the_undo_history_carry_over_to_new_data(window, tmp_path):
    source = put_log(tmp_path / "a.csv")
    window.open(source)
    window.edit(drives.set_convention, CONVENTIONS["ros"])
    window.edit(adjustments.set_trim, 1.0, 5.0)
    window.edit(adjustments.set_zero_time, 1.0)
    window.edit(recordings.compare_with_file, put_log(tmp_path / "b.csv", LONGER, phase=1.0))
    window.edit(recordings.compare_with_track, "b.csv", AlignmentMode.FRAMES)
    assert window.lab.derived.comparison_errors.rms > 0.1

    put_log(source, LONGER, phase=1.0)
    window.wait()
    kept_times = LONGER[20:101]
    expected = log_rotations(np.array([2.0]), 1.0).inv() * log_rotations(kept_times, 1.0)
    assert_same_rotation(window.scene.keys.quaternions, wxyz(expected))
    assert window.lab.derived.comparison_errors.rms < 1e-6
    assert (window.question, window.scene.convention.name, window.lab.editor.has_unsaved_work) == (None, "ros", True)

    for _ in range(5):
        window.command("undo")
    assert contents(window.scene) == contents_on_disk(source)
    assert not window.lab.editor.has_unsaved_work


def test_edited_keys_survive_a_change_to_another_joint(window, tmp_path):
    source = put(tmp_path / "a.bvh", samples.BVH)
    window.open(source)
    window.edit(joints.select_joint, "Hinge", 0.25)
    window.edit(keyframes.delete)
    put(source, samples.BVH.replace("4 5 6", "40 5 6"))
    window.wait()
    assert (window.question, window.scene.track.name, len(window.scene.keys)) == (None, "Hinge", 2)
    assert window.scene.tracks[0].keys.degrees[1].tolist() == [40, 5, 6]


@pytest.mark.parametrize("is_scene_file", [False, True])
def test_a_reload_that_would_lose_edited_keys_asks_and_can_be_undone(window, cli, tmp_path, is_scene_file):
    def write_source(phase):
        log = put_log(tmp_path / "a.csv", phase=phase)
        if not is_scene_file:
            return log
        cli("sample", log, "-o", tmp_path / "a.json")
        return touch(tmp_path / "a.json")

    window.open(write_source(phase=0))
    window.edit(keyframes.delete)
    work = contents(window.scene)
    source = write_source(phase=1)
    window.wait()
    window.answer("Keep mine")
    window.wait()
    assert (window.question, contents(window.scene)) == (None, work)

    window.command("reload")
    window.answer("Reload")
    assert (contents(window.scene), window.lab.editor.has_unsaved_work) == (contents_on_disk(source), False)
    window.command("undo")
    assert (contents(window.scene), window.lab.editor.has_unsaved_work) == (work, True)


def test_a_change_during_a_lesson_is_loaded_afterwards(window, tmp_path):
    source = put_log(tmp_path / "a.csv")
    window.open(source)
    window.edit(running.start, course.built_in_lesson("slerp"))
    put_log(source, LONGER)
    window.wait()
    window.command("leave lesson")
    window.wait()
    assert len(window.scene.keys) == len(LONGER)


def test_start_up_options_are_kept_on_reloading_and_are_not_unsaved(window, tmp_path):
    source = put_log(tmp_path / "a.csv")
    parser = Parser("gimbal-lab", "", "")
    show.configure(parser)
    initial_state.load_file_and_model(window.lab, parser.parse([str(source), "--method", "squad", "--trim", "1,"]))
    put_log(source, LONGER)
    window.wait()
    assert (window.scene.method, len(window.scene.keys)) == ("squad", len(LONGER) - 20)
    assert not window.lab.editor.has_unsaved_work


def test_a_damaged_new_version_leaves_the_work_as_it_was(window, tmp_path):
    source = put(tmp_path / "a.bvh", samples.BVH)
    window.open(source)
    work = contents(window.scene)
    put(source, samples.BVH[:60])
    window.wait()
    assert (window.has_error, contents(window.scene)) == (True, work)


def test_after_undoing_a_reload_the_old_files_own_values_do_not_count_as_edits(window, tmp_path):
    source = put(tmp_path / "a.bvh", samples.BVH)
    window.open(source)
    window.edit(joints.select_joint, "Hinge", 0.25)
    window.edit(keyframes.delete)
    reordered = samples.BVH.replace("Yrotation Zrotation X", "Zrotation Yrotation X")
    put(source, reordered.replace("-30 15", "-30 16"))
    window.wait()
    window.answer("Reload")
    window.command("undo")
    put(source, reordered)
    window.wait()
    assert len(window.scene.keys) == 2
    assert contents(window.scene)["tracks"][1] == contents_on_disk(source)["tracks"][1]


def test_a_reload_that_would_leave_one_key_in_the_trim_asks(window, tmp_path):
    window.open(put_log(tmp_path / "a.csv"))
    window.edit(adjustments.set_trim, 2.0, 3.0)
    put_log(tmp_path / "a.csv", TIMES[:41])
    window.wait()
    window.answer("Reload")
    assert len(window.scene.keys) == 41


def put_unix_log(path, times, clock=1_305_031_098.6659):
    return put(path, log_text(times + clock, log_rotations(times)))


@pytest.mark.parametrize("first_row", [0, 15], ids=["rows added", "rows removed"])
def test_a_trim_and_a_zero_stay_on_the_same_data_when_the_start_of_a_log_changes(window, tmp_path, first_row):
    window.open(put_unix_log(tmp_path / "a.csv", TIMES[7:]))
    window.edit(adjustments.set_zero_time, float(window.scene.keys.times[23]))
    window.edit(adjustments.set_trim, *window.scene.keys.times[[33, 53]].tolist())
    put_unix_log(tmp_path / "a.csv", TIMES[first_row:])
    window.wait()
    assert "Your edits were kept" in window.message
    expected = log_rotations(TIMES)[30].inv() * log_rotations(TIMES)[40:61]
    assert_same_rotation(window.scene.keys.quaternions, wxyz(expected), 1e-9)


def test_a_trim_keeps_its_seconds_in_a_recording_from_another_day(window, tmp_path):
    window.open(put_unix_log(tmp_path / "a.csv", TIMES))
    window.edit(adjustments.set_trim, 0.99, 2.01)
    put_unix_log(tmp_path / "a.csv", LONGER, clock=1_400_000_000)
    window.wait()
    assert_same_rotation(window.scene.keys.quaternions, wxyz(log_rotations(TIMES)[20:41]), 1e-9)


@pytest.mark.parametrize("rows", [slice(40, None), slice(20)], ids=["start removed", "end removed"])
def test_a_reload_asks_if_the_zeros_moment_is_gone(window, tmp_path, rows):
    window.open(put_unix_log(tmp_path / "a.csv", TIMES))
    window.edit(adjustments.set_zero_time, 1.5)
    put_unix_log(tmp_path / "a.csv", TIMES[rows])
    window.wait()
    assert "the zero of" in window.ui.dialog.text
    window.answer("Reload")
    assert_same_rotation(window.scene.keys.quaternions, wxyz(log_rotations(TIMES)[rows]), 1e-9)


@pytest.mark.parametrize("history", ["saved", "recovered", "compared"])
def test_a_change_to_an_input_that_is_not_reloaded_is_reported_once(window, tmp_path, history):
    changed = put_log(tmp_path / "a.csv")
    window.open(changed)
    window.edit(adjustments.set_trim, 1.0, 2.0)
    touch(changed)
    window.wait()
    if history == "saved":
        window.save_as(tmp_path / "a.json")
    elif history == "compared":
        changed = put_log(tmp_path / "b.csv")
        window.edit(recordings.compare_with_file, changed)
    window.wait()
    assert "Changed on disk" not in window.message
    work = contents(window.scene)
    put_log(changed, LONGER)
    if history == "recovered":
        window = window.crash()
        window.answer("Recover")
        window.command("save")
        assert (window.ui.dialog.folder, window.ui.dialog.name_field.text) == (tmp_path, "a.json")
    window.wait()
    assert f"Changed on disk: {changed.name}" in window.message
    assert contents(window.scene) == work
    window.lab.dismiss_message()
    touch(changed)
    window.wait()
    assert window.message == ""
