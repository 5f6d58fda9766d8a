"""Reading FBX files, and exporting their characters."""

import io
import json

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.interpolate import CubicHermiteSpline
from scipy.spatial.transform import Rotation

from tests.formats.fbx_samples import AUTOMATIC, CONSTANT, USER, WAVE, WEIGHTED, arm_records, as_binary, as_text, curve
from tests.oracles import SHARED, assert_same_rotation, needs_shared, wxyz
from viewer.errors import InputError
from viewer.formats.contract import ReadOptions
from viewer.formats.readers import open_file
from viewer.scene.player import ClipPlayer

TIMES = np.linspace(0, 4, 81) + 0.013
MANIFEST = json.loads((SHARED / "data/more_files.json").read_text()) if SHARED.is_dir() else []
REAL_FILES = [entry for entry in MANIFEST if entry["kind"] == "fbx"]


def read_elbow_track(write, records):
    return open_file(write(as_binary(records), "a.fbx"), ReadOptions("elbow")).track


def played_x_degrees(write, x_curve):
    """Return the elbow's X angle at each of `TIMES`, in a file whose only curve is `x_curve`."""
    _, angles = read_elbow_track(write, arm_records({"X": x_curve}, stop=5)).motion().evaluate(TIMES)
    return np.degrees(angles[:, 0])


def sample_poses(cli, path, times, *options):
    """Return the (n, 4) quaternions that the sample command prints for these times."""
    _, output, _ = cli("sample", path, *options, "--at", ",".join(map(str, times)))
    return np.loadtxt(io.StringIO(output), delimiter=",", skiprows=1)[:, 1:]


@pytest.mark.parametrize(("order_code", "order"), list(enumerate(["xyz", "xzy", "yzx", "yxz", "zxy", "zyx"])))
@pytest.mark.parametrize("encode", [as_text, as_binary, lambda records: as_binary(records, 7500)])
def test_a_track_is_the_whole_local_rotation_from_the_takes_start(cli, write, order_code, order, encode):
    curves = {
        "X": curve([1, 2, 5], [0, 200, 10], USER, slope_out=30, next_slope_in=-8),
        "Z": curve([1.5, 4], [-20, 70]),
    }
    properties = {
        "PreRotation": (10.0, 20.0, 30.0),
        "PostRotation": (5.0, 0.0, -40.0),
        "Lcl_Rotation": (0.0, 25.0, 0.0),
    }
    path = write(encode(arm_records(curves, start=1, stop=6, RotationOrder=order_code, **properties)), "a.fbx")
    spans = CubicHermiteSpline([0, 1], [0, 200], [30, -8]), CubicHermiteSpline([1, 4], [200, 10], [30, -8])
    angles = {
        "x": np.where(TIMES < 1, spans[0](TIMES), spans[1](np.minimum(TIMES, 4))),
        "y": np.full_like(TIMES, 25),
        "z": np.interp(TIMES, [0.5, 3], [-20, 70]),
    }
    keyed = Rotation.from_euler(order, np.column_stack([angles[axis] for axis in order]), degrees=True)
    pre_rotation = Rotation.from_euler("xyz", properties["PreRotation"], degrees=True)
    post_rotation = Rotation.from_euler("xyz", properties["PostRotation"], degrees=True)
    expected = wxyz(pre_rotation * keyed * post_rotation.inv())
    assert_same_rotation(sample_poses(cli, path, TIMES, "--track", "elbow"), expected, 1e-8)
    track = open_file(path, ReadOptions("elbow")).track
    assert (track.order.name, track.keys.degrees[:, order.index("x")].max()) == (f"extrinsic-{order}", 200)


def test_a_channel_steps_while_another_moves(write):
    track = read_elbow_track(
        write, arm_records({"X": curve([0, 1, 3], [0, 30, 50], CONSTANT), "Y": curve([0, 2], [0, 40])})
    )
    expected = np.column_stack(
        [np.select([TIMES < 1, TIMES < 3], [0, 30], 50), np.minimum(20 * TIMES, 40), np.zeros_like(TIMES)]
    )
    assert_allclose(np.degrees(track.motion().evaluate(TIMES)[1]), expected, atol=1e-9)


