"""A small skinned character, and single meshes, as glTF."""

import base64

import numpy as np
from scipy.spatial.transform import Rotation

from tests.formats.samples import glb, png

_CODES = {"f4": 5126, "u1": 5121, "i2": 5122, "u2": 5123}
SQUARE = [(0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0)]


class File:
    def __init__(self, **root):
        self.root, self.binary = {"asset": {"version": "2.0"}, "accessors": [], "bufferViews": [], **root}, b""

    def add(self, values, kind="f4", **more):
        values = np.array(values, f"<{kind}")
        width = values[0].size
        self.root["bufferViews"].append({"buffer": 0, "byteOffset": len(self.binary), "byteLength": values.nbytes})
        self.binary += values.tobytes() + bytes(-values.nbytes % 4)
        shape = {1: "SCALAR", 16: "MAT4"}.get(width, f"VEC{width}")
        index = len(self.root["accessors"])
        self.root["accessors"].append(
            {"bufferView": index, "componentType": _CODES[kind], "count": len(values), "type": shape, **more}
        )
        return index

    def animation(self, name, *channels):
        samplers = [
            {"input": self.add(times), "output": self.add(values), "interpolation": mode}
            for _, _, times, values, mode in channels
        ]
        targets = [
            {"sampler": n, "target": {"node": node, "path": path}} for n, (node, path, *_) in enumerate(channels)
        ]
        self.root.setdefault("animations", []).append({"name": name, "samplers": samplers, "channels": targets})

    def textured(self, **use):
        uri = "data:image/png;base64," + base64.b64encode(png((255, 0, 0), (0, 0, 255))).decode()
        surface = {"baseColorTexture": {"index": 0, **use}}
        self.root.update(images=[{"uri": uri}], textures=[{"source": 0}], materials=[{"pbrMetallicRoughness": surface}])

    def glb(self):
        return glb({**self.root, "buffers": [{"byteLength": len(self.binary)}]}, self.binary)


def about(axis, *degrees):
    return Rotation.from_euler(axis, np.array(degrees)[:, None], degrees=True).as_quat()


def arm():
    """A strip along Y. Its far end follows an elbow at height 1, which rests at 30° and bends from 1 s to 2 s."""
    file = File(extensionsUsed=["EXT_ours"], extensions={"EXT_ours": {"kept": [1, 2]}})
    unbent = np.eye(4)
    unbent[:3, :3] = Rotation.from_euler("z", -30, degrees=True).as_matrix()
    unbent[:3, 3] = unbent[:3, :3] @ [0, -1, 0]
    attributes = {
        "POSITION": file.add([(0, 0, 0), (0.2, 0, 0), (0.2, 2, 0), (0, 2, 0)]),
        "JOINTS_0": file.add([(0, 0, 0, 0)] * 2 + [(1, 0, 0, 0)] * 2, "u1"),
        "WEIGHTS_0": file.add([(255, 0, 0, 0)] * 4, "u1", normalized=True),
    }
    file.root.update(
        nodes=[
            {"name": "shoulder", "children": [1]},
            {"name": "elbow", "translation": [0, 1, 0], "rotation": about("z", 30)[0].tolist()},
            {"name": "sleeve", "mesh": 0, "skin": 0, "translation": [50, 0, 0]},
        ],
        meshes=[{"primitives": [{"attributes": attributes, "mode": 6}]}],
        skins=[{"joints": [0, 1], "inverseBindMatrices": file.add([np.eye(4), unbent.T])}],
    )
    file.animation(
        "bend",
        (1, "rotation", [1, 1.5, 2], about("z", 30, 75, 120), "LINEAR"),
        (0, "rotation", [0, 2], about("y", 0, 90), "LINEAR"),
        (0, "translation", [0, 2], [(0, 0, 0), (0, 0, 4)], "LINEAR"),
        (0, "scale", [0, 2], [(1, 1, 1), (2, 2, 2)], "STEP"),
    )
    file.animation("rest", (1, "rotation", [0, 1], about("z", 30, 31), "LINEAR"))
    return file
