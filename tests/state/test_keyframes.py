"""Posing and keying keep the method, the other keys and every whole turn."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.spatial.transform import Rotation

from tests.oracles import about_z, assert_same_rotation, rotation, wxyz, zyx
from viewer.motion.keys import edits, routes
from viewer.motion.keys.keyframes import Keys
from viewer.rotation.euler import DEFAULT_ORDER, order_named
from viewer.scene.scene import Scene
from viewer.state.edits import key_table, keyframes, posing
from viewer.state.edits.key_table import Representation
from viewer.state.lab import Lab
from viewer.state.playing import transport

SPIN = edits.with_route(
    Keys.from_degrees([0, 1.5, 3], [(0, 0, 0), (0, 0, 360), (720, 0, 360)], DEFAULT_ORDER),
    np.array([0, 1]),
    follows_angles=True,
)
NUDGE = np.radians(6)


def nudged(lab):
    return wxyz(Rotation.from_euler("z", NUDGE) * rotation(lab.pose.quaternion))


WAYS = {
    "the model": lambda lab: posing.turn_model(lab, np.array([0, 0, NUDGE])),
    "a ring": lambda lab: posing.turn_ring(lab, 0, NUDGE),
    "the quaternion": lambda lab: posing.set_quaternion(lab, nudged(lab)),
    "its negative": lambda lab: posing.set_quaternion(lab, -nudged(lab)),
    "axis and angle": lambda lab: posing.set_axis_angle(lab, np.array([0, 0, 1.0]), NUDGE),
    "a component": lambda lab: posing.type_component(lab, 3, np.sign(lab.pose.quaternion[0]) * np.sin(NUDGE / 2)),
}


@pytest.mark.parametrize("selected", [True, False], ids=["editing", "then K"])
@pytest.mark.parametrize("follows", [True, False])
@pytest.mark.parametrize("method", ["euler-spline", "slerp"])
@pytest.mark.parametrize("way", WAYS)
def test_a_nudge_on_a_key_keeps_its_turns(way, method, follows, selected):
    keys = edits.with_route(SPIN, np.array([0, 1]), follows_angles=follows)
    lab = Lab(Scene.from_keys(keys, method))
    if selected:
        keyframes.click_key(lab, 2)
    else:
        transport.pause_at(lab, 3)
    WAYS[way](lab)
    if not selected:
        keyframes.set_key(lab)
    assert (lab.scene.method, lab.message, lab.scene.keys[:2]) == (method, None, keys[:2])
    assert_allclose(lab.scene.keys.degrees[2], [726, 0, 360], atol=1e-9)


@pytest.mark.parametrize(
    ("shown_as", "value"), [(Representation.QUATERNION, -np.sin(NUDGE / 2)), (Representation.AXIS_ANGLE, NUDGE)]
)
def test_typing_into_the_table_keeps_them_too(shown_as, value):
    lab = Lab(Scene.from_keys(SPIN, "euler"))
    key_table.set_value(lab, 2, shown_as, 3, value)
    assert_allclose(lab.scene.keys.degrees[2], [726, 0, 360], atol=1e-9)


def test_a_key_in_another_order_keeps_its_turns_in_that_order():
    lab = Lab(Scene.from_keys(SPIN, "slerp", order_named("intrinsic-xzy")))
    keyframes.click_key(lab, 2)
    WAYS["the model"](lab)
    assert_allclose(routes.key_angles(lab.scene.keys, DEFAULT_ORDER)[2], np.radians([726, 0, 360]), atol=1e-9)


def test_a_typed_sign_is_kept_where_no_turn_depends_on_angles():
    lab = Lab(Scene.from_keys(Keys.from_degrees([0, 1], [(0, 0, 0), (40, 0, 0)], DEFAULT_ORDER), "euler"))
    keyframes.click_key(lab, 1)
    posing.set_quaternion(lab, -about_z(50))
    assert_allclose(lab.scene.keys.quaternions[1], -about_z(50))


def test_the_other_forms_stay_on_their_branch():
    lab = Lab(Scene.from_keys(Keys.from_quaternions([0], -about_z(20))))
    posing.turn_ring(lab, 0, NUDGE)
    assert_allclose(lab.pose.quaternion, -about_z(26))
    posing.set_axis_angle(lab, np.array([0, 0, 1.0]), np.radians(450))
    posing.turn_ring(lab, 0, NUDGE)
    assert (np.degrees(lab.pose.angle), *lab.pose.axis) == pytest.approx([456, 0, 0, 1])


@pytest.mark.parametrize("time", [0.3, 1.1, 2.0, 2.9])
@pytest.mark.parametrize("turns", [None, -1, 2], ids=["as typed", "long way", "two turns"])
def test_a_key_inserted_on_a_route_leaves_the_motion_as_it_was(turns, time):
    keys = (
        SPIN
        if turns is None
        else edits.with_route(Keys.from_quaternions([0, 3], zyx((0, 0, 0), (50, 20, 0))), np.array([0]), turns)
    )
    lab, times = Lab(Scene.from_keys(keys)), np.linspace(0, 3, 50)
    before = lab.motion.curve(times)
    transport.pause_at(lab, time)
    keyframes.set_key(lab)
    assert len(lab.scene.keys) == len(keys) + 1
    assert_same_rotation(lab.motion.curve(times), before, 1e-8)


def test_a_nudge_across_no_turn_does_not_reverse_a_spin():
    lab = Lab(Scene.from_keys(edits.with_route(Keys.from_quaternions([0, 1], about_z([0, 2])), np.array([0]), 1)))
    keyframes.click_key(lab, 1)
    posing.set_quaternion(lab, about_z(-2))
    assert_same_rotation(lab.motion.curve(0.25), about_z(358 / 4))
