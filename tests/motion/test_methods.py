"""The properties that every method in the table must have."""

import subprocess
import sys
from itertools import pairwise

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.spatial.transform import Rotation, Slerp

from tests.oracles import (
    DEMO,
    DEMO_TIMES,
    ROOT,
    about_z,
    angle_between,
    assert_same_rotation,
    random_poses,
    random_times,
    rotation,
    wxyz,
)
from viewer import interpolate
from viewer.motion.methods import METHODS


def for_methods(condition=lambda method: True):
    """Return a mark that runs a test once for the name of each method that meets the condition."""
    return pytest.mark.parametrize("method", [name for name, method in METHODS.items() if condition(method)])


# F-curves start and end at rest, and treat each component by itself.
for_quaternion_methods = for_methods(lambda m: not m.is_euler and not m.has_handles)
for_quaternion_splines = for_methods(lambda m: m.is_spline and not m.is_euler and not m.has_handles)

KEY_SETS = {
    "demo": (np.array([0, 1, 1.7, 3.5]), DEMO),
    "there and back": (np.array([0, 1, 2.5, 3]), random_poses(3, 3)[[0, 1, 0, 2]]),
    "doubling back on one axis": (np.array([0, 1, 1.4, 3, 3.3]), about_z([0, 60, 30, 170, 20])),
    **{f"random {seed}": (random_times(seed, 7), random_poses(seed, 7)) for seed in range(5)},
}
for_key_sets = pytest.mark.parametrize(("times", "poses"), KEY_SETS.values(), ids=KEY_SETS)


def one_sided_derivatives(curve, t, side, dt=2e-5):
    """Return the angular velocity and acceleration before t (`side` −1) or after it (+1), by fitting a cubic."""
    offsets = side * dt * np.arange(4)
    turns = (rotation(curve(t + offsets)) * rotation(curve(t)).inv()).as_rotvec()
    fit = np.polynomial.polynomial.polyfit(offsets / dt, turns, 3)
    return fit[1] / dt, 2 * fit[2] / dt**2


@for_methods()
@for_key_sets
def test_hits_its_keys_and_stays_unit(method, times, poses):
    curve = interpolate(times, poses, method)
    assert_same_rotation(curve(times), poses, 1e-12)
    assert_allclose(np.linalg.norm(curve(np.linspace(times[0], times[-1], 500)), axis=1), 1, atol=1e-12)


@for_methods(lambda m: not m.is_stepped)
@for_key_sets
def test_never_jumps(method, times, poses):
    path = interpolate(times, poses, method)(np.linspace(times[0], times[-1], 20_000))
    assert np.linalg.norm(np.diff(path, axis=0), axis=1).max() < 0.02


@for_methods(lambda m: m.is_spline)
@for_key_sets
def test_is_as_smooth_as_it_claims(method, times, poses):
    curve = interpolate(times, poses, method)
    for t in times[1:-1]:
        before, after = one_sided_derivatives(curve, t, -1), one_sided_derivatives(curve, t, 1)
        assert_allclose(before[0], after[0], atol=1e-6)
        if METHODS[method].continuity == 2:
            assert_allclose(before[1], after[1], atol=2e-3)


@for_methods(lambda m: m.is_spline)
@pytest.mark.parametrize("sign", [1, -1])
def test_a_closed_loop_is_smooth_across_its_seam(method, sign):
    poses = wxyz(Rotation.from_euler("ZYX", [[0, 0, 0], [110, 30, 10], [250, -20, 40], [0, 0, 0]], degrees=True))
    poses[-1] *= sign
    # F-curves loop only when asked to. The other methods detect the loop.
    closed = True if METHODS[method].has_handles else None
    curve = interpolate([0, 1, 1.6, 3], poses, method, closed=closed)
    end, start = one_sided_derivatives(curve, 3, -1), one_sided_derivatives(curve, 0, 1)
    assert_allclose(end[0], start[0], atol=1e-6)
    if METHODS[method].continuity == 2:
        assert_allclose(end[1], start[1], atol=2e-3)


def test_closed_false_leaves_the_seam_of_a_loop_unsmoothed():
    curve = interpolate([0, 1, 2], about_z([0, 60, 0]), "bezier", closed=False)
    assert_allclose(curve.angular_velocity(0), [0, 0, np.radians(60)], atol=1e-8)


