"""Reads ROS 1 bags, ROS 2 folders, .db3 and MCAP files.

Each topic that has an orientation becomes a track, and so does each child frame of /tf.
"""

from array import array
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from operator import attrgetter
from pathlib import Path, PurePath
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

_QUATERNION_TYPE = "geometry_msgs/msg/Quaternion"
_TRANSFORM_TYPE = "geometry_msgs/msg/TransformStamped"
_METADATA_NAME = "metadata.yaml"
_BAG_SUFFIXES = (".db3", ".mcap", ".zstd", ".yaml", ".bag")
_NANOSECONDS_PER_SECOND = 10**9
_MIN_UNIX_TIME_NANOSECONDS = 1e17
"""A timestamp above this, which is in 1973, is taken to count from 1970 rather than from the start of a run."""
_MAX_FIELD_DEPTH = 6
_MAX_TOPICS_LISTED = 12
_MESSAGES_PER_PROGRESS_REPORT = 500


@dataclass
class _TrackBuilder:
    """The orientations collected so far for one track."""

    aliases: tuple[str, ...] = ()
    timestamps: "array[int]" = field(default_factory=lambda: array("q"))
    """Two for each message, in nanoseconds: its header's (0 if it has none), and the time when it was recorded."""
    poses: "array[float]" = field(default_factory=lambda: array("d"))
    """Four for each message: w, x, y and z."""

    def add(self, message: Any, quaternion: Any, recorded_nanoseconds: int) -> None:
        """Append one orientation, with the timestamp in the header of the message that it came from."""
        stamp = getattr(getattr(message, "header", None), "stamp", None)
        header_nanoseconds = stamp.sec * _NANOSECONDS_PER_SECOND + stamp.nanosec if stamp else 0
        self.timestamps.extend((header_nanoseconds, recorded_nanoseconds))
        self.poses.extend((quaternion.w, quaternion.x, quaternion.y, quaternion.z))

    def build(self, name: str) -> Track | None:
        """Return the track, or None if every orientation is zero or NaN.

        It is timed by the messages' headers, or by when they were recorded if the headers' times never change. Messages
        whose Unix timestamp was never set are dropped, and the track is labelled with ROS's axes.
        """
        header_times, recorded_times = np.array(self.timestamps, dtype=np.int64).reshape(-1, 2).T
        has_header_times = bool(header_times.any()) and (len(header_times) < 2 or bool(np.ptp(header_times)))
        poses = np.array(self.poses).reshape(-1, 4)
        # Where the other timestamps count from 1970, a zero is one that was never set.
        if np.median(header_times) > _MIN_UNIX_TIME_NANOSECONDS:
            poses[header_times == 0] = np.nan
        timestamps = header_times if has_header_times else recorded_times
        track = track_from_messages(name, timestamps, float(_NANOSECONDS_PER_SECOND), poses)
        if not track:
            return None
        notices = list(track.notices)
        if not has_header_times:
            notices.append(
                Notice(
                    "bag-timed-by-recording",
                    "The messages have no timestamps of their own, so the times when they were recorded are used.",
                )
            )
        return with_recognised_convention(
            replace(track, aliases=self.aliases, notices=tuple(notices)), "a ROS bag", TOOLS["ros"]
        )


_Builders = dict[tuple[str, str], _TrackBuilder]
"""The builder of each track, by the track's name and its parent frame, which is "" except for /tf."""


def _quaternion_fields(definitions: dict[str, Any], message_type: str, depth: int = 0) -> Iterator[str]:
    """Yield the dotted path of each quaternion in a type of message, such as "pose.orientation", skipping lists."""
    if message_type not in definitions or depth >= _MAX_FIELD_DEPTH:
        return
    _constants, fields = definitions[message_type]
    for name, (_, field_type) in fields:
        if field_type == _QUATERNION_TYPE:
            yield name
        elif isinstance(field_type, str):
            yield from (f"{name}.{path}" for path in _quaternion_fields(definitions, field_type, depth + 1))


def _is_tf_type(definitions: dict[str, Any], message_type: str) -> bool:
    """Return whether a type of message is a list of transforms between frames, as on the /tf topic."""
    _constants, fields = definitions.get(message_type, ([], []))
    return any(name == "transforms" and _TRANSFORM_TYPE in str(field_type) for name, field_type in fields)


