"""The sample command, on small tables and on the shared real files."""

import io
import json
import subprocess
import sys

import numpy as np
import pytest
from numpy.testing import assert_allclose

from tests.needs import environment
from tests.oracles import SHARED, about_z, assert_same_rotation, needs_shared, random_poses, zyx
from viewer.rotation.forms import FORMS

YAWS = "t,yaw,pitch,roll\n0,0,0,0\n1,30,0,0\n4,120,0,0\n5,150,0,0\n"


def load_shared_lists(*names):
    """Concatenate the JSON lists in these files of the shared folder. The result is empty if the folder is absent."""
    if not SHARED.is_dir():
        return []
    return [entry for name in names for entry in json.loads((SHARED / name).read_text())]


MANIFEST = [
    entry for entry in load_shared_lists("data/manifest.json", "data/more_files.json") if entry["kind"] != "fbx"
]
CASES = load_shared_lists("cases.json", "more_cases.json")


def parse_csv(output):
    """Parse CSV text that has one header line into a 2D array."""
    return np.loadtxt(io.StringIO(output), delimiter=",", skiprows=1, ndmin=2)


def quaternion_table(times, poses):
    """Return CSV text with the columns t, w, x, y and z."""
    return "t,w,x,y,z\n" + "".join(",".join(map(str, [t, *q])) + "\n" for t, q in zip(times, poses, strict=True))


@pytest.mark.parametrize("method", ["slerp", "squad", "bezier", "arc", "euler"])
def test_a_steady_turn_stays_steady(cli, write, method):
    status, output, _ = cli("sample", write(YAWS), "--method", method, "--at", "-1,0.5,2,4.5")
    assert status == 0
    assert output.startswith("t,w,x,y,z\n")
    assert_allclose(parse_csv(output)[:, 1:], about_z([0, 15, 60, 135]), atol=1e-12)


def test_frames_reach_the_last_key_and_signs_never_flip(cli, write):
    path = write(quaternion_table([0, 0.1, 0.2, 0.3], about_z([0, 90, 180, 270]) * [[1], [-1], [1], [-1]]))
    assert_allclose(parse_csv(cli("sample", path, "--keys")[1])[:, 1:], about_z([0, 90, 180, 270]), atol=1e-15)
    assert_allclose(parse_csv(cli("sample", path, "--fps", 20)[1])[:, 1:], about_z(np.arange(7) * 45), atol=1e-12)


def test_float32_keys_whose_dot_product_exceeds_one_are_interpolated(cli, write):
    poses = (about_z([40, 40.02]) * 1.0000004).astype(np.float32)
    output = cli("sample", write(quaternion_table([0, 1], poses)), "--at", 0.5)[1]
    assert_same_rotation(parse_csv(output)[0, 1:], about_z(40.01), 1e-6)


def test_euler_keys_keep_whole_turns_and_slerp_says_that_it_does_not(cli, write):
    path = write("t,yaw,pitch,roll\n0,0,0,0\n1,360,0,0\n")
    assert_same_rotation(parse_csv(cli("sample", path, "--method", "euler", "--at", 0.25)[1])[0, 1:], about_z(90))
    _, output, errors = cli("sample", path, "--at", 0.25)
    assert_same_rotation(parse_csv(output)[0, 1:], about_z(0))
    assert "--method euler" in errors


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("unit", [[], ["--radians"]])
def test_every_form_reads_back(cli, write, tmp_path, form, unit):
    poses = random_poses(3, 5)
    source = write(quaternion_table(range(5), poses))
    exported = tmp_path / "out.csv"
    assert cli("sample", source, "--keys", "--to", form, "-o", exported, *unit)[0] == 0
    assert_same_rotation(parse_csv(cli("sample", exported, "--keys")[1])[:, 1:], poses, 1e-11)
    assert_same_rotation(parse_csv(cli("sample", exported, "--keys", "--from", form)[1])[:, 1:], poses, 1e-11)


def test_invert_gives_the_inverse_at_keys_and_between_them(cli, write):
    path = write("t,yaw,pitch,roll\n0,0,0,0\n1,80,40,20\n")
    output = cli("sample", path, "--invert", "--method", "euler", "--at", "0.5,1")[1]
    assert_same_rotation(parse_csv(output)[:, 1:], zyx((40, 20, 10), (80, 40, 20)) * [1, -1, -1, -1])


