"""Writes BVH: either a character's own BVH file with its edited joints replaced, or one clip of any skeleton."""

import re
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from viewer import limits
from viewer.arrays import Floats
from viewer.errors import InputError
from viewer.formats import files, table_export
from viewer.formats.bvh.parsing import BvhFile, Joint
from viewer.motion.keys.keyframes import Keys
from viewer.notices import Notice
from viewer.progress import Progress
from viewer.rotation import euler
from viewer.rotation import quaternion as quat
from viewer.rotation.conventions import Y_UP
from viewer.rotation.euler import Order
from viewer.scene import repair
from viewer.scene.character import Character, Clip
from viewer.scene.player import ClipPlayer
from viewer.scene.skeleton import NO_PARENT, Skeleton
from viewer.scene.track import Track

_POSITION_CHANNELS = ["Xposition", "Yposition", "Zposition"]
_DECIMALS = 6
_ROUNDS_TO_ZERO_DEGREES = 5e-7
_SAME_ANGLE_DEGREES = 1e-7
_SAME_TIME_SECONDS = 1e-7
_CLIP_END_TOLERANCE_SECONDS = 1e-3
_SAME_RATE_TOLERANCE = 1e-9
_MIN_MISSED_KEY_DEGREES = 0.5
_MIN_TRANSLATION = 1e-6
"""A joint that moves no further than this gets no position channels."""
_MIN_RELATIVE_SCALE_CHANGE = 1e-4
_EXTRA_NESTING_LEVELS = 3
"""The braces that may be open besides those of a node's ancestors: an added root's, its own and its End Site's."""
_PARSING_SHARE_OF_PROGRESS = 0.2

_Column = list[str]
"""The text of one channel's number in every frame."""


def _format_numbers(values: Floats) -> list[str]:
    """Format each value with a fixed number of decimals. Adding zero turns -0.0 into 0.0."""
    return [f"{value:.{_DECIMALS}f}" for value in (values.round(_DECIMALS) + 0.0).tolist()]


def _motion_section(columns: list[_Column], frame_time: str) -> str:
    """Return the text of a MOTION section, with a line for each frame."""
    frames = "".join(" ".join(row) + "\n" for row in zip(*columns, strict=True))
    return f"MOTION\nFrames: {len(columns[0])}\nFrame Time: {frame_time}\n{frames}"


def _channel_order(track: Track) -> Order:
    """Return the intrinsic order in which BVH lists a track's angles, refusing an order that repeats an axis."""
    if track.order.repeats_axis:
        raise InputError(
            "bvh-repeated-axis",
            "BVH needs three different axes, but the track {name:quoted} has the order {order}. Choose another order.",
            name=track.name,
            order=track.order.name,
        )
    return track.order if track.order.intrinsic else track.order.reversed_equivalent


def _rotation_channels(order: Order) -> list[str]:
    """Return the names of an order's three rotation channels, such as "Zrotation"."""
    return [f"{letter}rotation" for letter in order.letters]


def _sample_degrees(track: Track, times: Floats) -> Floats:
    """Return a track's (frames, 3) Euler angles in degrees at `times`, in the order of its BVH channels.

    A frame that falls on a key authored in that order gets the key's own angles.
    """
    order = _channel_order(track)
    motion = track.motion()
    if track.pre_post_rotation:
        return np.degrees(euler.continuous_angles(track.apply_pre_post_rotation(motion.curve(times)), order))
    _, sampled = motion.evaluate(times)
    if order != track.order:
        sampled = sampled[:, ::-1]
    keys = track.keys
    authored, is_authored = keys.authored_angles(order)
    next_keys = np.minimum(np.searchsorted(keys.times, times - _SAME_TIME_SECONDS), len(keys) - 1)
    is_on_key = is_authored[next_keys] & (np.abs(keys.times[next_keys] - times) < _SAME_TIME_SECONDS)
    return np.degrees(np.where(is_on_key[:, None], authored[next_keys], sampled))


def _worst_missed_key(track: Track, times: Floats) -> tuple[float, float]:
    """Return the largest angle, in radians, by which frames at `times` miss one of the track's keys, and its time."""
    keys = track.keys[(times[0] < track.keys.times) & (track.keys.times < times[-1])]
    if not len(keys):
        return 0.0, 0.0
    frames = Track(keys=Keys.from_quaternions(times, track.motion().curve(times)))
    misses = quat.distance(frames.motion().curve(keys.times), keys.quaternions)
    return float(misses.max()), float(keys.times[misses.argmax()])