@for_quaternion_methods
@pytest.mark.parametrize("seed", range(3))
def test_ignores_signs_frames_and_the_clock(method, seed):
    times, poses = random_times(seed, 6), random_poses(seed, 6)
    t = np.linspace(times[0], times[-1], 53)[1:-1]
    path = rotation(interpolate(times, poses, method)(t))
    left, right = Rotation.random(2, random_state=9)
    moved = wxyz(left * rotation(poses) * right) * np.array([1, -1, -1, 1, -1, 1])[:, None]
    actual = interpolate(100 + 7 * times, moved, method)(100 + 7 * t)
    assert_same_rotation(actual, wxyz(left * path * right), 1e-9)


@for_methods(lambda m: m.name == "slerp" or (m.is_spline and not m.is_euler and not m.has_handles))
def test_reproduces_a_steady_spin_at_uneven_times(method):
    spin = np.array([0.3, -0.5, 0.4])
    start = Rotation.random(random_state=1)
    times, t = np.array([0, 1, 4, 4.001, 5, 9]), np.linspace(0, 9, 181)
    curve = interpolate(times, wxyz(Rotation.from_rotvec(np.outer(times, spin)) * start), method)
    assert_same_rotation(curve(t), wxyz(Rotation.from_rotvec(np.outer(t, spin)) * start), 1e-8)
    assert_allclose(curve.angular_velocity(t), np.tile(spin, (181, 1)), atol=1e-6)


@for_quaternion_splines
def test_with_two_keys_a_spline_is_slerp(method):
    poses = random_poses(4, 2)
    t = np.linspace(1, 3, 17)
    assert_same_rotation(interpolate([1, 3], poses, method)(t), wxyz(Slerp([1, 3], rotation(poses))(t)))


@for_methods()
@pytest.mark.parametrize("rows", [[0, 1, 1, 2], [0, 0, 1, 2], [0, 1, 2, 2], [0, 1, 1, 1, 0], [0, 0, 0]])
def test_equal_keys_are_a_hold(method, rows):
    times, poses = random_times(1, len(rows)), random_poses(6, 3)[rows]
    curve = interpolate(times, poses * np.resize([1, -1], len(rows))[:, None], method)
    for i in np.flatnonzero(np.diff(rows) == 0):
        assert_same_rotation(curve(np.linspace(times[i], times[i + 1], 9)), poses[i], 1e-12)
        if METHODS[method].is_spline:
            assert_allclose(one_sided_derivatives(curve, times[i], -1)[0], 0, atol=1e-6)
            assert_allclose(one_sided_derivatives(curve, times[i + 1], 1)[0], 0, atol=1e-6)


@for_quaternion_splines
def test_nearly_equal_keys_cause_no_leap(method):
    poses = wxyz(Rotation.from_rotvec([[0, 0, 0], [1e-7, 0, -1e-7], [0, 0, 1]]))
    speeds = np.linalg.norm(interpolate([0, 1, 2], poses, method).angular_velocity(np.linspace(0, 2, 201)), axis=1)
    assert speeds.max() < 2.1


@for_methods(lambda m: not m.is_stepped)
def test_wildly_uneven_times_stay_finite_and_continuous(method):
    times = np.array([0, 10, 10.2, 30, 30.5, 31])
    for poses in (random_poses(2, 6), about_z([0, 170, 5, 175, 10, 100])):
        curve = interpolate(times, poses, method)
        t = np.concatenate([np.linspace(a, b, 30_000) for a, b in pairwise(times)])
        assert np.linalg.norm(np.diff(curve(t), axis=0), axis=1).max() < 0.3


@for_methods(lambda m: not m.is_stepped)
def test_angular_velocity_is_in_the_world_frame(method):
    times, poses = KEY_SETS["random 0"]
    curve = interpolate(times, poses, method)
    for t in times[:-1] + 0.13:
        assert_allclose(curve.angular_velocity(t), one_sided_derivatives(curve, t, 1)[0], atol=1e-6)


