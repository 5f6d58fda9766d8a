"""BVH out: the file that was read with its edited joints replaced, or any other skeleton's clip."""

import re
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from viewer import limits
from viewer.arrays import Floats
from viewer.errors import InputError
from viewer.formats import files, table_export
from viewer.formats.bvh.text import Joint, Text
from viewer.motion.keys import Keys
from viewer.notices import counted, quoted
from viewer.progress import Progress
from viewer.rotation import euler
from viewer.rotation.conventions import Y_UP
from viewer.rotation.euler import Order
from viewer.scene import mending
from viewer.scene.body import Body, Clip
from viewer.scene.player import Player
from viewer.scene.skeleton import NO_PARENT
from viewer.scene.track import Track

_POSITIONS = ["Xposition", "Yposition", "Zposition"]


def _cells(values: Floats) -> list[str]:
    return [f"{value:.6f}" for value in (values.round(6) + 0.0).tolist()]


def _order(track: Track) -> Order:
    if track.order.repeats:
        raise InputError(
            f"BVH needs three different axes, and {quoted(track.name)} has the order {track.order.name}. Choose "
            f"another."
        )
    return track.order if track.order.intrinsic else track.order.twin


def _rotations(order: Order) -> list[str]:
    return [f"{letter}rotation" for letter in order.letters]


def _degrees(track: Track, times: Floats) -> Floats:
    """(frames, 3) in `_order`. A frame that has a key in that order gets its angles as they are."""
    order, keys, motion = _order(track), track.keys, track.motion()
    if track.frames:
        return np.degrees(euler.along_path(track.local(motion.curve(times)), order))
    angles = motion.at(times)[1][:, :: 1 if order == track.order else -1]
    authored, is_authored = keys.authored_angles(order)
    rows = np.minimum(np.searchsorted(keys.times, times - 1e-7), len(keys) - 1)
    is_keyed = is_authored[rows] & (np.abs(keys.times[rows] - times) < 1e-7)
    return np.degrees(np.where(is_keyed[:, None], authored[rows], angles))


def _left_out(tracks: list[Track], times: Floats) -> list[str]:
    beyond = [one for one in tracks if one.keys.start < times[0] - 1e-3 or one.keys.end > times[-1] + 1e-3]
    between = [one for one in tracks if len(one.keys) != len(times) or one.method != "slerp"]
    return [f"Keys beyond the clip's frames are left out of {counted(len(beyond), 'joint')}."] * bool(beyond) + [
        f"BVH holds a pose for every frame, so the keys and curves of {counted(len(between), 'joint')} became frames."
    ] * bool(between)


def _replace(
    joint: Joint, track: Track, times: Floats, columns: list[list[str]], old: Floats
) -> tuple[list[str], list[list[str]]]:
    """The joint's channels and their cells. A cell whose number is the same keeps its text."""
    degrees, names = _degrees(track, times), _rotations(_order(track))
    places = [column - joint.first_column for _, column in joint.columns("rotation")]
    channels, cells = list(joint.channels), columns[joint.first_column : joint.first_column + len(joint.channels)]
    if len(places) < 3 and np.abs(degrees[:, len(places) :]).max() > 5e-7:
        places += range(len(channels), len(channels) + 3 - len(places))
    for place, name, values in zip(places, names, degrees.T, strict=False):
        if place < len(channels) and channels[place].lower() == name.lower():
            same = (np.abs(values - old[:, joint.first_column + place]) < 1e-7).tolist()
            cells[place] = [
                was if keep else new for was, new, keep in zip(cells[place], _cells(values), same, strict=True)
            ]
        else:
            channels[place : place + 1], cells[place : place + 1] = [name], [_cells(values)]
    return channels, cells


def rewritten(body: Body, edited: Mapping[str, Track], progress: Progress) -> tuple[bytes, list[str]]:
    if not edited:
        return body.data, []
    text, (clip,) = Text.parse(files.decoded(body.data)), body.clips
    old, times = text.frames(lambda done: progress(0.2 * done)), np.arange(len(text.lines)) / clip.rate
    columns = [list(column) for column in zip(*(line.split() for _, line in text.lines), strict=True)]
    hierarchy, grown = text.hierarchy, 0
    # From the last joint back, so that what comes before keeps its place.
    for node, joint in reversed(list(enumerate(text.joints))):
        progress(1 - 0.8 * node / len(text.joints))
        if track := edited.get(clip.turned.get(node, "")):
            channels, cells = _replace(joint, track, times, columns, old)
            columns[joint.first_column : joint.first_column + len(joint.channels)] = cells
            if channels != joint.channels:
                (start, end), grown = joint.statement, grown + (len(channels) > len(joint.channels))
                hierarchy = f"{hierarchy[:start]}CHANNELS {len(channels)} {' '.join(channels)}{hierarchy[end:]}"
    is_own_rate = abs(float(text.frame_time.replace(",", ".")) * clip.rate - 1) < 1e-9
    whole = hierarchy + _motion(columns, text.frame_time if is_own_rate else f"{1 / clip.rate:.9g}")
    notices = _left_out(list(edited.values()), times) + [
        f"{counted(grown, 'hinge')} now needed three rotations."
    ] * bool(grown)
    encoding = files.encoding_of(body.data[: files.SNIFFED]) or "utf-8"
    line_end = "\r\n" if b"\r" in body.data[: files.SNIFFED] else "\n"
    return whole.replace("\n", line_end).encode(encoding, "replace"), [*text.notices, *notices]