@pytest.mark.parametrize(
    ("arguments", "word"),
    [
        (["missing.csv", "--keys"], "Cannot open missing.csv"),
        ([".", "--keys"], "folder"),
        (["FILE"], "--keys"),
        (["FILE", "--keys", "--method", "slurp"], "Did you mean 'slerp'"),
        (["FILE", "--keys", "--order", "zyx"], "intrinsic-"),
        (["FILE", "--at", "1,nan"], "not a number"),
        (["FILE", "--fps", "0"], "between"),
        (["FILE", "--fps", "1e9"], "limit"),
        (["FILE", "--keys", "--fps", "3"], "not allowed"),
        (["FILE", "--keys", "--track", "wing"], "Unknown track"),
        (["FILE", "--keys", "-o", "no/such/folder.csv"], "Cannot write"),
    ],
)
def test_bad_input_gives_one_error_message(cli, write, arguments, word):
    status, output, errors = cli("sample", *(write(YAWS) if part == "FILE" else part for part in arguments))
    assert (status, output) == (2, "")
    assert word in errors.splitlines()[-1]


def test_a_closed_pipe_ends_quietly(write):
    path = write(quaternion_table([0, 1], about_z([0, 9])))
    command = [sys.executable, "-m", "viewer", "sample", path, "--fps", "1e5"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, env=environment()) as process:
        process.stdout.readline()
        process.stdout.close()
        assert b"Error" not in process.stderr.read()
    assert process.returncode == 141


@needs_shared
@pytest.mark.parametrize("entry", [entry for entry in MANIFEST if "checks" in entry], ids=lambda entry: entry["file"])
def test_real_files_give_their_known_rotations(cli, entry):
    path = SHARED / "data" / entry["file"]
    status, output, errors = cli("sample", path, "--keys", *entry["flags"])
    assert status == 0, errors
    table = parse_csv(output)
    assert len(table) == entry["rows"] - entry["repeated_stamps"]
    for check in entry["checks"]:
        if check["t"] is None:
            row = table[check["index"]]
        else:
            row = table[np.abs(table[:, 0] - check["t"]).argmin()]
            assert row[0] == pytest.approx(check["t"], abs=1e-8)
        assert_same_rotation(row[1:], check["wxyz"], 1e-7)


def case_tolerance(case):
    """Return how far, in radians, the answer to a shared case may be from the expected rotation."""
    if case.get("topic") == "curves":
        # The curves' keys are rounded on purpose, and the answers are those for exact keys.
        return 1e-5
    return 2e-6 if "t" in case else 1e-8


@needs_shared
@pytest.mark.parametrize("case", CASES, ids=lambda case: case["id"])
def test_cases_from_bug_reports_give_the_expected_answers(cli, write, case):
    arguments = [write(case["file"], case.get("name", "case.csv")) if part == "FILE" else part for part in case["args"]]
    status, output, errors = cli(*arguments)
    if "refused" in case:
        assert status == 2
        assert case["refused"] in errors
        return
    values = parse_csv(output)[:, 1:] if "file" in case else np.array(output.split(), dtype=float)
    if "wxyz" in case:
        assert_same_rotation(values, case["wxyz"], case_tolerance(case))
        if "t" in case:
            assert parse_csv(output)[:, 0] == pytest.approx(case["t"], abs=1e-8)
    else:
        assert_allclose(values, case["numbers"], atol=1e-6)


def test_keys_are_printed_as_authored_unless_filtered(cli, write):
    path = write("t,yaw,pitch,roll\n0,170,0,0\n1,-170,0,0\n")
    arguments = ("sample", path, "--keys", "--to", "intrinsic-zyx")
    assert parse_csv(cli(*arguments)[1])[:, 1].tolist() == [170, -170]
    assert parse_csv(cli(*arguments, "--euler-filter")[1])[:, 1].tolist() == pytest.approx([170, 190])


@pytest.mark.parametrize("rate", [24, 25, 30, 60])
def test_a_stepped_track_is_not_a_frame_late(cli, write, tmp_path, rate):
    poses = random_poses(rate, 200)
    table = write(quaternion_table(np.arange(200) / rate, poses))
    assert cli("sample", table, "--method", "step", "-o", tmp_path / "a.glb")[0] == 0
    assert_same_rotation(parse_csv(cli("sample", tmp_path / "a.glb", "--fps", rate)[1])[:, 1:], poses, 1e-6)