def _missed_key_notices(tracks: list[Track], times: Floats) -> list[Notice]:
    """Return a notice if a key lies between two frames, in a pose that they do not pass through."""
    misses = [(*_worst_missed_key(track, times), track.name) for track in tracks]
    radians, time, name = max(misses, default=(0.0, 0.0, ""))
    if np.degrees(radians) < _MIN_MISSED_KEY_DEGREES:
        return []
    notice = Notice(
        "bvh-misses-key",
        "The key of {name:quoted} at {time:.6g} s lies between two frames, so the BVH file misses its pose by "
        "{degrees:.1f} degrees. Move the key onto a frame.",
        name=name,
        time=time,
        degrees=float(np.degrees(radians)),
    )
    return [notice]


def _resampling_notices(tracks: list[Track], times: Floats) -> list[Notice]:
    """Return notices of the keys and curves that are lost when the tracks are sampled at the frames' `times`."""
    earliest = times[0] - _CLIP_END_TOLERANCE_SECONDS
    latest = times[-1] + _CLIP_END_TOLERANCE_SECONDS
    cropped_count = sum(bool(track.keys.start < earliest or track.keys.end > latest) for track in tracks)
    baked_count = sum(len(track.keys) != len(times) or track.method != "slerp" for track in tracks)
    notices = _missed_key_notices(tracks, times)
    if cropped_count:
        notices.append(
            Notice(
                "bvh-keys-outside-clip",
                "The keys before or after the clip's frames were left out of {count:counted joint}.",
                count=cropped_count,
            )
        )
    if baked_count:
        notices.append(
            Notice(
                "bvh-curves-baked",
                "BVH holds a pose for every frame, so the keys and curves of {count:counted joint} became frames.",
                count=baked_count,
            )
        )
    return notices


def _edited_joint_columns(
    joint: Joint, track: Track, times: Floats, columns: list[_Column], old_frames: Floats
) -> tuple[list[str], list[_Column]]:
    """Return a joint's channel names and their columns of text, with its rotations taken from `track`.

    `columns` and `old_frames` are the whole source file's text and numbers. A number that has not changed keeps its
    text. A hinge that the track turns about other axes gains the rotation channels that it lacked.
    """
    degrees = _sample_degrees(track, times)
    names = _rotation_channels(_channel_order(track))
    channels = list(joint.channels)
    joint_columns = columns[joint.first_column : joint.first_column + len(channels)]
    slots = [column - joint.first_column for _, column in joint.columns("rotation")]
    if len(slots) < 3 and np.abs(degrees[:, len(slots) :]).max() > _ROUNDS_TO_ZERO_DEGREES:
        slots += range(len(channels), len(channels) + 3 - len(slots))
    for slot, name, angles in zip(slots, names, degrees.T, strict=False):
        new_cells = _format_numbers(angles)
        if slot >= len(channels):
            channels.append(name)
            joint_columns.append(new_cells)
        elif channels[slot].lower() != name.lower():
            channels[slot] = name
            joint_columns[slot] = new_cells
        else:
            is_unchanged = np.abs(angles - old_frames[:, joint.first_column + slot]) < _SAME_ANGLE_DEGREES
            cells = zip(joint_columns[slot], new_cells, is_unchanged.tolist(), strict=True)
            joint_columns[slot] = [old if keep_old else new for old, new, keep_old in cells]
    return channels, joint_columns


def _encode_like(text: str, source_data: bytes) -> bytes:
    """Encode text with the same encoding and line endings as the source file."""
    head = source_data[: files.SNIFF_BYTES]
    line_ending = "\r\n" if b"\r" in head else "\n"
    return text.replace("\n", line_ending).encode(files.detect_encoding(head) or "utf-8", "replace")


