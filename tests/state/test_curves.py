"""Shaping the curve between keys."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from tests.oracles import angle_between, assert_same_rotation
from viewer.formats import scene_file
from viewer.motion.keys import edits
from viewer.motion.keys.handles import HandleType
from viewer.motion.keys.keyframes import EASE_IN, EASE_OUT, HELD, LINEAR, Keys
from viewer.motion.keys.loops import Loop
from viewer.motion.methods import METHODS
from viewer.rotation.euler import DEFAULT_ORDER
from viewer.scene.scene import Scene
from viewer.state.edits import curves, keyframes
from viewer.state.lab import Lab
from viewer.state.playing import transport

ANGLES = [(0, 0, 0), (70, 20, 0), (120, -10, 40), (100, 30, 90)]
MOVING = [name for name, method in METHODS.items() if method.continuity >= 0]
T = np.linspace(0, 3, 61)


def lab_of(method, angles=ANGLES, times=(0, 1, 1.8, 3), selected=()):
    lab = Lab()
    keys = Keys.from_degrees(times, angles, DEFAULT_ORDER)
    lab.commit("open", Scene.from_keys(keys=keys, method=method))
    lab.editor.select_keys(np.array(selected, dtype=np.intp))
    return lab


def speed(lab, t):
    return np.linalg.norm(lab.motion.curve.angular_velocity(t))


@pytest.mark.parametrize("method", MOVING)
def test_a_key_eases_on_the_side_that_was_asked(method):
    lab = lab_of(method, selected=[1])
    curves.toggle_ease(lab, EASE_IN)
    assert speed(lab, 1 - 1e-9) < 1e-5
    curves.toggle_ease(lab, EASE_OUT)
    assert speed(lab, 1) < 1e-5
    assert_same_rotation(lab.motion.curve(lab.scene.keys.times), lab.scene.keys.quaternions)
    lab.undo()
    lab.undo()
    assert speed(lab, 1) > 0.3


@pytest.mark.parametrize("method", MOVING)
def test_a_span_is_held_or_linear(method):
    lab = lab_of(method, [(0, 0, 0), (20, 0, 0), (30, 0, 0), (100, 0, 0)], selected=[1])
    curves.set_span_shape(lab, HELD)
    assert np.degrees(lab.motion.evaluate([1, 1.4, 1.79, 1.8])[1][:, 0]) == pytest.approx([20, 20, 20, 30])
    curves.set_span_shape(lab, LINEAR)
    assert np.degrees(lab.motion.evaluate([1.2, 1.4, 1.6])[1][:, 0]) == pytest.approx([22.5, 25, 27.5], abs=0.01)


@pytest.mark.parametrize("method", ["slerp", "squad", "smooth", "fcurve-quat"])
def test_an_eased_spin_keeps_its_turns(method):
    lab = lab_of(method, [(0, 0, 0), (720, 0, 0)], (0, 2), [0, 1])
    keyframes.replace_keys(
        lab, "route", edits.with_route(lab.scene.keys, np.array([0]), follows_angles=True), lab.selection
    )
    curves.toggle_ease(lab, EASE_IN | EASE_OUT)
    yaws = np.degrees(lab.motion.evaluate(np.linspace(0, 2, 41))[1][:, 0])
    assert (np.diff(yaws) > 0).all()
    assert yaws[[20, 40]] == pytest.approx([360, 720], abs=0.5)
    assert max(speed(lab, 0), speed(lab, 2)) < 1e-5


@pytest.mark.parametrize("method", ["fcurve", "fcurve-quat"])
@pytest.mark.parametrize("time", [0.3, 1.5, 2.9])
def test_inserting_a_key_keeps_an_fcurves_shape(method, time):
    lab = lab_of(method)
    before = lab.motion.curve(T)
    transport.seek(lab, time)
    keyframes.set_key(lab)
    assert len(lab.scene.keys) == 5
    assert_same_rotation(lab.motion.curve(T), before, 1e-7)


@pytest.mark.parametrize("time", [0.4, 1.5, 2.7])
def test_inserting_a_key_keeps_a_span_as_typed(time):
    lab = lab_of("slerp", [(0, 0, 0), (900, 0, 0)], (0, 3))
    keyframes.replace_keys(
        lab, "route", edits.with_route(lab.scene.keys, np.array([0]), follows_angles=True), lab.selection
    )
    transport.seek(lab, time)
    keyframes.set_key(lab)
    assert_allclose(np.degrees(lab.motion.evaluate(T)[1][:, 0]), 300 * T, atol=1e-6)


def test_the_offered_ease_removes_an_overshoot():
    lab = lab_of("smooth", [(0, 0, 0), (60, 0, 0), (75, 0, 0), (10, 0, 0)], (0, 0.25, 2.25, 2.5))
    assert np.degrees(lab.motion.evaluate(T)[1][:, 0]).max() > 120
    curves.ease_overshoots(lab)
    assert np.degrees(lab.motion.evaluate(T)[1][:, 0]).max() == pytest.approx(75)


@pytest.mark.parametrize("method", ["fcurve", "fcurve-quat"])
def test_every_shape_is_saved(method, tmp_path):
    lab = lab_of(method, selected=[1])
    plain = lab.motion.curve(T)
    curves.drag_handle(lab, 1, 1, 0, 0.7, breaks=True)
    curves.set_handles(lab, [2], HandleType.FLAT)
    lab.editor.select_keys(np.array([2]))
    curves.toggle_ease(lab, EASE_IN)
    curves.set_span_shape(lab, LINEAR)
    curves.toggle_loop(lab)
    scene_file.write(tmp_path / "a.json", lab.scene, lab.view)
    scene, _ = scene_file.read(tmp_path / "a.json")
    assert (scene.keys, scene.track.loop) == (lab.scene.keys, Loop.ON)
    assert angle_between(scene.motion().curve(T), plain).max() > 0.05


def test_in_a_loop_the_two_ends_share_their_handles():
    lab = lab_of("fcurve", [(0, 0, 0), (200, 0, 0), (360, 0, 0)], (0, 1, 2), [0, 2])
    curves.toggle_ease(lab, EASE_IN | EASE_OUT)
    curves.toggle_loop(lab)
    curves.drag_handle(lab, 0, 0, 1, 1.5, breaks=False)
    assert (speed(lab, 0), speed(lab, 2)) == pytest.approx((1.5, 1.5))


def test_making_an_eased_span_linear_straightens_it():
    lab = lab_of("fcurve", selected=[1, 2])
    curves.toggle_ease(lab, EASE_IN | EASE_OUT)
    lab.editor.select_keys(np.array([1]))
    curves.set_span_shape(lab, LINEAR)
    assert np.degrees(lab.motion.evaluate(1.2)[1]) == pytest.approx([82.5, 12.5, 10])
