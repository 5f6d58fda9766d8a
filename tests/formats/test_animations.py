"""glTF and BVH in, and GLB out."""

import json
import math

import numpy as np
import pygltflib
import pytest
import trimesh
from numpy.testing import assert_allclose
from scipy.interpolate import CubicHermiteSpline
from scipy.spatial.transform import Rotation, Slerp

from tests.formats import samples
from tests.formats.samples import POSES, TIMES, embedded, glb, gltf, xyzw
from tests.needs import make_link
from tests.oracles import angle_between, assert_same_rotation, random_poses, rotation, wxyz
from viewer.cli.reading import from_first_key
from viewer.errors import InputError
from viewer.formats.contract import ReadOptions
from viewer.formats.gltf import export
from viewer.formats.readers import open_file
from viewer.motion import resampling
from viewer.motion.keys import Keys
from viewer.motion.methods import METHODS, method_named
from viewer.motion.motion import Motion
from viewer.progress import unwatched
from viewer.rotation.conventions import CONVENTIONS
from viewer.rotation.euler import DEFAULT_ORDER
from viewer.scene.models.builtin import built_in

BETWEEN = np.linspace(0, 2, 41)


def curve_of(path, **options):
    scene = from_first_key(open_file(path, ReadOptions(**options))).scene
    return Motion(scene.keys, method_named(scene.method), scene.order).curve


def test_linear_is_the_shortest_slerp_from_any_container(write):
    root, binary = gltf(xyzw(POSES) * [[1], [-1], [1], [1]], stride=24)
    packed = write(glb(root, binary), "a.glb")
    write(binary, "side file.bin")
    root["buffers"][0]["uri"] = "side%20file.bin"
    for path in (packed, write(json.dumps(root), "b.gltf"), write(embedded(root, binary), "c.gltf")):
        assert_same_rotation(
            curve_of(path, track="Spin/Rotor")(BETWEEN), wxyz(Slerp(TIMES, rotation(POSES))(BETWEEN)), 1e-6
        )
    assert open_file(packed).scene.convention.upright[2].tolist() == [0, 1, 0]


def test_step_with_normalised_integers(write):
    path = write(glb(*gltf(np.round(xyzw(POSES) * 32767), "STEP", 5122)), "a.glb")
    assert_same_rotation(curve_of(path)([0.4, 0.5, 1.9, 2]), POSES, 1e-4)


def test_cubic_splines_play_their_own_tangents_and_signs(write):
    poses, tangents = POSES * [[1], [1], [-1], [1]], np.random.default_rng(1).normal(size=(4, 4))
    stored = np.stack([xyzw(tangents), xyzw(poses), xyzw(tangents)], axis=1).reshape(12, 4)
    found = curve_of(write(glb(*gltf(stored, "CUBICSPLINE")), "a.glb"))(BETWEEN)
    assert_same_rotation(found, CubicHermiteSpline(TIMES, poses, tangents)(BETWEEN), 1e-5)


def test_a_sparse_accessor(write):
    root, binary = gltf()
    root["bufferViews"].append({"buffer": 0, "byteOffset": len(binary), "byteLength": 20})
    root["accessors"][1]["sparse"] = {
        "count": 1,
        "indices": {"bufferView": 2, "componentType": 5123},
        "values": {"bufferView": 2, "byteOffset": 4},
    }
    keys = open_file(
        write(glb(root, binary + b"\2\0\0\0" + np.array([0, 1, 0, 0], "<f4").tobytes()), "a.glb")
    ).scene.keys
    assert_same_rotation(keys.quaternions, [*POSES[:2], [0, 0, 1, 0], POSES[3]], 1e-6)


@pytest.mark.parametrize(
    "link",
    [
        "../secret.bin",
        "%2e%2e/secret.bin",
        "ABSOLUTE",
        "file://ABSOLUTE",
        "https://example.invalid/a.bin",
        "shortcut.bin",
    ],
)
def test_links_never_leave_the_files_folder(write, tmp_path, link):
    root, binary = gltf()
    secret = write(binary, "secret.bin")
    (tmp_path / "inner").mkdir()
    if link == "shortcut.bin":
        make_link(tmp_path / "inner" / link, secret)
    root["buffers"][0]["uri"] = link.replace("ABSOLUTE", str(secret))
    with pytest.raises(InputError, match="only relative paths"):
        open_file(write(json.dumps(root), "inner/a.gltf"))