def patch_source(character: Character, edited: Mapping[str, Track], progress: Progress) -> tuple[bytes, list[Notice]]:
    """Return the character's own BVH file with only the rotations of the `edited` tracks replaced, and notices."""
    if not edited:
        return character.file_bytes, []
    bvh = BvhFile.parse(files.decode_text(character.file_bytes))
    (clip,) = character.clips
    old_frames = bvh.parse_frames(lambda fraction: progress(_PARSING_SHARE_OF_PROGRESS * fraction))
    times = np.arange(len(old_frames)) / clip.frame_rate
    columns = [list(column) for column in zip(*(line.text.split() for line in bvh.frame_lines), strict=True)]
    hierarchy = bvh.hierarchy_text
    widened_hinge_count = 0
    # Go from the last joint to the first, so that an edit does not shift the text and columns still to be edited.
    for node, joint in reversed(list(enumerate(bvh.joints))):
        progress(1 - (1 - _PARSING_SHARE_OF_PROGRESS) * node / len(bvh.joints))
        track = edited.get(clip.track_names.get(node, ""))
        if not track:
            continue
        channels, joint_columns = _edited_joint_columns(joint, track, times, columns, old_frames)
        columns[joint.first_column : joint.first_column + len(joint.channels)] = joint_columns
        if channels != joint.channels:
            start, end = joint.channels_span
            hierarchy = f"{hierarchy[:start]}CHANNELS {len(channels)} {' '.join(channels)}{hierarchy[end:]}"
        if len(channels) > len(joint.channels):
            widened_hinge_count += 1

    has_file_rate = abs(bvh.frame_seconds * clip.frame_rate - 1) < _SAME_RATE_TOLERANCE
    frame_time = bvh.frame_time_text if has_file_rate else f"{1 / clip.frame_rate:.9g}"
    notices = [*bvh.notices, *_resampling_notices(list(edited.values()), times)]
    if widened_hinge_count:
        notices.append(
            Notice(
                "bvh-hinges-widened",
                "Added rotation channels to {count:counted hinge}, because the edited motion needs all three.",
                count=widened_hinge_count,
            )
        )
    return _encode_like(hierarchy + _motion_section(columns, frame_time), character.file_bytes), notices


class _HierarchyWriter:
    """Builds the text of a HIERARCHY section from joints that are given in depth-first order."""

    def __init__(self) -> None:
        self._lines = ["HIERARCHY"]
        self._open_count = 0

    def _close_down_to(self, depth: int) -> None:
        """Write the closing brace of every open joint at `depth` or deeper."""
        while self._open_count > depth:
            self._open_count -= 1
            self._lines.append("\t" * self._open_count + "}")

    def add_joint(
        self, depth: int, name: str, offset: Floats, channels: list[str], end_site: Floats | None = None
    ) -> None:
        """Start a joint, or a root if `depth` is 0, after closing the open joints that are not its ancestors."""
        self._close_down_to(depth)
        keyword = "JOINT" if depth else "ROOT"
        lines = [
            f"{keyword} {name}",
            "{",
            f"\tOFFSET {' '.join(_format_numbers(offset))}",
            f"\tCHANNELS {len(channels)} {' '.join(channels)}",
        ]
        if end_site is not None:
            lines += ["\tEnd Site", "\t{", f"\t\tOFFSET {' '.join(_format_numbers(end_site))}", "\t}"]
        self._lines += ["\t" * depth + line for line in lines]
        self._open_count = depth + 1

    def finish(self) -> str:
        """Close all the joints, and return the section's text."""
        self._close_down_to(0)
        return "\n".join(self._lines) + "\n"


def _with_bvh_order(track: Track) -> Track:
    """Return the track with an Euler order that suits a BVH joint.

    Its own order is kept, unless that repeats an axis, or says nothing about the whole rotation because of a pre- or
    post-rotation. Then the order that stays furthest from gimbal lock is chosen.
    """
    if not (track.pre_post_rotation or track.order.repeats_axis):
        return track
    keys = Keys.from_quaternions(track.slerp_samples.times, track.apply_pre_post_rotation(track.slerp_samples.values))
    return replace(track, order=repair.best_order(Track(keys=keys, order=track.order), may_repeat_axis=False))


def _nodes_to_export(skeleton: Skeleton, clip: Clip) -> set[int]:
    """Return the bones, or the animated nodes if there are no bones, together with all their ancestors."""
    joints = np.flatnonzero(skeleton.is_bone).tolist() or list(clip.track_names)
    return {node for joint in joints for node in (joint, *skeleton.ancestors(joint))}


def _has_animated_scale(clip: Clip) -> bool:
    """Return whether the scale of any node changes noticeably during the clip."""
    return any(
        np.ptp(series.values, axis=0).max() > _MIN_RELATIVE_SCALE_CHANGE * np.abs(series.values).max()
        for series in clip.scales.values()
    )


