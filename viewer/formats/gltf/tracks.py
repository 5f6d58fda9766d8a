"""A glTF file as a body. A track is one node's own rotation, on its animation's clock."""

import re
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from viewer import limits
from viewer.arrays import Floats
from viewer.errors import InputError
from viewer.formats import files
from viewer.formats.contract import NOT_UNIT, NoMotion, ReadOptions, in_time_order, with_distinct_names
from viewer.formats.gltf import hierarchy
from viewer.formats.gltf.document import Document, item
from viewer.formats.gltf.schema import Animation, Node, Sampler, Target
from viewer.motion.keys import Keys
from viewer.motion.methods import AUTHORED
from viewer.notices import counted, quoted
from viewer.progress import Progress
from viewer.rotation import quaternion as quat
from viewer.rotation.conventions import CONVENTIONS, Y_UP, Convention
from viewer.scene.body import Body, Clip, Kind, Skin
from viewer.scene.bundle import Series
from viewer.scene.skeleton import Skeleton
from viewer.scene.track import Track

AXES_FIELD = "gimbalLabAxes"
"""In a node's extras: the convention that an exported track's numbers are in."""
_METHODS = {"STEP": "step", "LINEAR": "slerp", "CUBICSPLINE": AUTHORED.name}
_RATES = (24, 30, 25, 60, 50, 120)
_SHARES = np.arange(16)[:, None] / 16


def aim(target: Target) -> tuple[int | None, str]:
    """The node that a channel moves, and which of its properties."""
    pointer = re.search(r"/nodes/(\d{1,9})/(\w+)", str(target.extensions.get("KHR_animation_pointer")))
    return (int(pointer[1]), pointer[2]) if pointer else (target.node, target.path)


def _convention(node: Node) -> Convention:
    return CONVENTIONS.get(str(node.extras.get(AXES_FIELD)), Y_UP) if isinstance(node.extras, dict) else Y_UP


def _track(document: Document, sampler: Sampler, name: str, convention: Convention) -> Track:
    times = document.numbers(sampler.input, "SCALAR")[:, 0]
    values = np.roll(document.numbers(sampler.output, "VEC4", is_normalised=True), 1, axis=1)
    is_cubic = sampler.interpolation == "CUBICSPLINE"
    if len(values) != len(times) * (3 if is_cubic else 1):
        raise InputError(f"It is damaged: track {quoted(name)} has {len(times):,} times and {len(values):,} values.")
    values = values.reshape(len(times), -1, 4)
    poses = values[:, int(is_cubic)]
    usable = np.isfinite(times) & np.isfinite(values).all(axis=(1, 2)) & poses.any(axis=1)
    if not usable.any():
        raise InputError(f"It is damaged: every key of track {quoted(name)} is zero or NaN.")
    rows, notices = np.flatnonzero(usable), []
    if not usable.all():
        notices.append(
            f"Dropped {counted(int((~usable).sum()), 'zero or NaN key')}, first at key {usable.argmin() + 1}."
        )
    ordered, sorting = in_time_order(times[rows], rows + 1, "key")
    rows = rows[ordered]
    keys = Keys.from_quaternions(times[rows], quat.safe_unit(poses[rows]))
    far = np.abs(quat.norm(poses[rows]) - 1) > NOT_UNIT
    if far.any():
        notices.append(
            f"Normalised {counted(int(far.sum()), 'key')} far from unit length, first at key {rows[far][0] + 1}."
        )
    if is_cubic:
        keys = replace(keys, tangents=values[rows][:, ::2])
    return Track(
        name, keys, _METHODS[sampler.interpolation], convention.order, convention, (*notices, *sorting), keys.times[far]
    )


