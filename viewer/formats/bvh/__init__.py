"""Reads BVH motion capture as a character. Each joint's track keeps its authored angles, in the joint's own order."""

from pathlib import Path

import numpy as np

from viewer.arrays import Floats
from viewer.errors import InputError
from viewer.formats import files
from viewer.formats.bvh.parsing import BvhFile, Joint
from viewer.formats.contract import ReadOptions, with_distinct_names
from viewer.motion.keys.keyframes import Keys
from viewer.notices import Hint, Notice, Option
from viewer.progress import Progress
from viewer.rotation import quaternion as quat
from viewer.rotation.conventions import Y_UP
from viewer.rotation.euler import ORDER_NAMES, Order
from viewer.scene.character import Character, CharacterFormat, Clip
from viewer.scene.skeleton import Skeleton
from viewer.scene.source import SourceCopy
from viewer.scene.time_series import TimeSeries
from viewer.scene.track import Track

_MAX_DEGREES = 1e9
_MAX_POSITION_OR_SCALE = 1e15
_MIN_FRAME_SECONDS = 1e-9
_MAX_FRAME_SECONDS = 1e4


def _order_of(joint: Joint) -> Order:
    """Return the intrinsic Euler order of a joint's rotation channels.

    A hinge has fewer than three, so the axes that it lacks are put last.
    """
    axes = "".join(letter for letter, _ in joint.columns("rotation"))
    missing_axes = "".join(letter for letter in "zxy" if letter not in axes)
    order = ORDER_NAMES.get(f"intrinsic-{(axes + missing_axes)[:3]}")
    if order is None or len(axes) > 3:
        raise InputError(
            "bad-bvh-order",
            "The rotation channels ({axes}) of joint {joint:quoted} are not a valid Euler order.",
            joint=joint.name,
            axes=axes,
        )
    return order


def _joint_track(joint: Joint, times: Floats, frames: Floats, bvh: BvhFile) -> Track:
    """Build a joint's track, with a key for each frame whose angles are valid. A hinge's missing angles are zero."""
    order = _order_of(joint)
    columns = [column for _, column in joint.columns("rotation")]
    degrees = np.pad(frames[:, columns], ((0, 0), (0, 3 - len(columns))))
    notices = list(bvh.notices)
    if not np.abs(degrees).max() < _MAX_DEGREES:
        is_valid = (np.abs(degrees) < _MAX_DEGREES).all(axis=1)
        if not is_valid.any():
            raise InputError(
                "bvh-joint-all-invalid", "Joint {joint:quoted} has no frame with valid angles.", joint=joint.name
            )
        notices.append(
            Notice(
                "dropped-nan-frames",
                "Dropped {count:counted frame} with NaN, first at line {line}.",
                count=int((~is_valid).sum()),
                line=bvh.frame_lines[int(is_valid.argmin())].number,
            )
        )
        times, degrees = times[is_valid], degrees[is_valid]
    keys = Keys.from_degrees(times, degrees, order)
    name_without_namespace = joint.name.split(":")[-1]
    return Track(joint.name, keys, "slerp", order, Y_UP, tuple(notices), aliases=(name_without_namespace,))


def _channel_series(
    joints: list[Joint], channel_type: str, rest_values: Floats, times: Floats, frames: Floats
) -> dict[int, TimeSeries]:
    """Return, by joint index, the "position" or "scale" over time of each joint that has such channels.

    An axis without a channel keeps its value in the (joints, 3) `rest_values`. A position channel replaces that part
    of the joint's offset and is not added to it, as in Blender.
    """
    series_by_node = {}
    for node, joint in enumerate(joints):
        columns = [(letter, column) for letter, column in joint.columns(channel_type) if letter in "xyz"]
        if not columns:
            continue
        values = np.tile(rest_values[node], (len(times), 1))
        for letter, column in columns:
            values[:, "xyz".index(letter)] = frames[:, column]
        is_valid = (np.abs(values) < _MAX_POSITION_OR_SCALE).all(axis=1)
        if is_valid.any():
            series_by_node[node] = TimeSeries(times[is_valid], values[is_valid])
    return series_by_node


def _skeleton_of(joints: list[Joint]) -> Skeleton:
    """Build the skeleton at rest, in which every joint is a bone with no rotation and a scale of 1."""
    return Skeleton(
        names=tuple(joint.name for joint in joints),
        parents=np.array([joint.parent for joint in joints], dtype=np.intp),
        offsets=np.array([joint.offset for joint in joints]),
        rotations=np.tile(quat.IDENTITY, (len(joints), 1)),
        scales=np.ones((len(joints), 3)),
        is_bone=np.ones(len(joints), dtype=bool),
        bone_ends={node: joint.end_site for node, joint in enumerate(joints) if joint.end_site is not None},
    )


def read(path: Path, options: ReadOptions, progress: Progress) -> Character:
    """Read a BVH file as a character with one clip. `options.rate` overrides the file's Frame Time."""
    return read_copy(SourceCopy(files.read_bytes(path), {}), path, options, progress)


def read_copy(copy: SourceCopy, path: Path, options: ReadOptions, progress: Progress) -> Character:
    """Like `read`, but from bytes in memory that were once the file at `path`."""
    data = copy.content
    bvh = BvhFile.parse(files.decode_text(data))
    frame_seconds = 1 / options.rate if options.rate else bvh.frame_seconds
    if not _MIN_FRAME_SECONDS <= frame_seconds <= _MAX_FRAME_SECONDS:
        raise InputError(
            "bad-bvh-frame-time",
            "The file's Frame Time of {frame_time} is invalid.",
            frame_time=bvh.frame_time_text,
            hint=Hint.to("set the frame rate", Option.RATE),
        )
    joints = bvh.joints
    frames = bvh.parse_frames(progress)
    times = np.arange(len(frames), dtype=np.float64) * frame_seconds
    rotating_nodes = [node for node, joint in enumerate(joints) if joint.columns("rotation")]
    tracks = with_distinct_names([_joint_track(joints[node], times, frames, bvh) for node in rotating_nodes])
    skeleton = _skeleton_of(joints)
    clip = Clip(
        name=path.stem,
        start=0.0,
        end=float(times[-1]),
        frame_rate=1 / frame_seconds,
        track_names={node: track.name for node, track in zip(rotating_nodes, tracks, strict=True)},
        translations=_channel_series(joints, "position", skeleton.offsets, times, frames),
        scales=_channel_series(joints, "scale", skeleton.scales, times, frames),
    )
    return Character(skeleton, (clip,), tuple(tracks), CharacterFormat.BVH, path, data)