def _conversion_notices(character: Character, clip: Clip, omitted_node_count: int) -> list[Notice]:
    """Return notices of what is lost, or left unconverted, when a clip of a glTF or FBX character becomes BVH."""
    notices = [
        Notice(
            "bvh-holds-only-skeleton",
            "BVH holds only a skeleton and a pose for each frame, so the {source_format} file's meshes, materials, "
            "keys and curves were left out.",
            source_format=character.file_format,
        )
    ]
    if len(character.clips) > 1:
        notices.append(
            Notice(
                "bvh-holds-one-clip",
                "The BVH file holds the animation {name:quoted}, and not the other {count:counted animation}.",
                name=clip.name,
                count=len(character.clips) - 1,
            )
        )
    if _has_animated_scale(clip):
        notices.append(Notice("bvh-has-no-scale", "BVH has no scale, so changes of scale were left out."))
    if character.metres_per_unit != 1:
        notices.append(
            Notice(
                "bvh-keeps-source-units",
                "Lengths in the BVH file are in the source file's unit of {metres:g} m.",
                metres=character.metres_per_unit,
            )
        )
    if omitted_node_count:
        notices.append(
            Notice(
                "bvh-omits-nodes",
                "The BVH file leaves out {count:counted node} to which no joint is attached.",
                count=omitted_node_count,
            )
        )
    is_y_up = character.upright[2, 1] == 1
    if not is_y_up:
        notices.append(Notice("bvh-not-y-up", "The BVH file keeps the source file's axes, in which Y is not up."))
    return notices


def _joint_name(node_name: str) -> str:
    """Return a node's name as one word of a BVH file, with "_" for each space, brace and control character."""
    printable = "".join(character if character.isprintable() else "_" for character in node_name)
    return re.sub(r"[\s{}]", "_", printable)


def encode_skeleton(
    character: Character, clip: Clip, tracks: Mapping[str, Track], progress: Progress
) -> tuple[bytes, list[Notice]]:
    """Return a new BVH file of one clip of any character, sampled at the clip's frame rate, and notices.

    BVH has no scale, so the rest pose's scale is multiplied into the offsets. Several roots are put under a new one.
    """
    skeleton = character.skeleton
    times = table_export.frame_times(clip.start, clip.end, clip.frame_rate, limits.ROWS)
    limits.ROWS.check(len(times) * len(skeleton.names))
    offsets, _, _ = ClipPlayer(skeleton, clip, []).local_transforms(times, np.empty((len(times), 0, 4)))
    # The extra last row is the scale of the world, which `NO_PARENT` (-1) indexes.
    world_scales = np.vstack([np.linalg.norm(skeleton.rest_world_matrices[:, :3, :3], axis=1), np.ones(3)])
    exported = _nodes_to_export(skeleton, clip)

    hierarchy = _HierarchyWriter()
    columns: list[_Column] = []
    root_depth = 0
    if len(exported.intersection(skeleton.children[NO_PARENT])) > 1:
        channels = _POSITION_CHANNELS + _rotation_channels(Y_UP.order)
        hierarchy.add_joint(0, "Scene", np.zeros(3), channels)
        columns += [_format_numbers(np.zeros(len(times)))] * len(channels)
        root_depth = 1

    nodes_and_depths = [(node, depth) for node, depth in skeleton.depth_first_nodes if node in exported]
    for index, (node, depth) in enumerate(nodes_and_depths):
        progress(index / len(skeleton.names))
        limits.NESTING.check(depth + _EXTRA_NESTING_LEVELS)
        rest_track = Track(keys=Keys.from_quaternions([0], skeleton.rotations[node]), order=Y_UP.order)
        track = _with_bvh_order(tracks.get(clip.track_names.get(node, ""), rest_track))
        positions = offsets[:, node] * world_scales[skeleton.parents[node]]

        channels = []
        is_root = root_depth + depth == 0
        if is_root or np.ptp(positions, axis=0).max() > _MIN_TRANSLATION:
            channels += _POSITION_CHANNELS
            columns += map(_format_numbers, positions.T)
        channels += _rotation_channels(_channel_order(track))
        columns += map(_format_numbers, _sample_degrees(track, times).T)

        is_leaf = exported.isdisjoint(skeleton.children[node])
        end_site = skeleton.bone_tip(node) * world_scales[node] if is_leaf else None
        name = _joint_name(skeleton.names[node])
        hierarchy.add_joint(root_depth + depth, name, positions[0], channels, end_site)

    text = hierarchy.finish() + _motion_section(columns, f"{1 / clip.frame_rate:.9g}")
    notices = _conversion_notices(character, clip, len(skeleton.names) - len(exported))
    clip_tracks = [tracks[name] for name in clip.track_names.values()]
    edited = [track for track in clip_tracks if track is not character.original_tracks[track.name]]
    return text.encode(), notices + _missed_key_notices(edited, times)
