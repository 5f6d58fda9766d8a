"""Whole characters: where their joints and vertices are, and what is exported after repairing them."""

import io
import json

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.spatial.transform import Rotation

from tests.formats import samples
from tests.formats.gltf_samples import SQUARE, TRIANGLE_FAN, GltfFile, arm
from tests.oracles import ROOT, SHARED, assert_same_rotation, needs_shared, wxyz
from viewer.errors import InputError
from viewer.formats import scene_file
from viewer.formats.gltf.document import GltfDocument
from viewer.formats.meshes import loader
from viewer.formats.readers import open_file
from viewer.scene.player import ClipPlayer
from viewer.scene.view import View


def world_matrices(character, times):
    """Return each node's world matrix at a time, or at each of several, in the character's first clip."""
    return ClipPlayer(character.skeleton, character.clips[0], character.tracks).world_matrices(
        np.asarray(times, dtype=float)
    )


def read_character(path):
    return open_file(path).scene.character


def assert_same_joint_motion(path, expected_path, times):
    """Assert that the characters in two files have the same world matrices at these times."""
    actual = world_matrices(read_character(path), times)
    assert_allclose(actual, world_matrices(read_character(expected_path), times), atol=1e-6)


def parse_csv(text):
    return np.loadtxt(io.StringIO(text), delimiter=",", skiprows=1, ndmin=2)


def locking_bvh():
    """Return a BVH file whose arm's middle angle passes through 90°, where the other two angles flip."""
    middle = np.linspace(60, 120, 21) + 0.7
    poses = Rotation.from_euler("YZX", np.column_stack([np.full(21, 20), middle, np.full(21, 5)]), degrees=True)
    rows = [
        f"9 9.50 {frame} 1.0 2 3 {y:.5f} {z:.5f} {x:.5f} 15"
        for frame, (y, z, x) in enumerate(poses.as_euler("YZX", degrees=True))
    ]
    return samples.BVH.split("Frames")[0] + "Frames: 21\nFrame Time: 0.25\n" + "\n".join(rows) + "\n"


def test_a_bvh_joint_is_placed_by_its_ancestors(write):
    character = read_character(write(samples.BVH, "a.bvh"))
    world = world_matrices(character, 0.25)
    base = Rotation.from_euler("ZXY", [4, 5, 6], degrees=True)
    upper = Rotation.from_euler("YZX", [200, 100, -30], degrees=True)
    assert_allclose(world[2, :3, 3], 9 + base.apply([0, 1, 0]) + (base * upper).apply([0, 1, 0]), atol=1e-12)
    assert (character.clips[0].frame_rate, character.skeleton.bone_tip(2).tolist()) == (4, [0, 1, 0])


@pytest.mark.parametrize(
    ("old", "new", "count"),
    [("Time: 0.25", "Time: 1.", 3), ("9 9 9 ", "9 9 9\n", 3), ("200", "-1.#IND00", 2), ("200", "-nan(ind)", 2)],
)
def test_bvh_with_wrapped_lines_or_unusual_numbers_is_read(write, old, new, count):
    keys = open_file(write(samples.BVH.replace(old, new), "a.bvh")).tracks[1].keys
    assert (len(keys), keys.degrees[-1].tolist()) == (count, [400, 110, -60])


def test_a_skin_follows_its_joints_on_one_clock_and_ignores_its_node(write):
    character = read_character(write(arm().glb(), "a.glb"))
    for time, far_end in ((0, (0, 2, 0)), (2, (0, 2, 6))):
        positions = character.skin.posed_meshes(world_matrices(character, time))[0].positions
        assert np.abs(positions - far_end).max(axis=1).min() < 1e-6
    assert_allclose(world_matrices(character, 0.5)[0, :3, 3], [0, 0, 1])


def test_world_space_multiplies_by_the_ancestors_at_the_same_moment(cli, write):
    output = cli("sample", write(arm().glb(), "a.glb"), "--track", "bend/elbow", "--space", "world", "--keys")[1]
    expected = Rotation.from_euler("YZ", [(45, 30), (67.5, 75), (90, 120)], degrees=True)
    assert parse_csv(output)[:, 0].tolist() == [0, 0.5, 1]
    assert_same_rotation(parse_csv(output)[:, 1:], wxyz(expected), 1e-6)


