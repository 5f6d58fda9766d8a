"""Checks what the course's exhibits draw part way through their animations, against scipy and closed forms."""

import re

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.spatial.transform import Rotation

from tests.oracles import assert_same_rotation, random_poses, rotation, wxyz
from viewer.exhibits import runtime
from viewer.exhibits.curves import spherical_splines
from viewer.exhibits.registry import catalogue
from viewer.motion.keys import examples
from viewer.scene.scene import Scene
from viewer.state.edits import posing
from viewer.state.lab import Lab
from viewer.state.playing import demonstrations, transport

# The columns of a line's vertex.
POSITION = slice(0, 3)
COLOUR = slice(3, 6)
WIDTH = 7


def picture_of(view, progress=1.0, axis=(0, 0, 1), degrees=0, **settings):
    """Return the named view's picture at this progress, with these settings and the pose given by axis and angle."""
    lab = Lab()
    posing.set_axis_angle(lab, np.array(axis, dtype=float), np.radians(degrees))
    runtime.update_settings(lab, **settings)
    demonstrations.set_exhibit_progress(lab, progress)
    return catalogue().views[view](lab)


def last_dot(picture, colour, size=13):
    """Return the position of the last single dot of this colour and size."""
    dots = [vertices[0] for vertices in picture.lines if len(vertices) == 2]
    matches = [dot for dot in dots if dot[WIDTH] == size and np.allclose(dot[COLOUR], colour)]
    return matches[-1][POSITION]


def on_circle(radius, degrees):
    """Return the point in the XY plane with these polar coordinates."""
    return radius * np.array([np.cos(np.radians(degrees)), np.sin(np.radians(degrees)), 0])


@pytest.mark.parametrize("sign", [1, -1], ids=["q p q⁻¹", "q⁻¹ p q"])
@pytest.mark.parametrize(("progress", "leak", "turn"), [(0.25, 25, 25), (0.5, 50, 50), (0.75, 25, 75), (1, 0, 100)])
def test_the_sandwich_moves_the_point_alike_in_space_and_in_its_two_planes(progress, leak, turn, sign):
    setup = {"degrees": 100, "point": (2, 0, 1), "inside_out": sign < 0}
    tip = picture_of("sandwich", progress, **setup).solids[-1].offset
    assert_allclose(
        tip, 1.1 / 5**0.5 * (on_circle(2, sign * turn) + np.array([0, 0, np.cos(np.radians(leak))])), atol=1e-12
    )
    along, across = (picture_of(view, progress, **setup) for view in ("along plane", "across plane"))
    assert_allclose(last_dot(along, along.palette.axes[2]), on_circle(0.5, 90 + sign * leak), atol=1e-6)
    assert_allclose(last_dot(across, across.palette.axes[0]), on_circle(1, sign * turn), atol=1e-6)


def test_a_complex_product_turns_and_stretches_evenly():
    picture = picture_of("complex", 0.5, operation="polar", a=(1, 1), b=(0, 4))
    assert_allclose(last_dot(picture, picture.palette.axes[1]), on_circle(2 * 2**0.5, 90), atol=1e-6)


def test_the_terms_add_up_as_they_appear():
    sums = [
        picture_of("terms", progress, p="1-2i+3j-4k", q="5+6i-7j+8k").diagram_formulas[-1].source
        for progress in (0.25, 1)
    ]
    assert [re.sub(r"\\\w|[{}]", "", text) for text in sums] == ["so far = 5 + 6i - 7j + 8k", "pq = 70 - 8i - 16k"]


def test_the_block_of_l_times_r_is_the_rotation_matrix():
    cells = [
        float(writing.source) for writing in picture_of("blocks", axis=(1, 2, 2), degrees=100).diagram_formulas[1:17]
    ]
    expected = Rotation.from_rotvec(np.array([1, 2, 2]) / 3 * 100, degrees=True).as_matrix()
    assert_allclose(np.reshape(cells, (4, 4))[1:, 1:], expected, atol=0.005)


