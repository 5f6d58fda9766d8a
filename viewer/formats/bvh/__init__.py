"""BVH motion capture: a skeleton, and a track for each joint with its angles as authored, in its own order."""

from pathlib import Path

import numpy as np

from viewer.arrays import Floats
from viewer.errors import InputError
from viewer.formats import files
from viewer.formats.bvh.text import Joint, Text
from viewer.formats.contract import ReadOptions, with_distinct_names
from viewer.motion.keys import Keys
from viewer.notices import counted, quoted
from viewer.progress import Progress
from viewer.rotation import quaternion as quat
from viewer.rotation.conventions import Y_UP
from viewer.rotation.euler import ORDER_NAMES
from viewer.scene.body import Body, Clip, Kind
from viewer.scene.bundle import Series
from viewer.scene.skeleton import Skeleton
from viewer.scene.track import Track


def _track(joint: Joint, times: Floats, frames: Floats, text: Text) -> Track:
    given, columns = zip(*joint.columns("rotation"), strict=True)
    # A hinge lists fewer than three rotations. The rest stay at zero.
    letters = "".join(given) + "".join(letter for letter in "zxy" if letter not in given)
    order, notices = ORDER_NAMES.get(f"intrinsic-{letters[:3]}"), text.notices
    if order is None or len(given) > 3:
        raise InputError(f"Joint {quoted(joint.name)} has rotation channels ({''.join(given)}) that make no order.")
    degrees = np.pad(frames[:, columns], ((0, 0), (0, 3 - len(columns))))
    if not np.abs(degrees).max() < 1e9:
        if not (usable := (np.abs(degrees) < 1e9).all(axis=1)).any():
            raise InputError(f"Joint {quoted(joint.name)} has no frame with usable angles.")
        where = f"first at line {text.lines[int(usable.argmin())][0]}"
        notices = [*notices, f"Dropped {counted(int((~usable).sum()), 'frame')} with NaN, {where}."]
        times, degrees = times[usable], degrees[usable]
    keys = Keys.from_degrees(times, degrees, order)
    return Track(joint.name, keys, "slerp", order, Y_UP, tuple(notices), aliases=(joint.name.split(":")[-1],))


def _series(joints: list[Joint], kind: str, rest: Floats, times: Floats, frames: Floats) -> dict[int, Series]:
    """A position channel takes the place of that part of the offset, as it does in Blender."""
    found = {}
    for node, joint in enumerate(joints):
        if columns := [(letter, column) for letter, column in joint.columns(kind) if letter in "xyz"]:
            values = np.tile(rest[node], (len(times), 1))
            for letter, column in columns:
                values[:, "xyz".index(letter)] = frames[:, column]
            if (usable := (np.abs(values) < 1e15).all(axis=1)).any():
                found[node] = Series(times[usable], values[usable])
    return found


def read(path: Path, options: ReadOptions, progress: Progress) -> Body:
    data = files.read_bytes(path)
    text = Text.parse(files.decoded(data))
    step = 1 / options.rate if options.rate else float(text.frame_time.replace(",", "."))
    if not 1e-9 <= step <= 1e4:
        raise InputError(f"Its Frame Time of {text.frame_time} cannot be right. Give --rate.")
    joints, frames, times = text.joints, text.frames(progress), np.arange(len(text.lines), dtype=np.float64) * step
    turning = [node for node, joint in enumerate(joints) if joint.columns("rotation")]
    tracks = with_distinct_names([_track(joints[node], times, frames, text) for node in turning])
    skeleton = Skeleton(
        tuple(joint.name for joint in joints),
        np.array([joint.parent for joint in joints], dtype=np.intp),
        np.array([joint.offset for joint in joints]),
        np.tile(quat.IDENTITY, (len(joints), 1)),
        np.ones((len(joints), 3)),
        np.ones(len(joints), dtype=bool),
        {node: joint.end for node, joint in enumerate(joints) if joint.end is not None},
    )
    clip = Clip(
        path.stem,
        0.0,
        float(times[-1]),
        1 / step,
        {node: track.name for node, track in zip(turning, tracks, strict=True)},
        _series(joints, "position", skeleton.offsets, times, frames),
        _series(joints, "scale", skeleton.scales, times, frames),
    )
    return Body(skeleton, (clip,), tuple(tracks), Kind.BVH, path, data)
