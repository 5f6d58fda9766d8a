"""The commands on recorded logs: trimming, zeroing, angular velocity, flaws, and comparing two recordings."""

import json

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.spatial.transform import Rotation

from tests.cli.test_sample import parse_csv, quaternion_table
from tests.formats.test_tables import MATRICES, POSITIONS, table
from tests.oracles import about_z, assert_same_rotation, random_poses, rotation, wxyz

TIMES = np.arange(0, 20, 0.02)
WORLD, MOUNT = Rotation.random(2, random_state=3)


def wandering_rotation(t):
    """Return a smooth rotation about all three axes that never repeats, at the times t."""
    return Rotation.from_rotvec(
        np.column_stack([np.sin(1.3 * t) * np.cos(0.21 * t), 0.8 * np.sin(0.7 * t + 1), 0.02 * t * t])
    )


def write_log(write, name, times, rotations):
    """Write scipy rotations as a table of quaternions, and return its path."""
    return write(quaternion_table(times, wxyz(rotations)), name)


def run_compare(cli, *arguments):
    """Run `compare --json`, which must succeed. Return its report and its standard error."""
    status, output, errors = cli("compare", *arguments, "--json")
    assert status == 0, errors
    return json.loads(output), errors


def reported_flaws(cli, path):
    """Return the times of each kind of flaw that `check --json` reports for a file's first track."""
    _, output, _ = cli("check", path, "--json")
    return json.loads(output)["tracks"][0]["flaws"]


def test_trim_comes_before_zero_and_keeps_the_files_clock(cli, write):
    poses = random_poses(1, 5)
    path = write(quaternion_table(1000.0 + np.arange(5), poses))
    rows = parse_csv(cli("sample", path, "--keys", "--trim", "1,3", "--zero", "--file-time")[1])
    assert rows[:, 0].tolist() == [1001, 1002, 1003]
    assert_same_rotation(rows[:, 1:], wxyz(rotation(poses[1]).inv() * rotation(poses[1:4])))
    assert cli("sample", path, "--keys", "--trim", "7,9")[0] == 2


@pytest.mark.parametrize("axes", ["world", "body"])
def test_rates_are_the_angular_velocity_in_the_chosen_frame_and_unit(cli, write, axes):
    spin = np.array([0.3, -0.5, 0.4])
    path = write_log(write, "a.csv", [0.0, 1.0, 2.0], Rotation.from_rotvec(np.outer([0, 1, 2], spin)) * WORLD)
    expected = np.tile(spin if axes == "world" else WORLD.inv().apply(spin), (3, 1))
    assert_allclose(
        parse_csv(cli("sample", path, "--keys", "--rates", axes, "--radians")[1])[:, 5:], expected, atol=1e-6
    )
    assert_allclose(
        parse_csv(cli("sample", path, "--keys", "--rates", axes)[1])[:, 5:], np.degrees(expected), atol=1e-5
    )


def test_a_stated_convention_converts_numbers_and_an_inferred_one_does_not(cli, write):
    path = write(table("", np.concatenate([MATRICES, POSITIONS[..., None]], axis=2).reshape(4, 12), separator=" "))
    assert json.loads(cli("check", path, "--json")[1])["tracks"][0]["convention"] == "camera"
    arguments = ("sample", path, "--method", "euler", "--at", "1.5,2", "--to", "ros-quat")
    assert cli(*arguments)[1] == cli(*arguments, "--convention", "z-up")[1]
    to_ros = np.array([[0, 0, 1], [-1, 0, 0], [0, -1, 0]])
    converted = Rotation.from_quat(parse_csv(cli(*arguments, "--convention", "camera")[1])[1, 1:])
    assert_allclose(converted.as_matrix(), to_ros @ MATRICES[2] @ to_ros.T, atol=1e-12)


def test_check_reports_spikes_and_gaps(cli, write):
    poses = wxyz(wandering_rotation(TIMES))
    kept = (TIMES < 8.01) | (TIMES > 8.99)
    clean = reported_flaws(cli, write(quaternion_table(TIMES, poses)))
    poses[150] = wxyz(rotation(poses[150]) * Rotation.from_euler("x", 25, degrees=True))
    flaws = reported_flaws(cli, write(quaternion_table(TIMES[kept], poses[kept])))
    assert clean["spike"] == clean["gap"] == []
    assert flaws["spike"] == [3]
    assert flaws["gap"] == [9]
    assert clean["jump"] == flaws["jump"] == []


@pytest.mark.parametrize("error", ["#N/A", "#DIV/0!", "#VALUE!"])
@pytest.mark.parametrize("row", [0, 2])
def test_a_row_that_starts_with_a_spreadsheets_error_is_skipped_with_a_notice(cli, write, error, row):
    rows = [f"{error if n == row else n},{10 * n},0,0\n" for n in range(5)]
    _, output, notices = cli("sample", write("t,yaw,pitch,roll\n" + "".join(rows)), "--keys", "--to", "intrinsic-zyx")
    assert parse_csv(output)[:, 1].tolist() == [10 * n for n in range(5) if n != row]
    assert f"line {row + 2}" in notices


