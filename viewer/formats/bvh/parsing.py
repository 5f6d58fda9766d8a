"""Parses the text of a BVH file into its joints and the lines of its frames."""

import re
import warnings
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from viewer import limits
from viewer.arrays import Floats
from viewer.errors import InputError
from viewer.notices import Notice
from viewer.progress import Progress
from viewer.scene.skeleton import NO_PARENT

_NUMBER = r"[+-]?(?:\d+[.,]?\d*|[.,]\d+)(?:e[+-]?\d+)?"
_HIERARCHY_STATEMENT = re.compile(
    r"\b(?:ROOT|JOINT)\b[ \t]*(?P<joint>[^\n{]*)"
    r"|\bCHANNELS\s+(?P<count>\d{1,9})(?P<names>(?:\s+[a-z](?:position|rotation|scale)\b)*)"
    rf"|\bOFFSET(?P<offset>(?:\s+{_NUMBER}){{3}})|(?P<end>\bEnd\s+Site\b)|[{{}}]",
    re.I | re.A,
)
_MOTION_KEYWORD = re.compile(r"^[ \t]*MOTION\b", re.I | re.M)
_MOTION_HEADER = re.compile(
    rf"^\s*MOTION\s+Frames\s*:\s*(?P<frames>\d{{1,18}})\s+Frame\s*Time\s*:\s*(?P<frame_time>{_NUMBER})[ \t]*",
    re.I | re.M | re.A,
)
_CELL = re.compile(rf"{_NUMBER}|[+-]?(nan|inf)", re.I | re.A)
_WINDOWS_NAN = re.compile(r"[+-]?(1\.#(IND|INF|QNAN|SNAN)\d*|nan\(\w*\))", re.I)
_BLANK_CHARACTERS = " \t\0\x1a"
_FRAMES_PER_CHUNK = 2000


@dataclass
class Joint:
    """One ROOT or JOINT of a BVH file's hierarchy."""

    name: str
    parent: int
    offset: Floats = field(default_factory=lambda: np.zeros(3))
    end_site: Floats | None = None
    """The offset of its End Site, if it has one."""
    channels: list[str] = field(default_factory=list)
    """The names of its channels as the file spells them, such as "Zrotation"."""
    first_column: int = 0
    """The index of its first channel among the numbers of a frame."""
    channels_span: tuple[int, int] = (0, 0)
    """The start and end of its CHANNELS statement in the file's text."""

    def columns(self, channel_type: str) -> list[tuple[str, int]]:
        """Return (axis letter, column in a frame) for each "position", "rotation" or "scale" channel of the joint."""
        numbered = enumerate(map(str.lower, self.channels), self.first_column)
        return [(name[0], column) for column, name in numbered if name.endswith(channel_type)]


class FrameLine(NamedTuple):
    """The text of one frame, and the number of the line on which it starts."""

    number: int
    text: str


def _channel_names(statement: re.Match[str], joints: list[Joint]) -> list[str]:
    """Return the names in a CHANNELS statement, after checking their count and that the last joint has none yet."""
    names = statement["names"].split()
    if len(names) != int(statement["count"]) or not joints or joints[-1].channels:
        raise InputError(
            "bad-bvh-channels",
            "Line {line}: CHANNELS is in the wrong place, or its count ({claimed}) does not match the channels that "
            "it names ({count}).",
            line=statement.string.count("\n", 0, statement.start()) + 1,
            claimed=int(statement["count"]),
            count=len(names),
        )
    return names


def _parse_hierarchy(text: str) -> tuple[list[Joint], int]:
    """Parse the HIERARCHY section. Return its joints, and their total number of channels."""
    joints: list[Joint] = []
    open_joints = [NO_PARENT]
    channel_count = 0
    in_end_site = False
    for statement in _HIERARCHY_STATEMENT.finditer(text):
        if statement["joint"] is not None:
            joints.append(Joint(statement["joint"].strip() or f"joint{len(joints)}", parent=open_joints[-1]))
            limits.NODES.check(len(joints))
            in_end_site = False
        elif statement["count"]:
            names = _channel_names(statement, joints)
            joints[-1].channels = names
            joints[-1].first_column = channel_count
            joints[-1].channels_span = statement.span()
            channel_count += len(names)
            limits.COLUMNS.check(channel_count)
        elif statement["offset"] and joints:
            offset = np.array(statement["offset"].replace(",", ".").split(), dtype=float)
            if in_end_site:
                joints[open_joints[-1]].end_site = offset
            else:
                joints[open_joints[-1]].offset = offset
        elif statement["end"]:
            in_end_site = True
        elif statement[0] == "{":
            open_joints.append(open_joints[-1] if in_end_site else len(joints) - 1)
            limits.NESTING.check(len(open_joints) - 1)
        elif statement[0] == "}":
            open_joints.pop()
            if not open_joints:
                break
    if len(open_joints) != 1:
        raise InputError("bvh-unmatched-braces", "The file's hierarchy is damaged: the braces do not match.")
    return joints, channel_count


def _standardise_numbers(line: str) -> str:
    """Return a frame's line with Windows's spellings of NaN made "nan", or else with decimal commas made points."""
    if "#" in line or "(" in line:
        return _WINDOWS_NAN.sub("nan", line)
    return line.replace(",", ".") if "," in line else line


