"""Reading glTF and BVH animations, and exporting GLB."""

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
from tests.formats.samples import POSES, TIMES, embedded_gltf, glb, gltf, xyzw
from tests.needs import make_link
from tests.oracles import angle_between, assert_same_rotation, random_poses, rotation, wxyz
from viewer.cli.reading import with_times_from_first_key
from viewer.errors import InputError
from viewer.formats.contract import ReadOptions
from viewer.formats.gltf import export
from viewer.formats.readers import open_file
from viewer.motion.keys import resampling
from viewer.motion.keys.keyframes import Keys
from viewer.motion.methods import METHODS, method_named
from viewer.motion.motion import Motion
from viewer.progress import ignore_progress
from viewer.rotation.conventions import CONVENTIONS
from viewer.rotation.euler import DEFAULT_ORDER
from viewer.scene.models.builtin import built_in_model

SAMPLE_TIMES = np.linspace(0, 2, 41)


def curve_of(path, **options):
    """Open a file, and return the curve of its selected track with times counted from the first key."""
    scene = with_times_from_first_key(open_file(path, ReadOptions(**options))).scene
    return Motion(scene.keys, method_named(scene.method), scene.order).curve


def test_linear_gltf_keys_play_as_the_shortest_slerp_from_any_container(write):
    root, binary = gltf(xyzw(POSES) * [[1], [-1], [1], [1]], stride=24)
    glb_path = write(glb(root, binary), "a.glb")
    write(binary, "side file.bin")
    root["buffers"][0]["uri"] = "side%20file.bin"
    for path in (glb_path, write(json.dumps(root), "b.gltf"), write(embedded_gltf(root, binary), "c.gltf")):
        assert_same_rotation(
            curve_of(path, track="Spin/Rotor")(SAMPLE_TIMES), wxyz(Slerp(TIMES, rotation(POSES))(SAMPLE_TIMES)), 1e-6
        )
    assert open_file(glb_path).scene.convention.upright[2].tolist() == [0, 1, 0]


def test_step_keys_stored_as_normalised_integers_hold_their_poses(write):
    path = write(glb(*gltf(np.round(xyzw(POSES) * 32767), "STEP", 5122)), "a.glb")
    assert_same_rotation(curve_of(path)([0.4, 0.5, 1.9, 2]), POSES, 1e-4)


def test_cubic_splines_play_their_own_tangents_and_signs(write):
    poses = POSES * [[1], [1], [-1], [1]]
    tangents = np.random.default_rng(1).normal(size=(4, 4))
    stored = np.stack([xyzw(tangents), xyzw(poses), xyzw(tangents)], axis=1).reshape(12, 4)
    played = curve_of(write(glb(*gltf(stored, "CUBICSPLINE")), "a.glb"))(SAMPLE_TIMES)
    assert_same_rotation(played, CubicHermiteSpline(TIMES, poses, tangents)(SAMPLE_TIMES), 1e-5)


def test_a_sparse_accessor_overrides_one_key(write):
    root, binary = gltf()
    root["bufferViews"].append({"buffer": 0, "byteOffset": len(binary), "byteLength": 20})
    root["accessors"][1]["sparse"] = {
        "count": 1,
        "indices": {"bufferView": 2, "componentType": 5123},
        "values": {"bufferView": 2, "byteOffset": 4},
    }
    sparse_index = b"\2\0\0\0"
    sparse_value = np.array([0, 1, 0, 0], "<f4").tobytes()
    keys = open_file(write(glb(root, binary + sparse_index + sparse_value), "a.glb")).scene.keys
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
    with pytest.raises(InputError) as caught:
        open_file(write(json.dumps(root), "inner/a.gltf"))
    assert caught.value.notice.kind == "link-outside-folder"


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
    assert (opened.notices[0].kind, opened.notices[0].values["line"]) == ("bvh-partial-frame", 25)


