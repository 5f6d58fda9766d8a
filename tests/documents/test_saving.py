"""A saved or autosaved scene opens whole, whatever happens to its source, and replaces nothing unasked."""

import json
import shutil

import numpy as np
import pytest

from tests.documents.undrawn import contents, contents_on_disk, log_rotations, log_text, put, put_gltf, touch
from tests.formats import fbx_samples, samples
from viewer.formats import readers
from viewer.lessons import course, running
from viewer.rotation.conventions import CONVENTIONS
from viewer.rotation.euler import order_named
from viewer.scene.comparison import AlignmentMode
from viewer.state.edits import adjustments, drives, keyframes, models, posing, recordings, repairs
from viewer.state.files import exporting, opening
from viewer.state.playing import transport

TIMES = np.arange(0, 4, 0.05)
LOG = log_text(TIMES, log_rotations(TIMES))
CHARACTERS = {
    "bvh": lambda folder: put(folder / "a.bvh", samples.BVH),
    "glb": lambda folder: put(folder / "a.glb", samples.glb(*samples.gltf())),
    "gltf": lambda folder: put_gltf(folder / "a.gltf"),
    "fbx": lambda folder: put(folder / "a.fbx", fbx_samples.as_binary(fbx_samples.WAVE)),
}
MISHAPS = {
    "touched": touch,
    "changed": lambda path: put(path, path.read_bytes() + b"\n\n\n\n"),
    "moved": lambda path: path.rename(path.with_name("moved")),
    "deleted with its folder": lambda path: shutil.rmtree(path.parent),
}


def edit_a_key(window, yaw=33):
    window.edit(posing.set_angles, np.radians([yaw, 5, 5]))
    window.edit(keyframes.set_key)


@pytest.fixture(params=CHARACTERS)
def edited_character(request, window, tmp_path):
    """The path of a character's file, which is open in the window with a key edited."""
    (tmp_path / "takes").mkdir()
    source = CHARACTERS[request.param](tmp_path / "takes")
    window.open(source)
    edit_a_key(window)
    return source


@pytest.mark.parametrize("mishap", MISHAPS)
@pytest.mark.parametrize("was_saved_before", [False, True])
def test_a_character_is_saved_whole_whatever_happens_to_its_file(
    window, edited_character, tmp_path, mishap, was_saved_before
):
    saved, work = tmp_path / "scene.json", contents(window.scene)
    if was_saved_before:
        window.save_as(saved)
    MISHAPS[mishap](edited_character)
    window.save_as(saved)
    assert contents_on_disk(saved) == work
    assert json.loads(saved.read_text())["version"] == (2 if mishap == "touched" else 3)
    assert ("its own copy" in window.message) == (mishap != "touched")


@pytest.mark.parametrize("mishap", MISHAPS)
def test_an_autosave_needs_no_other_file(window, edited_character, tmp_path, mishap):
    work = contents(window.scene)
    window.wait()
    MISHAPS[mishap](edited_character)
    window = window.crash()
    window.answer("Recover")
    assert contents(window.scene) == work
    window.save_as(tmp_path / "scene.json")
    window.wait()
    assert not list((window.home / "autosave").iterdir())
    assert contents_on_disk(tmp_path / "scene.json") == work


def test_quitting_asks_if_the_saved_scene_has_lost_its_source(window, edited_character, tmp_path):
    work = contents(window.scene)
    window.save_as(tmp_path / "scene.json")
    edited_character.unlink()
    window.command("quit")
    assert not window.ui.should_quit
    window.answer("Save")
    assert window.ui.should_quit
    assert contents_on_disk(tmp_path / "scene.json") == work


@pytest.mark.parametrize("side_file", [".bin", ".png"])
def test_a_gltfs_side_files_are_kept_for_saving_and_for_export(window, tmp_path, side_file):
    window.open(put_gltf(tmp_path / "a.gltf"))
    work, picture = contents(window.scene), (tmp_path / "a.png").read_bytes()
    (tmp_path / "a").with_suffix(side_file).unlink()
    window.save_as(tmp_path / "scene.json")
    window.open(tmp_path / "scene.json")
    assert contents(window.scene) == work
    window.edit(exporting.export_character, tmp_path / "out.glb")
    assert picture in (tmp_path / "out.glb").read_bytes()
    assert contents_on_disk(tmp_path / "out.glb")["tracks"] == work["tracks"]


def test_a_scene_opened_without_its_source_keeps_the_link_when_saved(window, edited_character, tmp_path):
    saved, work = tmp_path / "scene.json", contents(window.scene)
    window.save_as(saved)
    away = edited_character.rename(tmp_path / "away")
    window.open(saved)
    window.answer("Discard")
    assert window.scene.character is None
    window.command("save")
    away.rename(edited_character)
    assert contents_on_disk(saved) == work


