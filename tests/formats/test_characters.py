"""Whole characters: where their joints and vertices are, and what comes back from mending them."""

import io
import json

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.spatial.transform import Rotation

from tests.formats import samples
from tests.formats.gltf_samples import SQUARE, File, arm
from tests.oracles import ROOT, SHARED, assert_same_rotation, needs_shared, wxyz
from viewer.errors import InputError
from viewer.formats import scene_file
from viewer.formats.gltf.document import Document
from viewer.formats.meshes import loader
from viewer.formats.readers import open_file
from viewer.scene.player import Player
from viewer.scene.view import View


def world_at(path, time):
    body = open_file(path).scene.body
    return body, Player(body.skeleton, body.clips[0], body.tracks).placed(np.asarray(time, dtype=float))


def table(output):
    return np.loadtxt(io.StringIO(output), delimiter=",", skiprows=1, ndmin=2)


def locking_bvh():
    """Its arm's middle angle passes through 90°, where the others jump to their second set."""
    middle = np.linspace(60, 120, 21)
    arm = Rotation.from_euler("YZX", np.column_stack([0 * middle + 20, middle + 0.7, 0 * middle + 5]), degrees=True)
    rows = [
        f"9 9.50 {n} 1.0 2 3 {a:.5f} {b:.5f} {c:.5f} 15"
        for n, (a, b, c) in enumerate(arm.as_euler("YZX", degrees=True))
    ]
    return samples.BVH.split("Frames")[0] + "Frames: 21\nFrame Time: 0.25\n" + "\n".join(rows) + "\n"


def test_bvh_joints_hang_from_each_other(write):
    body, world = world_at(write(samples.BVH, "a.bvh"), 0.25)
    base, upper = (
        Rotation.from_euler("ZXY", [4, 5, 6], degrees=True),
        Rotation.from_euler("YZX", [200, 100, -30], degrees=True),
    )
    assert_allclose(world[2, :3, 3], 9 + base.apply([0, 1, 0]) + (base * upper).apply([0, 1, 0]), atol=1e-12)
    assert (body.clips[0].rate, body.skeleton.tip(2).tolist()) == (4, [0, 1, 0])


@pytest.mark.parametrize(
    ("old", "new", "count"),
    [("Time: 0.25", "Time: 1.", 3), ("9 9 9 ", "9 9 9\n", 3), ("200", "-1.#IND00", 2), ("200", "-nan(ind)", 2)],
)
def test_bvh_as_other_programs_write_it(write, old, new, count):
    keys = open_file(write(samples.BVH.replace(old, new), "a.bvh")).tracks[1].keys
    assert (len(keys), keys.degrees[-1].tolist()) == (count, [400, 110, -60])


def test_a_skin_follows_its_joints_on_one_clock_and_ignores_its_node(write):
    path = write(arm().glb(), "a.glb")
    for time, far_end in ((0, (0, 2, 0)), (2, (0, 2, 6))):
        body, world = world_at(path, time)
        assert np.abs(body.skin.posed(world)[0].positions - far_end).max(axis=1).min() < 1e-6
    assert_allclose(world_at(path, 0.5)[1][0, :3, 3], [0, 0, 1])


def test_world_space_multiplies_by_the_ancestors_at_the_same_moment(cli, write):
    output = cli("sample", write(arm().glb(), "a.glb"), "--track", "bend/elbow", "--space", "world", "--keys")[1]
    expected = Rotation.from_euler("YZ", [(45, 30), (67.5, 75), (90, 120)], degrees=True)
    assert table(output)[:, 0].tolist() == [0, 0.5, 1]
    assert_same_rotation(table(output)[:, 1:], wxyz(expected), 1e-6)


def square(write, file, node=None, **attributes):
    primitive = {"attributes": {"POSITION": file.add(SQUARE), **attributes}, "mode": 6}
    file.root.update(
        nodes=[{"mesh": 0, **(node or {})}],
        meshes=[{"primitives": [primitive | {"material": 0} if "materials" in file.root else primitive]}],
    )
    return loader.load(write(file.glb(), "a.glb")).parts[0]


def test_normalised_positions_are_scaled_and_a_fan_is_triangles(write):
    file = File()
    first = {"attributes": {"POSITION": file.add(np.multiply(SQUARE, 32767), "i2", normalized=True)}, "mode": 6}
    second = {"attributes": {"POSITION": file.add(np.add(SQUARE, (1, 0, 0)))}, "mode": 6}
    file.root.update(nodes=[{"mesh": 0}], meshes=[{"primitives": [first, second]}])
    (mesh,) = loader.load(write(file.glb(), "a.glb")).parts
    assert (len(mesh.faces), np.ptp(mesh.positions[:, 0]) / np.ptp(mesh.positions[:, 1])) == (4, pytest.approx(2))


@pytest.mark.parametrize(
    ("use", "corner"),
    [
        ({}, (1, 1)),
        ({"texCoord": 1}, (0.2, 0.2)),
        ({"extensions": {"KHR_texture_transform": {"offset": [0.6, 0], "scale": [0.3, 1]}}}, (0.9, 1)),
        ({"extensions": {"KHR_texture_transform": {"rotation": np.pi / 2, "texCoord": 1}}}, (0.2, -0.2)),
    ],
)
def test_texture_coordinates(write, use, corner):
    file = File()
    file.textured(**use)
    uv = np.array(SQUARE)[:, :2]
    mesh = square(write, file, TEXCOORD_0=file.add(uv * 65535, "u2", normalized=True), TEXCOORD_1=file.add(uv / 5))
    assert_allclose(mesh.uv[mesh.positions.sum(axis=1).argmax()], corner, atol=1e-6)


