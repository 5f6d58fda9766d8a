"""The gimbal rig's parts fit together, and its pixels lie where the geometry says."""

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
from viewer.state.edits import posing
from viewer.state.lab import Lab

RADII = (1.04, 0.82, 0.60)


def posed_lab(order, degrees, **scene):
    """Return a lab that is posed at these Euler angles, with no axes or trail in its views."""
    lab = Lab(Scene.from_keys(order=order, **scene))
    lab.update_view(axes=False, rotation_axis=False, trail=False)
    posing.set_angles(lab, np.radians(degrees))
    return lab


def ring_frames(order, degrees):
    """Return each ring's rotation matrix, from the outer ring in, as scipy computes it."""
    letters = order.letters
    if not order.intrinsic:
        letters, degrees = letters[::-1], degrees[::-1]
    return [Rotation.from_euler(letters[:count], degrees[:count], degrees=True).as_matrix() for count in (1, 2, 3)]


def ring_circles(order, degrees):
    """Return points along the centre line of each ring, from the outer ring in."""
    outer, middle, inner = order.ring_axes
    angles = np.linspace(0, 2 * np.pi, 60, endpoint=False)[:, None]
    planes = ((outer, middle), (middle, inner), (inner, middle))
    return [
        radius * (np.cos(angles) * frame[:, a] + np.sin(angles) * frame[:, b])
        for radius, frame, (a, b) in zip(RADII, ring_frames(order, degrees), planes, strict=True)
    ]


def world_vertices(solid):
    """Return the positions of a solid's vertices in the scene."""
    return solid.mesh.positions @ solid.linear.T + solid.offset


@pytest.mark.parametrize("order", ORDERS, ids=lambda order: order.name)
@pytest.mark.parametrize("convention", ["z-up", "unity", "aerospace"])
def test_pins_sit_in_their_parents_and_the_model_rides_the_inner_ring(order, convention):
    degrees = [40, -65, 130]
    picture = rig.view(posed_lab(order, degrees, convention=CONVENTIONS[convention]))
    stand, *parts, carried_model = picture.solids[:8]
    rings, pin_pairs = parts[::2], parts[1::2]
    parents = [stand, *rings[:2]]
    for parent, ring, pins, frame, axis in zip(
        parents, rings, pin_pairs, ring_frames(order, degrees), order.ring_axes, strict=True
    ):
        axle = frame[:, axis]
        along = world_vertices(pins) @ axle
        assert np.linalg.norm(world_vertices(pins) - np.outer(along, axle), axis=1).max() < 0.05
        for side in {*np.sign(along)}:
            pin_heights = side * along[np.sign(along) == side]
            for holder in (ring, parent):
                height = world_vertices(holder) @ axle
                on_axle = np.linalg.norm(world_vertices(holder) - np.outer(height, axle), axis=1) < 0.08
                assert (on_axle & (side * height >= pin_heights.min()) & (side * height <= pin_heights.max())).any()
    attitude = Rotation.from_euler(sequence(order), degrees, degrees=True).as_matrix()
    assert_allclose(
        carried_model.linear @ picture.upright / np.linalg.norm(carried_model.linear[0]), attitude, atol=1e-12
    )


@pytest.mark.parametrize("order", ORDERS, ids=lambda order: order.name)
def test_at_lock_the_outer_and_middle_rings_lie_in_one_plane(order):
    picture = rig.view(posed_lab(order, [25, 180 if order.repeats_axis else 90, -50]))
    outer, middle, inner = picture.handles
    assert np.linalg.matrix_rank(np.vstack([outer.points, middle.points]), tol=1e-9) == 2
    assert abs(outer.axle @ inner.axle) == pytest.approx(1)
    assert picture.solids[2].tint[:3] == picture.solids[6].tint[:3] == picture.palette.red
    assert "lock" in picture.caption[0][0]


def axis_colour_probe(lab, pane):
    """Draw one view, and return a function that gives the axis whose colour each world point's pixel has, or -1."""
    from viewer.app.capture import Capture

    lab.update_view(panes=(pane,))
    capture = Capture(lab, (600, 520))
    pixels = capture.screenshot() / 255
    rect = capture.screen.ui.rects[f"view {pane}"]
    capture.close()
    picture = rig.view(lab) if pane == "rig" else model.view(lab)
    camera = Camera(lab.view, picture, rect)

    def axis_at(points):
        x, y = camera.project(points).astype(int).T
        chroma = pixels[y, x] - pixels[y, x].mean(axis=-1, keepdims=True)
        axis_chromas = np.array(AXIS_COLOURS) - np.mean(AXIS_COLOURS, axis=1, keepdims=True)
        likeness = chroma @ (axis_chromas / np.linalg.norm(axis_chromas, axis=1, keepdims=True)).T
        return np.where(likeness.max(axis=-1) > 0.1, likeness.argmax(axis=-1), -1)

    return axis_at


@pytest.mark.usefixtures("gl")
@pytest.mark.parametrize("name", ["intrinsic-zyx", "extrinsic-zyx", "intrinsic-yxz"])
def test_each_rings_pixels_lie_on_its_circle(name):
    order = order_named(name)
    degrees = [20, 45, 60]
    axis_at = axis_colour_probe(posed_lab(order, degrees), "rig")
    other_pose_circles = ring_circles(order, [-35, -20, -10])
    for axis, circle, elsewhere in zip(order.ring_axes, ring_circles(order, degrees), other_pose_circles, strict=True):
        assert (axis_at(circle) == axis).mean() > 0.6
        assert (axis_at(elsewhere) == axis).mean() < 0.45


@pytest.mark.usefixtures("gl")
@pytest.mark.parametrize("degrees", [[0, 0, 0], [120, -30, 10], [-40, 50, -20]])
def test_the_nose_and_left_wing_are_where_the_rotation_puts_them(degrees):
    lab = posed_lab(ORDERS[0], degrees)
    lab.editor.replace_scene_without_undo(lab.scene.with_track_changes(method="slerp"))
    nose_and_wing = Rotation.from_euler("ZYX", degrees, degrees=True).apply([[0.82, 0, 0], [-0.3, 0.77, 0]])
    assert axis_colour_probe(lab, "model")(trail.NOSE_DISTANCE * nose_and_wing).tolist() == [0, 1]
