"""Recognition of the code and printed output of other tools, which says how the numbers in it are laid out."""

import enum
import re
from typing import NamedTuple


class NumberLayout(enum.Enum):
    """How a tool lists the numbers of a rotation."""

    WXYZ = enum.auto()
    XYZW = enum.auto()
    EULER_RADIANS = enum.auto()
    MATRIX_ROWS = enum.auto()
    MATRIX_COLUMNS = enum.auto()


class Printout(NamedTuple):
    """One way in which a tool writes a rotation, in code or when printing it."""

    pattern: str
    """A regular expression that finds it in lower-case text."""
    number_counts: tuple[int, ...]
    """How many numbers it may hold."""
    tool: str
    """The name of the tool whose axes the numbers are in, or "" if they are in no tool's axes."""
    layout: NumberLayout


_PRINTOUTS = (
    Printout(r"\bfquat\w*\s*\(", (4,), "unreal", NumberLayout.XYZW),
    Printout(r"\bthree\.quaternion\b|\bisquaternion\b", (4,), "threejs", NumberLayout.XYZW),
    Printout(r"\bmathutils\.quaternion\b|<quaternion\b|^quaternion\(\(", (4,), "blender", NumberLayout.WXYZ),
    Printout(r"\bmatrix::quat", (4,), "aerospace", NumberLayout.WXYZ),
    Printout(r"\bcv::quat", (4,), "camera", NumberLayout.WXYZ),
    Printout(r"\bnew quaternion\s*\(.*\df\b", (4,), "unity", NumberLayout.XYZW),
    Printout(r"\bquaternion\(x=", (4,), "ros", NumberLayout.XYZW),
    Printout(r"\bfrom_quat\((?!.*scalar_first)", (4,), "", NumberLayout.XYZW),
    Printout(r"<euler\b|(?<![\w.])(mathutils\.)?euler\(\(", (3,), "blender", NumberLayout.EULER_RADIANS),
    Printout(r"\bthree\.euler\b|\biseuler\b|\b_order\b", (3,), "threejs", NumberLayout.EULER_RADIANS),
    Printout(r"\belements\b", (9, 16), "threejs", NumberLayout.MATRIX_COLUMNS),
    Printout(
        r"x: *\(.*y: *\(.*z: *\(|\b(basis|transform(3d)?)\s*\(\s*(basis\s*\(\s*)?vector3",
        (9, 12),
        "godot",
        NumberLayout.MATRIX_COLUMNS,
    ),
    Printout(r"\b(basis|transform(3d)?)\s*\(", (9, 12), "godot", NumberLayout.MATRIX_ROWS),
)


def recognise(text: str, number_count: int) -> Printout | None:
    """Return the first known printout that matches a lower-case text with this many numbers, or None."""
    for printout in _PRINTOUTS:
        if number_count in printout.number_counts and re.search(printout.pattern, text, re.DOTALL):
            return printout
    return None