def test_weighted_tangents_are_a_bezier_curve_in_time_too(write):
    u = np.linspace(0, 1, 4001)[:, None]
    points = np.array([(0, 0), (4 * 8000 / 9999, 0), (4 - 4 * 1000 / 9999, 90), (4, 90)])
    t, values = (
        (1 - u) ** 3 * points[0] + 3 * u * (1 - u) * ((1 - u) * points[1] + u * points[2]) + u**3 * points[3]
    ).T
    assert_allclose(
        played_x_degrees(write, curve([0, 4], [0, 90], WEIGHTED, weights=(8000, 1000))),
        np.interp(TIMES, t, values),
        atol=0.02,
    )


def test_automatic_tangents_span_the_neighbours_and_rest_at_the_ends(write):
    expected = CubicHermiteSpline([0, 1, 3, 5], [0, 30, 90, 20], [0, 30, 0, 0])(TIMES)
    assert_allclose(played_x_degrees(write, curve([0, 1, 3, 5], [0, 30, 90, 20], AUTOMATIC)), expected, atol=1e-9)


@pytest.mark.parametrize(
    ("rule", "expected"),
    [("C", np.minimum(TIMES, 1)), ("K", TIMES), ("A", TIMES), ("R", TIMES % 1), ("M", 1 - np.abs(TIMES % 2 - 1))],
)
def test_a_curve_continues_past_its_last_key_by_its_extrapolation_rule(write, rule, expected):
    assert_allclose(played_x_degrees(write, curve([0, 1], [0, 50], extrapolation=rule)), 50 * expected, atol=1e-3)


def test_bones_up_axis_and_frame_rate_are_read_and_extra_layers_give_a_notice(write):
    settings = {"UpAxis": 2, "FrontAxis": 1, "FrontAxisSign": -1}
    opened = open_file(
        write(as_text(arm_records({"Z": curve([0, 1], [0, 90])}, layer_count=2, settings=settings)), "a.fbx")
    )
    character = opened.scene.character
    hand = ClipPlayer(character.skeleton, character.clips[0], character.tracks).world_matrices(np.array(1.0))[2, :3, 3]
    assert hand.round(9).tolist() == [-1, 2, 0]
    assert character.upright[2].tolist() == [0, 0, 1]
    assert character.clips[0].frame_rate == 24
    assert "fbx-layers-ignored" in [notice.kind for notice in opened.notices]


@pytest.mark.parametrize("suffix", [".bvh", ".glb"])
def test_an_exported_fbx_character_moves_its_joints_in_the_same_way(cli, write, tmp_path, suffix):
    source = write(as_binary(WAVE), "a.fbx")
    out = tmp_path / f"out{suffix}"
    status, _, errors = cli("fix", source, "-o", out, "--order", "best")
    assert status == 0
    assert "meshes" in errors
    hands = []
    for character in (open_file(path).scene.character for path in (source, out)):
        world = ClipPlayer(character.skeleton, character.clips[0], character.tracks).world_matrices(np.arange(40) / 24)
        hands.append(
            world[:, character.skeleton.names.index("hand"), :3, 3]
            * (character.metres_per_unit if suffix == ".glb" else 1)
        )
    assert_allclose(*hands, atol=1e-3 * np.abs(hands[0]).max())


def test_an_old_version_is_refused_with_its_number(write):
    with pytest.raises(InputError) as refusal:
        open_file(write(as_binary(WAVE, 6100), "a.fbx"))
    assert refusal.value.notice.kind == "unsupported-fbx-version"
    assert refusal.value.notice.values["version"] == 6.1


@needs_shared
@pytest.mark.parametrize("entry", REAL_FILES, ids=lambda entry: entry["file"])
def test_a_real_file_gives_its_known_poses(cli, entry):
    times = [check["t"] for check in entry["checks"]]
    poses = sample_poses(cli, SHARED / "data" / entry["file"], times, *entry["flags"])
    assert_same_rotation(poses, [check["wxyz"] for check in entry["checks"]], 1e-7)