def test_a_hierarchy_that_loops_is_refused(write):
    file = arm()
    file.root["nodes"][1]["children"] = [0]
    with pytest.raises(InputError, match="own ancestor"):
        open_file(write(file.glb(), "a.glb"))


def test_fixing_a_bvh_joint_changes_only_its_own_cells(cli, write, tmp_path):
    source, out = write(locking_bvh().replace("\n", "\r\n"), "a.bvh"), tmp_path / "out.bvh"
    assert cli("fix", source, "-o", out, "--track", "Upper Arm", "--order", "best")[0] == 0
    before, after = (path.read_bytes().split(b"\r\n") for path in (source, out))
    assert [b"CHANNELS 3" in old for old, new in zip(before[:20], after, strict=False) if old != new] == [True]
    assert [row.split()[:6] + row.split()[9:] for row in before[21:]] == [
        row.split()[:6] + row.split()[9:] for row in after[21:]
    ]
    assert_allclose(world_at(out, np.arange(41) / 8)[1], world_at(source, np.arange(41) / 8)[1], atol=1e-6)
    was, now = (json.loads(cli("check", path, "--json")[1])["tracks"][1] for path in (source, out))
    assert was["closest_to_lock"]["degrees"] < 1
    assert now["closest_to_lock"]["degrees"] == pytest.approx(
        max(v for name, v in was["margins"].items() if name[-1] != name[-3]), abs=1e-4
    )


def test_the_filter_takes_the_flip_out_of_a_bvh(cli, write, tmp_path):
    assert (
        "0 flips (was 1 flip)"
        in cli("fix", write(locking_bvh(), "a.bvh"), "-o", tmp_path / "out.bvh", "--euler-filter")[1]
    )
    expected = np.column_stack([np.full(21, 20), np.linspace(60.7, 120.7, 21), np.full(21, 5)])
    assert_allclose(open_file(tmp_path / "out.bvh").tracks[1].keys.degrees, expected, atol=1e-4)


@pytest.mark.parametrize("name", ["out.glb", "out.gltf"])
def test_fixing_a_gltf_track_keeps_everything_else(cli, write, tmp_path, name):
    file, out = arm(), tmp_path / name
    source = write(file.glb(), "a.glb")
    assert cli("fix", source, "-o", out, "--track", "bend/elbow", "--reduce", 1)[0] == 0
    document = Document.parse(out.read_bytes(), out)
    root = json.loads(document.json)
    assert all(root[part] == file.root[part] for part in ("nodes", "skins", "meshes", "extensions"))
    assert root["animations"][1] == file.root["animations"][1]
    assert root["animations"][0]["samplers"][1:] == file.root["animations"][0]["samplers"][1:]
    assert bytes(document.buffer(0)).startswith(file.binary)
    assert open_file(out).tracks[0].keys.times.tolist() == [1, 2]
    assert_allclose(world_at(out, [0.5, 1.3, 1.9])[1], world_at(source, [0.5, 1.3, 1.9])[1], atol=1e-6)


@pytest.mark.parametrize(
    ("out", "options", "word"),
    [
        ("a.bvh", [], "being read"),
        ("out.csv", [], ".bvh"),
        ("out.bvh", ["--order", "intrinsic-zxz"], "three different"),
    ],
)
def test_fix_refuses(cli, write, tmp_path, out, options, word):
    source = write(samples.BVH, "a.bvh")
    status, _, errors = cli("fix", source, "-o", tmp_path / out, *options)
    assert (status, word in errors, source.read_text()) == (2, True, samples.BVH)


def test_fix_writes_a_table_for_a_table(cli, write, tmp_path):
    cli("fix", write("t,yaw,pitch,roll\n0,170,0,0\n1,-170,0,0\n"), "-o", tmp_path / "out.csv", "--euler-filter")
    assert table((tmp_path / "out.csv").read_text())[:, 1].tolist() == pytest.approx([170, 190])


def test_an_export_of_one_track_says_what_it_leaves_out(cli, write, tmp_path):
    assert "leaves out the other 2 tracks" in cli("sample", write(arm().glb(), "a.glb"), "-o", tmp_path / "one.glb")[2]


def test_a_saved_character_keeps_its_body_and_outlives_it(write, tmp_path):
    source = write(arm().glb(), "a.glb")
    scene = open_file(source).scene.edited(method="bezier")
    scene_file.write(tmp_path / "a.json", scene, View())
    assert open_file(tmp_path / "a.json").scene.body.skin.parts
    source.unlink()
    opened = open_file(tmp_path / "a.json")
    assert (opened.scene.tracks, opened.scene.body) == (scene.tracks, None)
    assert "not the body" in opened.notices[0]


@needs_shared
@pytest.mark.parametrize("name", ["rest-rotation", "parent-turned"])
def test_a_channel_replaces_the_rest_rotation(name):
    body, world = world_at(SHARED / f"small/{name}.gltf", 0)
    assert np.ptp(body.skin.posed(world)[0].positions, axis=0).argmax() == 1


def test_a_gltf_joints_new_order_is_kept_by_bvh_and_said_to_be_lost_by_glb(cli, tmp_path):
    source = tmp_path / "a.glb"
    assert cli("fix", ROOT / "docs/examples/reach.bvh", "-o", source)[0] == 0
    joint = ("--track", "RightShoulder", "--order", "intrinsic-xzy")
    assert "does not keep a new order" in "".join(cli("fix", source, *joint, "-o", tmp_path / "b.glb")[1:])
    assert "does not keep" not in "".join(cli("fix", source, *joint, "-o", tmp_path / "b.bvh")[1:])
    assert open_file(tmp_path / "b.bvh").scene.body.originals["RightShoulder"].order.name == "intrinsic-xzy"
