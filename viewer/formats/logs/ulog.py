"""PX4's ULog: a track for each topic that has a quaternion."""

import contextlib
import io
import re
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from viewer import limits
from viewer.errors import InputError
from viewer.formats import files
from viewer.formats.contract import ReadOptions, recognised, with_distinct_names
from viewer.formats.logs import stamped
from viewer.notices import quoted
from viewer.progress import Progress
from viewer.rotation.conventions import TOOLS
from viewer.scene.track import Track

_QUATERNION = re.compile(r"q(_(?!reset|var)\w+)?")
_LARGEST_MESSAGE = 1 << 16


class _Stuck(Exception):
    """Not a ValueError, which the library would swallow."""


class _Stream(io.BytesIO):
    """On some damage the library would go back to one place and try again for ever."""

    def __init__(self, data: bytes) -> None:
        super().__init__(data)
        self._seeks_left = min(len(data), 1_000_000) + 100

    def seek(self, offset: int, whence: int = 0) -> int:
        self._seeks_left -= 1
        if self._seeks_left < 0:
            raise _Stuck("no way on past the damage")
        return super().seek(offset, whence)


def _topics(formats: dict[str, Any]) -> dict[str, list[str]]:
    """The quaternions of each topic. The library would lay out any size of message that a definition claims."""

    @cache
    def size(kind: str, depth: int) -> int:
        limits.NESTING.check(depth)
        return (
            sum(max(count, 1) * size(inner, depth + 1) for inner, count, _ in formats[kind].fields)
            if kind in formats
            else 1
        )

    if any(size(name, 0) > _LARGEST_MESSAGE for name in formats):
        raise InputError("It is damaged: it claims a kind of message that is larger than a ULog can hold.")
    fields = {
        name: [field for _, count, field in one.fields if count == 4 and _QUATERNION.fullmatch(field)]
        for name, one in formats.items()
    }
    return {name: found for name, found in fields.items() if found}


def _parsed(data: bytes) -> tuple[Any, dict[str, list[str]]]:
    from pyulog import ULog

    try:
        # It prints its warnings, where they would spoil a table.
        with contextlib.redirect_stdout(io.StringIO()):
            topics = _topics(ULog(_Stream(data), parse_header_only=True).message_formats)
            return ULog(_Stream(data), list(topics)), topics
    except (InputError, MemoryError):
        raise
    except Exception as error:
        raise InputError(f"It is damaged, or is not a ULog ({quoted(str(error), 80)}).") from error


def read(path: Path, _options: ReadOptions, progress: Progress) -> list[Track]:
    (log, topics), tracks, total = _parsed(files.read_bytes(path)), [], 0
    damage = ("Part of the log is damaged, and was passed over.",) * bool(log.file_corruption)
    for topic in log.data_list:
        progress(0.5)
        for field in topics.get(topic.name, []) if "timestamp" in topic.data else []:
            name = (
                topic.name
                + f"_{topic.multi_id}" * bool(topic.multi_id)
                + f"/{field}" * (field != topics[topic.name][0])
            )
            with np.errstate(invalid="ignore"):
                poses = np.column_stack([topic.data.get(f"{field}[{n}]", [0]) for n in range(4)]).astype(float)
                stamps = topic.data["timestamp"].astype(np.int64)
            limits.ROWS.check(total := total + len(poses))
            if track := stamped.track(name, stamps, 1e6, poses):
                track = replace(track, notices=track.notices + damage, is_minor=name != "vehicle_attitude")
                tracks.append(recognised(track, "PX4's log", TOOLS["aerospace"]))
    if not tracks:
        raise InputError("None of its topics holds a quaternion. Log vehicle_attitude.")
    return with_distinct_names(tracks)
