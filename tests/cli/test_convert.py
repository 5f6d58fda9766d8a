"""The convert command, the check command's report, and mistyped commands."""

import json

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.spatial.transform import Rotation

from tests.oracles import assert_same_rotation, random_poses, rotation, wxyz, zyx
from viewer.rotation.forms import FORMS


@pytest.fixture
def convert(cli):
    """Run `convert` and return the numbers that it prints. `convert.notices` then holds its standard error."""

    def run(value, source, target, *flags):
        status, output, errors = cli("convert", value, "--from", source, "--to", target, *flags)
        assert status == 0, errors
        run.notices = errors
        return np.array(output.split(), dtype=float)

    return run


@pytest.mark.parametrize(
    ("tool", "angles", "expected"),
    [
        ("unity", "10 20 30", [0.127679, 0.144878, 0.239298, 0.951549]),
        ("unreal", "20 30 10", [-0.038135, -0.189308, 0.239298, 0.951549]),
        ("godot", "10 20 30", [0.127679, 0.144878, 0.239298, 0.951549]),
        ("blender", "10 20 30", [0.951549, 0.038135, 0.189308, 0.239298]),
        ("threejs", "10 20 30", [0.127679, 0.144878, 0.268536, 0.943714]),
        ("ros", "10 20 30", [0.038135, 0.189308, 0.239298, 0.951549]),
        ("aerospace", "30 20 10", [0.951549, 0.038135, 0.189308, 0.239298]),
    ],
)
def test_each_tools_euler_angles_give_that_tools_quaternion(convert, tool, angles, expected):
    assert_allclose(convert(angles, f"{tool}-euler", f"{tool}-quat"), expected, atol=1e-6)
    assert not convert.notices


def test_axes_change_between_tools_with_a_notice(convert):
    q = random_poses(1, 1)[0]
    x, y, z, w = q
    text = " ".join(map(str, q))
    assert_allclose(convert(text, "unity-quat", "ros-quat"), [-z, x, -y, w])
    assert "Unity axes to ROS" in convert.notices
    assert_allclose(convert(text, "unreal-quat", "ros-quat"), [-x, y, -z, w])
    assert_allclose(convert(text, "blender-quat", "threejs-quat"), [y, w, -z, x])
    assert_allclose(convert("30 20 10", "aerospace-euler", "ros-euler"), [10, -20, 60])
    assert_allclose(convert(text, "unity-quat", "xyzw"), q)


@pytest.mark.parametrize("form", FORMS)
def test_every_form_survives_a_round_trip(convert, form):
    q = random_poses(2, 1)[0]
    converted = convert(" ".join(map(str, q)), "wxyz", form)
    assert_same_rotation(convert(" ".join(map(str, converted)), form, "wxyz"), q, 1e-12)


def test_the_last_angle_is_zero_at_lock_but_is_kept_just_beside_lock(convert):
    assert convert("40 90 10", "intrinsic-zyx", "intrinsic-zyx").tolist() == [30, 90, 0]
    q = zyx((100, 89.997, -40)).astype(np.float32).astype(float)
    assert_allclose(
        convert(" ".join(map(str, -q)), "wxyz", "intrinsic-zyx"), rotation(q).as_euler("ZYX", degrees=True), atol=1e-7
    )


