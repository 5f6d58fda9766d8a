"""Tests of quaternions and rotation matrices, against scipy and worked examples."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy.spatial.transform import Rotation, Slerp

from tests.oracles import DEMO, assert_same_rotation, random_poses, rotation, wxyz
from viewer.rotation import matrix
from viewer.rotation import quaternion as quat

HALF_TURNS = np.column_stack([np.zeros(5), quat.unit(np.vstack([np.eye(3), [0, 1, -1], [1, 2, 3]]))])
POSES = np.vstack([random_poses(1, 200), HALF_TURNS, [1, 0, 0, 0], [-1, 0, 0, 0], [1, 1e-9, 0, 0]])


@pytest.mark.parametrize(
    ("p", "q", "product"),
    [
        ([1, -2, 3, -4], [5, 6, -7, 8], [70, -8, 0, -16]),
        ([5, 6, -7, 8], [1, -2, 3, -4], [70, 0, 16, -8]),
        ([5, 2, 4, 8], [8, 3, 6, 2], [-6, -9, 82, 74]),
        ([1, -2, 3, -4], [1, 2, -3, 4], [30, 0, 0, 0]),
    ],
)
def test_worked_products(p, q, product):
    assert quat.multiply(np.array(p, float), np.array(q, float)).tolist() == product


@pytest.mark.parametrize(
    ("point", "axis", "image"),
    [([2, 0, 0], [1, 0, 1], [1, 2**0.5, 1]), ([2, 0, 1], [0, 0, 1], [0, 2, 1]), ([2, 5, -10], [1, 0, 0], [2, 10, 5])],
)
def test_worked_quarter_turns(point, axis, image):
    q = quat.from_axis_angle(quat.unit(np.array(axis, float)), np.pi / 2)
    assert_allclose(quat.rotate(q, np.array(point, float)), image, atol=1e-14)


def test_product_and_rotation_agree_with_scipy():
    others, points = random_poses(2, len(POSES)), np.random.default_rng(3).normal(size=(len(POSES), 3))
    assert_same_rotation(quat.multiply(POSES, others), wxyz(rotation(POSES) * rotation(others)))
    assert_allclose(quat.rotate(POSES, points), rotation(POSES).apply(points), atol=1e-14)


def test_matrices_agree_with_scipy():
    expected = rotation(POSES).as_matrix()
    assert_allclose(matrix.from_quaternion(POSES), expected, atol=1e-14)
    assert_same_rotation(matrix.to_quaternion(expected), POSES, 1e-14)


@pytest.mark.parametrize("noise", [1e-4, 3e-2])
def test_a_rounded_matrix_becomes_the_nearest_rotation(noise):
    noisy = rotation(POSES).as_matrix() + noise * np.random.default_rng(4).uniform(-1, 1, (len(POSES), 3, 3))
    u, _, vt = np.linalg.svd(noisy)
    assert_allclose(matrix.from_quaternion(matrix.to_quaternion(noisy)), u @ vt, atol=1e-13)


@settings(derandomize=True, database=None)
@given(st.lists(st.floats(-6, 6), min_size=3, max_size=3))
def test_rotation_vectors_agree_with_scipy(vector):
    q = quat.from_rotvec(np.array(vector))
    assert_same_rotation(q, wxyz(Rotation.from_rotvec(vector)), 1e-13)
    axis, angle = quat.to_axis_angle(q)
    assert_allclose(quat.from_axis_angle(axis, angle), q, atol=1e-13)
    assert_same_rotation(wxyz(Rotation.from_rotvec(quat.to_rotvec(q))), q, 1e-9)


@pytest.mark.parametrize("scale", [1e-320, 1e-170, 1e200])
def test_extreme_lengths_normalise(scale):
    assert_allclose(quat.safe_unit(np.array([3.0, 0, 4, 0]) * scale), [0.6, 0, 0.8, 0], atol=1e-3)


def test_slerp_agrees_with_scipy():
    p, q = quat.align_signs(random_poses(5, 2))
    s = np.linspace(0, 1, 9)
    assert_same_rotation(quat.slerp(p, q, s), wxyz(Slerp([0, 1], rotation([p, q]))(s)), 1e-14)


def test_half_turn_steps_keep_their_given_signs():
    assert_allclose(quat.align_signs(DEMO), DEMO)
    assert_allclose(quat.align_signs(DEMO * [[1], [1], [-1], [1]])[2], -DEMO[2])


def test_a_frame_along_any_direction_is_a_rotation():
    for direction in [*np.eye(3), *-np.eye(3), *quat.unit(POSES[:20, 1:])]:
        frame = matrix.frame_along(direction)
        assert_allclose(frame.T @ frame, np.eye(3), atol=1e-14)
        assert_allclose(np.cross(frame[:, 0], frame[:, 1]), direction, atol=1e-14)
