"""Editing keys in the plot, by mouse."""

import numpy as np
import pytest
from imgui_bundle import imgui

from viewer.motion import handles
from viewer.motion.handles import Kind
from viewer.motion.keys import Keys
from viewer.rotation.euler import DEFAULT_ORDER
from viewer.scene.scene import Scene

ANGLES = [[0, 0, 0], [70, 25, -30], [120, -10, 40], [100, 30, 160]]


def show(user, method, times=(0, 1, 1.8, 3), angles=ANGLES):
    user.lab.commit("open", Scene.of(keys=Keys.from_degrees(times, angles, DEFAULT_ORDER), method=method))
    user.frames(3)


def lift(user, point, by):
    x, y = user.ui.points[point]
    user.drag((x, y), (x, y - by))


@pytest.mark.parametrize("method", ["slerp", "smooth", "fcurve"])
def test_a_value_follows_the_mouse_alone_and_undoes_in_one_step(user, method):
    show(user, method)
    per_degree = (user.ui.points[2, 1, None][1] - user.ui.points[1, 1, None][1]) / 35
    lift(user, (1, 1, None), 12)
    moved = user.lab.scene.keys.degrees - ANGLES
    assert moved[1, 1] == pytest.approx(12 / per_degree, abs=3)
    assert np.count_nonzero(np.round(moved, 9)) == 1
    user.press("Ctrl+Z")
    assert user.lab.scene.keys.degrees.tolist() == ANGLES


def test_a_box_selects_the_keys_inside_it(user):
    show(user, "squad")
    (left, _), (right, _), plot = user.ui.points[1, 0, None], user.ui.points[2, 0, None], user.ui.rects["plot"]
    user.drag((left - 30, plot.y + 2), (right + 30, plot.y + 0.7 * plot.height))
    assert user.lab.selection.tolist() == [1, 2]


def test_values_are_shown_under_the_cursor(user):
    show(user, "euler")
    user.move(((user.ui.points[0, 0, None][0] + user.ui.points[1, 0, None][0]) / 2, user.ui.rects["plot"].y + 30))
    user.frames(2)
    (text,) = [text for kind, text in user.ui.labels if kind == "readout"]
    assert [float(word.rstrip("°")) for word in text.split()[3::2]] == pytest.approx([35, 12.5, -15], abs=0.4)


def test_a_dragged_handle_is_aligned_and_with_alt_broken(user):
    show(user, "fcurve")
    user.click("key 2")
    lift(user, (1, 0, 1), -20)
    into, out = handles.slopes(user.lab.motion)[1, 0]
    assert (handles.kind(user.lab.motion, 1, 0), into) == (Kind.ALIGNED, out)
    user.hold(int(imgui.Key.mod_alt))
    lift(user, (1, 0, 1), 25)
    user.hold(0)
    assert handles.kind(user.lab.motion, 1, 0) is Kind.BROKEN
    assert handles.slopes(user.lab.motion)[1, 0, 0] == pytest.approx(into)
    assert handles.slopes(user.lab.motion)[1, 0, 1] > out


def test_the_loop_switch_carries_the_speed_across_the_seam(user):
    show(user, "fcurve", (0, 1, 2), [[0, 0, 0], [180, 0, 0], [360, 0, 0]])
    assert user.lab.motion.curve.angular_velocity(0)[2] == pytest.approx(0, abs=1e-6)
    user.click("loop")
    assert user.lab.motion.curve.angular_velocity([0, 2])[:, 2] == pytest.approx(np.pi)
