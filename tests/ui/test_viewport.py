"""The 3D views in the window: what may cover them, their labels, and dragging in them."""

import re
from collections import defaultdict
from itertools import combinations

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from tests.oracles import assert_same_rotation, zyx
from viewer.exhibits.drives import same_stick
from viewer.render.camera import Camera, Rect
from viewer.render.picking import RingDrag
from viewer.render.views import model, rig
from viewer.rotation.conventions import CONVENTIONS
from viewer.scene.scene import Drive, Scene
from viewer.scene.view import View
from viewer.state.lab import Lab
from viewer.state.playing import transport
from viewer.ui.classroom.pointer_and_pen import PEN_COLOUR


def test_one_click_from_the_first_screen_plays_both_drives_at_one_size(user):
    user.click("swerve example")
    left, right = user.ui.cameras.values()
    assert (user.lab.drive, user.lab.playback.playing) == (Drive.BOTH, True)
    assert (left.pixels_per_unit, left.rect[2:]) == (right.pixels_per_unit, right.rect[2:])
    user.click("tumble example", "filter", "swerve example")
    assert (user.lab.editor.document.title, user.ui.dialog) == ("The swerve", None)


def test_the_on_screen_stick_springs_back_and_its_keys_do_not_change_the_scene(user):
    user.press("Ctrl+6")
    pad = user.ui.rects["stick"]
    user.move((pad.centre[0], pad.y + 2))
    user.button(True)
    user.frames(2, 0.25)
    user.button(False)
    user.frames(2, 0.25)
    assert_same_rotation(same_stick.current_flight(user.lab).right.poses[-1], zyx((0, -30, 0)))
    user.press("A", "D", "S")
    assert (user.lab.view.axes, user.lab.view.snap, user.lab.drive, user.lab.has_demo_keys) == (
        True,
        True,
        Drive.BOTH,
        True,
    )


@pytest.mark.parametrize(("azimuth", "elevation"), [(38, 24), (5, 8), (100, 60), (-120, -15)])
@pytest.mark.parametrize("ring", [0, 1, 2])
@pytest.mark.parametrize("path", ["along the ring", "a circle"])
def test_circling_a_ring_once_is_a_whole_turn(ring, azimuth, elevation, path):
    lab = Lab()
    lab.set_view(View(azimuth, elevation))
    picture = rig.view(lab)
    camera = Camera(lab.view, picture, Rect(0, 0, 460, 520))
    handle = picture.handles[ring]
    point = handle.points[np.abs(handle.points @ handle.axle).argmin()]
    turns = np.linspace(0, 2 * np.pi, 73)
    mouse = camera.project(Rotation.from_rotvec(np.outer(turns, handle.axle)).apply(point))
    # A ring that is seen edge-on is only a line, so the mouse goes round a circle there too.
    is_edge_on = abs(handle.axle @ camera.to_viewer) < 0.3
    is_circle = path == "a circle" or is_edge_on
    if is_circle:
        hub = camera.project(np.zeros(3))
        start = complex(*(mouse[0] - hub))
        circle = 150 * start / abs(start) * np.exp(1j * turns)
        mouse = np.vstack([mouse[0], hub + np.column_stack([circle.real, circle.imag]), mouse[0]])
    drag = RingDrag(camera, handle.axle, point, mouse[0], 0.0, unwinds=True)
    angles = np.degrees([drag.drag_to(position) for position in mouse])
    assert abs(angles[-1]) == pytest.approx(360, abs=3)
    if not is_circle:
        assert np.abs(angles - np.degrees(turns)).max() < 15


@pytest.mark.parametrize(
    ("convention", "note"),
    [("z-up", "down"), ("aerospace", "up"), ("unreal", "up"), ("unity", "down"), ("godot", "up")],
)
def test_the_rig_says_which_way_pitch_goes(convention, note):
    tool = CONVENTIONS[convention]
    picture = rig.view(Lab(Scene.from_keys(order=tool.order, convention=tool)))
    assert [label.note for label in picture.labels if label.note] == [f"+ is nose {note}"]


@pytest.mark.parametrize("presenting", [False, True])
def test_a_message_covers_no_view(user, presenting):
    if presenting:
        user.press("F5")
    user.lab.show_message("Something worth saying. " * 12)
    user.frames(3)
    assert not any(camera.rect.overlaps(user.ui.rects["message"]) for camera in user.ui.cameras.values())


def test_labels_keep_off_each_other_and_off_the_tips(user):
    for time in np.linspace(0, 3, 13):
        transport.pause_at(user.lab, time)
        user.frames()
        rects = [rect for (view, _), rect in user.ui.label_rects.items() if view == "model"]
        rects = [rect._replace(width=rect.width - 1, height=rect.height - 1) for rect in rects]
        tips = user.ui.cameras["model"].project(np.array([mark[0] for mark in model.view(user.lab).label_obstacles]))
        assert len(rects) == 7
        assert not any(a.overlaps(b) for a, b in combinations(rects, 2))
        assert not any(rect.overlaps(Rect(x, y, 0.1, 0.1)) for rect in rects for x, y in tips)


def test_labels_do_not_jitter_in_motion(user):
    user.press("Space")
    paths = defaultdict(list)
    for _ in range(150):
        user.frames(1, 1 / 60)
        for (view, text), rect in user.ui.label_rects.items():
            paths[view, re.sub(r"[-\d]", "", text)].append(rect.centre)
    for name, path in paths.items():
        steps = np.diff(path, axis=0)
        reversals = np.flatnonzero((steps[1:] * steps[:-1]).sum(axis=1) < -30)
        assert (np.diff(reversals) > 5).all(), name


def test_presenting_shows_the_drive_switch_and_the_controls_of_that_drive(user):
    user.click("menu View", "menu present")
    assert {"drive Quaternion", "angle slider"} <= set(user.ui.rects) and "angle 1" not in user.ui.rects
    user.click("drive Euler angles")
    assert "angle 1" in user.ui.rects and "angle slider" not in user.ui.rects


@pytest.mark.parametrize("key", ["B", "."])
def test_a_clicker_blanks_the_screen(user, key):
    user.press("F5", key)
    assert (user.capture.screenshot().max(), user.lab.tween) == (0, None)
    user.press("Page Down")
    assert (user.capture.screenshot().max() > 0, user.lab.playback.time) == (True, 0)


def test_the_pen_draws_without_editing_the_pose_and_the_pointer_is_visible(user):
    def colour_at(point):
        """Return the RGB, from 0 to 1, of the pixel at a point in UI units."""
        x, y = (round(part * user.ui.scale) for part in point)
        return user.capture.screenshot()[y, x] / 255

    user.press("F5", "N")
    x, y = user.ui.rects["view model"].centre
    user.drag((x - 60, y), (x + 60, y))
    assert colour_at((x - 30, y)) == pytest.approx(PEN_COLOUR, abs=0.02)
    assert not user.lab.editor.history.undo_steps
    user.press("O")
    assert colour_at((x + 60, y)) == pytest.approx([1, 0.25, 0.2], abs=0.02)
    assert colour_at((x - 30, y)) == pytest.approx(PEN_COLOUR, abs=0.02)
    user.press("Esc")
    assert colour_at((x - 30, y)) != pytest.approx(PEN_COLOUR, abs=0.02)