def test_check_reports_a_jump_that_stays(cli, write):
    poses = wxyz(wandering_rotation(TIMES))
    poses[250:] = wxyz(Rotation.from_euler("z", 25, degrees=True) * rotation(poses[250:]))
    flaws = reported_flaws(cli, write(quaternion_table(TIMES, poses)))
    assert (flaws["jump"], flaws["spike"]) == ([TIMES[250]], [])


def test_a_jump_in_one_recording_does_not_bias_the_delay(cli, write):
    jump = Rotation.from_rotvec(np.outer(TIMES < 1.5, [0.4, 0, 0]))
    files = (
        write_log(write, "a.csv", TIMES, wandering_rotation(TIMES) * jump),
        write_log(write, "b.csv", TIMES + 0.35, WORLD * wandering_rotation(TIMES) * MOUNT),
    )
    report, _ = run_compare(cli, *files, "--align", "frames", "--delay", "auto")
    assert abs(report["delay"] - 0.35) < 0.02


def test_the_unaligned_error_is_the_angle_between_the_recordings(cli, write):
    error_degrees = np.linspace(0, 4, len(TIMES))
    first = write_log(write, "a.csv", TIMES, wandering_rotation(TIMES))
    second = write_log(write, "b.csv", TIMES, wandering_rotation(TIMES) * rotation(about_z(error_degrees)))
    report, notices = run_compare(cli, first, second)
    expected = {
        "rms": np.sqrt(np.mean(error_degrees**2)),
        "mean": 2,
        "max": 4,
        "time_of_max": TIMES[-1],
        "delay": 0,
        "samples": len(TIMES),
    }
    assert {name: report[name] for name in expected} == pytest.approx(expected)
    assert "own clocks" in notices
    assert [cli("compare", first, second, "--fail-over", limit)[0] for limit in (3.9, 4.1)] == [1, 0]


@pytest.mark.parametrize(("delay", "noise"), [(0.237, 0), (-1.5, 0.3), (4.013, 0.05)])
def test_the_delay_and_both_frames_are_found(cli, write, delay, noise):
    times = np.arange(1, 18, 1 / 33)
    jitter = Rotation.from_rotvec(np.random.default_rng(0).normal(0, noise, (len(times), 3)), degrees=True)
    first = write_log(write, "a.csv", 500 + TIMES, wandering_rotation(TIMES))
    second = write_log(write, "b.csv", 500 + times + delay, WORLD * wandering_rotation(times) * MOUNT * jitter)
    report, notices = run_compare(cli, first, second, "--align", "frames", "--delay", "auto")
    assert report["delay"] == pytest.approx(delay, abs=0.003)
    assert_same_rotation([report["world"], report["mount"]], [wxyz(WORLD), wxyz(MOUNT)], 0.003)
    assert report["rms"] < 0.02 + 2 * noise
    assert "cannot" not in notices


def test_clocks_that_do_not_overlap_are_matched_from_their_first_keys(cli, write):
    first = write_log(write, "a.csv", TIMES, wandering_rotation(TIMES))
    second = write_log(write, "b.csv", 900 + TIMES, WORLD * wandering_rotation(TIMES))
    report, notices = run_compare(cli, first, second, "--align", "start")
    assert report["max"] == pytest.approx(0, abs=1e-6)
    assert "first key" in notices
    assert_same_rotation(report["world"], wxyz(WORLD))


@pytest.mark.parametrize(
    ("yaws", "is_delay_undetermined"),
    [(20 * TIMES, True), (TIMES * TIMES, False), (40 * np.sin(3 * TIMES), True)],
    ids=["steady", "accelerating", "periodic"],
)
def test_compare_says_what_a_motion_about_one_axis_cannot_determine(cli, write, yaws, is_delay_undetermined):
    rotations = rotation(about_z(yaws))
    first = write_log(write, "a.csv", TIMES, rotations)
    second = write_log(write, "b.csv", TIMES, WORLD * rotations)
    report, notices = run_compare(cli, first, second, "--align", "frames", "--delay", "auto")
    assert ("cannot determine the delay" in notices) == is_delay_undetermined
    assert "cannot determine the world frame and the mounting" in notices
    assert (report["rms"], report["delay"]) == pytest.approx((0, 0), abs=0.01)
    assert_same_rotation(report["mount"], [1, 0, 0, 0], 1e-6)


def test_two_bodies_of_one_file_can_be_compared(cli, write):
    path = write(table("t,a_w,a_x,a_y,a_z,b_w,b_x,b_y,b_z", [0, 1], about_z([0, 10]), about_z([0, 40])))
    assert run_compare(cli, path, path)[0]["max"] == pytest.approx(30)