def test_a_rounded_matrix_shears_and_a_normalised_quaternion_does_not():
    def singular_value_spread(view):
        transform = picture_of(view, 0.5).solids[0].linear
        return np.ptp(np.linalg.svd(transform, compute_uv=False))

    assert singular_value_spread("matrix drift") > 0.2
    assert singular_value_spread("quaternion drift") < 1e-12


def test_opposite_ring_orders_give_different_poses():
    lab = Lab()
    posing.set_angles(lab, np.radians([90, 0, 90]))
    demonstrations.set_exhibit_progress(lab, 0.5)
    for view, axes in (("one order", "ZX"), ("the other order", "XZ")):
        linear = catalogue().views[view](lab).solids[-1].linear
        assert_allclose(
            linear / np.linalg.norm(linear[0]),
            Rotation.from_euler(axes, [45, 45], degrees=True).as_matrix(),
            atol=1e-12,
        )


def test_the_models_turn_the_short_way_to_q_and_the_long_way_to_minus_q():
    short, long = picture_of("ways of the model", 0.5, degrees=100).solids
    assert_allclose([short.linear[:, 0], long.linear[:, 0] / 0.99], [on_circle(1, 50), on_circle(1, -130)], atol=1e-12)


def test_the_shadow_is_at_the_tangent_of_half_the_angle():
    flat, solid = picture_of("flat circle", from_top=100), picture_of("flat sphere", from_top=100)
    for picture in (flat, solid):
        assert np.linalg.norm(last_dot(picture, picture.palette.ghost, 14)) == pytest.approx(np.tan(np.radians(50)))


def test_slerp_is_even_and_nlerp_lags():
    picture = picture_of("chord", 0.25, blend="both", opening=140)
    assert_allclose(last_dot(picture, picture.palette.axes[1]), on_circle(1, 160 - 35), atol=1e-6)
    assert_allclose(
        last_dot(picture, picture.palette.ghost),
        on_circle(1, 90 + np.degrees(np.arctan(0.5 * np.tan(np.radians(70))))),
        atol=1e-6,
    )
    sines = picture_of("chord", 0.25, blend="sines", opening=140)
    assert_allclose(sines.solids[-1].offset, on_circle(1, 125), atol=1e-12)


def test_de_casteljau_gives_bernsteins_point():
    t = 0.3
    picture = picture_of("casteljau", t)
    points = np.array([(-1.05, -0.6), (-0.8, 0.7), (0.6, 0.9), (1.05, -0.6)])
    weights = [(1 - t) ** 3, 3 * t * (1 - t) ** 2, 3 * t * t * (1 - t), t**3]
    assert_allclose(last_dot(picture, picture.palette.ghost, 15)[:2], weights @ points, atol=1e-6)


def test_double_arc_repeats_the_rotation_from_p_to_q():
    p, q = random_poses(3, 2)
    assert_same_rotation(spherical_splines.double_arc(p, q), wxyz(rotation(q) * rotation(p).inv() * rotation(q)))


def test_each_mirror_aligns_one_more_axis():
    for count in (1, 2, 3):
        frame = picture_of("enough mirrors", count / 3, axis=(1, 2, 3), degrees=70).solids[0].linear / 0.6
        assert_allclose(frame[:, :count], np.eye(3)[:, :count], atol=1e-9)
        assert np.linalg.det(frame) == pytest.approx((-1) ** (count + 1))


@pytest.mark.parametrize(("time", "is_held"), [(2.0, True), (5.3, False)])
def test_the_platform_holds_its_star_until_it_is_dragged_off(time, is_held):
    lab = Lab(Scene.from_keys(examples.APOLLO))
    transport.seek(lab, time)
    *_, platform, arrow = catalogue().views["stars"](lab).solids
    assert np.allclose(platform.linear / np.linalg.norm(platform.linear[0]), np.eye(3), atol=1e-3) == is_held
    assert np.allclose(arrow.offset, [1.62, 0, 0], atol=1e-2) == is_held