def read_with_pygltflib(path):
    """Return an exported GLB's key times, rotations, interpolation and parent node's matrix, read by pygltflib."""
    file = pygltflib.GLTF2().load(path)
    sampler = file.animations[0].samplers[0]

    def read_floats(index):
        view = file.bufferViews[file.accessors[index].bufferView]
        return np.frombuffer(file.binary_blob(), "<f4", view.byteLength // 4, view.byteOffset).astype(float)

    parent = file.nodes[file.scenes[0].nodes[0]]
    assert parent.children == [file.animations[0].channels[0].target.node]
    rotations = Rotation.from_quat(read_floats(sampler.output).reshape(-1, 4))
    parent_matrix = Rotation.from_quat(parent.rotation).as_matrix() * parent.scale
    return read_floats(sampler.input), rotations, sampler.interpolation, parent_matrix


@pytest.mark.parametrize("method", METHODS)
def test_a_baked_glb_stays_within_a_tenth_of_a_degree(write, method):
    keys = Keys.from_degrees([1, 2, 2.2, 4], [(0, 0, 0), (170, 80, 0), (20, 0, 160), (900, -40, 0)], DEFAULT_ORDER)
    motion = Motion(keys, METHODS[method], DEFAULT_ORDER)
    data, notices = export.encode(motion, built_in_model("cube"), CONVENTIONS["z-up"])
    times, rotations, mode, _ = read_with_pygltflib(write(data, "a.glb"))
    t = np.linspace(0, 3, 6007)
    played = rotations[np.searchsorted(times, t, side="right") - 1] if mode == "STEP" else Slerp(times, rotations)(t)
    assert np.degrees(angle_between(wxyz(played), motion.curve(t + 1))).max() < 0.1
    assert [notice.kind for notice in notices] == ([] if METHODS[method].is_euler else ["export-drops-turns"])


@pytest.mark.parametrize("name", CONVENTIONS)
def test_a_baked_glb_shows_what_was_previewed_with_y_up(write, name):
    convention = CONVENTIONS[name]
    q = random_poses(1, 1)
    model = built_in_model("aircraft")
    motion = Motion(Keys.from_quaternions([0], q), METHODS["slerp"], DEFAULT_ORDER)
    data, _ = export.encode(motion, model, convention)
    path = write(data, "a.glb")
    _, rotations, _, parent = read_with_pygltflib(path)
    (mesh,) = trimesh.load_scene(path, process=False).geometry.values()
    previewed = model[0].positions @ (convention.upright @ rotation(q[0]).as_matrix() @ convention.upright.T).T
    assert_allclose(mesh.vertices @ (parent @ rotations[0].as_matrix()).T, previewed[:, [1, 2, 0]], atol=1e-6)
    assert open_file(path).scene.convention == convention


@pytest.mark.parametrize("method", ["slerp", "smooth"])
def test_a_dense_log_reduces_to_few_keys_within_the_angle(method):
    t = np.linspace(0, 10, 3000)
    poses = wxyz(Rotation.from_rotvec(np.column_stack([np.sin(t), 0.3 * t, np.cos(0.7 * t)])))
    keys = resampling.reduced_keys(
        Motion(Keys.from_quaternions(t, poses), METHODS[method], DEFAULT_ORDER), math.radians(1), ignore_progress
    )
    assert len(keys) < 40
    assert np.degrees(angle_between(Motion(keys, METHODS[method], DEFAULT_ORDER).curve(t), poses)).max() <= 1


def test_sample_writes_a_glb_and_a_scene_but_never_overwrites_its_input(cli, write, tmp_path):
    path = write(samples.TABLE)
    for name in ("out.glb", "out.json"):
        assert cli("sample", path, "--method", "squad", "--model", "camera", "-o", tmp_path / name)[0] == 0
        assert_same_rotation(curve_of(tmp_path / name)(TIMES), POSES, 1e-6)
    assert cli("sample", path, "--keys", "-o", path)[0] == 2
    assert path.read_text() == samples.TABLE
