"""Opening, reloading and exporting files through the window."""

import os
import threading
from functools import partial

import numpy as np

from tests.formats import samples
from tests.oracles import about_z, assert_same_rotation
from viewer.formats import readers
from viewer.state.files import opening, saving
from viewer.state.files.watching import Watcher


def drop(user, *paths):
    """Drop files on the window, and wait until they have loaded."""
    from viewer.ui.commands import file_flow

    user.ui.queue_action(lambda: file_flow.open_dropped_files(user.ui, list(paths)))
    user.frames()
    while user.lab.job:
        user.frames()
    user.frames(3)


def test_four_bare_columns_open_a_dialog_of_readings(user, write):
    drop(user, write("0,0,0,1\n0,0,0.6,0.8\n"))
    while "reading 2" not in user.ui.rects:
        user.frames()
    assert user.lab.editor.document.title == "Demo keys"
    user.frames(3)
    user.click("reading 2")
    user.settle()
    assert user.lab.scene.keys.quaternions.tolist() == [[1, 0, 0, 0], [0.8, 0, 0, 0.6]]


def test_searching_for_a_track_sets_the_rig_to_its_order(user, write):
    drop(user, write(samples.BVH.replace("rig:Base", "50%s##base"), "a.bvh"))
    user.press("Ctrl+T")
    user.type("track search", "##BASE")
    user.settle()
    assert (user.lab.scene.track.name, user.lab.scene.order.name) == ("50%s##base", "intrinsic-zxy")


def test_a_dropped_mesh_becomes_the_model_and_is_saved_with_the_scene(user, write, tmp_path):
    drop(user, write(samples.PLY, "a.ply"))
    user.press("M")
    user.click("up −X", "dialog Close")
    model = user.lab.model
    assert [len(part.faces) for part in model] == [1]
    saving.save(user.lab, tmp_path / "scene.json")
    user.press("Ctrl+Z", "Ctrl+Z")
    assert user.lab.scene.model.source == "aircraft"
    user.press("Ctrl+Y", "Ctrl+Y")
    drop(user, tmp_path / "scene.json")
    assert np.array_equal(user.lab.model[0].positions, model[0].positions)
    (tmp_path / "a.ply").unlink()
    drop(user, tmp_path / "scene.json")
    assert "aircraft is shown in place" in user.message


def test_a_table_and_a_glb_export_the_curve_and_the_glb_reopens_with_its_mesh(user, tmp_path):
    curve = user.lab.motion.curve
    user.press("Ctrl+E")
    user.type("export rate", 4, enter=False)
    user.click("export form", "export form: matrix", "dialog Export…")
    user.type("file name", tmp_path / "table")
    user.click("menu File", "menu export glb")
    user.type("file name", tmp_path / "baked")
    user.settle()
    assert_same_rotation(readers.open_file(tmp_path / "table.csv").scene.keys.quaternions, curve(np.arange(13) / 4))
    drop(user, tmp_path / "baked.glb")
    assert user.lab.scene.character.skin.parts
    assert_same_rotation(user.lab.motion.curve(1.3), curve(1.3), 1e-3)
    user.click("menu Edit", "menu reduce", "dialog Reduce")
    user.settle()
    assert len(user.lab.scene.keys) < 30


def test_a_cancelled_load_leaves_the_scene_unchanged(user, write, monkeypatch):
    may_read = threading.Event()
    real_open_file = readers.open_file

    def open_file_when_allowed(*arguments):
        may_read.wait()
        return real_open_file(*arguments)

    monkeypatch.setattr(readers, "open_file", open_file_when_allowed)
    scene = user.lab.scene
    opening.open_file(user.lab, write(samples.TABLE))
    job = user.lab.job
    user.frames(2)
    user.click("cancel job")
    may_read.set()
    job.wait()
    user.settle()
    assert user.lab.scene is scene


def test_a_changed_file_reloads_and_asks_before_losing_edited_keys(user, write):
    from viewer.ui.commands import file_flow

    def last_key_after_rewriting(yaw):
        path = write(f"t,yaw,pitch,roll\n0,0,0,0\n1,{yaw},0,0\n")
        # Each version gets a modification time of its own, however quickly the test runs.
        os.utime(path, times=(yaw, yaw))
        watcher.check(user.lab)
        watcher.check(user.lab)
        user.settle()
        return user.lab.scene.keys.quaternions[-1]

    watcher = Watcher(partial(file_flow.ask_about_reload, user.ui))
    drop(user, write(samples.TABLE))
    user.click("method", "method: squad")
    assert_same_rotation(last_key_after_rewriting(yaw=40), about_z(40))
    assert user.lab.scene.method == "squad"
    user.press("Delete")
    assert_same_rotation(last_key_after_rewriting(yaw=70), about_z(40))
    user.click("dialog Reload")
    assert_same_rotation(user.lab.scene.keys.quaternions[-1], about_z(70))


def test_a_notice_names_the_import_dialog_and_that_dialog_changes_the_reading(user, write):
    drop(user, write(samples.TABLE))
    assert "--" not in user.message
    assert "Read the table differently" in user.message
    user.click("menu File", "menu reread", "import unit", "import unit: Time in ms")
    while user.ui.dialog:
        if "dialog Open" in user.ui.rects:
            user.click("dialog Open")
        else:
            user.frames()
    user.settle()
    assert user.lab.scene.keys.end == 0.002
