"""Trim, zero and mounting are settings: they keep the motion, can be made in any order, and can be reset."""

from itertools import permutations

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.spatial.transform import Rotation

from tests.documents.undrawn import UndrawnWindow, contents, contents_on_disk, log_rotations, log_text, put
from tests.formats import fbx_samples
from tests.oracles import angle_between, assert_same_rotation, rotation, wxyz
from viewer.motion.methods import METHODS
from viewer.scene.comparison import AlignmentMode
from viewer.state.edits import adjustments, drives, keyframes, posing, recordings
from viewer.state.files import opening
from viewer.state.playing import transport

TIMES = np.arange(0, 4, 0.05)
SPIN = "t,yaw,pitch,roll\n0,10,0,0\n1,370,0,0\n2,730,0,0\n"
TILTED_SPIN = "t,yaw,pitch,roll\n0,10,25,-15\n1,370,40,0\n2,730,-10,30\n3,700,0,0\n"
MOUNTING_DEGREES = np.array([20.0, -35.0, 50.0])
MOUNTING = Rotation.from_euler("ZYX", MOUNTING_DEGREES, degrees=True)


@pytest.fixture
def log(tmp_path):
    return put(tmp_path / "a.csv", log_text(TIMES, log_rotations(TIMES)))


@pytest.mark.parametrize("method", ["slerp", "euler", "fcurve"])
def test_zeroing_a_spin_keeps_its_whole_turns(window, tmp_path, method):
    window.open(put(tmp_path / "a.csv", SPIN))
    window.edit(drives.set_method, method)
    window.edit(adjustments.zero_here)
    assert window.scene.keys.degrees.tolist() == [[0, 0, 0], [360, 0, 0], [720, 0, 0]]
    window.edit(adjustments.set_zero_time, 1.0)
    assert window.scene.keys.degrees.tolist() == [[-360, 0, 0], [0, 0, 0], [360, 0, 0]]
    assert window.scene.keys.quaternions[1].tolist() == [1, 0, 0, 0]


@pytest.mark.parametrize("follows_angles", [False, True])
@pytest.mark.parametrize("method", METHODS)
def test_every_method_plays_the_same_motion_in_the_new_frames(window, tmp_path, method, follows_angles):
    window.open(put(tmp_path / "a.csv", TILTED_SPIN))
    window.edit(drives.set_method, method)
    if follows_angles:
        window.edit(keyframes.keep_turns)
    times = np.linspace(0, 3, 301)
    before = rotation(window.lab.motion.curve(times))
    window.edit(adjustments.set_zero_time, 0.4)
    window.edit(adjustments.set_mounting, MOUNTING_DEGREES)
    expected = MOUNTING * before[40].inv() * before * MOUNTING.inv()
    assert np.degrees(angle_between(window.lab.motion.curve(times), wxyz(expected))).max() < 0.02


@pytest.mark.parametrize("source", ["log", "spin"])
def test_the_order_of_the_steps_does_not_matter_nor_does_saving_between_them(home, tmp_path, log, source):
    path = log if source == "log" else put(tmp_path / "spin.csv", TILTED_SPIN)
    steps = [
        lambda lab: adjustments.set_trim(lab, 1.0, 3.0),
        lambda lab: adjustments.set_zero_time(lab, 1.5 - lab.scene.track.trim_shift),
        lambda lab: adjustments.set_mounting(lab, MOUNTING_DEGREES),
        lambda lab: drives.set_method(lab, "euler"),
    ]
    results = []
    for ordered_steps in permutations(steps):
        window = UndrawnWindow(home)
        window.open(path)
        for index, step in enumerate(ordered_steps):
            window.edit(step)
            if index == 1:
                window.save_as(tmp_path / "between.json")
                window.open(tmp_path / "between.json")
        results.append(contents(window.scene))
    assert all(result == results[0] for result in results)


def test_each_setting_resets_to_exactly_the_files_keys(window, tmp_path):
    path = put(tmp_path / "a.csv", TILTED_SPIN)
    window.open(path)
    window.edit(adjustments.set_trim, 1.0, 3.0)
    window.edit(adjustments.level_here)
    window.edit(adjustments.set_zero_time, 1.0)
    window.save_as(tmp_path / "a.json")
    window.open(tmp_path / "a.json")
    window.edit(adjustments.reset_trim)
    window.edit(adjustments.set_mounting, np.zeros(3))
    window.edit(adjustments.set_zero_time, None)
    assert contents(window.scene) == contents_on_disk(path)


