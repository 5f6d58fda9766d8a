from tests.formats import samples
from tests.ui.test_files import drop
from viewer.state.files.autosave import Autosave
from viewer.state.files.watching import Watcher
from viewer.state.lab import Lab


def pick(user, number):
    user.press("Ctrl+T")
    user.click(f"track {number}")
    user.settle()


def summary(scene):
    return [(track.order.name, len(track.keys)) for track in scene.tracks]


def test_edits_to_two_tracks_share_one_history_one_save_and_one_autosave(user, write, tmp_path, home):
    drop(user, write(samples.BVH, "a.bvh"))
    lab, read = user.lab, summary(user.lab.scene)
    user.click("tab Pose", "order", "order: intrinsic-xyz")
    assert lab.unsaved
    pick(user, 1)
    assert user.ui.dialog is None
    user.press("Delete")
    pick(user, 3)
    edited = [("intrinsic-zxy", 2), ("intrinsic-xyz", 3), read[2]]
    assert summary(lab.scene) == edited

    user.press("Ctrl+Z")
    assert (lab.scene.selected, summary(lab.scene)) == (0, [read[0], *edited[1:]])
    user.press("Ctrl+Z")
    assert (lab.scene.selected, summary(lab.scene), lab.unsaved) == (1, read, False)
    user.press("Ctrl+Y", "Ctrl+Y")
    assert (lab.scene.selected, summary(lab.scene)) == (0, edited)

    killed, next_start, recovered = Autosave(home), Autosave(home), Lab()
    killed.flush(lab)
    killed._slot.lock.release()
    next_start.recover(recovered, next_start.abandoned())
    assert recovered.scene == lab.scene

    scene = lab.scene
    user.press("Ctrl+S")
    user.type("file name", tmp_path / "both")
    user.press("Ctrl+N")
    drop(user, tmp_path / "both.json")
    assert (lab.scene, lab.scene.selected) == (scene, 0)
    pick(user, 2)
    assert not lab.unsaved


def test_a_reload_keeps_the_order_of_every_track(user, write):
    drop(user, path := write(samples.BVH, "a.bvh"))
    user.click("tab Pose", "order", "order: intrinsic-xyz")
    pick(user, 3)
    path.write_text(samples.BVH + "9 9 9 7 8 9 400 110 -60 25\n")
    watcher = Watcher()
    watcher.check(user.lab)
    watcher.check(user.lab)
    user.settle()
    assert (user.lab.scene.selected, summary(user.lab.scene)[1]) == (2, ("intrinsic-xyz", 4))
