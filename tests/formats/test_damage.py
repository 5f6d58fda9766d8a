"""However a file is damaged, a reader gives valid keys or a clear refusal, within bounded memory."""

import io
import random
import re
import struct
import sys
import zipfile
from pathlib import Path

import numpy as np
import pytest

from tests.formats import fbx_samples, gltf_samples, log_samples, samples
from tests.needs import run_program
from viewer.errors import InputError
from viewer.formats import readers
from viewer.formats.gltf import export
from viewer.formats.meshes import loader
from viewer.motion.methods import method_named
from viewer.motion.motion import Motion
from viewer.scene.models.builtin import built_in_model
from viewer.scene.player import ClipPlayer
from viewer.state.lab import Lab

pytestmark = pytest.mark.slow

MOTION_FILES = {
    "a.csv": samples.TABLE.encode(),
    "b.csv": "Title\ndate;qw;qx;qy;qz\n2024-01-31 10:00:00,5;1;0;0;0\n2024-01-31 10:00:01;0,6;0;0,8;0\n".encode(
        "utf-16"
    ),
    "c.txt": b"".join(b"17000000%02d.25 1 2 3 0 0.6 0 0.8\n" % n for n in range(6)),
    "d.txt": b"1 0 0 5 0 1 0 5 0 0 1 5\n0 1 0 5 -1 0 0 5 0 0 1 5\n",
    "a.xlsx": samples.XLSX,
    "a.bvh": samples.BVH.encode(),
    "a.glb": samples.glb(*samples.gltf()),
    "a.gltf": samples.embedded_gltf(*samples.gltf(np.tile(samples.POSES, (3, 1)), "CUBICSPLINE")).encode(),
    "a.ulg": log_samples.ulog(),
    **{name: text.encode() for name, text in samples.RECORDS.items()},
    "b.glb": gltf_samples.arm().glb(),
    "a.fbx": fbx_samples.as_binary(fbx_samples.WAVE),
    "b.fbx": fbx_samples.as_text(fbx_samples.WAVE).encode(),
    "a.json": (Path(__file__).parent / "fixtures" / "scene-version-1.json").read_bytes(),
    "b.json": (Path(__file__).parent / "fixtures" / "scene-version-2.json").read_bytes(),
}
MESH_FILES = {
    "a.obj": samples.OBJ.encode(),
    "a.ply": samples.PLY.encode(),
    "a.stl": samples.STL,
    "b.glb": gltf_samples.arm().glb(),
    "a.glb": export.encode(Lab().motion, built_in_model("cube"), Lab().scene.convention)[0],
}
JUNK = [
    b"",
    b"-1",
    b"0",
    b"1e308",
    b"1e-320",
    b"9" * 30,
    b"nan",
    b"inf",
    b'"',
    b"\n",
    b"\0",
    b"\xff",
    b",",
    b"{",
    b"]",
    b"null",
    b"#",
    b":",
]


def damage_randomly(data, seed):
    """Return the data after one to three random cuts, changed bytes, pieces of junk or jumps, near its start."""
    rng = random.Random(seed)
    for _ in range(rng.randint(1, 3)):
        start = rng.randrange(min(len(data), 3000) + 1)
        numbers = list(re.finditer(rb"\d+(\.\d+)?", data[:3000]))
        match rng.randrange(5):
            case 0:
                data = data[:start]
            case 1:
                data = data[:start] + rng.randbytes(1) + data[start + 1 :]
            case 2:
                data = data[:start] + rng.choice(JUNK) + data[start + rng.randrange(6) :]
            case 3 if numbers:
                number = rng.choice(numbers)
                data = data[: number.start()] + rng.choice(JUNK).ljust(len(number[0])) + data[number.end() :]
            case _:
                data = data[:start] + data[rng.randrange(len(data) + 1) :]
    return data