@pytest.mark.parametrize(
    ("text", "form"),
    [
        ("[ 0.70710678  0.  0. -0.70710678]", "wxyz"),
        ("array([ 7.0710678e-01,  0.0e+00,  0.0e+00, -7.0710678e-01], dtype=float32)", "wxyz"),
        ("(np.float64(0.5), np.float64(0), np.float64(0), np.float64(-0.5))", "wxyz"),
        ("x: 0 y: 0 z: −0.707 w: 0.707", "wxyz"),
        ('{"_x": 0, "_y": 0, "_z": -1, "_w": 1}', "xyzw"),
        ("position:\n x: 5\n y: 6\n z: 7\norientation:\n x: 0\n y: 0\n z: -1\n w: 1", "ros-quat"),
        ("<Quaternion (w=0.7071, x=0.0000, y=0.0000, z=-0.7071)>", "blender-quat"),
        ("new Quaternion(0f, 0f, -0.707f, 0.707f);", "xyzw"),
        ("0,707; 0; 0; -0,707", "wxyz"),
        ("q = 0.707 - 0.707k", "xyzw"),
        ("[np.cos(-pi/4), 0, 0, sin(-pi/4)]", "wxyz"),
        ("√2/2 0 0 -sqrt(2)/2", "wxyz"),
        ("deg2rad(-90) 0 0", "intrinsic-zyx"),
        ("Quaternion.AngleAxis(-90, new Vector3(0, 0, 1))", "axis-angle"),
        ("[X: (0, -1, 0), Y: (1, 0, 0), Z: (0, 0, 1)]", "matrix"),
        ("1.0e+02 *\n  -0.9  0  0", "intrinsic-zyx"),
        ("new THREE.Euler( 0, 0, -Math.PI / 2, 'XYZ' )", "threejs-euler"),
        ("- Rotation: in Quaternion [0.000, 0.000, -0.707, 0.707]", "ros-quat"),
        ("in RPY (radian) [0, 0, -1.5707963267948966]", "ros-euler"),
        ("tensor([0.7, 0, 0, -0.7], device='cuda:0')", "wxyz"),
        ("-90°; 0°; 0°", "intrinsic-zyx"),
        ("-90,0,0", "intrinsic-zyx"),
        ("-pi/2 0 0", "intrinsic-zyx"),
        ("[0, 0, -np.pi / 2]", "rotvec"),
        ("0 0 -2 90 deg", "axis-angle"),
        ("P=0 Y=-90 R=0", "unreal-euler"),
        ("(Pitch=0.000000,Yaw=-90.000000,Roll=0.000000)", "extrinsic-xyz"),
        ("[[ 0.  1.  0.]\n [-1.  0.  0.]\n [ 0.  0.  1.]]", "matrix"),
        ("R = [0 1 0 5; -1 0 0 6; 0 0 1 7; 0 0 0 1]", "matrix"),
        ("\\begin{bmatrix} 0 & 1 & 0 \\\\ -1 & 0 & 0 \\\\ 0 & 0 & 1 \\end{bmatrix}", "matrix"),
    ],
)
def test_text_copied_from_other_tools_is_understood(convert, text, form):
    assert_same_rotation(convert(text, form, "wxyz"), zyx((-90, 0, 0)))


def test_a_rounded_matrix_is_repaired_with_a_notice(convert):
    q = convert("1 0 -0.02; 0 1 0; 0.02 0 1", "matrix", "wxyz")
    assert_same_rotation(q, zyx((0, -np.degrees(np.arctan(0.02)), 0)))
    assert "nearest rotation" in convert.notices


@pytest.mark.parametrize(
    ("text", "form", "word"),
    [
        ("1 0 0 0 1 0 0 0 -1", "matrix", "reflection"),
        ("1 2 3 4 5 6 7 8 10.5", "matrix", "reflection"),
        ("2 1 0 0 2 0 0 0 2", "matrix", "far from"),
        ("0 0 0 0", "wxyz", "zero quaternion"),
        ("0 0 0 30", "axis-angle", "zero axis"),
        ("1 nan 0 0", "wxyz", "NaN"),
        ("1e999 0 0", "rotvec", "infinity"),
        ("1 0 0", "wxyz", "takes 4"),
        ("ten 20 30 40", "intrinsic-zyx", "ten"),
        ("10-20 30 40", "intrinsic-zyx", "10-20"),
        ("x=1 x=0 y=0 w=0", "wxyz", "labels"),
        ("90° 0 0", "rotvec", "degrees"),
        ("atan(1) 0 0", "intrinsic-zyx", "atan"),
        ("Euler((1, 2, 3), 'YXZ')", "intrinsic-zyx", "names the order YXZ"),
        ("", "wxyz", "no numbers"),
        ("1 0 0 0", "quat", "Unknown form"),
    ],
)
def test_the_error_for_an_invalid_value_names_the_cause(cli, text, form, word):
    status, output, errors = cli("convert", text, "--from", form, "--to", "wxyz")
    assert (status, output) == (2, "")
    assert word in errors


