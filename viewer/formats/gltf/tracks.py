"""Reads a glTF file as a character. A track is one node's rotation within its parent, on its animation's clock."""

import re
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from viewer import limits
from viewer.arrays import Floats
from viewer.errors import InputError
from viewer.formats import files
from viewer.formats.clips import ClipWithTracks, link_clips_to_tracks
from viewer.formats.contract import UNIT_LENGTH_TOLERANCE, NoMotion, ReadOptions, rows_in_time_order
from viewer.formats.gltf import hierarchy
from viewer.formats.gltf.document import GltfDocument, checked_item
from viewer.formats.gltf.schema import Animation, Node, Root, Sampler, Target
from viewer.formats.meshes.loader import USE_AS_MODEL_HINT
from viewer.motion.keys.keyframes import Keys
from viewer.motion.methods import GLTF_CUBIC
from viewer.notices import Notice
from viewer.progress import Progress
from viewer.rotation import quaternion as quat
from viewer.rotation.conventions import CONVENTIONS, Y_UP, Convention
from viewer.scene.character import Character, CharacterFormat, Clip, Skin
from viewer.scene.skeleton import Skeleton
from viewer.scene.source import SourceCopy
from viewer.scene.time_series import TimeSeries
from viewer.scene.track import Track

CONVENTION_FIELD = "gimbalLabAxes"
"""The field of a node's extras in which an export records the convention of the node's rotations."""
METHOD_BY_INTERPOLATION = {"STEP": "step", "LINEAR": "slerp", "CUBICSPLINE": GLTF_CUBIC.name}
_VALUES_PER_CUBIC_KEY = 3
"""A CUBICSPLINE key stores the tangent in, the value and the tangent out."""
_SAMPLES_PER_CUBIC_SPAN = 16
_STEP_LEAD_SECONDS = 1e-6
"""A STEP key of a translation or a scale takes effect this much early, so that it holds at its own time."""
_MAX_VECTOR_COMPONENT = 1e15
_MAX_SECONDS = 1e12
_COMMON_FPS = (24, 30, 25, 60, 50, 120)
_DEFAULT_FPS = 30.0
_ON_FRAME_TOLERANCE_FRAMES = 0.02
_MIN_FRACTION_ON_FRAMES = 0.9
_MIN_KEY_GAP_FRAMES = 0.5
_MIN_FRAME_SECONDS = 1e-3
_MAX_FRAME_SECONDS = 0.1


def animated_property(target: Target) -> tuple[int | None, str]:
    """Return the index of the node that a channel animates, and the property's name, such as "rotation".

    A KHR_animation_pointer to a node is followed. The index is None if the target is not a node.
    """
    pointer = re.search(r"/nodes/(\d{1,9})/(\w+)", str(target.extensions.get("KHR_animation_pointer")))
    return (int(pointer[1]), pointer[2]) if pointer else (target.node, target.path)


def _convention_of(node: Node) -> Convention:
    """Return the convention that this program recorded on a node when exporting it, or else glTF's own Y-up."""
    if not isinstance(node.extras, dict):
        return Y_UP
    return CONVENTIONS.get(str(node.extras.get(CONVENTION_FIELD)), Y_UP)


def _values_per_key(sampler: Sampler) -> int:
    """Return how many elements of a sampler's output belong to each key."""
    return _VALUES_PER_CUBIC_KEY if sampler.interpolation == "CUBICSPLINE" else 1


def _read_rotation_keys(document: GltfDocument, sampler: Sampler, track_name: str) -> tuple[Floats, Floats]:
    """Return a rotation sampler's (n,) times and wxyz values, which are (n, 3, 4) if cubic and otherwise (n, 1, 4)."""
    times = document.read_accessor(sampler.input, "SCALAR")[:, 0]
    values = np.roll(document.read_accessor(sampler.output, "VEC4", is_normalised=True), 1, axis=1)
    if len(values) != len(times) * _values_per_key(sampler):
        raise InputError(
            "gltf-key-count-mismatch",
            "The file is damaged: track {name:quoted} has {time_count:,} times but {value_count:,} values.",
            name=track_name,
            time_count=len(times),
            value_count=len(values),
        )
    return times, values.reshape(len(times), -1, 4)