@pytest.mark.parametrize("was_saved_since", [False, True])
def test_recovered_work_asks_before_replacing_a_newer_save(window, tmp_path, was_saved_since):
    saved = tmp_path / "scene.json"
    window.save_as(saved)
    edit_a_key(window, yaw=10)
    window.wait()
    window = window.crash()
    window.answer(None)
    if was_saved_since:
        window.open(saved)
        edit_a_key(window, yaw=77)
        window.command("save")
        touch(saved)
    on_disk = saved.read_bytes()
    window = window.crash()
    window.answer("Recover")
    window.command("save")
    assert (window.question == "The file has changed") == was_saved_since
    assert (saved.read_bytes() == on_disk) == was_saved_since


def test_an_autosave_of_the_second_release_is_recovered_and_asks_before_saving(window, tmp_path, home):
    window.save_as(tmp_path / "scene.json")
    (home / "autosave").mkdir(parents=True)
    put(home / "autosave/0123.origin", str(tmp_path / "scene.json"))
    put(
        home / "autosave/0123.json",
        '{"format": "gimbal-lab-scene", "version": 1, "keys": [{"t": 5, "wxyz": [1,0,0,0]}]}',
    )
    window = window.crash()
    window.answer("Recover")
    assert window.scene.keys.times.tolist() == [5]
    window.command("save")
    assert window.question == "The file has changed"


def test_an_edit_to_a_compared_track_is_unsaved_work_on_an_example(window, tmp_path):
    window.command("lock example")
    window.edit(recordings.compare_with_file, put(tmp_path / "b.csv", LOG))
    window.edit(opening.open_track, 1)
    edit_a_key(window)
    window.edit(opening.open_track, 0)
    window.command("drive")
    window.wait()
    assert len(list(window.home.glob("autosave/*.json"))) == 1
    for command in ("quit", "swerve example"):
        window.command(command)
        assert window.question == "Save your changes?"
        window.answer(None)


EDITS = {
    "convention": lambda window: window.edit(drives.set_convention, CONVENTIONS["unity"]),
    "order": lambda window: window.edit(drives.set_order, order_named("intrinsic-xyz")),
    "method": lambda window: window.edit(drives.set_method, "squad"),
    "zero": lambda window: window.edit(adjustments.set_zero_time, 1.0),
    "mounting": lambda window: window.edit(adjustments.set_mounting, np.array([5.0, 0, 90])),
    "trim": lambda window: window.edit(adjustments.set_trim, 1.0, 2.0),
    "keys": edit_a_key,
}
SOURCES = {
    "example": lambda window, folder: window.command("demo"),
    "log": lambda window, folder: window.open(put(folder / "a.csv", LOG)),
    "table": lambda window, folder: window.open(put(folder / "a.csv", samples.TABLE)),
    "scene": lambda window, folder: window.save_as(folder / "a.json"),
}


@pytest.mark.parametrize("edit", EDITS)
@pytest.mark.parametrize("source", SOURCES)
def test_every_edit_is_unsaved_until_it_is_undone_or_saved(window, tmp_path, source, edit):
    SOURCES[source](window, tmp_path)
    EDITS[edit](window)
    assert window.lab.editor.has_unsaved_work
    while window.lab.editor.history.undo_steps:
        window.command("undo")
    assert not window.lab.editor.has_unsaved_work
    EDITS[edit](window)
    window.save_as(tmp_path / "saved.json")
    assert not window.lab.editor.has_unsaved_work
    assert contents_on_disk(tmp_path / "saved.json") == contents(window.scene)
    needs_version_3 = edit in ("zero", "mounting", "trim")
    assert json.loads((tmp_path / "saved.json").read_text())["version"] == (3 if needs_version_3 else 1)


def test_a_convention_chosen_after_trimming_is_saved_as_chosen(window, tmp_path):
    window.open(put(tmp_path / "log_vehicle_attitude_0.csv", LOG))
    EDITS["trim"](window)
    EDITS["convention"](window)
    window.save_as(tmp_path / "saved.json")
    assert not readers.open_file(tmp_path / "saved.json").track.is_convention_inferred


def test_a_fit_between_two_tracks_of_one_file_is_unsaved_work(window, tmp_path):
    window.open(put(tmp_path / "a.bvh", samples.BVH))
    window.edit(recordings.compare_with_track, "Hinge", AlignmentMode.START)
    assert window.lab.editor.has_unsaved_work


def test_going_from_one_example_to_the_next_asks_only_about_edited_keys(window):
    for command in ("drive", "tumble example", "euler filter", "swerve example"):
        window.command(command)
        assert window.question is None
    edit_a_key(window)
    window.command("tumble example")
    assert window.question == "Save your changes?"


