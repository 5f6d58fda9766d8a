"""Tests of whole turns, retiming, the Euler filter, ratings and plots."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from tests.oracles import DEMO, about_z, assert_same_rotation, zyx
from viewer.motion.analysis import ratings
from viewer.motion.analysis.plot_series import Plotter, Quantity
from viewer.motion.keys import edits, examples, routes
from viewer.motion.keys.keyframes import Keys
from viewer.motion.methods import METHODS
from viewer.motion.motion import Motion
from viewer.rotation.euler import DEFAULT_ORDER

FIRST_SPAN = np.array([0])


def motion_of(keys, method="slerp"):
    """Return the motion of these keys, played by the named method in the default order."""
    return Motion(keys, METHODS[method], DEFAULT_ORDER)


def yaw_keys(times, degrees):
    """Return Euler keys that have only these yaws, in degrees."""
    return Keys.from_degrees(times, [(yaw, 0, 0) for yaw in degrees], DEFAULT_ORDER)


def test_the_demo_keys_have_the_documented_poses():
    assert_allclose(examples.DEMO.quaternions, DEMO, atol=1e-15)


@pytest.mark.parametrize("method", ["slerp", "squad", "bezier", "arc", "smooth", "euler"])
@pytest.mark.parametrize(("turns", "total"), [(-1, -270), (1, 450), (-3, -990)])
def test_added_turns_are_played_in_either_direction(method, turns, total):
    keys = edits.with_route(Keys.from_quaternions([0, 1], about_z([0, 90])), FIRST_SPAN, turns)
    t = np.linspace(0, 1, 21)
    assert_same_rotation(motion_of(keys, method).curve(t), about_z(total * t), 1e-7)


def test_dropped_turns_are_found_and_can_be_kept():
    keys = yaw_keys([0, 1, 2, 3], [0, 360, 400, 150])
    assert routes.spans_with_dropped_turns(keys).tolist() == [0, 2]
    kept = edits.with_route(keys, routes.spans_with_dropped_turns(keys), follows_angles=True)
    assert not len(routes.spans_with_dropped_turns(kept))
    assert_same_rotation(motion_of(kept).curve([0.25, 1.5, 2.5]), about_z([90, 380, 275]))


def test_a_kept_turn_is_about_the_typed_axis():
    keys = edits.with_route(
        Keys.from_degrees([0, 1], [(0, 0, 0), (360, 10, 0)], DEFAULT_ORDER), FIRST_SPAN, follows_angles=True
    )
    assert_same_rotation(motion_of(keys).curve(0.5), zyx((180, 5, 0)), 0.03)


def test_even_speed_keeps_the_span_and_the_holds():
    keys = edits.with_even_speed(yaw_keys([0, 1, 2, 3, 4], [0, 10, 10, 100, 150]), METHODS["slerp"], DEFAULT_ORDER)
    assert_allclose(keys.times, [0, 0.2, 1.2, 3, 4])


def test_the_euler_filter_removes_flips_and_keeps_poses():
    keys = Keys.from_degrees(range(3), [(170, 80, 0), (-175, 85, 5), (10, 85, -170)], DEFAULT_ORDER)
    assert_allclose(edits.euler_filtered(keys, DEFAULT_ORDER).degrees, [(170, 80, 0), (185, 85, 5), (190, 95, 10)])


def test_ratings_have_their_closed_forms():
    keys = yaw_keys([0, 1, 2], [0, 60, 80])
    slerp, smooth = ratings.rate_motion(motion_of(keys)), ratings.rate_motion(motion_of(keys, "smooth"))
    assert_allclose(
        np.degrees([slerp.length, slerp.peak_speed, slerp.velocity_jump, slerp.lock_distance]), [80, 60, 40, 90]
    )
    assert slerp.energy == np.inf
    # The natural spline's acceleration rises evenly to 3/2 of the change in speed, and falls again.
    assert (smooth.velocity_jump, smooth.energy) == (0, pytest.approx(np.radians(60) ** 2 * 2 / 3, rel=1e-5))


def test_the_largest_difference_between_nlerp_and_slerp_has_its_closed_form():
    keys = yaw_keys([0, 1], [0, 170])
    half = np.radians(85)
    s = np.linspace(0, 1, 200_001)
    lag = np.abs(2 * np.arctan2(s * np.sin(half), 1 - s + s * np.cos(half)) - 2 * half * s)
    difference = ratings.largest_difference(motion_of(keys), motion_of(keys, "nlerp"))
    assert difference.distance == pytest.approx(lag.max(), rel=1e-8)
    assert abs(difference.time - 0.5) == pytest.approx(abs(s[lag.argmax()] - 0.5), abs=1e-4)


def test_the_speed_plot_steps_at_a_slerp_key():
    series = Plotter(motion_of(yaw_keys([0, 1, 2], [0, 60, 80])), Quantity.SPEED).series_between(0, 2, 600)
    assert_allclose(np.degrees(series.values[series.times == 1, 0]), [60, 20])


def test_a_crowded_plot_keeps_a_one_row_spike():
    degrees = np.zeros(50_000)
    degrees[31_337] = 3
    keys = Keys.from_quaternions(np.arange(50_000) / 100, about_z(degrees))
    series = Plotter(motion_of(keys), Quantity.ANGLES).series_between(0, 500, columns=400)
    assert len(series.times) <= 400
    assert np.degrees(series.values.max()) == pytest.approx(3)
