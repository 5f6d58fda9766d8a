"""What a tool's own code or printout says about its numbers. The patterns match lower-case text."""

import re
from typing import NamedTuple


class Printout(NamedTuple):
    pattern: str
    sizes: tuple[int, ...]
    tool: str = ""
    """Whose axes the numbers are in."""
    layout: str = ""
    """A quaternion's parts in the order listed; or `radians`; or a matrix's `rows` or `columns`."""


_PRINTOUTS = (
    Printout(r"\bfquat\w*\s*\(", (4,), "unreal", "xyzw"),
    Printout(r"\bthree\.quaternion\b|\bisquaternion\b", (4,), "threejs", "xyzw"),
    Printout(r"\bmathutils\.quaternion\b|<quaternion\b|^quaternion\(\(", (4,), "blender", "wxyz"),
    Printout(r"\bmatrix::quat", (4,), "aerospace", "wxyz"),
    Printout(r"\bcv::quat", (4,), "camera", "wxyz"),
    Printout(r"\bnew quaternion\s*\(.*\df\b", (4,), "unity", "xyzw"),
    Printout(r"\bquaternion\(x=", (4,), "ros", "xyzw"),
    Printout(r"\bfrom_quat\((?!.*scalar_first)", (4,), "", "xyzw"),
    Printout(r"<euler\b|(?<![\w.])(mathutils\.)?euler\(\(", (3,), "blender", "radians"),
    Printout(r"\bthree\.euler\b|\biseuler\b|\b_order\b", (3,), "threejs", "radians"),
    Printout(r"\belements\b", (9, 16), "threejs", "columns"),
    Printout(
        r"x: *\(.*y: *\(.*z: *\(|\b(basis|transform(3d)?)\s*\(\s*(basis\s*\(\s*)?vector3", (9, 12), "godot", "columns"
    ),
    Printout(r"\b(basis|transform(3d)?)\s*\(", (9, 12), "godot", "rows"),
)


def recognised(text: str, size: int) -> Printout | None:
    return next((one for one in _PRINTOUTS if size in one.sizes and re.search(one.pattern, text, re.S)), None)
