"""Editing keys in the plot, by mouse."""

import numpy as np
import pytest
from imgui_bundle import imgui

from viewer.motion.keys import handles
from viewer.motion.keys.handles import HandleType
from viewer.motion.keys.keyframes import Keys
from viewer.rotation.euler import DEFAULT_ORDER
from viewer.scene.scene import Scene

ANGLES = [[0, 0, 0], [70, 25, -30], [120, -10, 40], [100, 30, 160]]


def load_keys(user, method, times=(0, 1, 1.8, 3), angles=ANGLES):
    """Replace the scene with Euler keys, in degrees, played by this method."""
    user.lab.commit("open", Scene.from_keys(keys=Keys.from_degrees(times, angles, DEFAULT_ORDER), method=method))
    user.frames(3)


def key_position(user, key_index, channel):
    """Return where the plot draws a key on one curve."""
    return user.ui.plot_points[key_index, channel, None]


def out_handle_position(user, key_index, channel):
    """Return where the plot draws the tangent handle that leaves a key."""
    return user.ui.plot_points[key_index, channel, 1]


def drag_up(user, position, distance):
    """Drag straight up from a position on the screen."""
    x, y = position
    user.drag((x, y), (x, y - distance))


@pytest.mark.parametrize("method", ["slerp", "smooth", "fcurve"])
def test_dragging_a_point_changes_only_that_value_and_undoes_in_one_step(user, method):
    load_keys(user, method)
    _, y_at_25_degrees = key_position(user, 1, 1)
    _, y_at_minus_10_degrees = key_position(user, 2, 1)
    height_per_degree = (y_at_minus_10_degrees - y_at_25_degrees) / 35
    drag_up(user, key_position(user, 1, 1), 12)
    change = user.lab.scene.keys.degrees - ANGLES
    assert change[1, 1] == pytest.approx(12 / height_per_degree, abs=3)
    assert np.count_nonzero(np.round(change, 9)) == 1
    user.press("Ctrl+Z")
    assert user.lab.scene.keys.degrees.tolist() == ANGLES


def test_a_box_selects_the_keys_inside_it(user):
    load_keys(user, "squad")
    left, _ = key_position(user, 1, 0)
    right, _ = key_position(user, 2, 0)
    plot = user.ui.rects["plot"]
    user.drag((left - 30, plot.y + 2), (right + 30, plot.y + 0.7 * plot.height))
    assert user.lab.selection.tolist() == [1, 2]


def test_values_are_shown_under_the_cursor(user):
    load_keys(user, "euler")
    left, _ = key_position(user, 0, 0)
    right, _ = key_position(user, 1, 0)
    user.move(((left + right) / 2, user.ui.rects["plot"].y + 30))
    user.frames(2)
    (text,) = [text for kind, text in user.ui.label_rects if kind == "readout"]
    _time, _seconds, *names_and_values = text.split()
    assert [float(value.rstrip("°")) for value in names_and_values[1::2]] == pytest.approx([35, 12.5, -15], abs=0.4)


def test_dragging_a_handle_aligns_it_and_alt_breaks_it(user):
    load_keys(user, "fcurve")
    user.click("key 2")
    drag_up(user, out_handle_position(user, 1, 0), -20)
    slope_in, slope_out = handles.key_slopes(user.lab.motion)[1, 0]
    assert (handles.handle_type_at(user.lab.motion, 1, 0), slope_in) == (HandleType.ALIGNED, slope_out)
    user.hold(int(imgui.Key.mod_alt))
    drag_up(user, out_handle_position(user, 1, 0), 25)
    user.hold(0)
    assert handles.handle_type_at(user.lab.motion, 1, 0) is HandleType.BROKEN
    assert handles.key_slopes(user.lab.motion)[1, 0, 0] == pytest.approx(slope_in)
    assert handles.key_slopes(user.lab.motion)[1, 0, 1] > slope_out


def test_loop_carries_the_speed_from_the_last_key_into_the_first(user):
    load_keys(user, "fcurve", (0, 1, 2), [[0, 0, 0], [180, 0, 0], [360, 0, 0]])
    assert user.lab.motion.curve.angular_velocity(0)[2] == pytest.approx(0, abs=1e-6)
    user.click("loop")
    assert user.lab.motion.curve.angular_velocity([0, 2])[:, 2] == pytest.approx(np.pi)
