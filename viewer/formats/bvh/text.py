"""The parts of a BVH file: its joints, its heading and its frames."""

import re
import warnings
from dataclasses import dataclass, field

import numpy as np

from viewer import limits
from viewer.arrays import Floats
from viewer.errors import InputError
from viewer.notices import counted, quoted
from viewer.progress import Progress
from viewer.scene.skeleton import NO_PARENT

_NUMBER = r"[+-]?(?:\d+[.,]?\d*|[.,]\d+)(?:e[+-]?\d+)?"
_STATEMENT = re.compile(
    r"\b(?:ROOT|JOINT)\b[ \t]*(?P<joint>[^\n{]*)"
    r"|\bCHANNELS\s+(?P<count>\d{1,9})(?P<names>(?:\s+[a-z](?:position|rotation|scale)\b)*)"
    rf"|\bOFFSET(?P<offset>(?:\s+{_NUMBER}){{3}})|(?P<end>\bEnd\s+Site\b)|[{{}}]",
    re.I | re.A,
)
_MOTION = re.compile(
    rf"^\s*MOTION\s+Frames\s*:\s*(\d{{1,18}})\s+Frame\s*Time\s*:\s*({_NUMBER})[ \t]*", re.I | re.M | re.A
)
_WINDOWS_NAN = re.compile(r"[+-]?(1\.#(IND|INF|QNAN|SNAN)\d*|nan\(\w*\))", re.I)
_BLOCK = 2000


@dataclass
class Joint:
    name: str
    parent: int
    offset: Floats = field(default_factory=lambda: np.zeros(3))
    end: Floats | None = None
    channels: list[str] = field(default_factory=list)
    """As written."""
    first_column: int = 0
    statement: tuple[int, int] = (0, 0)
    """Where its CHANNELS stand in the text."""

    def columns(self, kind: str) -> list[tuple[str, int]]:
        """The axis and the column of each channel of one kind."""
        named = enumerate(map(str.lower, self.channels), self.first_column)
        return [(name[0], column) for column, name in named if name.endswith(kind)]


def _joints(text: str) -> tuple[list[Joint], int]:
    """The joints, and how many numbers make a frame."""
    joints, inside, width, is_end = list[Joint](), [NO_PARENT], 0, False
    for found in _STATEMENT.finditer(text):
        if found["joint"] is not None:
            joints.append(Joint(found["joint"].strip() or f"joint{len(joints)}", inside[-1]))
            limits.NODES.check(len(joints))
            is_end = False
        elif found["count"]:
            names = found["names"].split()
            if len(names) != int(found["count"]) or not joints or joints[-1].channels:
                line = text.count("\n", 0, found.start()) + 1
                raise InputError(
                    f"Line {line}: CHANNELS says {found['count']} and names {len(names)}, or is out of place."
                )
            joints[-1].channels, joints[-1].first_column, joints[-1].statement = names, width, found.span()
            limits.COLUMNS.check(width := width + len(names))
        elif found["offset"] and joints:
            offset = np.array(found["offset"].replace(",", ".").split(), dtype=float)
            setattr(joints[inside[-1]], "end" if is_end else "offset", offset)
        elif found["end"]:
            is_end = True
        elif found[0] == "{":
            inside.append(inside[-1] if is_end else len(joints) - 1)
            limits.NESTING.check(len(inside) - 1)
        elif found[0] == "}" and inside.pop() == NO_PARENT and not inside:
            break
    if len(inside) != 1:
        raise InputError("Its hierarchy is damaged: the braces do not match.")
    return joints, width


def _as_numbers(line: str) -> str:
    if "#" in line or "(" in line:
        return _WINDOWS_NAN.sub("nan", line)
    return line.replace(",", ".") if "," in line else line


def _is_frame(line: str, width: int) -> bool:
    cells = _as_numbers(line).split()
    return len(cells) == width and all(re.fullmatch(rf"{_NUMBER}|[+-]?(nan|inf)", cell, re.I | re.A) for cell in cells)


def _unwrapped(lines: list[tuple[int, str]], width: int, claimed: int) -> list[tuple[int, str]]:
    """A line for each frame. Lines are regrouped only if that gives exactly the frames claimed."""
    if not lines or len(lines[0][1].split()) == width:
        return lines
    cells = [(number, cell) for number, line in lines for cell in line.split()]
    if len(cells) != claimed * width:
        return lines
    return [(cells[n][0], " ".join(cell for _, cell in cells[n : n + width])) for n in range(0, len(cells), width)]


@dataclass(frozen=True)
class Text:
    joints: list[Joint]
    width: int
    hierarchy: str
    frame_time: str
    lines: list[tuple[int, str]]
    """Each frame, with the number of its line."""
    notices: list[str]

    @classmethod
    def parse(cls, text: str) -> "Text":
        start = re.search(r"^[ \t]*MOTION\b", text, re.I | re.M)
        motion = _MOTION.match(text, start.start()) if start else None
        if not motion:
            raise InputError("It is cut short or is not BVH: there is no MOTION section with Frames and Frame Time.")
        (joints, width), claimed = _joints(text[: motion.start()]), int(motion[1])
        limits.ROWS.check(claimed)
        if not any(joint.columns("rotation") for joint in joints):
            raise InputError("None of its joints has rotation channels.")
        heading, rows = text.count("\n", 0, motion.end()), text.split("\n")
        rows[heading] = rows[heading][motion.end() - text.rfind("\n", 0, motion.end()) - 1 :]
        body = enumerate(rows[heading:], start=heading + 1)
        lines = _unwrapped([(number, line) for number, line in body if line.strip(" \t\0\x1a")], width, claimed)
        notices = []
        if len(lines) > 1 and not _is_frame(lines[-1][1], width) and len(lines[-1][1].split()) <= width:
            notices.append(f"Dropped 1 frame cut short, at line {lines.pop()[0]}.")
        if not lines:
            raise InputError("It has no frames.")
        limits.ROWS.check(len(lines) * len(joints))
        if len(lines) != claimed:
            notices.append(f"It says that it has {counted(claimed, 'frame')}, and has {len(lines):,}.")
        return cls(joints, width, text[: motion.start()], motion[2], lines, notices)

    def frames(self, progress: Progress) -> Floats:
        blocks = []
        for first in range(0, len(self.lines), _BLOCK):
            progress(first / len(self.lines))
            block = self.lines[first : first + _BLOCK]
            try:
                with warnings.catch_warnings(action="ignore"):
                    numbers = np.loadtxt([_as_numbers(line) for _, line in block], ndmin=2, comments=None)
                blocks.append(numbers.reshape(len(block), self.width))
            except ValueError:
                number, line = next((entry for entry in block if not _is_frame(entry[1], self.width)), block[0])
                raise InputError(
                    f"Line {number} should hold {self.width} numbers, one for each channel: {quoted(line)}."
                ) from None
        return np.concatenate(blocks)