def _read_track(document: GltfDocument, sampler: Sampler, name: str, convention: Convention) -> Track:
    """Build a track from a rotation sampler. Invalid keys are dropped and the rest sorted and normalised."""
    times, values = _read_rotation_keys(document, sampler, name)
    is_cubic = sampler.interpolation == "CUBICSPLINE"
    poses = values[:, 1] if is_cubic else values[:, 0]
    is_valid = np.isfinite(times) & np.isfinite(values).all(axis=(1, 2)) & poses.any(axis=1)
    if not is_valid.any():
        raise InputError(
            "gltf-track-all-invalid", "The file is damaged: every key of track {name:quoted} is zero or NaN.", name=name
        )
    notices = []
    if not is_valid.all():
        notices.append(
            Notice(
                "dropped-invalid-gltf-keys",
                "Dropped {count:counted zero or NaN key}, first at key {first}.",
                count=int((~is_valid).sum()),
                first=int(is_valid.argmin()) + 1,
            )
        )
    rows = np.flatnonzero(is_valid)
    sorted_rows, sorting_notices = rows_in_time_order(times[rows], rows + 1, "key")
    rows = rows[sorted_rows]

    keys = Keys.from_quaternions(times[rows], quat.safe_unit(poses[rows]))
    if is_cubic:
        keys = replace(keys, tangents=values[rows][:, ::2])
    is_not_unit = np.abs(quat.norm(poses[rows]) - 1) > UNIT_LENGTH_TOLERANCE
    if is_not_unit.any():
        notices.append(
            Notice(
                "normalised-gltf-keys",
                "Normalised {count:counted key} far from unit length, first at key {first}.",
                count=int(is_not_unit.sum()),
                first=int(rows[is_not_unit][0]) + 1,
            )
        )
    return Track(
        name=name,
        keys=keys,
        method=METHOD_BY_INTERPOLATION[sampler.interpolation],
        order=convention.order,
        convention=convention,
        notices=(*notices, *sorting_notices),
        non_unit_times=keys.times[is_not_unit],
    )


def _sample_cubic_spline(times: Floats, values: Floats) -> TimeSeries:
    """Sample a CUBICSPLINE of vectors evenly in each span. `values` is (3n, 3), with each key's tangents around it."""
    tangents_in, points, tangents_out = values.reshape(-1, _VALUES_PER_CUBIC_KEY, 1, 3).transpose(1, 0, 2, 3)
    durations = np.diff(times)[:, None, None]
    # s is the fraction of the way through a span.
    s = np.arange(_SAMPLES_PER_CUBIC_SPAN)[:, None] / _SAMPLES_PER_CUBIC_SPAN
    samples = (
        points[:-1]
        + s * s * (3 - 2 * s) * np.diff(points, axis=0)
        + durations * s * (1 - s) * ((1 - s) * tangents_out[:-1] - s * tangents_in[1:])
    )
    sample_times = times[:-1, None, None] + durations * s
    return TimeSeries(np.append(sample_times, times[-1]), np.vstack([samples.reshape(-1, 3), points[-1]]))


def _read_vector_series(document: GltfDocument, sampler: Sampler) -> TimeSeries:
    """Read a translation or scale sampler as a series that plays correctly with linear interpolation."""
    times = document.read_accessor(sampler.input, "SCALAR")[:, 0]
    values = document.read_accessor(sampler.output, "VEC3")
    is_valid = (
        (np.abs(values) < _MAX_VECTOR_COMPONENT).all()
        and (np.abs(times) < _MAX_SECONDS).all()
        and (np.diff(times) >= 0).all()
    )
    if len(values) != len(times) * _values_per_key(sampler) or not is_valid:
        raise InputError("gltf-bad-vector-keys", "A translation or a scale is damaged, and is not played.")
    if sampler.interpolation == "CUBICSPLINE":
        return _sample_cubic_spline(times, values)
    if sampler.interpolation == "STEP":
        # Each step becomes two keys at the same time, with the old value and the new one.
        step_times = np.repeat(times[1:] - _STEP_LEAD_SECONDS, 2)
        return TimeSeries(np.append(times[0], step_times), np.repeat(values, 2, axis=0)[:-1])
    return TimeSeries(times, values)


def _guess_frame_rate(times: Floats) -> float:
    """Return the frame rate that the key times fit. glTF states none, but the keys nearly always lie on frames."""
    gaps = np.diff(times)
    for rate in _COMMON_FPS:
        is_on_frame = np.abs(times * rate - np.round(times * rate)) < _ON_FRAME_TOLERANCE_FRAMES
        if np.mean(is_on_frame) > _MIN_FRACTION_ON_FRAMES and gaps.min(initial=1) > _MIN_KEY_GAP_FRAMES / rate:
            return float(rate)
    if not len(gaps):
        return _DEFAULT_FPS
    median_gap = float(np.median(gaps))
    return float(f"{1 / median_gap:.5g}") if _MIN_FRAME_SECONDS < median_gap < _MAX_FRAME_SECONDS else _DEFAULT_FPS


