"""Editing, undoing, saving and reloading a scene of several tracks."""

import pytest

from tests.formats import samples
from tests.ui.test_files import drop
from viewer.state.files.autosave import Autosave
from viewer.state.files.watching import Watcher
from viewer.state.lab import Lab


def select_track(user, number):
    """Select the track in this row of the track picker, counting from 1."""
    user.press("Ctrl+T")
    user.click(f"track {number}")
    user.settle()


def orders_and_key_counts(scene):
    """Return each track's order and its count of keys."""
    return [(track.order.name, len(track.keys)) for track in scene.tracks]


def test_edits_to_two_tracks_share_one_history_one_save_and_one_autosave(user, write, tmp_path, home):
    drop(user, write(samples.BVH, "a.bvh"))
    lab = user.lab
    original = orders_and_key_counts(user.lab.scene)
    user.click("tab Pose", "order", "order: intrinsic-xyz")
    assert lab.editor.has_unsaved_work
    select_track(user, 1)
    assert user.ui.dialog is None
    user.press("Delete")
    select_track(user, 3)
    edited = [("intrinsic-zxy", 2), ("intrinsic-xyz", 3), original[2]]
    assert orders_and_key_counts(lab.scene) == edited

    user.press("Ctrl+Z")
    assert (lab.scene.selected_index, orders_and_key_counts(lab.scene)) == (0, [original[0], *edited[1:]])
    user.press("Ctrl+Z")
    assert (lab.scene.selected_index, orders_and_key_counts(lab.scene), lab.editor.has_unsaved_work) == (
        1,
        original,
        False,
    )
    user.press("Ctrl+Y", "Ctrl+Y")
    assert (lab.scene.selected_index, orders_and_key_counts(lab.scene)) == (0, edited)

    crashed_run = Autosave(home)
    next_run = Autosave(home)
    recovered = Lab()
    crashed_run.flush(lab)
    crashed_run._file.lock.release()
    next_run.recover(recovered, next_run.find_abandoned())
    assert recovered.scene == lab.scene

    scene = lab.scene
    user.press("Ctrl+S")
    user.type("file name", tmp_path / "both")
    user.press("Ctrl+N")
    drop(user, tmp_path / "both.json")
    assert (lab.scene, lab.scene.selected_index) == (scene, 0)
    select_track(user, 2)
    assert not lab.editor.has_unsaved_work


def test_a_reload_keeps_the_order_of_every_track(user, write):
    path = write(samples.BVH, "a.bvh")
    drop(user, path)
    user.click("tab Pose", "order", "order: intrinsic-xyz")
    select_track(user, 3)
    path.write_text(samples.BVH + "9 9 9 7 8 9 400 110 -60 25\n")
    watcher = Watcher(ask=pytest.fail)
    watcher.check(user.lab)
    watcher.check(user.lab)
    user.settle()
    assert (user.lab.scene.selected_index, orders_and_key_counts(user.lab.scene)[1]) == (2, ("intrinsic-xyz", 4))