@for_methods()
def test_results_have_the_shape_of_the_times_and_are_clamped_to_the_keys(method):
    curve = interpolate(DEMO_TIMES, DEMO, method)
    assert curve(0.5).shape == (4,)
    assert curve([]).shape == (0, 4)
    assert curve(np.zeros((2, 5))).shape == (2, 5, 4)
    assert_same_rotation(curve([-5, np.inf]), DEMO[[0, -1]])
    assert not curve.angular_velocity([-5, 9]).any()
    single = interpolate([2], DEMO[1:2], method)
    assert_same_rotation(single([0, 2, 5]), DEMO[1])
    assert not single.angular_velocity(2).any()


def test_slerp_agrees_with_scipy():
    times, poses = random_times(1, 30), random_poses(1, 30)
    t = np.linspace(times[0], times[-1], 20_000)
    assert_same_rotation(interpolate(times, poses)(t), wxyz(Slerp(times, rotation(poses))(t)), 1e-13)


def test_nlerp_lags_slerp():
    quarter = interpolate([0, 1], about_z([0, 170]), "nlerp")(0.25)
    assert np.degrees(angle_between(quarter, about_z(0))) == pytest.approx(35.77, abs=0.005)


def test_step_holds_each_key():
    curve = interpolate(DEMO_TIMES, DEMO, "step")
    assert_same_rotation(curve([0.99, 1, 2.5]), DEMO[[0, 1, 2]])
    assert not curve.angular_velocity([0, 0.5, 1, 3]).any()


def test_bezier_leaves_a_key_towards_shoemakes_point():
    p0, p1, p2, _ = DEMO
    target = 2 * (p0 @ p1) * p1 - p0 + p2
    towards = (rotation(target) * rotation(p1).inv()).as_rotvec()
    assert_allclose(interpolate(DEMO_TIMES, DEMO, "bezier").angular_velocity(1), towards, atol=1e-8)


@pytest.mark.parametrize("method", ["arc", "arc-c1"])
def test_three_keys_follow_their_circle_by_the_time_law(method):
    def circle(phi):
        return np.stack([0.8 + 0 * phi, 0.6 * np.cos(phi), 0.6 * np.sin(phi), 0 * phi], axis=-1)

    h0, h1 = 1.0, 2.5
    v0, v1 = 1.1, 0.3
    tau = np.linspace(-h0, h1, 30)
    phi = tau * v0 * v1 * (h0 + h1) / (v0 * (tau + h0) + v1 * (h1 - tau))
    curve = interpolate([-h0, 0, h1], circle(np.array([-v0 * h0, 0, v1 * h1])), method)
    assert_allclose(curve(tau), circle(phi), atol=1e-13)


@pytest.mark.parametrize(
    ("times", "poses", "options", "kind", "word"),
    [
        ([], [], {}, "interpolate-wrong-shapes", "one or more"),
        ([0, 1], DEMO, {}, "interpolate-wrong-shapes", "shapes"),
        ([0, 0], DEMO[:2], {}, "interpolate-times-not-increasing", "increase"),
        ([0, np.nan], DEMO[:2], {}, "interpolate-key-not-finite", "NaN"),
        ([0, 1], [[1, 0, 0, 0], [0, 0, 0, 0]], {}, "interpolate-zero-quaternion", "zero"),
        (np.array([0, 5], "timedelta64[ms]"), DEMO[:2], {}, "interpolate-not-numbers", "seconds"),
        (["a"], DEMO[:1], {}, "interpolate-not-numbers", "numbers"),
        ([0, 1], DEMO[:2], {"method": "sqad"}, "misspelt-name", "squad"),
        ([0, 1], DEMO[:2], {"method": "gltf-cubic"}, "method-needs-tangents", "tangents"),
        (DEMO_TIMES, DEMO, {"closed": True}, "loop-not-closed", "closed"),
    ],
)
def test_bad_input_is_a_value_error_that_says_what_is_wrong(times, poses, options, kind, word):
    with pytest.raises(ValueError, match=word) as caught:
        interpolate(times, poses, **options)
    assert caught.value.notice.kind == kind


def test_the_library_imports_no_graphics_or_scipy():
    code = "import sys, viewer; print([m for m in ('OpenGL', 'imgui_bundle', 'pyglet', 'scipy') if m in sys.modules])"
    assert subprocess.check_output([sys.executable, "-c", code], cwd=ROOT, text=True).strip() == "[]"
