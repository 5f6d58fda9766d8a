"""Checks the geometry of the algebra exhibits against scipy and closed forms."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.spatial.transform import Rotation

from tests.oracles import DEMO, about_z, rotation
from viewer.exhibits import runtime
from viewer.exhibits.algebra import mirrors, sandwich, sphere
from viewer.exhibits.registry import catalogue
from viewer.motion.analysis import constructions
from viewer.motion.keys import examples
from viewer.rotation import algebra
from viewer.rotation.euler import ORDERS
from viewer.scene.scene import Scene
from viewer.state.edits import posing
from viewer.state.lab import Lab
from viewer.state.playing import demonstrations, transport


def test_the_sandwich_leaks_into_the_scalar_and_agrees_with_rodrigues():
    lab = Lab()
    posing.set_axis_angle(lab, np.array([1.0, 0, 1]), np.pi / 2)
    runtime.update_settings(lab, point=(2, 0, 0))
    demonstrations.set_exhibit_progress(lab, 0.5)
    steps = sandwich.sandwich_steps(lab)
    assert_allclose([steps.left_product, steps.current], [[-1, 2**0.5, 1, 0]] * 2, atol=1e-15)
    assert_allclose([steps.result[1:], steps.rodrigues_result], [[1, 2**0.5, 1]] * 2)


def test_two_mirrors_turn_by_twice_their_angle():
    lab = Lab()
    runtime.update_settings(lab, mirror_angle=35)
    start, mirrored, turned = (solid.linear / 0.36 for solid in catalogue().views["mirrors"](lab).solids)
    assert_allclose([start, mirrored], [np.eye(3), np.diag([1, -1, 1])], atol=1e-15)
    assert_allclose(turned, Rotation.from_euler("z", 70, degrees=True).as_matrix(), atol=1e-15)
    assert_allclose(mirrors.combined_rotation(lab), about_z(70), atol=1e-15)


def test_pq_applies_q_first():
    p, q = Rotation.from_euler("z", 90, degrees=True), Rotation.from_euler("x", 90, degrees=True)
    lab = Lab()
    for progress, expected in ((0.5, q), (1.0, p * q)):
        demonstrations.set_exhibit_progress(lab, progress)
        assert_allclose(catalogue().views["pq"](lab).solids[0].linear, expected.as_matrix(), atol=1e-14)


def test_the_projection_is_stereographic():
    assert_allclose(algebra.stereographic(DEMO, 9)[0], DEMO[:, 1:] / (1 + DEMO[:, :1]), atol=1e-15)


@pytest.mark.parametrize("degrees", [0, 180, 359.999, 360, 361, 720])
def test_points_near_infinity_draw_no_far_or_long_lines(degrees):
    lab = Lab()
    runtime.update_settings(lab, all_paths=True)
    posing.set_axis_angle(lab, np.array([1.0, 2, 0]), np.radians(degrees))
    picture = sphere.sphere_view(lab)
    ends = np.concatenate(picture.lines)[:, :3]
    assert np.linalg.norm(ends, axis=1).max() <= sphere.MAX_DISTANCE + 1e-6
    assert np.linalg.norm(ends[::2] - ends[1::2], axis=1).max() <= 2
    assert ("q at infinity" in [label.text for label in picture.labels]) == (degrees == 360)


@pytest.mark.parametrize("order", ORDERS, ids=lambda order: order.name)
def test_the_locked_circles_cover_both_gimbal_locks(order):
    outer, _, inner = order.ring_axes
    alignments = [rotation(circle).as_matrix()[:, outer, inner] for circle in sphere.locked_circles(order)]
    assert_allclose(sorted(alignments, key=np.mean), [[-1] * 241, [1] * 241], atol=1e-12)


@pytest.mark.parametrize("time", [0.4, 2.9, 4.1, 7.2])
def test_the_constructions_end_on_the_curve(time):
    lab = Lab(Scene.from_keys(examples.THROUGH_LOCK, "bezier"))
    transport.seek(lab, time)
    assert_allclose(constructions.de_casteljau(lab.motion, time)[-1][0], lab.pose.quaternion, atol=1e-14)


def test_each_blended_circle_passes_through_three_keys():
    circles = constructions.blended_circles(Lab().motion, 1.5)
    for circle, keys in zip(circles.values(), (DEMO[:3], DEMO[1:]), strict=True):
        assert np.linalg.matrix_rank(np.vstack([circle.whole, keys]) - keys[0], tol=1e-9) == 2
    middle = circles["α"].point + circles["β"].point
    assert_allclose(Lab().motion.curve(1.5), middle / np.linalg.norm(middle), atol=1e-14)
