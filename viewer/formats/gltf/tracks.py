"""The rotation tracks of a glTF file: each node's own rotation, relative to its parent."""

import re
from dataclasses import replace
from pathlib import Path

import numpy as np

from viewer import limits
from viewer.errors import InputError, quoted
from viewer.formats.contract import NOT_UNIT, NoMotion, ReadOptions, in_time_order, with_distinct_names
from viewer.formats.gltf.document import Document, Node, Sampler, Target, item
from viewer.motion.keys import Keys
from viewer.motion.methods import AUTHORED
from viewer.notation.number_text import counted
from viewer.progress import Progress
from viewer.rotation import quaternion as quat
from viewer.rotation.conventions import CONVENTIONS, Y_UP, Convention
from viewer.scene.track import Track

AXES_FIELD = "gimbalLabAxes"
"""In a node's extras: the convention that an exported track's numbers are in."""
_METHODS = {"STEP": "step", "LINEAR": "slerp", "CUBICSPLINE": AUTHORED.name}


def _turned_node(target: Target) -> int | None:
    pointer = re.search(r"/nodes/(\d{1,9})/rotation", str(target.extensions.get("KHR_animation_pointer")))
    return int(pointer[1]) if pointer else target.node if target.path == "rotation" else None


def _convention(node: Node) -> Convention:
    return CONVENTIONS.get(str(node.extras.get(AXES_FIELD)), Y_UP) if isinstance(node.extras, dict) else Y_UP


def _track(document: Document, sampler: Sampler, name: str, convention: Convention) -> Track:
    times = document.numbers(sampler.input, "SCALAR")[:, 0]
    values = np.roll(document.numbers(sampler.output, "VEC4"), 1, axis=1)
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
    if first := times[rows[0]]:
        notices.append(f"Times count from the first key, which is at {first:.6g} s in the file.")
    keys = Keys.from_quaternions(times[rows] - first, quat.safe_unit(poses[rows]))
    far = np.abs(quat.norm(poses[rows]) - 1) > NOT_UNIT
    if far.any():
        notices.append(
            f"Normalised {counted(int(far.sum()), 'key')} far from unit length, first at key {rows[far][0] + 1}."
        )
    if is_cubic:
        keys = replace(keys, tangents=values[rows][:, ::2])
    method, has_mesh = _METHODS[sampler.interpolation], bool(document.root.meshes)
    return Track(
        name, keys, method, convention.order, convention, (*notices, *sorting), keys.times[far], has_mesh=has_mesh
    )


def read(path: Path, _options: ReadOptions, progress: Progress) -> list[Track]:
    document, tracks, total = Document.read(path), [], 0
    animations = document.root.animations
    for number, animation in enumerate(animations):
        for channel in animation.channels:
            progress(number / len(animations))
            if (index := _turned_node(channel.target)) is None:
                continue
            node = item(document.root.nodes, index, "node")
            body, clip = node.name or f"node{index}", animation.name or f"animation{number}"
            sampler = item(animation.samplers, channel.sampler, "sampler")
            limits.ROWS.check(total := total + item(document.root.accessors, sampler.input, "accessor").count)
            track = _track(document, sampler, f"{clip}/{body}", _convention(node))
            tracks.append(replace(track, aliases=(body, clip, f"{number}/{body}", f"{number}/{index}")))
    if not tracks:
        fault = NoMotion if document.root.meshes else InputError
        raise fault("It has no rotation tracks." + " Give it as --model to use its mesh." * (fault is NoMotion))
    return with_distinct_names(tracks)