def test_check_reports_every_track_and_can_fail_a_pipeline(cli, write):
    path = write("t,a_yaw,a_pitch,a_roll,b_yaw,b_pitch,b_roll\n0,0,80,0,0,0,0\n2,180,80,180,30,10,0\n")
    status, output, _ = cli("check", path, "--json")
    first, second = json.loads(output)["tracks"]
    assert status == 0
    assert (first["name"], first["keys"], first["duration"], first["order"]) == ("a", 2, 2, "intrinsic-zyx")
    assert first["closest_to_lock"] == pytest.approx({"degrees": 0, "time": 1}, abs=1e-5)
    assert (first["near_lock"], second["near_lock"], second["sign_flips"]) == ([[0, 2]], [], 0)
    assert first["margins"][first["best_order"]] == pytest.approx(90)
    assert cli("check", path, "--fail-within", 5)[0] == 1
    assert cli("check", path, "--fail-within", 5, "--track", "b")[0] == 0
    assert cli("check", path, "--fail-within", 5, "--track", "a", "--order", first["best_order"])[0] == 0
    assert "Closest to lock: 10.00 degrees" in cli("check", path, "--method", "euler")[1]


def test_an_order_named_in_the_text_is_used(convert):
    q = convert("{_x: 0.5, _y: 0.2, _z: 0.1, _order: 'YXZ'}", "threejs-euler", "wxyz", "--radians")
    assert_same_rotation(q, wxyz(Rotation.from_euler("YXZ", [0.2, 0.5, 0.1])))
    q = convert("<Euler (x=0.5, y=0.2, z=0.1), order='ZYX'>", "blender-euler", "wxyz", "--radians")
    assert_same_rotation(q, wxyz(Rotation.from_euler("zyx", [0.1, 0.2, 0.5])))


def test_a_mistyped_command_is_not_taken_for_a_file(cli):
    assert "Did you mean 'check'" in cli("chek", "a.csv")[2]


@pytest.mark.parametrize(
    ("text", "form"),
    [
        ("<Euler (x=0.0000, y=0.6435, z=0.0000), order='ZXY'>", "blender-euler"),
        ('{"isEuler":true,"_x":0,"_y":0.6435,"_z":0,"_order":"XYZ"}', "threejs-euler"),
        ("new THREE.Euler(0, 0.6435, 0, 'YXZ')", "threejs-euler"),
        ("[X: (0.8, 0, -0.6), Y: (0, 1, 0), Z: (0.6, 0, 0.8)]", "matrix"),
        ("[X: (1.6, 0, -1.2), Y: (0, 1, 0), Z: (0.6, 0, 0.8), O: (4, 5, 6)]", "matrix"),
        ("Basis(Vector3(0.8, 0, -0.6), Vector3(0, 1, 0), Vector3(0.6, 0, 0.8))", "matrix"),
        ("elements: [0.8, 0, -0.6, 0, 1, 0, 0.6, 0, 0.8]", "matrix"),
    ],
)
def test_a_tools_printout_decides_its_unit_and_layout(cli, text, form):
    status, output, _ = cli("convert", text, "--from", form, "--to", "rotvec")
    assert status == 0
    assert [float(number) for number in output.split()] == pytest.approx([0, np.arctan2(3, 4), 0], abs=1e-5)


def test_the_alternative_answer_is_given_when_the_axes_option_matters(cli):
    _, output, errors = cli("convert", "30 0 0", "--from", "blender-euler", "--to", "unity-euler")
    other = cli("convert", "30 0 0", "--from", "blender-euler", "--to", "unity-euler", "--axes", "model")[1]
    assert other != output
    assert other.strip() in errors
    assert "not converted" in cli("convert", "1 0 0 0", "--from", "wxyz", "--to", "unity-quat")[2]