@pytest.mark.parametrize("name", MOTION_FILES)
def test_a_damaged_motion_file_gives_valid_keys_or_a_refusal(write, name):
    readers.open_file(write(MOTION_FILES[name], name))
    refusals = 0
    rounds = 80 if name in samples.RECORDS else 250
    for seed in range(rounds):
        try:
            scene = readers.open_file(write(damage_randomly(MOTION_FILES[name], seed), name)).scene
            motion = Motion(scene.keys, method_named(scene.method), scene.order)
        except InputError as error:
            assert error.notice.file_name == name or error.notice.kind in ("over-limit", "far-over-limit")
            refusals += 1
        else:
            assert (np.diff(scene.keys.times) > 0).all(), seed
            assert np.allclose(np.linalg.norm(motion.evaluate(np.linspace(0, 3, 7))[0], axis=1), 1), seed
            if scene.character:
                world = ClipPlayer(scene.character.skeleton, scene.clip, scene.tracks).world_matrices(np.array(0.5))
                assert all(np.isfinite(part.positions).all() for part in scene.character.skin.posed_meshes(world)), seed
    assert refusals > rounds / 40


@pytest.mark.parametrize("name", MESH_FILES)
def test_a_damaged_mesh_file_gives_valid_triangles_or_a_refusal(write, name):
    loader.load(write(MESH_FILES[name], name))
    for seed in range(80):
        try:
            parts = loader.load(write(damage_randomly(MESH_FILES[name], seed), name)).parts
        except InputError as error:
            assert name in str(error)
        else:
            for part in parts:
                assert np.isfinite(part.positions).all(), seed
                assert part.faces.max() < len(part.normals), seed


def glb_claiming_keys(count, with_data):
    """Return a small GLB whose accessor of times claims `count` values, with or without a buffer view."""
    root, binary = samples.gltf()
    root["accessors"][0]["count"] = count
    if not with_data:
        del root["accessors"][0]["bufferView"]
    return samples.glb(root, binary)


def workbook_with_a_far_cell():
    """Return a small workbook with one cell in the last row and column that a sheet can have."""
    data = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(samples.XLSX)) as source, zipfile.ZipFile(data, "w") as target:
        for name in source.namelist():
            target.writestr(name, source.read(name).replace(b'r="D7"', b'r="XFD1048576"'))
    return data.getvalue()


def fbx_repeating_a_tiny_curve():
    """Return a small FBX whose curve of one microsecond repeats for a million seconds."""
    curve = fbx_samples.curve([0, 1e-6], [0, 1], extrapolation="R")
    return fbx_samples.as_binary(fbx_samples.arm_records({"X": curve}, stop=10**6))


@pytest.mark.skipif(sys.platform != "linux", reason="needs a limit on address space")
@pytest.mark.parametrize(
    ("name", "content", "arguments", "word"),
    [
        ("a.glb", glb_claiming_keys(2**40, with_data=True), ["--keys"], "limit"),
        ("a.glb", glb_claiming_keys(9_000_000, with_data=False), ["--keys"], "claims"),
        ("a.bvh", samples.BVH.replace("Frames: 3", "Frames: 4000000000"), ["--keys"], "limit"),
        ("a.bvh", samples.BVH.replace("End Site", "{" * 100_000), ["--keys"], "nesting"),
        ("a.fbx", "A: {" * 100_000, ["--keys"], "nesting"),
        ("a.fbx", fbx_repeating_a_tiny_curve(), ["--keys"], "limit"),
        (
            "a.ulg",
            log_samples.ulog().replace(b"uint64_t timestamp;", b"float[65535] stamp;", 1),
            ["--keys"],
            "too large",
        ),
        ("a.json", "[" * 100_000, ["--keys"], "nesting"),
        ("a.xlsx", workbook_with_a_far_cell(), ["--keys"], "cells"),
        ("a.csv", samples.TABLE, ["--fps", "9e8"], "samples"),
        ("a.csv", "t,yaw,pitch,roll\n0,0,0,0\n1e300,1,2,3\n", ["--keys"], "seconds"),
        ("a.stl", bytes(80) + struct.pack("<I", 4_000_000) + bytes(50), None, "too small"),
        ("a.ply", samples.PLY.replace("vertex 3", "vertex 3000000000"), None, "too small"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 12 else "",
)
def test_a_small_file_that_claims_much_is_refused_under_a_memory_cap(write, tmp_path, name, content, arguments, word):
    import resource

    path = write(content, name)
    is_mesh = arguments is None
    arguments = [write(samples.TABLE), "--model", path, "-o", tmp_path / "out.glb"] if is_mesh else [path, *arguments]
    process = run_program(
        "sample",
        *arguments,
        env={"OPENBLAS_NUM_THREADS": "1"},
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (2**29, 2**29)),
    )
    assert process.returncode == 2
    assert word in process.stderr