def _is_complete_frame(line: str, channel_count: int) -> bool:
    """Return whether a line holds exactly one number for each channel."""
    cells = _standardise_numbers(line).split()
    return len(cells) == channel_count and all(_CELL.fullmatch(cell) for cell in cells)


def _lines_after(text: str, position: int) -> list[FrameLine]:
    """Return the lines of `text` from `position` on that are not blank, numbered as in the whole text."""
    numbered = enumerate(text[position:].split("\n"), start=text.count("\n", 0, position) + 1)
    return [FrameLine(number, line) for number, line in numbered if line.strip(_BLANK_CHARACTERS)]


def _rejoin_wrapped_frames(lines: list[FrameLine], channel_count: int, claimed_frames: int) -> list[FrameLine]:
    """Regroup the numbers into one line for each frame, if the file breaks its lines elsewhere.

    The lines are returned unchanged unless regrouping gives exactly the number of frames that the file claims.
    """
    if not lines or len(lines[0].text.split()) == channel_count:
        return lines
    cells = [(line.number, cell) for line in lines for cell in line.text.split()]
    if len(cells) != claimed_frames * channel_count:
        return lines
    frames = []
    for start in range(0, len(cells), channel_count):
        line_numbers, texts = zip(*cells[start : start + channel_count], strict=True)
        frames.append(FrameLine(line_numbers[0], " ".join(texts)))
    return frames


def _ends_in_partial_frame(lines: list[FrameLine], channel_count: int) -> bool:
    """Return whether the last of several lines is a frame that was cut short."""
    if len(lines) <= 1:
        return False
    last = lines[-1].text
    return not _is_complete_frame(last, channel_count) and len(last.split()) <= channel_count


@dataclass(frozen=True)
class BvhFile:
    """A BVH file split into its parts, with the frames still as text."""

    joints: list[Joint]
    channel_count: int
    """How many numbers make one frame."""
    hierarchy_text: str
    """Everything before the MOTION section."""
    frame_time_text: str
    """The Frame Time as the file spells it."""
    frame_lines: list[FrameLine]
    notices: list[Notice]

    @classmethod
    def parse(cls, text: str) -> "BvhFile":
        """Parse the hierarchy and find the frames. A last frame that was cut short is dropped, with a notice."""
        keyword = _MOTION_KEYWORD.search(text)
        header = _MOTION_HEADER.match(text, keyword.start()) if keyword else None
        if not header:
            raise InputError(
                "bvh-no-motion-section",
                "The file is cut short or is not BVH: there is no MOTION section with Frames and Frame Time.",
            )
        hierarchy_text = text[: header.start()]
        joints, channel_count = _parse_hierarchy(hierarchy_text)
        claimed_frames = int(header["frames"])
        limits.ROWS.check(claimed_frames)
        if not any(joint.columns("rotation") for joint in joints):
            raise InputError("bvh-no-rotations", "None of the file's joints has rotation channels.")

        lines = _rejoin_wrapped_frames(_lines_after(text, header.end()), channel_count, claimed_frames)
        notices = []
        if _ends_in_partial_frame(lines, channel_count):
            dropped = lines.pop()
            notices.append(
                Notice("bvh-partial-frame", "Dropped 1 frame that was cut short, at line {line}.", line=dropped.number)
            )
        if not lines:
            raise InputError("bvh-no-frames", "The file has no frames.")
        limits.ROWS.check(len(lines) * len(joints))
        if len(lines) != claimed_frames:
            notices.append(
                Notice(
                    "bvh-wrong-frame-count",
                    "The file's header says {claimed:counted frame}, but the file has {count:,}.",
                    claimed=claimed_frames,
                    count=len(lines),
                )
            )
        return cls(joints, channel_count, hierarchy_text, header["frame_time"], lines, notices)

    @property
    def frame_seconds(self) -> float:
        """The time between frames that the file states."""
        return float(self.frame_time_text.replace(",", "."))

    def parse_frames(self, progress: Progress) -> Floats:
        """Return the numbers of all the frames, as a (frames, channels) array."""
        chunks = []
        for start in range(0, len(self.frame_lines), _FRAMES_PER_CHUNK):
            progress(start / len(self.frame_lines))
            chunks.append(self._parse_lines(self.frame_lines[start : start + _FRAMES_PER_CHUNK]))
        return np.concatenate(chunks)

    def _parse_lines(self, lines: list[FrameLine]) -> Floats:
        """Return the (lines, channels) numbers of some frames, or raise an `InputError` naming the first bad line."""
        try:
            with warnings.catch_warnings(action="ignore"):
                numbers = np.loadtxt([_standardise_numbers(line.text) for line in lines], ndmin=2, comments=None)
            return numbers.reshape(len(lines), self.channel_count)
        except ValueError:
            bad_lines = (line for line in lines if not _is_complete_frame(line.text, self.channel_count))
            bad_line = next(bad_lines, lines[0])
            raise InputError(
                "bad-bvh-frame",
                "Line {line} should hold {count} numbers, one for each channel: {text:quoted}.",
                line=bad_line.number,
                count=self.channel_count,
                text=bad_line.text,
            ) from None
