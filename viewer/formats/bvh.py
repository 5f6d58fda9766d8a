"""BVH motion capture: a track for each joint, with its angles as authored, in its own channel order."""

import re
import warnings
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from viewer import limits
from viewer.arrays import Floats
from viewer.errors import InputError, quoted
from viewer.formats import files
from viewer.formats.contract import ReadOptions, with_distinct_names
from viewer.motion.keys import Keys
from viewer.notation.number_text import counted
from viewer.progress import Progress
from viewer.rotation.conventions import Y_UP
from viewer.rotation.euler import ORDER_NAMES
from viewer.scene.track import Track

_STATEMENT = re.compile(
    r"\b(?:ROOT|JOINT)\b[ \t]*(?P<joint>[^\n{]*)"
    r"|\bCHANNELS\s+(?P<count>\d{1,9})(?P<names>(?:\s+[a-z](?:position|rotation|scale)\b)*)|[{}]",
    re.I,
)
_MOTION = re.compile(
    r"^\s*MOTION\s+Frames\s*:\s*(\d{1,18})\s+Frame\s*Time\s*:\s*(\d*[.,]?\d+(?:e[+-]?\d+)?)[ \t]*", re.I | re.M
)
_BLOCK = 2000


@dataclass
class _Joint:
    name: str
    letters: str = ""
    columns: list[int] = field(default_factory=list)


def _joints(text: str) -> tuple[list[_Joint], int]:
    """The joints, and how many numbers make a frame."""
    joints: list[_Joint] = []
    width = depth = 0
    for found in _STATEMENT.finditer(text):
        if found["joint"] is not None:
            joints.append(_Joint(found["joint"].strip() or f"joint{len(joints)}"))
        elif found["count"]:
            names = found["names"].lower().split()
            if len(names) != int(found["count"]) or not joints:
                line = text.count("\n", 0, found.start()) + 1
                raise InputError(f"Line {line}: CHANNELS says {found['count']} and names {len(names)}.")
            for column, name in enumerate(names, start=width):
                if name.endswith("rotation"):
                    joints[-1].letters += name[0]
                    joints[-1].columns.append(column)
            limits.COLUMNS.check(width := width + len(names))
        else:
            limits.NESTING.check(depth := depth + (1 if found[0] == "{" else -1))
    if depth:
        raise InputError("Its hierarchy is damaged: the braces do not match.")
    return [joint for joint in joints if joint.letters], width


def _frames(lines: list[tuple[int, str]], width: int, progress: Progress) -> Floats:
    blocks = []
    for first in range(0, len(lines), _BLOCK):
        progress(first / len(lines))
        block = lines[first : first + _BLOCK]
        try:
            with warnings.catch_warnings(action="ignore"):
                blocks.append(
                    np.loadtxt([line for _, line in block], ndmin=2, comments=None).reshape(len(block), width)
                )
        except ValueError:
            number, line = next((entry for entry in block if not _is_frame(entry[1], width)), block[0])
            raise InputError(
                f"Line {number} should hold {width} numbers, one for each channel: {quoted(line)}."
            ) from None
    return np.concatenate(blocks)


def _is_frame(line: str, width: int) -> bool:
    cells = line.lower().split()
    return len(cells) == width and all(
        re.fullmatch(r"[+-]?((\d+\.?\d*|\.\d+)(e[+-]?\d+)?|nan|inf)", c, re.A) for c in cells
    )


def _track(joint: _Joint, times: Floats, frames: Floats, notices: list[str], lines: list[tuple[int, str]]) -> Track:
    # A hinge lists fewer than three rotations. The rest stay at zero.
    letters = joint.letters + "".join(letter for letter in "zxy" if letter not in joint.letters)
    order = ORDER_NAMES.get(f"intrinsic-{letters[:3]}")
    if order is None or len(joint.letters) > 3:
        raise InputError(f"Joint {quoted(joint.name)} has rotation channels ({joint.letters}) that make no order.")
    degrees = np.pad(frames[:, joint.columns], ((0, 0), (0, 3 - len(joint.columns))))
    usable = (np.abs(degrees) < 1e9).all(axis=1)
    if not usable.any():
        raise InputError(f"Joint {quoted(joint.name)} has no frame with usable angles.")
    if not usable.all():
        where = f"first at line {lines[int(usable.argmin())][0]}"
        notices = [*notices, f"Dropped {counted(int((~usable).sum()), 'frame')} with NaN, {where}."]
    keys = Keys.from_degrees(times[usable], degrees[usable], order)
    return Track(joint.name, keys, "slerp", order, Y_UP, tuple(notices), aliases=(joint.name.split(":")[-1],))


def read(path: Path, options: ReadOptions, progress: Progress) -> list[Track]:
    text = files.read_text(path)
    start = re.search(r"^[ \t]*MOTION\b", text, re.I | re.M)
    motion = _MOTION.match(text, start.start()) if start else None
    if not motion:
        raise InputError("It is cut short or is not BVH: there is no MOTION section with Frames and Frame Time.")
    joints, width = _joints(text[: motion.start()])
    claimed, step = int(motion[1]), 1 / options.rate if options.rate else float(motion[2].replace(",", "."))
    limits.ROWS.check(claimed)
    if not joints:
        raise InputError("None of its joints has rotation channels.")
    if not 1e-9 <= step <= 1e4:
        raise InputError(f"Its Frame Time of {motion[2]} cannot be right. Give --rate.")

    body = enumerate(text[motion.end() :].replace(",", ".").split("\n"), start=text.count("\n", 0, motion.end()) + 1)
    lines, notices = [(number, line) for number, line in body if line.strip(" \t\0\x1a")], []
    if lines and not _is_frame(lines[-1][1], width) and len(lines[-1][1].split()) <= width and len(lines) > 1:
        notices.append(f"Dropped 1 frame cut short, at line {lines.pop()[0]}.")
    if not lines:
        raise InputError("It has no frames.")
    limits.ROWS.check(len(lines) * len(joints))
    if len(lines) != claimed:
        notices.append(f"It says that it has {counted(claimed, 'frame')}, and has {len(lines):,}.")
    frames, times = _frames(lines, width, progress), np.arange(len(lines), dtype=np.float64) * step
    return with_distinct_names([_track(joint, times, frames, notices, lines) for joint in joints])