def load_square(write, file, **attributes):
    """Give a glTF file one square with its first material and these vertex attributes, and load that as a mesh."""
    attributes = {"POSITION": file.add_accessor(SQUARE), **attributes}
    primitive = {"attributes": attributes, "mode": TRIANGLE_FAN, "material": 0}
    file.root.update(nodes=[{"mesh": 0}], meshes=[{"primitives": [primitive]}])
    return loader.load(write(file.glb(), "a.glb")).parts[0]


def test_normalised_positions_are_scaled_and_a_fan_is_triangles(write):
    file = GltfFile()
    first = {
        "attributes": {"POSITION": file.add_accessor(np.multiply(SQUARE, 32767), "i2", normalized=True)},
        "mode": TRIANGLE_FAN,
    }
    second = {"attributes": {"POSITION": file.add_accessor(np.add(SQUARE, (1, 0, 0)))}, "mode": TRIANGLE_FAN}
    file.root.update(nodes=[{"mesh": 0}], meshes=[{"primitives": [first, second]}])
    (mesh,) = loader.load(write(file.glb(), "a.glb")).parts
    width, height, _ = np.ptp(mesh.positions, axis=0)
    assert len(mesh.faces) == 4
    assert width / height == pytest.approx(2)


@pytest.mark.parametrize(
    ("texture_info", "corner"),
    [
        ({}, (1, 1)),
        ({"texCoord": 1}, (0.2, 0.2)),
        ({"extensions": {"KHR_texture_transform": {"offset": [0.6, 0], "scale": [0.3, 1]}}}, (0.9, 1)),
        ({"extensions": {"KHR_texture_transform": {"rotation": np.pi / 2, "texCoord": 1}}}, (0.2, -0.2)),
    ],
)
def test_texture_coordinates_use_the_chosen_set_and_transform(write, texture_info, corner):
    file = GltfFile()
    file.set_textured_material(**texture_info)
    uv = np.array(SQUARE)[:, :2]
    mesh = load_square(
        write,
        file,
        TEXCOORD_0=file.add_accessor(uv * 65535, "u2", normalized=True),
        TEXCOORD_1=file.add_accessor(uv / 5),
    )
    assert_allclose(mesh.uv[mesh.positions.sum(axis=1).argmax()], corner, atol=1e-6)


def test_a_hierarchy_that_loops_is_refused(write):
    file = arm()
    file.root["nodes"][1]["children"] = [0]
    with pytest.raises(InputError) as refusal:
        open_file(write(file.glb(), "a.glb"))
    assert refusal.value.notice.kind == "hierarchy-cycle"


def test_fixing_a_bvh_joint_changes_only_its_own_cells(cli, write, tmp_path):
    source = write(locking_bvh().replace("\n", "\r\n"), "a.bvh")
    out = tmp_path / "out.bvh"
    assert cli("fix", source, "-o", out, "--track", "Upper Arm", "--order", "best")[0] == 0
    old_lines, new_lines = (path.read_bytes().split(b"\r\n") for path in (source, out))
    (changed_line,) = [old for old, new in zip(old_lines[:20], new_lines, strict=False) if old != new]
    assert b"CHANNELS 3" in changed_line

    def other_joints_cells(lines):
        return [line.split()[:6] + line.split()[9:] for line in lines[21:]]

    assert other_joints_cells(new_lines) == other_joints_cells(old_lines)
    assert_same_joint_motion(out, source, np.arange(41) / 8)
    old_report, new_report = (json.loads(cli("check", path, "--json")[1])["tracks"][1] for path in (source, out))
    assert old_report["closest_to_lock"]["degrees"] < 1
    margins_of_bvh_orders = [margin for order, margin in old_report["margins"].items() if order[-1] != order[-3]]
    assert new_report["closest_to_lock"]["degrees"] == pytest.approx(max(margins_of_bvh_orders), abs=1e-4)


