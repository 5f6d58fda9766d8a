"""ROS 1 bags, ROS 2 folders, .db3 and MCAP: a track for each topic with an orientation, or each child frame of /tf."""

from array import array
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from operator import attrgetter
from pathlib import Path
from typing import Any

import numpy as np

from viewer import limits
from viewer.errors import InputError
from viewer.formats import files
from viewer.formats.contract import ReadOptions, recognised, with_distinct_names
from viewer.formats.logs import stamped
from viewer.notices import counted, quoted
from viewer.progress import Progress
from viewer.rotation.conventions import TOOLS
from viewer.scene.track import Track

_QUATERNION, _TRANSFORM = "geometry_msgs/msg/Quaternion", "geometry_msgs/msg/TransformStamped"


@dataclass
class _Series:
    aliases: tuple[str, ...] = ()
    stamps: "array[int]" = field(default_factory=lambda: array("q"))
    """Each message's header, and then when it was recorded, in nanoseconds."""
    poses: "array[float]" = field(default_factory=lambda: array("d"))

    def add(self, message: Any, q: Any, recorded: int) -> None:
        stamp = getattr(getattr(message, "header", None), "stamp", None)
        self.stamps.extend((stamp.sec * 10**9 + stamp.nanosec if stamp else 0, recorded))
        self.poses.extend((q.w, q.x, q.y, q.z))

    def track(self, name: str) -> Track | None:
        own, recorded = np.array(self.stamps, dtype=np.int64).reshape(-1, 2).T
        is_stamped = bool(own.any()) and (len(own) < 2 or bool(np.ptp(own)))
        poses = np.array(self.poses).reshape(-1, 4)
        # Where all the rest count from 1970, a stamp of zero is one that was never set.
        poses[(own == 0) & (np.median(own) > 1e17)] = np.nan
        if not (track := stamped.track(name, own if is_stamped else recorded, 1e9, poses)):
            return None
        notices = ("Its messages have no stamps of their own, so they are timed by when they were recorded.",) * (
            not is_stamped
        )
        return recognised(
            replace(track, aliases=self.aliases, notices=track.notices + notices), "a ROS bag", TOOLS["ros"]
        )


def _quaternions(kinds: dict[str, Any], kind: str, depth: int = 0) -> Iterator[str]:
    """The paths to them within a kind of message, not counting those in lists."""
    for name, (_, inner) in kinds[kind][1] if kind in kinds and depth < 6 else []:
        if inner == _QUATERNION:
            yield name
        elif isinstance(inner, str):
            yield from (f"{name}.{path}" for path in _quaternions(kinds, inner, depth + 1))


def _is_tf(kinds: dict[str, Any], kind: str) -> bool:
    return any(name == "transforms" and _TRANSFORM in str(inner) for name, inner in kinds.get(kind, ([], []))[1])


def _gather(reader: Any, series: dict[tuple[str, str], _Series], progress: Progress) -> None:
    kinds = reader.typestore.fielddefs
    paths = {one.msgtype: list(_quaternions(kinds, one.msgtype)) for one in reader.connections}
    transforms = {kind for kind in paths if _is_tf(kinds, kind)}
    wanted = [one for one in reader.connections if paths[one.msgtype] or one.msgtype in transforms]
    if not wanted:
        topics = ", ".join(sorted({one.topic for one in reader.connections})[:12])
        raise InputError(f"None of its topics ({topics}) has messages with an orientation.")
    total, count = sum(one.msgcount for one in wanted), 0
    for done, (connection, recorded, data) in enumerate(reader.messages(connections=wanted)):
        if not done % 500:
            progress(min(done / max(total, 1), 1))
        message, topic, own = reader.deserialize(data, connection.msgtype), connection.topic, paths[connection.msgtype]
        for one in message.transforms if connection.msgtype in transforms else []:
            child = one.child_frame_id.lstrip("/")
            frames = series[child or topic, one.header.frame_id.lstrip("/")]
            frames.aliases, count = (f"/{child}", topic), count + 1
            frames.add(one, one.transform.rotation, recorded)
        for path in own:
            part = series[topic if len(own) == 1 else f"{topic}/{path}", ""]
            part.aliases, count = (topic, topic.lstrip("/")), count + 1
            part.add(message, attrgetter(path)(message), recorded)
        limits.ROWS.check(count)
        limits.COLUMNS.check(len(series))


def _check_links(path: Path) -> None:
    for entry in path.iterdir() if path.is_dir() else [path]:
        if entry.suffix in (".db3", ".mcap", ".zstd", ".yaml", ".bag"):
            with files.reading(files.resolve_link(path, entry.name) if path.is_dir() else path, limits.BAG_BYTES):
                pass


def read(path: Path, _options: ReadOptions, progress: Progress) -> list[Track]:
    from rosbags.highlevel import AnyReader
    from rosbags.typesys import Stores, get_typestore

    path = path.parent if path.name == "metadata.yaml" else path
    _check_links(path)
    series, cut = defaultdict[tuple[str, str], _Series](_Series), tuple[str, ...]()
    try:
        with AnyReader([path], default_typestore=get_typestore(Stores.LATEST)) as reader:
            _gather(reader, series, progress)
    except InputError:
        raise
    except Exception as error:
        # The library and those under it raise whatever they trip over, and a MemoryError for a size that is absurd.
        if not series:
            raise InputError(
                f"It is cut short or damaged ({quoted(str(error), 80)}). If the recording was interrupted, mend it "
                "with rosbag reindex, ros2 bag reindex or mcap recover."
            ) from error
        cut = (f"It is damaged part of the way through ({quoted(str(error), 60)}), and was read up to there.",)
    found = {key: part.track(key[0]) for key, part in series.items()}
    empty = [name for (name, _), track in found.items() if track is None]
    if len(empty) == len(found):
        raise InputError("Every orientation in it is zero or NaN, as from a sensor that does not estimate one.")
    left_out = (
        f"Left out {counted(len(empty), 'topic')} whose orientation is always zero or NaN: "
        f"{quoted(', '.join(empty), 80)}.",
    ) * bool(empty)
    return with_distinct_names([replace(one, notices=one.notices + cut + left_out) for one in found.values() if one])
