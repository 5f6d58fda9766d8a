import io
import json

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.interpolate import CubicHermiteSpline
from scipy.spatial.transform import Rotation

from tests.formats.fbx_samples import AUTOMATIC, CONSTANT, USER, WAVE, WEIGHTED, as_binary, as_text, curve, tree
from tests.oracles import SHARED, assert_same_rotation, needs_shared, wxyz
from viewer.errors import InputError
from viewer.formats.contract import ReadOptions
from viewer.formats.readers import open_file
from viewer.scene.player import Player

T = np.linspace(0, 4, 81) + 0.013
REAL = json.loads((SHARED / "data/more_files.json").read_text()) if SHARED.is_dir() else []


def elbow(write, records):
    return open_file(write(as_binary(records), "a.fbx"), ReadOptions("elbow")).track


def about_x(write, parts):
    return np.degrees(elbow(write, tree({"X": parts}, stop=5)).motion().at(T)[1][:, 0])


@pytest.mark.parametrize(("number", "order"), list(enumerate(["xyz", "xzy", "yzx", "yxz", "zxy", "zyx"])))
@pytest.mark.parametrize("encode", [as_text, as_binary, lambda records: as_binary(records, 7500)])
def test_a_track_is_the_whole_local_rotation_from_the_takes_start(cli, write, number, order, encode):
    curves = {"X": curve([1, 2, 5], [0, 200, 10], USER, 30, -8), "Z": curve([1.5, 4], [-20, 70])}
    extra = {"PreRotation": (10.0, 20.0, 30.0), "PostRotation": (5.0, 0.0, -40.0), "Lcl_Rotation": (0.0, 25.0, 0.0)}
    path = write(encode(tree(curves, 1, 6, RotationOrder=number, **extra)), "a.fbx")
    spans = CubicHermiteSpline([0, 1], [0, 200], [30, -8]), CubicHermiteSpline([1, 4], [200, 10], [30, -8])
    angles = {
        "x": np.where(T < 1, spans[0](T), spans[1](np.minimum(T, 4))),
        "y": 25 + 0 * T,
        "z": np.interp(T, [0.5, 3], [-20, 70]),
    }
    own = Rotation.from_euler(order, np.column_stack([angles[axis] for axis in order]), degrees=True)
    before, after = (Rotation.from_euler("xyz", extra[name], degrees=True) for name in ("PreRotation", "PostRotation"))
    output = cli("sample", path, "--track", "elbow", "--at", ",".join(map(str, T)))[1]
    assert_same_rotation(
        np.loadtxt(io.StringIO(output), delimiter=",", skiprows=1)[:, 1:], wxyz(before * own * after.inv()), 1e-8
    )
    track = open_file(path, ReadOptions("elbow")).track
    assert (track.order.name, track.keys.degrees[:, order.index("x")].max()) == (f"extrinsic-{order}", 200)


def test_a_channel_steps_while_another_moves(write):
    track = elbow(write, tree({"X": curve([0, 1, 3], [0, 30, 50], CONSTANT), "Y": curve([0, 2], [0, 40])}))
    expected = np.column_stack([np.select([T < 1, T < 3], [0, 30], 50), np.minimum(20 * T, 40), 0 * T])
    assert_allclose(np.degrees(track.motion().at(T)[1]), expected, atol=1e-9)


def test_weighted_tangents_are_a_bezier_curve_in_time_too(write):
    u = np.linspace(0, 1, 4001)[:, None]
    points = np.array([(0, 0), (4 * 8000 / 9999, 0), (4 - 4 * 1000 / 9999, 90), (4, 90)])
    t, values = (
        (1 - u) ** 3 * points[0] + 3 * u * (1 - u) * ((1 - u) * points[1] + u * points[2]) + u**3 * points[3]
    ).T
    assert_allclose(
        about_x(write, curve([0, 4], [0, 90], WEIGHTED, weights=(8000, 1000))), np.interp(T, t, values), atol=0.02
    )


def test_automatic_tangents_span_the_neighbours_and_rest_at_the_ends(write):
    expected = CubicHermiteSpline([0, 1, 3, 5], [0, 30, 90, 20], [0, 30, 0, 0])(T)
    assert_allclose(about_x(write, curve([0, 1, 3, 5], [0, 30, 90, 20], AUTOMATIC)), expected, atol=1e-9)


@pytest.mark.parametrize(
    ("rule", "expected"),
    [("C", np.minimum(T, 1)), ("K", T), ("A", T), ("R", T % 1), ("M", 1 - np.abs(T % 2 - 1))],
)
def test_extrapolation(write, rule, expected):
    assert_allclose(about_x(write, curve([0, 1], [0, 50], after=rule)), 50 * expected, atol=1e-3)


def test_bones_axes_and_layers(write):
    settings = {"UpAxis": 2, "FrontAxis": 1, "FrontAxisSign": -1}
    opened = open_file(write(as_text(tree({"Z": curve([0, 1], [0, 90])}, layers=2, settings=settings)), "a.fbx"))
    body = opened.scene.body
    hand = Player(body.skeleton, body.clips[0], body.tracks).placed(np.array(1.0))[2, :3, 3]
    assert (hand.round(9).tolist(), body.upright[2].tolist(), body.clips[0].rate) == ([-1, 2, 0], [0, 0, 1], 24)
    assert any("layer" in notice for notice in opened.notices)


@pytest.mark.parametrize("ending", [".bvh", ".glb"])
def test_it_is_handed_back_with_the_same_joints(cli, write, tmp_path, ending):
    source, out = write(as_binary(WAVE), "a.fbx"), tmp_path / f"out{ending}"
    status, _, errors = cli("fix", source, "-o", out, "--order", "best")
    assert (status, "meshes" in errors) == (0, True)
    hands = []
    for body in (open_file(path).scene.body for path in (source, out)):
        world = Player(body.skeleton, body.clips[0], body.tracks).placed(np.arange(40) / 24)
        hands.append(world[:, body.skeleton.names.index("hand"), :3, 3] * (body.metres if ending == ".glb" else 1))
    assert_allclose(*hands, atol=1e-3 * np.abs(hands[0]).max())


def test_an_old_version_is_refused_with_what_to_do(write):
    with pytest.raises(InputError, match="Export it again"):
        open_file(write(as_binary(WAVE, 6100), "a.fbx"))


@needs_shared
@pytest.mark.parametrize("entry", [one for one in REAL if one["kind"] == "fbx"], ids=lambda entry: entry["file"])
def test_real_files(cli, entry):
    times = ",".join(str(check["t"]) for check in entry["checks"])
    output = cli("sample", SHARED / "data" / entry["file"], *entry["flags"], "--at", times)[1]
    found = np.loadtxt(io.StringIO(output), delimiter=",", skiprows=1)[:, 1:]
    assert_same_rotation(found, [check["wxyz"] for check in entry["checks"]], 1e-7)