def test_the_euler_filter_removes_the_flip_from_a_bvh(cli, write, tmp_path):
    _, output, _ = cli("fix", write(locking_bvh(), "a.bvh"), "-o", tmp_path / "out.bvh", "--euler-filter")
    assert "0 flips (was 1 flip)" in output
    expected = np.column_stack([np.full(21, 20), np.linspace(60.7, 120.7, 21), np.full(21, 5)])
    assert_allclose(open_file(tmp_path / "out.bvh").tracks[1].keys.degrees, expected, atol=1e-4)


@pytest.mark.parametrize("name", ["out.glb", "out.gltf"])
def test_fixing_a_gltf_track_keeps_everything_else(cli, write, tmp_path, name):
    file = arm()
    out = tmp_path / name
    source = write(file.glb(), "a.glb")
    assert cli("fix", source, "-o", out, "--track", "bend/elbow", "--reduce", 1)[0] == 0
    document = GltfDocument.parse(out.read_bytes(), out)
    root = json.loads(document.json)
    assert all(root[part] == file.root[part] for part in ("nodes", "skins", "meshes", "extensions"))
    assert root["animations"][1] == file.root["animations"][1]
    assert root["animations"][0]["samplers"][1:] == file.root["animations"][0]["samplers"][1:]
    assert bytes(document.read_buffer(0)).startswith(file.binary)
    assert open_file(out).tracks[0].keys.times.tolist() == [1, 2]
    assert_same_joint_motion(out, source, [0.5, 1.3, 1.9])


@pytest.mark.parametrize(
    ("out", "options", "expected_text"),
    [
        ("a.bvh", [], "being read"),
        ("out.csv", [], ".bvh"),
        ("out.bvh", ["--order", "intrinsic-zxz"], "three different"),
    ],
)
def test_fix_refuses_what_it_cannot_write_and_leaves_the_source_alone(
    cli, write, tmp_path, out, options, expected_text
):
    source = write(samples.BVH, "a.bvh")
    status, _, errors = cli("fix", source, "-o", tmp_path / out, *options)
    assert status == 2
    assert expected_text in errors
    assert source.read_text() == samples.BVH


def test_fix_writes_a_table_for_a_table(cli, write, tmp_path):
    cli("fix", write("t,yaw,pitch,roll\n0,170,0,0\n1,-170,0,0\n"), "-o", tmp_path / "out.csv", "--euler-filter")
    assert parse_csv((tmp_path / "out.csv").read_text())[:, 1].tolist() == pytest.approx([170, 190])


def test_an_export_of_one_track_says_what_it_leaves_out(cli, write, tmp_path):
    assert "leaves out the other 2 tracks" in cli("sample", write(arm().glb(), "a.glb"), "-o", tmp_path / "one.glb")[2]


def test_a_saved_character_reopens_and_its_tracks_survive_the_loss_of_the_source_file(write, tmp_path):
    source = write(arm().glb(), "a.glb")
    scene = open_file(source).scene.with_track_changes(method="bezier")
    scene_file.write(tmp_path / "a.json", scene, View())
    assert open_file(tmp_path / "a.json").scene.character.skin.parts
    source.unlink()
    opened = open_file(tmp_path / "a.json")
    assert (opened.scene.tracks, opened.scene.character) == (scene.tracks, None)
    assert opened.notices[0].kind == "source-character-missing"


@needs_shared
@pytest.mark.parametrize("name", ["rest-rotation", "parent-turned"])
def test_a_channel_replaces_the_rest_rotation(name):
    character = read_character(SHARED / f"small/{name}.gltf")
    positions = character.skin.posed_meshes(world_matrices(character, 0))[0].positions
    assert np.ptp(positions, axis=0).argmax() == 1


def test_a_gltf_joints_new_order_is_kept_by_bvh_and_said_to_be_lost_by_glb(cli, tmp_path):
    source = tmp_path / "a.glb"
    assert cli("fix", ROOT / "docs/examples/reach.bvh", "-o", source)[0] == 0
    options = ("--track", "RightShoulder", "--order", "intrinsic-xzy")
    assert "does not keep a new order" in "".join(cli("fix", source, *options, "-o", tmp_path / "b.glb")[1:])
    assert "does not keep" not in "".join(cli("fix", source, *options, "-o", tmp_path / "b.bvh")[1:])
    assert open_file(tmp_path / "b.bvh").scene.character.original_tracks["RightShoulder"].order.name == "intrinsic-xzy"
