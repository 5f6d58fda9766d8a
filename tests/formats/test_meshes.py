"""Loading the user's own meshes as models."""

import json

import numpy as np
import pytest
from numpy.testing import assert_allclose

from tests.formats import samples
from tests.oracles import SHARED, needs_shared
from viewer.formats.gltf import export
from viewer.formats.meshes import loader
from viewer.scene.models.choice import ModelChoice, oriented_model
from viewer.scene.scene import Scene
from viewer.state.lab import Lab

MANIFEST = json.loads((SHARED / "data/manifest.json").read_text()) if SHARED.is_dir() else []
RED, BLUE = 0, 2
REAL_MESHES = [entry for entry in MANIFEST if entry["kind"] == "mesh"]


@needs_shared
@pytest.mark.parametrize("entry", REAL_MESHES, ids=lambda entry: entry["file"])
def test_a_real_mesh_keeps_every_triangle_and_has_radius_one(entry):
    parts = loader.load(SHARED / "data" / entry["file"]).parts
    assert sum(len(part.faces) for part in parts) == entry["triangles"]
    assert max(np.linalg.norm(part.positions, axis=1).max() for part in parts) == pytest.approx(1)


def test_a_mesh_is_centred_scaled_and_turned_to_the_chosen_axes(write):
    write("newmtl coat\nKd 0 0.4 1\n", "paint.mtl")
    loaded = loader.load(write(samples.OBJ, "a.obj"))
    (part,) = oriented_model(loaded.parts, ModelChoice("a.obj", "-y", "+x"))
    assert_allclose(np.abs(part.positions), np.tile(np.array([1, 0, 2]) / 5**0.5, (4, 1)))
    assert_allclose(part.colours, np.tile([0, 0.4, 1], (4, 1)), atol=0.005)
    assert not loaded.notices
    assert loader.load(write(samples.PLY, "a.ply")).parts[0].colours.tolist() == [[1, 0, 0]] * 3


def test_missing_side_files_give_a_notice_that_names_them(write):
    path = write(samples.OBJ, "a.obj")
    assert "paint.mtl" in str(loader.load(path).notices[0])
    write("newmtl coat\nKd 1 0 0\nmap_Kd ../outside.png\n", "paint.mtl")
    assert "outside.png" in str(loader.load(path).notices[0])


@pytest.mark.usefixtures("gl")
def test_a_texture_is_drawn_the_right_way_up_and_survives_export(write):
    from viewer.app.capture import Capture

    write("newmtl coat\nmap_Kd skin.png\n", "paint.mtl")
    write(samples.png((255, 0, 0), (0, 0, 255)), "skin.png")
    lab = Lab()
    lab.update_view(panes=("model",), azimuth=0, elevation=0, axes=False, rotation_axis=False, trail=False)
    path = write(samples.OBJ, "a.obj")
    for _ in range(2):
        lab.meshes[str(path)] = loader.load(path)
        lab.editor.replace_scene_without_undo(Scene(model=ModelChoice(str(path))))
        capture = Capture(lab, (400, 520))
        pixels = capture.screenshot()
        capture.close()
        upper_pixel, lower_pixel = pixels[210, 200], pixels[265, 200]
        assert (upper_pixel.argmax(), lower_pixel.argmax()) == (RED, BLUE)
        path = write(export.encode(lab.motion, lab.model, lab.scene.convention)[0], "again.glb")


def test_a_mesh_loads_despite_a_byte_order_mark_comments_or_padding(write):
    commented_obj = b"\xef\xbb\xbf" + b"v 0 0 0 # origin\nv 1 0 0\nv 0 1 0\nf 1 2 3 # one face\n"
    for path in (write(commented_obj, "a.obj"), write(samples.STL + b"\r\n", "a.stl")):
        assert len(loader.load(path).parts[0].faces) == 1