def _series(document: Document, sampler: Sampler) -> Series:
    times, values = document.numbers(sampler.input, "SCALAR")[:, 0], document.numbers(sampler.output, "VEC3")
    is_cubic = sampler.interpolation == "CUBICSPLINE"
    is_sound = (np.abs(values) < 1e15).all() and (np.abs(times) < 1e12).all() and (np.diff(times) >= 0).all()
    if len(values) != len(times) * (3 if is_cubic else 1) or not is_sound:
        raise InputError("A translation or a scale is damaged, and is not played.")
    if sampler.interpolation == "STEP":
        return Series(np.append(times[0], np.repeat(times[1:] - 1e-6, 2)), np.repeat(values, 2, axis=0)[:-1])
    if not is_cubic:
        return Series(times, values)
    (into, at, out), s, h = values.reshape(-1, 3, 1, 3).transpose(1, 0, 2, 3), _SHARES, np.diff(times)[:, None, None]
    between = (
        at[:-1] + s * s * (3 - 2 * s) * np.diff(at, axis=0) + h * s * (1 - s) * ((1 - s) * out[:-1] - s * into[1:])
    )
    return Series(np.append(times[:-1, None, None] + h * s, times[-1]), np.vstack([between.reshape(-1, 3), at[-1]]))


def _rate(times: Floats) -> float:
    """glTF states no frame rate, but the keys nearly always lie on one."""
    for rate in _RATES:
        if (
            np.mean(np.abs(times * rate - np.round(times * rate)) < 0.02) > 0.9
            and np.diff(times).min(initial=1) > 0.5 / rate
        ):
            return float(rate)
    step = float(np.median(np.diff(times))) if len(times) > 1 else 1.0
    return float(f"{1 / step:.5g}") if 1e-3 < step < 0.1 else 30.0


def _clip(
    document: Document, animation: Animation, number: int, first: int
) -> tuple[Clip, dict[int, int], list[Track]]:
    """With its tracks, and the row of each node's among all the file's."""
    title, tracks, rows, notices = animation.name or f"animation{number}", list[Track](), {}, list[str]()
    others: dict[str, dict[int, Series]] = {"translation": {}, "scale": {}}
    for channel in animation.channels:
        index, path = aim(channel.target)
        if index is None or path not in ("rotation", *others):
            continue
        node, sampler = item(document.root.nodes, index, "node"), item(animation.samplers, channel.sampler, "sampler")
        if path == "rotation":
            name, rows[index] = node.name or f"node{index}", first + len(tracks)
            track = _track(document, sampler, f"{title}/{name}", _convention(node))
            tracks.append(replace(track, aliases=(name, title, f"{number}/{name}", f"{number}/{index}")))
            continue
        try:
            others[path][index] = _series(document, sampler)
        except InputError as error:
            notices = [str(error)]
    clocks = [track.keys.times for track in tracks] or [np.zeros(1)]
    ends = [times[[0, -1]] for times in (*clocks, *(one.times for part in others.values() for one in part.values()))]
    clip = Clip(title, float(np.min(ends)), float(np.max(ends)), _rate(max(clocks, key=len)), {}, *others.values())
    return clip, rows, [replace(track, notices=(*track.notices, *notices)) for track in tracks]


def _skin(document: Document, skeleton: Skeleton) -> Skin:
    from viewer.formats.gltf import meshes

    try:
        with np.errstate(all="ignore"):
            return meshes.skin_of(document, skeleton)
    except InputError as error:
        return Skin(notices=(f"Its mesh cannot be drawn, so only its bones are. {error}",))


def read(path: Path, _options: ReadOptions, progress: Progress) -> Body:
    document = Document.parse(data := files.read_bytes(path), path)
    root, tracks, clips, total = document.root, list[Track](), [], 0
    for number, animation in enumerate(root.animations):
        progress(number / len(root.animations))
        for channel in animation.channels:
            sampler = item(animation.samplers, channel.sampler, "sampler")
            limits.ROWS.check(total := total + item(root.accessors, sampler.input, "accessor").count)
        clip, rows, own = _clip(document, animation, number, len(tracks))
        clips.append((clip, rows))
        tracks += own
    if not tracks:
        fault = NoMotion if root.meshes else InputError
        raise fault("It has no rotation tracks." + " Give it as --model to use its mesh." * (fault is NoMotion))
    tracks, skeleton = with_distinct_names(tracks), hierarchy.skeleton_of(root)
    whole = tuple(replace(clip, turned={node: tracks[row].name for node, row in rows.items()}) for clip, rows in clips)
    return Body(skeleton, whole, tuple(tracks), Kind.GLTF, path, data, read_skin=partial(_skin, document, skeleton))