def test_reduce_works_after_keying_the_same_pose_twice(window, tmp_path):
    window.open(put(tmp_path / "a.csv", LOG))
    window.edit(transport.pause_at, 1.025)
    window.command("set key")
    window.command("set key")
    window.edit(repairs.reduce_keys, np.radians(1))
    assert not window.has_error
    assert len(window.scene.keys) < len(TIMES) / 2


def test_save_never_offers_or_replaces_an_imported_json_log(window, tmp_path):
    text = json.dumps([{"t": t, "qw": 1, "qx": 0, "qy": 0, "qz": 0} for t in range(3)])
    log = put(tmp_path / "log.json", text)
    window.open(log)
    window.command("save")
    assert window.ui.dialog.name_field.text == "log-scene.json"
    window.choose_file(log)
    assert window.has_error
    window.save_as(tmp_path / "mine.json")
    window.save_as(log)
    assert (window.has_error, log.read_text()) == (True, text)


@pytest.mark.parametrize("target", ["a.csv", "b.csv", "part.obj", "paint.mtl", "scene.json"])
def test_no_export_from_the_window_replaces_an_input(window, tmp_path, target):
    window.open(put(tmp_path / "a.csv", LOG))
    window.edit(recordings.compare_with_file, put(tmp_path / "b.csv", LOG))
    put(tmp_path / "paint.mtl", "newmtl coat\nKd 1 0 0\n")
    window.edit(models.open_model, put(tmp_path / "part.obj", samples.OBJ))
    window.save_as(tmp_path / "scene.json")
    before = (tmp_path / target).read_bytes()
    for export in (exporting.export_errors, exporting.export_glb):
        window.lab.dismiss_message()
        window.edit(export, tmp_path / target)
        assert (window.has_error, (tmp_path / target).read_bytes()) == (True, before)


def test_a_copy_in_a_scene_never_reads_the_files_that_it_links_to(window, tmp_path):
    window.open(put_gltf(tmp_path / "a.gltf"))
    (tmp_path / "a.gltf").unlink()
    window.save_as(tmp_path / "scene.json")
    stored = json.loads((tmp_path / "scene.json").read_text())
    del stored["source"]["copy"]["side_files"]["a.bin"]
    opened = readers.open_file(put(tmp_path / "scene.json", json.dumps(stored)))
    assert opened.scene.character is None
    assert list(opened.stamps) == [tmp_path / "scene.json"]


def test_a_scene_that_is_compared_with_its_own_file_can_still_be_saved(window, tmp_path):
    window.save_as(tmp_path / "scene.json")
    window.edit(recordings.compare_with_file, tmp_path / "scene.json")
    window.command("save")
    assert contents_on_disk(tmp_path / "scene.json") == contents(window.scene)


def test_the_source_is_protected_after_recovering_an_autosave_with_no_details(window, edited_character):
    window.wait()
    for suffix in ("details", "source"):
        next(window.home.glob(f"autosave/*.{suffix}")).unlink()
    window = window.crash()
    window.answer("Recover")
    assert edited_character in window.lab.files_read


@pytest.mark.parametrize("seek", [transport.pause_at_typed_time, transport.pause_at], ids=["typed", "exact"])
def test_a_key_set_beside_a_bvh_frame_is_exported_or_named_as_missed(window, tmp_path, seek):
    hierarchy = "HIERARCHY\nROOT Hip\n{\nOFFSET 0 0 0\nCHANNELS 3 Zrotation Xrotation Yrotation\n}\n"
    window.open(put(tmp_path / "a.bvh", f"{hierarchy}MOTION\nFrames: 70\nFrame Time: 0.033333\n" + "1 2 3\n" * 70))
    window.edit(seek, 2.0)
    window.edit(posing.set_angles, np.radians([31, 2, 3]))
    window.edit(keyframes.set_key)
    window.edit(exporting.export_character, tmp_path / "out.bvh")
    frames = np.loadtxt((tmp_path / "out.bvh").read_text().splitlines()[-70:])
    if seek is transport.pause_at_typed_time:
        assert (frames[60].tolist(), "misses" in window.message) == ([31, 2, 3], False)
    else:
        assert "at 2 s lies between two frames, so the BVH file misses its pose by 30.0" in window.message


def test_a_source_that_is_deleted_during_a_lesson_survives_a_crash(window, tmp_path):
    source = put(tmp_path / "arm.bvh", samples.BVH)
    window.open(source)
    window.save_as(tmp_path / "arm.json")
    work = contents(window.scene)
    window.edit(running.start, course.built_in_lesson("slerp"))
    source.unlink()
    window.wait()
    window = window.crash()
    window.answer("Recover")
    assert contents(window.scene) == work
