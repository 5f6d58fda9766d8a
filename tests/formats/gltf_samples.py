"""Builds small glTF files for tests: a skinned character, and single meshes."""

import base64

import numpy as np
from scipy.spatial.transform import Rotation

from tests.formats.samples import glb, png

_COMPONENT_TYPES = {"f4": 5126, "u1": 5121, "i2": 5122, "u2": 5123}
SQUARE = [(0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0)]
TRIANGLE_FAN = 6


class GltfFile:
    """A glTF file under construction, written without the program's own builder."""

    def __init__(self, **root):
        self.root = {"asset": {"version": "2.0"}, "accessors": [], "bufferViews": [], **root}
        self.binary = b""

    def add_accessor(self, values, dtype="f4", **extra_fields):
        """Store values in a new accessor, and return its index."""
        values = np.array(values, f"<{dtype}")
        width = values[0].size
        self.root["bufferViews"].append({"buffer": 0, "byteOffset": len(self.binary), "byteLength": values.nbytes})
        self.binary += values.tobytes() + bytes(-values.nbytes % 4)
        index = len(self.root["accessors"])
        accessor = {
            "bufferView": index,
            "componentType": _COMPONENT_TYPES[dtype],
            "count": len(values),
            "type": {1: "SCALAR", 16: "MAT4"}.get(width, f"VEC{width}"),
        }
        self.root["accessors"].append(accessor | extra_fields)
        return index

    def add_animation(self, name, *channels):
        """Add an animation whose channels are each (node, property, times, values, interpolation)."""
        animation = {"name": name, "samplers": [], "channels": []}
        for index, (node, path, times, values, interpolation) in enumerate(channels):
            animation["samplers"].append(
                {"input": self.add_accessor(times), "output": self.add_accessor(values), "interpolation": interpolation}
            )
            animation["channels"].append({"sampler": index, "target": {"node": node, "path": path}})
        self.root.setdefault("animations", []).append(animation)

    def set_textured_material(self, **texture_info):
        """Give the file one material, whose texture is red above blue."""
        uri = "data:image/png;base64," + base64.b64encode(png((255, 0, 0), (0, 0, 255))).decode()
        pbr = {"baseColorTexture": {"index": 0, **texture_info}}
        self.root.update(images=[{"uri": uri}], textures=[{"source": 0}], materials=[{"pbrMetallicRoughness": pbr}])

    def glb(self):
        """Return the file's bytes as a GLB."""
        return glb({**self.root, "buffers": [{"byteLength": len(self.binary)}]}, self.binary)


def xyzw_about(axis, *degrees):
    """Return an xyzw quaternion for each angle about one axis."""
    return Rotation.from_euler(axis, np.array(degrees)[:, None], degrees=True).as_quat()


def arm():
    """Return a file with a skinned strip along Y.

    The strip's far end follows an elbow at height 1, which rests at 30° and bends from 1 s to 2 s.
    """
    file = GltfFile(extensionsUsed=["EXT_ours"], extensions={"EXT_ours": {"kept": [1, 2]}})
    elbow_from_mesh = np.eye(4)
    elbow_from_mesh[:3, :3] = Rotation.from_euler("z", -30, degrees=True).as_matrix()
    elbow_from_mesh[:3, 3] = elbow_from_mesh[:3, :3] @ [0, -1, 0]
    attributes = {
        "POSITION": file.add_accessor([(0, 0, 0), (0.2, 0, 0), (0.2, 2, 0), (0, 2, 0)]),
        "JOINTS_0": file.add_accessor([(0, 0, 0, 0)] * 2 + [(1, 0, 0, 0)] * 2, "u1"),
        "WEIGHTS_0": file.add_accessor([(255, 0, 0, 0)] * 4, "u1", normalized=True),
    }
    file.root.update(
        nodes=[
            {"name": "shoulder", "children": [1]},
            {"name": "elbow", "translation": [0, 1, 0], "rotation": xyzw_about("z", 30)[0].tolist()},
            {"name": "sleeve", "mesh": 0, "skin": 0, "translation": [50, 0, 0]},
        ],
        meshes=[{"primitives": [{"attributes": attributes, "mode": TRIANGLE_FAN}]}],
        skins=[{"joints": [0, 1], "inverseBindMatrices": file.add_accessor([np.eye(4), elbow_from_mesh.T])}],
    )
    file.add_animation(
        "bend",
        (1, "rotation", [1, 1.5, 2], xyzw_about("z", 30, 75, 120), "LINEAR"),
        (0, "rotation", [0, 2], xyzw_about("y", 0, 90), "LINEAR"),
        (0, "translation", [0, 2], [(0, 0, 0), (0, 0, 4)], "LINEAR"),
        (0, "scale", [0, 2], [(1, 1, 1), (2, 2, 2)], "STEP"),
    )
    file.add_animation("rest", (1, "rotation", [0, 1], xyzw_about("z", 30, 31), "LINEAR"))
    return file
