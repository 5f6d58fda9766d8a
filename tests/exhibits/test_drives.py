"""Checks the exhibits that compare the two drives. Expected values come from scipy, and actual ones from the views."""

import re

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from tests.oracles import assert_same_rotation, rotation, wxyz, zyx
from viewer.exhibits import runtime
from viewer.exhibits.drives import path_camera, same_stick, side_by_side
from viewer.formats import scene_file
from viewer.motion.keys.keyframes import Keys
from viewer.render.camera import Camera, Rect
from viewer.render.views import rig
from viewer.rotation.euler import DEFAULT_ORDER
from viewer.scene.models.builtin import built_in_model
from viewer.scene.scene import Drive, Scene
from viewer.state.edits import drives, repairs
from viewer.state.files import opening, saving
from viewer.state.lab import Lab
from viewer.state.playing import transport

# The column of a line's vertex that holds its width.
WIDTH = 7


def example_lab(title, time=1.5):
    """Return a lab with this built-in example open, paused at `time`, and the camera aimed along its path."""
    lab = Lab()
    opening.open_example(lab, title)
    path_camera.look_along_the_path(lab)
    transport.pause_at(lab, time)
    return lab


def pictures(lab):
    """Return the pictures on screen, from left to right."""
    return [make(lab) for make in runtime.visible_views(lab).values()]


def attitude(picture):
    """Return the rotation at which the opaque aircraft is drawn."""
    aircraft_mesh = built_in_model("aircraft")[0]
    (model,) = [solid for solid in picture.solids if solid.opacity == 1 and solid.mesh is aircraft_mesh]
    return Rotation.from_matrix(model.linear / rig.SLIM_RIG_MODEL_SIZE)


def euler_travel_degrees(start, end):
    """Return the total angle turned when Z-Y-X angles in degrees are interpolated linearly."""
    path = Rotation.from_euler("ZYX", np.linspace(start, end, 2001), degrees=True)
    return np.degrees((path[:-1].inv() * path[1:]).magnitude().sum())


def nose_trail(picture):
    """Return the (n, 3) points of the nose's trail, which is the first line of the trails' width."""
    trail = next(vertices for vertices in picture.lines if vertices[0, WIDTH] == side_by_side.TRAIL_WIDTH)
    return trail[:, :3].astype(float)


def test_in_the_swerve_only_the_euler_nose_leaves_the_direct_path():
    left, right = pictures(example_lab(opening.SWERVE, 3))
    assert euler_travel_degrees((0, -90, 0), (90, 0, -90)) == pytest.approx(116.4, abs=0.05)
    assert (left.gauge.text, right.gauge.text) == ("Turned 116° of 116°", "Turned 90° of 90°")
    assert left.verdict[0] == "Wrong: the model swerves"
    assert "strays 30°" in left.caption[0][0]
    off_the_plane = [
        np.degrees(np.arcsin(np.abs(nose_trail(side)[:, 0]).max() / rig.SLIM_RIG_MODEL_SIZE)) for side in (left, right)
    ]
    assert off_the_plane == pytest.approx([30, 0], abs=0.05)


def test_in_the_tumble_the_euler_side_goes_the_long_way_round():
    left, right = pictures(example_lab(opening.TUMBLE))
    assert euler_travel_degrees((-80, -70, -80), (80, -70, 80)) == pytest.approx(315.1, abs=0.05)
    assert (left.gauge.text, right.gauge.text) == ("Turned 158° of 315°", "Turned 28° of 56°")
    assert (left.verdict[0], left.divider_text) == ("Wrong: the model tumbles", "180° apart now")
    assert_same_rotation(wxyz(attitude(left)), zyx((0, -70, 0)))
    assert np.degrees((attitude(left).inv() * attitude(right)).magnitude()) == pytest.approx(180)


@pytest.mark.parametrize("title", [opening.SWERVE, opening.TUMBLE])
def test_the_camera_sees_one_path_straight_and_the_other_bent(title):
    def bend_in_pixels(picture):
        points = Camera(lab.view, picture, Rect(0, 0, 460, 520)).project(nose_trail(picture))
        along = (points[-1] - points[0]) / np.linalg.norm(points[-1] - points[0])
        return np.abs((points - points[0]) @ [-along[1], along[0]]).max()

    lab = example_lab(title)
    left, right = map(bend_in_pixels, pictures(lab))
    assert right < 1
    assert left > 30