def _collect_orientations(reader: Any, builders: _Builders, progress: Progress) -> None:
    """Add every orientation in an open bag to `builders`, a defaultdict, which keeps them if the bag proves damaged."""
    definitions = reader.typestore.fielddefs
    message_types = {connection.msgtype for connection in reader.connections}
    fields_by_type = {name: list(_quaternion_fields(definitions, name)) for name in message_types}
    tf_types = {name for name in message_types if _is_tf_type(definitions, name)}
    wanted_types = tf_types | {name for name in message_types if fields_by_type[name]}
    connections = [connection for connection in reader.connections if connection.msgtype in wanted_types]
    if not connections:
        topics = sorted({connection.topic for connection in reader.connections})
        raise InputError(
            "bag-has-no-orientations",
            "None of the bag's topics ({topics:listed}) has messages with an orientation.",
            topics=tuple(topics[:_MAX_TOPICS_LISTED]),
        )

    message_count = sum(connection.msgcount for connection in connections)
    key_count = 0
    for index, (connection, recorded, data) in enumerate(reader.messages(connections=connections)):
        if index % _MESSAGES_PER_PROGRESS_REPORT == 0:
            progress(min(index / max(message_count, 1), 1))
        message = reader.deserialize(data, connection.msgtype)
        topic = connection.topic
        if connection.msgtype in tf_types:
            for transform in message.transforms:
                child_frame = transform.child_frame_id.lstrip("/")
                builder = builders[child_frame or topic, transform.header.frame_id.lstrip("/")]
                builder.aliases = (f"/{child_frame}", topic)
                builder.add(transform, transform.transform.rotation, recorded)
                key_count += 1
        field_paths = fields_by_type[connection.msgtype]
        for field_path in field_paths:
            name = topic if len(field_paths) == 1 else f"{topic}/{field_path}"
            builder = builders[name, ""]
            builder.aliases = (topic, topic.lstrip("/"))
            builder.add(message, attrgetter(field_path)(message), recorded)
            key_count += 1
        limits.ROWS.check(key_count)
        limits.COLUMNS.check(len(builders))


def _listed_files(folder: Path) -> set[str]:
    """Return the names of the storage files that a ROS 2 folder's metadata lists, whatever their suffixes."""
    from ruamel.yaml import YAML
    from ruamel.yaml.error import YAMLError

    text = files.read_text(files.resolve_link(folder, _METADATA_NAME))
    try:
        listed = YAML(typ="safe").load(text)["rosbag2_bagfile_information"]["relative_file_paths"]
        return {PurePath(name).name for name in listed}
    except (YAMLError, KeyError, TypeError, ValueError, RecursionError):
        # Opening the bag reports this damage.
        return set()


def _check_bag_files(path: Path) -> None:
    """Raise `InputError` if a file of the bag is not a regular file, is too large, or links outside its folder.

    rosbags opens the files itself, so this is also where they are logged as read.
    """
    bag_files = [path]
    if path.is_dir():
        listed = _listed_files(path)
        entries = [entry for entry in path.iterdir() if entry.suffix in _BAG_SUFFIXES or entry.name in listed]
        bag_files = [_file_inside(path, entry) for entry in entries]
    elif path.suffix != ".bag" and path.with_name(_METADATA_NAME).is_file():
        # The metadata beside a storage file is part of the same bag, and must not be written over either.
        bag_files.append(path.with_name(_METADATA_NAME))
    for bag_file in bag_files:
        with files.open_for_reading(bag_file, limits.BAG_BYTES):
            pass


def _file_inside(folder: Path, entry: Path) -> Path:
    """Return an entry of a bag's folder, or raise `InputError` if it is a symbolic link out of that folder."""
    if not files.is_inside(entry, folder):
        raise InputError(
            "bag-links-outside",
            "The bag's file {name:quoted 80} is a link to a file outside the bag's own folder, which is not read.",
            name=entry.name,
        )
    return entry


def _read_bag(path: Path, progress: Progress) -> tuple[_Builders, list[Notice]]:
    """Collect the bag's orientations. If it is damaged part of the way through, return those before, with a notice."""
    from rosbags.highlevel import AnyReader
    from rosbags.typesys import Stores, get_typestore

    builders: _Builders = defaultdict(_TrackBuilder)
    try:
        with AnyReader([path], default_typestore=get_typestore(Stores.LATEST)) as reader:
            _collect_orientations(reader, builders, progress)
    except InputError:
        raise
    except Exception as error:
        # On damage, rosbags and the libraries under it raise any exception, even MemoryError for an absurd size.
        if not builders:
            raise InputError(
                "damaged-bag",
                "The bag is cut short or damaged ({reason:quoted 80}). If the recording was interrupted, repair the "
                "bag with rosbag reindex, ros2 bag reindex or mcap recover.",
                reason=str(error),
            ) from error
        notice = Notice(
            "partly-damaged-bag",
            "The bag is damaged part of the way through ({reason:quoted 60}), and was read up to the damage.",
            reason=str(error),
        )
        return builders, [notice]
    return builders, []


def read(path: Path, _options: ReadOptions, progress: Progress) -> list[Track]:
    """Read a track for each orientation in a bag. `path` is a bag file, a ROS 2 folder or its metadata.yaml."""
    if path.name == _METADATA_NAME:
        path = path.parent
    _check_bag_files(path)
    builders, notices = _read_bag(path, progress)
    tracks = []
    empty_names = []
    for (name, _), builder in builders.items():
        if track := builder.build(name):
            tracks.append(track)
        else:
            empty_names.append(name)
    if not tracks:
        raise InputError(
            "bag-orientations-all-invalid",
            "Every orientation in the bag is zero or NaN. The sensor may not estimate orientation.",
        )
    if empty_names:
        notices.append(
            Notice(
                "skipped-empty-topics",
                "Skipped {count:counted topic} whose orientation is always zero or NaN: {names:quoted 80}.",
                count=len(empty_names),
                names=", ".join(empty_names),
            )
        )
    return with_distinct_names([replace(track, notices=(*track.notices, *notices)) for track in tracks])
