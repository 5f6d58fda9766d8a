"""A character in the window, from dropping its file to exporting it."""

import numpy as np
import pytest

from tests.formats import samples
from tests.formats.gltf_samples import arm
from tests.formats.test_characters import locking_bvh
from tests.ui.test_files import drop
from viewer.formats.readers import open_file
from viewer.render.picture import DragMode
from viewer.render.views import character_view
from viewer.state.playing import transport


def test_the_worst_joint_is_found_repaired_and_exported(user, write, tmp_path):
    drop(user, write(locking_bvh(), "a.bvh"))
    user.click("joint 1", "worst 1")
    assert user.lab.scene.track.name == "Upper Arm"
    assert np.degrees(user.lab.derived.lock_distance) == pytest.approx(0, abs=1)
    user.click("repair order")
    user.settle()
    assert np.degrees(user.lab.derived.lock_distance) > 45
    user.click("export character", "dialog Export…")
    user.type("file name", tmp_path / "repaired")
    user.settle()
    assert np.degrees(open_file(tmp_path / "repaired.bvh").tracks[1].motion().closest_approach.distance) > 45
    user.press("Ctrl+Z")
    assert not user.lab.editor.has_unsaved_work


def test_a_click_on_a_joint_selects_it_and_posing_moves_the_character(user, write):
    def joint_positions():
        return next(
            handle.points for handle in character_view.view(user.lab).handles if handle.drag_mode is DragMode.PICK
        )

    drop(user, write(samples.BVH, "a.bvh"))
    user.click(user.ui.cameras["model"].project(joint_positions()[0]))
    assert user.lab.scene.track.name == "rig:Base"
    before = joint_positions()
    user.click("tab Pose")
    user.type("angle 1", 91)
    after = joint_positions()
    assert (after[2] - after[0]) @ (before[2] - before[0]) == pytest.approx(0, abs=0.1)


@pytest.mark.parametrize("time", [0, 1.6])
def test_the_shader_draws_the_skin_where_the_bones_move_it(user, write, time):
    drop(user, write(arm().glb(), "a.glb"))
    user.lab.update_view(axes=False, trail=False, azimuth=-25)
    transport.seek(user.lab, time)
    pixels = user.capture.screenshot(settle=True, multisample=False).astype(int)[..., :3]
    (solid,) = character_view.view(user.lab).solids
    camera = user.ui.cameras["model"]
    mesh = solid.mesh
    vertex_bones = solid.bones[mesh.binding[:, 0].astype(int)]
    homogeneous_positions = np.insert(mesh.positions, 3, 1, axis=1)
    skinned_positions = np.einsum("nij,nj->ni", vertex_bones, homogeneous_positions)
    face_centres = skinned_positions[mesh.faces].mean(axis=1)
    for x, y in camera.project(face_centres).round().astype(int):
        assert pixels[y, x].min() > 255 * max(user.ui.palette.viewport) + 20


def test_the_whole_clip_plays_and_opening_a_table_removes_the_character(user, write):
    drop(user, write(arm().glb(), "a.glb"))
    user.click("joint 2")
    assert (user.lab.scene.keys.start, user.lab.scene.time_range) == (1, (0, 2))
    user.click("clip", "clip: rest")
    assert user.lab.scene.track.name == "rest/elbow"
    drop(user, write(samples.TABLE))
    assert user.lab.scene.character is None
    assert user.lab.scene.model.source == "aircraft"
    assert user.ui.tab == "Pose"