def _clip_spanning(
    name: str, tracks: list[Track], translations: dict[int, TimeSeries], scales: dict[int, TimeSeries]
) -> Clip:
    """Make a clip that lasts from the earliest key to the latest, at the frame rate of its longest track."""
    track_times = [track.keys.times for track in tracks] or [np.zeros(1)]
    series_times = [series.times for series in (*translations.values(), *scales.values())]
    end_times = [times[[0, -1]] for times in (*track_times, *series_times)]
    return Clip(
        name=name,
        start=float(np.min(end_times)),
        end=float(np.max(end_times)),
        frame_rate=_guess_frame_rate(max(track_times, key=len)),
        track_names={},
        translations=translations,
        scales=scales,
    )


def _read_clip(document: GltfDocument, animation: Animation, animation_index: int) -> ClipWithTracks:
    """Read one animation as a clip and its tracks. A damaged translation or scale is skipped, with a notice."""
    clip_name = animation.name or f"animation{animation_index}"
    node_tracks = []
    series_by_property: dict[str, dict[int, TimeSeries]] = {"translation": {}, "scale": {}}
    notices: list[Notice] = []
    for channel in animation.channels:
        node_index, property_name = animated_property(channel.target)
        if node_index is None or property_name not in ("rotation", *series_by_property):
            continue
        node = checked_item(document.root.nodes, node_index, "node")
        sampler = checked_item(animation.samplers, channel.sampler, "sampler")
        if property_name == "rotation":
            node_name = node.name or f"node{node_index}"
            track = _read_track(document, sampler, f"{clip_name}/{node_name}", _convention_of(node))
            aliases = (node_name, clip_name, f"{animation_index}/{node_name}", f"{animation_index}/{node_index}")
            node_tracks.append((node_index, replace(track, aliases=aliases)))
        else:
            try:
                series_by_property[property_name][node_index] = _read_vector_series(document, sampler)
            except InputError as error:
                notices = [error.notice]
    node_tracks = [(node, replace(track, notices=(*track.notices, *notices))) for node, track in node_tracks]
    tracks = [track for _, track in node_tracks]
    clip = _clip_spanning(clip_name, tracks, series_by_property["translation"], series_by_property["scale"])
    return ClipWithTracks(clip, node_tracks)


def _read_skin_or_notice(document: GltfDocument, skeleton: Skeleton) -> Skin:
    """Read the file's meshes as a skin. If they are unusable, return an empty skin whose notice says why."""
    from viewer.formats.gltf import meshes

    try:
        with np.errstate(all="ignore"):
            return meshes.read_skin(document, skeleton)
    except InputError as error:
        notice = Notice(
            "gltf-mesh-unusable",
            "The character's mesh cannot be drawn, so only the bones are shown. {reason}",
            reason=error.notice,
        )
        return Skin(notices=(notice,))


def _checked_key_count(root: Root, animation: Animation, keys_so_far: int) -> int:
    """Return `keys_so_far` plus the keys that an animation claims, raising `InputError` if that passes the limit."""
    for channel in animation.channels:
        sampler = checked_item(animation.samplers, channel.sampler, "sampler")
        keys_so_far += checked_item(root.accessors, sampler.input, "accessor").count
        limits.ROWS.check(keys_so_far)
    return keys_so_far


def read(path: Path, _options: ReadOptions, progress: Progress) -> Character:
    """Read a glTF or GLB file as a character with a clip for each animation. Its meshes are read when first drawn."""
    data = files.read_bytes(path)
    return _character_of(GltfDocument.parse(data, path), data, path, progress)


def read_copy(copy: SourceCopy, path: Path, _options: ReadOptions, progress: Progress) -> Character:
    """Like `read`, but from bytes in memory that were once the file at `path`. No link is followed on disk."""
    return _character_of(GltfDocument.parse(copy.content, path, copy.side_files), copy.content, path, progress)


def _character_of(document: GltfDocument, data: bytes, path: Path, progress: Progress) -> Character:
    """Make the character of a parsed file, whose bytes are `data`."""
    root = document.root
    entries = []
    key_count = 0
    for index, animation in enumerate(root.animations):
        progress(index / len(root.animations))
        key_count = _checked_key_count(root, animation, key_count)
        entries.append(_read_clip(document, animation, index))
    clips, tracks = link_clips_to_tracks(entries)
    if not tracks and root.meshes:
        raise NoMotion("gltf-mesh-only", "The file has a mesh but no rotation tracks.", hint=USE_AS_MODEL_HINT)
    if not tracks:
        raise InputError("gltf-no-tracks", "The file has no rotation tracks.")
    skeleton = hierarchy.skeleton_of(root)
    read_skin = partial(_read_skin_or_notice, document, skeleton)
    side_files = document.load_side_files()
    return Character(
        skeleton, clips, tracks, CharacterFormat.GLTF, path, data, read_skin=read_skin, side_files=side_files
    )