@pytest.mark.parametrize(
    ("title", "verdict", "filtered_degrees"),
    [
        (opening.SWERVE, "Wrong: the model swerves", [90, 0, -90]),
        (opening.TUMBLE, "Both sides take the same path", [-100, -110, -100]),
    ],
)
def test_the_euler_filter_repairs_the_tumble_and_not_the_swerve(title, verdict, filtered_degrees):
    lab = example_lab(title)
    repairs.apply_euler_filter(lab)
    assert pictures(lab)[0].verdict[0].startswith(verdict)
    assert lab.scene.keys.degrees[1].tolist() == filtered_degrees
    assert opening.is_only_exploring(lab)


def test_with_whole_turns_typed_the_quaternion_side_is_the_wrong_one():
    lab = Lab(
        Scene.from_keys(
            Keys.from_degrees([0, 1], [(0, 0, 0), (400, 0, 0)], DEFAULT_ORDER), "slerp", split_view_method="euler"
        )
    )
    assert [side.verdict[0] for side in pictures(lab)] == [
        "The rings make the typed turns",
        "Wrong: the typed turns are lost",
    ]


def test_the_whip_reports_fast_rings_and_a_slow_model():
    lab = example_lab(opening.WHIP, 4.5)
    left, right = pictures(lab)
    times = np.linspace(4, 5, 2001)
    angles = np.unwrap(rotation(lab.motion.curve(times)).as_euler("ZYX"), axis=0)
    fastest = np.degrees(np.abs(np.diff(angles, axis=0))).max() / (times[1] - times[0])
    assert float(re.search(r"up to (\d+)°/s", left.caption[0][0])[1]) == pytest.approx(fastest, rel=0.02)
    assert "whip" in left.verdict[0]
    assert "20°/s" in right.caption[0][0]


def pictures_after_flying(start, push, seconds):
    """Hold the joystick at `push` for `seconds` from this start pose, and return both sides' pictures."""
    lab = Lab()
    same_stick.start_flying(lab)
    same_stick.reset_flight(lab, start)
    runtime.build_controls(lab, ["stick"])[0].edit(lab, push)
    runtime.advance(lab, seconds)
    return pictures(lab)


@pytest.mark.parametrize(
    ("push", "degrees"), [((1, 0, 0), (-30, 0, 0)), ((0, 1, 0), (0, -30, 0)), ((0, 0, 1), (0, 0, 30))]
)
def test_in_level_flight_both_sides_agree(push, degrees):
    assert_same_rotation(
        [wxyz(attitude(side)) for side in pictures_after_flying("level", push, 0.5)], [zyx(degrees)] * 2
    )


def test_nose_up_yaw_and_roll_do_one_thing_on_the_left_and_two_on_the_right():
    by_yaw, by_roll = pictures_after_flying("nose-up", (1, 0, 0), 1), pictures_after_flying("nose-up", (0, 0, -1), 1)
    apart = [np.degrees((attitude(a).inv() * attitude(b)).magnitude()) for a, b in zip(by_yaw, by_roll, strict=True)]
    assert apart[0] < 1e-6
    assert apart[1] > 80
    assert [side.verdict[0] for side in by_yaw] == ["Wrong: yaw and roll act the same", "On the target"]


def test_both_drives_are_saved_with_the_scene(tmp_path):
    lab = Lab()
    drives.set_drive(lab, Drive.BOTH)
    drives.set_method(lab, "euler")
    saving.save(lab, tmp_path / "a.json")
    reopened = Lab(scene_file.read(tmp_path / "a.json")[0])
    assert [side.method.name for side in reopened.derived.left_and_right_motions] == ["euler", "arc"]
    drives.set_drive(reopened, Drive.EULER)
    assert (reopened.scene.method, reopened.derived.compared_motion) == ("euler", None)
