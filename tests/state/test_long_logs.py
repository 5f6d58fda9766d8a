"""The shortcuts that keep the window responsive with long logs and large meshes must not change any answer."""

import time
from dataclasses import astuple

import numpy as np
import pytest
import trimesh

from tests.cli.test_logs import wandering_rotation
from tests.oracles import assert_same_rotation, random_poses, wxyz
from viewer.formats import scene_file
from viewer.motion.analysis import ratings
from viewer.motion.keys import edits
from viewer.motion.keys.keyframes import Keys
from viewer.motion.methods import METHODS
from viewer.motion.motion import Motion
from viewer.progress import ignore_progress
from viewer.render.mesh_lod import simplified_mesh
from viewer.rotation.euler import DEFAULT_ORDER
from viewer.scene.mesh import Mesh
from viewer.scene.scene import Scene
from viewer.state.edits import drives
from viewer.state.files.autosave import Autosave
from viewer.state.lab import Lab

PLAYHEAD_TIME = 7.0001


def log_keys(count):
    """Return `count` evenly timed keys of a smooth 20-second motion."""
    times = np.linspace(0, 20, count)
    return Keys.from_quaternions(times, wxyz(wandering_rotation(times)))


def long_log_lab():
    """Return a lab that allows previews, with a 40,000-key log and its playhead between two keys."""
    lab = Lab(Scene.from_keys(log_keys(40_000)))
    lab.cache.motions.allow_previews()
    lab.playback.move_to(PLAYHEAD_TIME)
    return lab


def wait_for_full_motion(lab):
    """Wait until the full motion has replaced the preview."""
    while lab.derived.is_motion_pending:
        time.sleep(0.01)


@pytest.mark.parametrize("method", METHODS.values(), ids=METHODS)
def test_rating_a_log_in_pieces_matches_rating_it_whole(method):
    keys = log_keys(1500)
    whole = ratings.rate_motion(Motion(keys, method, DEFAULT_ORDER))
    assert astuple(ratings.rate_keys(keys, method, DEFAULT_ORDER, None, ignore_progress, 700)) == pytest.approx(
        astuple(whole), rel=2e-3
    )


def test_a_preview_is_used_until_the_full_motion_is_ready():
    lab = long_log_lab()
    drives.set_method(lab, "bezier")
    assert_same_rotation(lab.pose.quaternion, wxyz(wandering_rotation(np.array([PLAYHEAD_TIME]))), 1e-7)
    assert lab.derived.exact_motion.keys is lab.scene.keys
    wait_for_full_motion(lab)
    assert lab.motion.keys is lab.scene.keys
    assert lab.motion.method.name == "bezier"


def test_a_simplified_mesh_keeps_the_shape_and_the_colours():
    ball = trimesh.creation.icosphere(5)
    points = np.asarray(ball.vertices)
    simplified = simplified_mesh(Mesh(points, points, (points + 1) / 2, np.asarray(ball.faces)), 1000)
    assert 500 < len(simplified.faces) <= 1000
    assert np.linalg.norm(simplified.positions, axis=1) == pytest.approx(1, abs=0.02)
    assert simplified.colours == pytest.approx((simplified.positions + 1) / 2, abs=0.03)


def test_smooth_is_previewed_by_a_quicker_curve_until_the_real_one_is_ready():
    lab = long_log_lab()
    drives.set_method(lab, "smooth")
    assert lab.derived.is_preview
    assert lab.motion.method.name == "smooth"
    assert_same_rotation(lab.pose.quaternion, wxyz(wandering_rotation(np.array([PLAYHEAD_TIME]))), 1e-7)
    wait_for_full_motion(lab)
    assert lab.motion.method is METHODS["smooth"]


@pytest.mark.parametrize("seed", range(20))
def test_merging_keys_retyped_rows_those_at_equal_times_and_keeps_the_rest(seed):
    rng = np.random.default_rng(seed)
    old_times = np.unique(rng.integers(5, 40, rng.integers(0, 20)))
    new_times = np.unique(rng.integers(0, 45, rng.integers(0, 20)))
    typed = Keys.from_degrees(new_times, rng.uniform(-90, 90, (len(new_times), 3)), DEFAULT_ORDER)
    before = Keys.from_quaternions(old_times, random_poses(seed, 20)[: len(old_times)])
    keys, typed_rows = edits.with_keys_inserted(before, typed)
    assert keys.times.tolist() == sorted({*old_times, *new_times})
    assert keys[typed_rows] == typed
    assert edits.without_rows(keys, typed_rows) == before[~np.isin(old_times, new_times)]


def test_keys_are_equal_by_value_however_they_are_stored():
    keys = Keys.from_quaternions([0, 1], [[0, 1, 0, 0], [0.6, 0.8, 0, 0]])
    assert keys == Keys.from_quaternions([-0.0, 1], np.asfortranarray([[-0.0, 1, 0, 0], [0.6, 0.8, 0, 0]]))
    assert keys != Keys.from_quaternions([0, 1], [[0, 1, 0, 0], [0.6, 0, 0.8, 0]])
    assert keys != Keys.from_quaternions([0, 1], [[0, 1, 0, 0], [-0.6, 0.8, 0, 0]])


def test_an_autosave_waits_for_the_frame_to_end_but_a_flush_after_a_crash_does_not(tmp_path):
    lab = Lab()
    autosave = Autosave(tmp_path)
    lab.editor.replace_scene_without_undo(Scene.from_keys(log_keys(1000)))
    with autosave.paused():
        autosave.update(lab)
        time.sleep(0.2)
        assert not list(tmp_path.rglob("*.json"))
        lab.editor.replace_scene_without_undo(Scene.from_keys(log_keys(1001)))
        assert scene_file.read(autosave.flush(lab))[0].keys == lab.scene.keys
    autosave.discard()
    assert not [path for path in tmp_path.rglob("*") if path.is_file()]