def test_a_key_edited_after_zeroing_and_trimming_stays_edited_when_those_are_reset(window, log):
    window.open(log)
    window.edit(adjustments.set_trim, 1.0, 3.0)
    window.edit(adjustments.zero_here)
    window.edit(transport.pause_at, 0.5)
    window.edit(posing.set_quaternion, wxyz(MOUNTING))
    window.edit(keyframes.set_key)
    window.edit(adjustments.set_zero_time, None)
    window.edit(adjustments.reset_trim)
    expected = wxyz(log_rotations(TIMES))
    expected[30] = wxyz(log_rotations(TIMES)[20] * MOUNTING)
    assert_allclose(window.scene.keys.times, TIMES, atol=1e-9)
    assert_same_rotation(window.scene.keys.quaternions, expected)


@pytest.mark.parametrize("was_zeroed", [False, True])
def test_level_here_levels_the_pose_and_its_mounting_can_be_read(window, log, was_zeroed):
    window.open(log)
    if was_zeroed:
        window.edit(adjustments.zero_here)
    window.edit(transport.pause_at, 2.0)
    window.edit(adjustments.level_here)
    assert_same_rotation(window.lab.pose.quaternion, [1, 0, 0, 0])
    assert_allclose(adjustments.mounting_degrees(window.lab), log_rotations(TIMES)[40].as_euler("ZYX", degrees=True))


@pytest.mark.parametrize("track_index", [0, 1])
@pytest.mark.parametrize("edit", ["zero", "level", "trim"])
@pytest.mark.parametrize("clock_start", [0, 500], ids=["same clock", "other clock"])
@pytest.mark.parametrize("fits_again", [False, True])
def test_best_fit_stays_exact_when_either_track_is_adjusted(window, log, track_index, edit, clock_start, fits_again):
    other = Rotation.from_rotvec([0.2, 0.1, 1]) * log_rotations(TIMES) * MOUNTING
    window.open(log)
    window.edit(recordings.compare_with_file, put(log.with_name("b.csv"), log_text(TIMES + clock_start, other)))
    window.edit(recordings.compare_with_track, "b.csv", AlignmentMode.FRAMES)
    window.edit(opening.open_track, track_index)
    window.edit(transport.pause_at, 2.0)
    edits = {
        "zero": adjustments.zero_here,
        "level": adjustments.level_here,
        "trim": lambda lab: adjustments.set_trim(lab, 1.0, 3.0),
    }
    window.edit(edits[edit])
    assert window.scene.track.adjusted
    window.edit(opening.open_track, 0)
    if fits_again:
        window.edit(recordings.compare_with_track, "b.csv", AlignmentMode.FRAMES)
    assert window.lab.derived.comparison_errors.rms < 1e-6


def test_a_trim_that_would_leave_one_key_is_refused(window, log):
    window.open(log)
    window.edit(adjustments.set_trim, 1.0, 1.01)
    assert (window.has_error, len(window.scene.keys)) == (True, len(TIMES))


@pytest.mark.parametrize("source", ["table", "fbx"])
def test_the_zero_option_keeps_the_curve_and_prints_only_the_files_own_keys(cli, tmp_path, source):
    def sampled(*options):
        status, output, _ = cli("sample", path, "--method", "euler", *options)
        assert status == 0
        rows = np.loadtxt(output.splitlines(), delimiter=",", skiprows=1)
        return rows[:, 0], rotation(rows[:, 1:])

    path = put(tmp_path / "a.csv", TILTED_SPIN)
    if source == "fbx":
        path = put(tmp_path / "a.fbx", fbx_samples.as_binary(fbx_samples.WAVE))
    for when in (["--fps", 30], ["--keys"]):
        times, plain = sampled(*when)
        zeroed_times, zeroed = sampled(*when, "--zero")
        assert zeroed_times.tolist() == times.tolist()
        assert np.degrees(angle_between(wxyz(zeroed), wxyz(plain[0].inv() * plain))).max() < 0.02


