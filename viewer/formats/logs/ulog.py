"""Reads PX4's ULog files. Each quaternion field of each topic becomes a track."""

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
from viewer.formats.contract import ReadOptions, with_distinct_names, with_recognised_convention
from viewer.formats.logs.messages import track_from_messages
from viewer.notices import Notice
from viewer.progress import Progress
from viewer.rotation.conventions import TOOLS
from viewer.scene.track import Track

_QUATERNION_FIELD_NAME = re.compile(r"q(_(?!reset|var)\w+)?")
_ATTITUDE_TOPIC = "vehicle_attitude"
_MICROSECONDS_PER_SECOND = 1e6
_MAX_VALUES_PER_MESSAGE = 1 << 16
_MAX_SEEKS = 1_000_000
_SPARE_SEEKS = 100


class _TooManySeeks(Exception):
    """pyulog is stuck on a damaged file. This is not a ValueError, which pyulog would catch and ignore."""


class _SeekLimitedStream(io.BytesIO):
    """A stream that fails after too many seeks, because on some damage pyulog would seek back and retry for ever."""

    def __init__(self, data: bytes) -> None:
        super().__init__(data)
        self._seeks_left = min(len(data), _MAX_SEEKS) + _SPARE_SEEKS

    def seek(self, offset: int, whence: int = 0) -> int:
        """Move to a position as `BytesIO` does, or raise `_TooManySeeks` once the allowance is used up."""
        self._seeks_left -= 1
        if self._seeks_left < 0:
            raise _TooManySeeks("cannot read past the damage")
        return super().seek(offset, whence)


def _check_message_sizes(message_formats: dict[str, Any]) -> None:
    """Raise `InputError` if a message definition is impossibly large, before pyulog allocates memory for it."""

    @cache
    def value_count(type_name: str, depth: int) -> int:
        """Return how many plain values a type holds, counting those in arrays and nested types."""
        limits.NESTING.check(depth)
        if type_name not in message_formats:
            return 1
        fields = message_formats[type_name].fields
        return sum(max(length, 1) * value_count(field_type, depth + 1) for field_type, length, _ in fields)

    if any(value_count(name, 0) > _MAX_VALUES_PER_MESSAGE for name in message_formats):
        raise InputError(
            "ulog-message-too-large", "The log is damaged: it defines a message that is too large for a ULog."
        )


def _quaternion_fields(message_formats: dict[str, Any]) -> dict[str, list[str]]:
    """Return the names of the quaternion fields of each topic that has any."""
    fields_by_topic = {}
    for topic, definition in message_formats.items():
        names = [
            name for _, length, name in definition.fields if length == 4 and _QUATERNION_FIELD_NAME.fullmatch(name)
        ]
        if names:
            fields_by_topic[topic] = names
    return fields_by_topic


def _parse_log(data: bytes) -> tuple[Any, dict[str, list[str]]]:
    """Parse only the topics that have a quaternion. Return pyulog's `ULog` and each topic's quaternion fields."""
    from pyulog import ULog

    try:
        # pyulog prints its warnings to standard output, where they would spoil a printed table.
        with contextlib.redirect_stdout(io.StringIO()):
            message_formats = ULog(_SeekLimitedStream(data), parse_header_only=True).message_formats
            _check_message_sizes(message_formats)
            fields_by_topic = _quaternion_fields(message_formats)
            return ULog(_SeekLimitedStream(data), list(fields_by_topic)), fields_by_topic
    except (InputError, MemoryError):
        raise
    except Exception as error:
        raise InputError(
            "damaged-ulog", "The file is damaged, or is not a ULog ({reason:quoted 80}).", reason=str(error)
        ) from error


def _track_name(topic: Any, field: str, first_field: str) -> str:
    """Return a track's name: the topic's, then its instance number unless 0, then the field unless it is the first."""
    name: str = topic.name
    if topic.multi_id:
        name += f"_{topic.multi_id}"
    if field != first_field:
        name += f"/{field}"
    return name


def read(path: Path, _options: ReadOptions, progress: Progress) -> list[Track]:
    """Read a track for each quaternion in a ULog. All but the vehicle's attitude are marked as secondary."""
    log, fields_by_topic = _parse_log(files.read_bytes(path))
    log_notices = []
    if log.file_corruption:
        log_notices.append(Notice("partly-damaged-ulog", "Part of the log is damaged, and was skipped."))
    tracks = []
    key_count = 0
    for topic in log.data_list:
        progress(0.5)
        if "timestamp" not in topic.data:
            continue
        fields = fields_by_topic.get(topic.name, [])
        for field in fields:
            name = _track_name(topic, field, first_field=fields[0])
            with np.errstate(invalid="ignore"):
                poses = np.column_stack([topic.data.get(f"{field}[{index}]", [0]) for index in range(4)]).astype(float)
                timestamps = topic.data["timestamp"].astype(np.int64)
            key_count += len(poses)
            limits.ROWS.check(key_count)
            if track := track_from_messages(name, timestamps, _MICROSECONDS_PER_SECOND, poses):
                track = replace(track, notices=(*track.notices, *log_notices), is_secondary=name != _ATTITUDE_TOPIC)
                tracks.append(with_recognised_convention(track, "PX4's log", TOOLS["aerospace"]))
    if not tracks:
        raise InputError(
            "ulog-has-no-quaternions",
            "The log has no topic with a quaternion. Record a log that includes the topic 'vehicle_attitude'.",
        )
    return with_distinct_names(tracks)