def _motion(columns: list[list[str]], frame_time: str) -> str:
    frames = "".join(" ".join(row) + "\n" for row in zip(*columns, strict=True))
    return f"MOTION\nFrames: {len(columns[0])}\nFrame Time: {frame_time}\n{frames}"


def _as_joint(track: Track) -> Track:
    """With frames, the authored order says nothing about the whole rotation, so the best is found for that."""
    if not (track.frames or track.order.repeats):
        return track
    keys = Keys.from_quaternions(track.path.times, track.local(track.path.values))
    return replace(track, order=mending.best_order(Track(keys=keys, order=track.order), False))


def from_skeleton(body: Body, clip: Clip, tracks: Mapping[str, Track], progress: Progress) -> tuple[bytes, list[str]]:
    """BVH has no scale, so that at rest goes into the offsets. Several roots hang from a new one."""
    skeleton, times = body.skeleton, table_export.frame_times(clip.start, clip.end, clip.rate, limits.ROWS)
    limits.ROWS.check(len(times) * len(skeleton.names))
    offsets = Player(skeleton, clip, []).own(times, np.empty((len(times), 0, 4)))[0]
    sizes = np.vstack([np.linalg.norm(skeleton.at_rest[:, :3, :3], axis=1), np.ones(3)])
    joints = np.flatnonzero(skeleton.is_bone).tolist() or list(clip.turned)
    kept = {node for joint in joints for node in (joint, *skeleton.ancestors(joint))}
    has_many = len(kept.intersection(skeleton.children[NO_PARENT])) > 1
    lines, columns, opened = ["HIERARCHY"], list[list[str]](), 0

    def write(depth: int, name: str, offset: Floats, channels: list[str], end: Floats | None = None) -> None:
        nonlocal opened
        lines.extend("\t" * level + "}" for level in range(opened - 1, depth - 1, -1))
        tab, opened = "\t" * depth, depth + 1
        lines.extend(
            [f"{tab}{'JOINT' if depth else 'ROOT'} {name}", f"{tab}{{", f"{tab}\tOFFSET {' '.join(_cells(offset))}"]
        )
        lines.append(f"{tab}\tCHANNELS {len(channels)} {' '.join(channels)}")
        if end is not None:
            lines.extend(f"{tab}\t{part}" for part in ("End Site", "{", f"\tOFFSET {' '.join(_cells(end))}", "}"))

    if has_many:
        write(0, "Scene", np.zeros(3), _POSITIONS + _rotations(Y_UP.order))
        columns += [_cells(0 * times)] * 6
    for done, (node, depth) in enumerate(entry for entry in skeleton.outline if entry[0] in kept):
        progress(done / len(skeleton.names))
        limits.NESTING.check(depth + 3)
        still = Track(keys=Keys.from_quaternions([0], skeleton.rotations[node]), order=Y_UP.order)
        track, places = (
            _as_joint(tracks.get(clip.turned.get(node, ""), still)),
            offsets[:, node] * sizes[skeleton.parents[node]],
        )
        moves = depth + has_many == 0 or bool(np.ptp(places, axis=0).max() > 1e-6)
        end = None if kept.intersection(skeleton.children[node]) else skeleton.tip(node) * sizes[node]
        name = re.sub(r"[\s{}]", "_", skeleton.names[node])
        write(depth + has_many, name, places[0], _POSITIONS * moves + _rotations(_order(track)), end)
        columns += map(_cells, [*places.T[: 3 * moves], *_degrees(track, times).T])
    lines.extend("\t" * level + "}" for level in range(opened - 1, -1, -1))
    is_stretched = any(
        np.ptp(one.values, axis=0).max() > 1e-4 * np.abs(one.values).max() for one in clip.scaled.values()
    )
    notices = [
        f"BVH holds a skeleton and one pose for each frame, so it has no meshes, materials, keys or curves of the "
        f"{body.kind}.",
        *[f"It holds {quoted(clip.name)}, and not the other {counted(len(body.clips) - 1, 'animation')}."]
        * (len(body.clips) > 1),
        *["BVH has no scale, so changes of scale are left out."] * is_stretched,
        *[f"Its lengths are the file's own, in units of {body.metres:g} m."] * (body.metres != 1),
        *[f"It leaves out {counted(len(skeleton.names) - len(kept), 'node')} that no joint hangs from."]
        * (len(kept) < len(skeleton.names)),
        *["It keeps the file's own axes, in which Y is not up."] * bool(body.upright[2, 1] != 1),
    ]
    return ("\n".join(lines) + "\n" + _motion(columns, f"{1 / clip.rate:.9g}")).encode(), notices