def nudge_key(window, time):
    """Turn the pose at this time by 30°, and key it."""
    window.edit(transport.pause_at, time)
    window.edit(posing.turn_model, np.radians([30, 0, 0]))
    window.edit(keyframes.set_key)


@pytest.mark.parametrize("edit", ["add beyond the trim", "move the last key", "delete the first key"])
def test_keys_edited_at_the_ends_of_a_trim_survive_zeroing_and_hide_no_others(window, log, edit):
    window.open(log)
    window.edit(adjustments.set_trim, 1.0, 2.0)
    if edit == "add beyond the trim":
        nudge_key(window, 1.525)
    elif edit == "move the last key":
        window.edit(keyframes.set_key_time, 20, 1.025)
    else:
        window.edit(keyframes.delete)
    before = window.scene.keys
    window.edit(transport.pause_at, before.end)
    window.edit(adjustments.zero_here)
    poses = rotation(before.quaternions)
    assert_allclose(window.scene.keys.times, before.times, atol=1e-9)
    assert_same_rotation(window.scene.keys.quaternions, wxyz(poses[-1].inv() * poses))
    window.edit(adjustments.reset_trim)
    assert len(window.scene.keys) == len(TIMES) + len(before) - 21


@pytest.mark.parametrize("method", ["slerp", "euler"])
def test_untouched_keys_get_their_typed_angles_back_after_another_key_is_edited(window, tmp_path, method):
    window.open(put(tmp_path / "a.csv", TILTED_SPIN))
    window.edit(drives.set_method, method)
    typed = window.scene.keys
    window.edit(adjustments.zero_here)
    nudge_key(window, 3.0)
    window.edit(adjustments.set_zero_time, None)
    assert window.scene.keys[:3] == typed[:3]


def test_zeroed_keys_keep_their_typed_turns_for_the_euler_side(window, tmp_path):
    window.open(put(tmp_path / "a.csv", "t,yaw,pitch,roll\n0,10,20,0\n1,370,20,0\n2,730,20,0\n"))
    window.edit(adjustments.zero_here)
    assert_allclose(window.scene.keys.degrees, [[0, 0, 0], [360, 0, 0], [720, 0, 0]], atol=1e-6)


def test_after_the_zeros_key_is_edited_a_trim_turns_nothing_and_zero_works_again(window, log, tmp_path):
    window.open(log)
    window.edit(adjustments.set_zero_time, 2.0)
    nudge_key(window, 2.0)
    before = window.scene.keys
    window.edit(adjustments.set_trim, 0.0, 3.0)
    window.save_as(tmp_path / "a.json")
    window.open(tmp_path / "a.json")
    assert_same_rotation(window.scene.keys.quaternions, before.quaternions[:61])
    window.edit(adjustments.set_zero_time, 2.0)
    assert_same_rotation(window.scene.keys.quaternions[40], [1, 0, 0, 0])


@pytest.mark.parametrize(("table", "heading"), [("0,10,0,0\n1,40,5,0\n", "t,w,"), ("0,10,0,0\n1,370,0,0\n", "t,intr")])
def test_fix_writes_zeroed_keys_as_quaternions_unless_that_loses_turns(cli, tmp_path, table, heading):
    cli("fix", put(tmp_path / "a.csv", "t,yaw,pitch,roll\n" + table), "--zero", "-o", tmp_path / "b.csv")
    assert (tmp_path / "b.csv").read_text().startswith(heading)


def test_keys_added_for_an_euler_method_stay_once_an_edited_track_plays_by_slerp(window):
    window.edit(drives.set_method, "euler")
    window.edit(adjustments.set_zero_time, 0.7 * window.scene.keys.end)
    window.edit(posing.set_angles, np.radians([40, 20, -10]))
    window.edit(keyframes.set_key)
    window.edit(drives.set_method, "slerp")
    times = np.linspace(0, window.scene.keys.end, 50)
    before = Rotation.from_quat(window.scene.motion().curve(times), scalar_first=True)
    window.edit(adjustments.set_zero_time, 0.0)
    assert_same_rotation(window.scene.motion().curve(times), wxyz(before[0].inv() * before), 1e-3)
