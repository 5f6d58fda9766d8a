"""The rig as a mechanism, and as pixels."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.spatial.transform import Rotation

from tests.oracles import sequence
from viewer.render.camera import Camera
from viewer.render.views import model, rig, trail
from viewer.rotation.conventions import CONVENTIONS
from viewer.rotation.euler import ORDERS, order_named
from viewer.scene.mesh import AXIS_COLOURS
from viewer.scene.scene import Scene
from viewer.scene.view import View
from viewer.state.edits import posing
from viewer.state.lab import Lab

RADII = (1.04, 0.82, 0.60)


def posed(order, degrees, **scene):
    lab = Lab(Scene.of(order=order, **scene), View(axes=False, rotation_axis=False, trail=False))
    posing.set_angles(lab, np.radians(degrees))
    return lab


def ring_frames(order, degrees):
    """From the outer ring in, by scipy."""
    letters, angles = (order.letters, degrees) if order.intrinsic else (order.letters[::-1], degrees[::-1])
    return [Rotation.from_euler(letters[:n], angles[:n], degrees=True).as_matrix() for n in (1, 2, 3)]


def ring_circles(order, degrees):
    outer, middle, inner = order.ring_axes
    turn = np.linspace(0, 2 * np.pi, 60, endpoint=False)[:, None]
    planes = ((outer, middle), (middle, inner), (inner, middle))
    return [
        radius * (np.cos(turn) * frame[:, a] + np.sin(turn) * frame[:, b])
        for radius, frame, (a, b) in zip(RADII, ring_frames(order, degrees), planes, strict=True)
    ]


def vertices(solid):
    return solid.mesh.positions @ solid.linear.T + solid.offset


@pytest.mark.parametrize("order", ORDERS, ids=lambda order: order.name)
@pytest.mark.parametrize("convention", ["z-up", "unity", "aerospace"])
def test_pins_sit_in_their_parents_and_the_model_rides_the_inner_ring(order, convention):
    degrees = [40, -65, 130]
    picture = rig.view(posed(order, degrees, convention=CONVENTIONS[convention]))
    stand, *parts, carried = picture.solids[:8]
    parents = [stand, *parts[0:4:2]]
    for parent, ring, pins, frame, axis in zip(
        parents, parts[::2], parts[1::2], ring_frames(order, degrees), order.ring_axes, strict=True
    ):
        axle = frame[:, axis]
        along = vertices(pins) @ axle
        assert np.linalg.norm(vertices(pins) - np.outer(along, axle), axis=1).max() < 0.05
        for side in {*np.sign(along)}:
            reach = side * along[np.sign(along) == side]
            for holder in (ring, parent):
                height = vertices(holder) @ axle
                on_axle = np.linalg.norm(vertices(holder) - np.outer(height, axle), axis=1) < 0.08
                assert (on_axle & (side * height >= reach.min()) & (side * height <= reach.max())).any()
    attitude = Rotation.from_euler(sequence(order), degrees, degrees=True).as_matrix()
    assert_allclose(carried.linear @ picture.upright / np.linalg.norm(carried.linear[0]), attitude, atol=1e-12)


@pytest.mark.parametrize("order", ORDERS, ids=lambda order: order.name)
def test_at_lock_the_outer_and_middle_rings_lie_in_one_plane(order):
    picture = rig.view(posed(order, [25, 180 if order.repeats else 90, -50]))
    outer, middle, inner = picture.handles
    assert np.linalg.matrix_rank(np.vstack([outer.points, middle.points]), tol=1e-9) == 2
    assert abs(outer.axle @ inner.axle) == pytest.approx(1)
    assert picture.solids[2].tint[:3] == picture.solids[6].tint[:3] == picture.palette.red
    assert "lock" in picture.caption[0][0]


def photograph(lab, pane):
    """Returns a function from world points to the axis whose colour each one's pixel has, or -1."""
    from viewer.app.capture import Capture

    lab.look(panes=(pane,))
    capture = Capture(lab, (600, 520))
    pixels, rect = capture.picture() / 255, capture.screen.ui.rects[f"view {pane}"]
    capture.close()
    camera = Camera(lab.view, {"rig": rig, "model": model}[pane].view(lab), rect)

    def colour_at(points):
        x, y = camera.project(points).astype(int).T
        chroma = pixels[y, x] - pixels[y, x].mean(axis=-1, keepdims=True)
        known = np.array(AXIS_COLOURS) - np.mean(AXIS_COLOURS, axis=1, keepdims=True)
        likeness = chroma @ (known / np.linalg.norm(known, axis=1, keepdims=True)).T
        return np.where(likeness.max(axis=-1) > 0.1, likeness.argmax(axis=-1), -1)

    return colour_at


@pytest.mark.usefixtures("gl")
@pytest.mark.parametrize("name", ["intrinsic-zyx", "extrinsic-zyx", "intrinsic-yxz"])
def test_each_rings_pixels_lie_on_its_circle(name):
    order, degrees = order_named(name), [20, 45, 60]
    colour_at = photograph(posed(order, degrees), "rig")
    wrong = ring_circles(order, [-35, -20, -10])
    for axis, circle, elsewhere in zip(order.ring_axes, ring_circles(order, degrees), wrong, strict=True):
        assert (colour_at(circle) == axis).mean() > 0.6
        assert (colour_at(elsewhere) == axis).mean() < 0.45


@pytest.mark.usefixtures("gl")
@pytest.mark.parametrize("degrees", [[0, 0, 0], [120, -30, 10], [-40, 50, -20]])
def test_the_nose_and_left_wing_are_where_the_rotation_puts_them(degrees):
    lab = posed(ORDERS[0], degrees)
    lab.scene = lab.scene.edited(method="slerp")
    marks = Rotation.from_euler("ZYX", degrees, degrees=True).apply([[0.82, 0, 0], [-0.3, 0.77, 0]])
    assert photograph(lab, "model")(trail.REACH * marks).tolist() == [0, 1]
