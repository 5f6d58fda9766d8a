"""What keeps the window moving on heavy work must not change the answers."""

import time
from dataclasses import astuple

import numpy as np
import pytest
import trimesh

from tests.cli.test_logs import wander
from tests.oracles import assert_same_rotation, random_poses, wxyz
from viewer.formats import scene_file
from viewer.motion import edits, ratings
from viewer.motion.keys import Keys
from viewer.motion.methods import METHODS
from viewer.motion.motion import Motion
from viewer.progress import unwatched
from viewer.render.lightening import lighter
from viewer.rotation.euler import DEFAULT_ORDER
from viewer.scene.mesh import Mesh
from viewer.scene.scene import Scene
from viewer.state.edits import drives
from viewer.state.files.autosave import Autosave
from viewer.state.lab import Lab


def logged(count):
    times = np.linspace(0, 20, count)
    return Keys.from_quaternions(times, wxyz(wander(times)))


@pytest.mark.parametrize("method", METHODS.values(), ids=METHODS)
def test_rating_in_pieces_is_rating_the_whole(method):
    keys = logged(1500)
    whole = ratings.rate(Motion(keys, method, DEFAULT_ORDER))
    assert astuple(ratings.rate_keys(keys, method, DEFAULT_ORDER, None, unwatched, 700)) == pytest.approx(
        astuple(whole), rel=2e-3
    )


def test_a_sketch_stands_in_until_the_whole_motion_is_ready():
    lab = Lab(Scene.of(logged(40_000)))
    lab.motions.may_defer, lab.playback.time = True, 7.0001
    drives.set_method(lab, "bezier")
    assert_same_rotation(lab.pose.quaternion, wxyz(wander(np.array([7.0001]))), 1e-7)
    assert lab.exact_motion.keys is lab.scene.keys
    while lab.is_settling:
        time.sleep(0.01)
    assert (lab.motion.keys is lab.scene.keys, lab.motion.method.name) == (True, "bezier")


def test_a_lighter_mesh_keeps_the_shape_and_the_colours():
    ball = trimesh.creation.icosphere(5)
    points = np.asarray(ball.vertices)
    light = lighter(Mesh(points, points, (points + 1) / 2, np.asarray(ball.faces)), 1000)
    assert 500 < len(light.faces) <= 1000
    assert np.linalg.norm(light.positions, axis=1) == pytest.approx(1, abs=0.02)
    assert light.colours == pytest.approx((light.positions + 1) / 2, abs=0.03)


def test_smooth_is_sketched_by_a_quicker_curve_and_ends_as_itself():
    lab = Lab(Scene.of(logged(40_000)))
    lab.motions.may_defer, lab.playback.time = True, 7.0001
    drives.set_method(lab, "smooth")
    assert lab.is_sketched and lab.motion.method.name == "smooth"
    assert_same_rotation(lab.pose.quaternion, wxyz(wander(np.array([7.0001]))), 1e-7)
    while lab.is_settling:
        time.sleep(0.01)
    assert lab.motion.method is METHODS["smooth"]


@pytest.mark.parametrize("seed", range(20))
def test_splicing_keys_is_updating_a_dictionary(seed):
    rng = np.random.default_rng(seed)
    old, new = (np.unique(rng.integers(low, high, rng.integers(0, 20))) for low, high in ((5, 40), (0, 45)))
    typed = Keys.from_degrees(new, rng.uniform(-90, 90, (len(new), 3)), DEFAULT_ORDER)
    before = Keys.from_quaternions(old, random_poses(seed, 20)[: len(old)])
    keys, places = edits.merged(before, typed)
    assert keys.times.tolist() == sorted({*old, *new})
    assert keys[places] == typed
    assert edits.without(keys, places) == before[~np.isin(old, new)]


def test_keys_are_equal_by_value_however_they_are_stored():
    keys = Keys.from_quaternions([0, 1], [[0, 1, 0, 0], [0.6, 0.8, 0, 0]])
    assert keys == Keys.from_quaternions([-0.0, 1], np.asfortranarray([[-0.0, 1, 0, 0], [0.6, 0.8, 0, 0]]))
    assert keys != Keys.from_quaternions([0, 1], [[0, 1, 0, 0], [0.6, 0, 0.8, 0]])
    assert keys != Keys.from_quaternions([0, 1], [[0, 1, 0, 0], [-0.6, 0.8, 0, 0]])


def test_an_autosave_waits_for_the_frame_and_a_crash_does_not_wait_for_it(tmp_path):
    lab, autosave = Lab(), Autosave(tmp_path)
    lab.scene = Scene.of(logged(1000))
    with autosave.waiting():
        autosave.update(lab)
        time.sleep(0.2)
        assert not list(tmp_path.rglob("*.json"))
        lab.scene = Scene.of(logged(1001))
        assert scene_file.read(autosave.flush(lab))[0].keys == lab.scene.keys
    autosave.discard()
    assert not [path for path in tmp_path.rglob("*") if path.is_file()]