def test_each_bvh_joint_has_its_own_order_and_authored_angles(write):
    path = write(samples.BVH, "a.bvh")
    opened = open_file(path)
    assert [track.name for track in opened.tracks] == ["rig:Base", "Upper Arm", "Hinge"]
    assert (opened.track.name, opened.scene.order.name) == ("Upper Arm", "intrinsic-yzx")
    assert opened.scene.keys.degrees.tolist() == [[0, 0, 0], [200, 100, -30], [400, 110, -60]]
    assert_same_rotation(curve_of(path, track="Base")(0.25), wxyz(Rotation.from_euler("ZXY", [4, 5, 6], degrees=True)))
    assert_same_rotation(curve_of(path, track="Hinge")(0.5), wxyz(Rotation.from_euler("x", 25, degrees=True)))


def test_a_bvh_cut_short_keeps_its_whole_frames(write):
    opened = open_file(write(samples.BVH[:-12], "a.bvh"), ReadOptions("Hinge"))
    assert len(opened.scene.keys) == 2
    assert "cut short, at line 25" in opened.notices[0]


def read_independently(path):
    """pygltflib's parse: the times, the node's rotations, the sampler's mode, and the parent's matrix."""
    file = pygltflib.GLTF2().load(path)
    sampler = file.animations[0].samplers[0]

    def floats(index):
        view = file.bufferViews[file.accessors[index].bufferView]
        return np.frombuffer(file.binary_blob(), "<f4", view.byteLength // 4, view.byteOffset).astype(float)

    parent = file.nodes[file.scenes[0].nodes[0]]
    assert parent.children == [file.animations[0].channels[0].target.node]
    turns = Rotation.from_quat(floats(sampler.output).reshape(-1, 4))
    return (
        floats(sampler.input),
        turns,
        sampler.interpolation,
        Rotation.from_quat(parent.rotation).as_matrix() * parent.scale,
    )


@pytest.mark.parametrize("method", METHODS)
def test_a_baked_glb_stays_within_a_tenth_of_a_degree(write, method):
    keys = Keys.from_degrees([1, 2, 2.2, 4], [(0, 0, 0), (170, 80, 0), (20, 0, 160), (900, -40, 0)], DEFAULT_ORDER)
    motion = Motion(keys, METHODS[method], DEFAULT_ORDER)
    data, notices = export.encode(motion, built_in("cube"), CONVENTIONS["z-up"])
    times, turns, mode, _ = read_independently(write(data, "a.glb"))
    t = np.linspace(0, 3, 6007)
    played = turns[np.searchsorted(times, t, side="right") - 1] if mode == "STEP" else Slerp(times, turns)(t)
    assert np.degrees(angle_between(wxyz(played), motion.curve(t + 1))).max() < 0.1
    assert ["whole turns" in notice for notice in notices] == ([] if METHODS[method].is_euler else [True])


@pytest.mark.parametrize("name", CONVENTIONS)
def test_a_baked_glb_shows_what_was_previewed_with_y_up(write, name):
    convention, q, model = CONVENTIONS[name], random_poses(1, 1), built_in("aircraft")
    path = write(
        export.encode(Motion(Keys.from_quaternions([0], q), METHODS["slerp"], DEFAULT_ORDER), model, convention)[0],
        "a.glb",
    )
    _, turns, _, parent = read_independently(path)
    (mesh,) = trimesh.load_scene(path, process=False).geometry.values()
    previewed = model[0].positions @ (convention.upright @ rotation(q[0]).as_matrix() @ convention.upright.T).T
    assert_allclose(mesh.vertices @ (parent @ turns[0].as_matrix()).T, previewed[:, [1, 2, 0]], atol=1e-6)
    assert open_file(path).scene.convention == convention


@pytest.mark.parametrize("method", ["slerp", "smooth"])
def test_a_dense_log_reduces_to_few_keys_within_the_angle(method):
    t = np.linspace(0, 10, 3000)
    poses = wxyz(Rotation.from_rotvec(np.column_stack([np.sin(t), 0.3 * t, np.cos(0.7 * t)])))
    keys = resampling.reduced(
        Motion(Keys.from_quaternions(t, poses), METHODS[method], DEFAULT_ORDER), math.radians(1), unwatched
    )
    assert len(keys) < 40
    assert np.degrees(angle_between(Motion(keys, METHODS[method], DEFAULT_ORDER).curve(t), poses)).max() <= 1


def test_sample_hands_back_a_glb_and_a_scene_but_never_overwrites_its_input(cli, write, tmp_path):
    path = write(samples.TABLE)
    for name in ("out.glb", "out.json"):
        assert cli("sample", path, "--method", "squad", "--model", "camera", "-o", tmp_path / name)[0] == 0
        assert_same_rotation(curve_of(tmp_path / name)(TIMES), POSES, 1e-6)
    assert cli("sample", path, "--keys", "-o", path)[0] == 2
    assert path.read_text() == samples.TABLE
