"""Reads and writes scenes as JSON. docs/formats.md describes the format.

A scene is written in the oldest version that can hold it, so that older releases open it where they can.
"""

import os
import re
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path, PureWindowsPath
from typing import NamedTuple

import msgspec
import numpy as np

from viewer.errors import InputError
from viewer.formats import files, json_text, source_files
from viewer.formats.alignment_records import record_from_alignment
from viewer.formats.key_records import damaged_field_error, records_from_keys
from viewer.formats.scene_records import (
    WINDOWS_DRIVE_PATH,
    AdjustedRecord,
    AdjustmentsRecord,
    SceneRecord,
    SourceRecord,
    scene_from_record,
)
from viewer.motion.analysis.plot_series import Quantity
from viewer.motion.keys import loops
from viewer.motion.keys.keyframes import Keys
from viewer.motion.methods import method_named
from viewer.notices import Notice
from viewer.progress import Progress, ignore_progress
from viewer.scene import adjusting
from viewer.scene.models.builtin import BUILT_IN_MODELS
from viewer.scene.models.choice import ModelChoice
from viewer.scene.scene import Scene
from viewer.scene.track import Adjusted, Track
from viewer.scene.view import View

FORMAT = "gimbal-lab-scene"
VERSION = 3
SUFFIX = ".json"
_NEW_ITEM_LINE = b"\n    "
_ITEM_SEPARATOR = b"," + _NEW_ITEM_LINE
_KEYS_PER_CHUNK = 200
"""How many keys are encoded at a time. It is small because no other thread runs meanwhile."""
_VERSION_FIELD = re.compile(r'"version"\s*:\s*(\d{1,9})')


class _Header(msgspec.Struct):
    """The two fields that say whether any JSON object is a scene that this release can read."""

    format: object = None
    version: object = None


class SavedScene(NamedTuple):
    """What saving a scene did about its source file."""

    links_to_source: bool
    """Whether the scene file needs the source file in order to open whole."""
    notices: list[Notice]


def _decode_record(data: bytes) -> SceneRecord:
    """Decode a scene's JSON into its record, refusing other JSON and scenes of a newer version."""
    header = json_text.decode(data, _Header)
    if header.format != FORMAT:
        raise InputError(
            "json-not-a-scene",
            'The file is JSON but not a Gimbal Lab scene. A scene has "format": "{format}".',
            format=FORMAT,
        )
    if isinstance(header.version, int) and header.version > VERSION:
        raise InputError(
            "scene-too-new",
            "The file was saved by a newer Gimbal Lab, as scene version {version}. This release reads up to version "
            "{max_version}. Update Gimbal Lab to open the file.",
            version=header.version,
            max_version=VERSION,
        )
    record = json_text.decode(data, SceneRecord)
    if record.version < 1:
        raise damaged_field_error("version", Notice("scene-version-too-low", "the version must be 1 or more."))
    return record


def decode(text: str, folder: Path) -> tuple[Scene, View]:
    """Parse a scene and its view from JSON text. Relative paths start at `folder`.

    The character and the tracks that the scene left in its source file are not loaded here.
    """
    record = _decode_record(text.encode(errors="replace"))
    return scene_from_record(record, folder), record.view


def read(path: Path) -> tuple[Scene, View]:
    """Read a scene file, without loading the character or the tracks that it left in its source file."""
    return decode(files.read_text(path), path.parent)


def _path_to_store(path: str | Path, folder: Path) -> str | None:
    """Return the link by which a scene in `folder` refers to `path`, or None if no link is possible.

    The link is relative, unless `path` is on another Windows drive.
    """
    windows_path = PureWindowsPath(path)
    has_drive = WINDOWS_DRIVE_PATH.fullmatch(windows_path.as_posix())
    if has_drive and windows_path.drive.lower() != folder.absolute().drive.lower():
        return windows_path.as_posix()
    try:
        return Path(os.path.relpath(path, folder)).as_posix()
    except ValueError:
        return None


def _model_to_store(model: ModelChoice, folder: Path) -> ModelChoice:
    """Return the choice of model with its file's path as a scene in `folder` stores it."""
    if model.source in BUILT_IN_MODELS:
        return model
    link = _path_to_store(model.source, folder)
    if link is None:
        raise InputError(
            "model-on-network-path",
            "The model is on a network path, which a scene cannot link to. Copy the model to a drive, or save the "
            "scene beside the model.",
        )
    return msgspec.structs.replace(model, source=link)


def _source_record(scene: Scene, folder: Path, has_source_copy: bool) -> SourceRecord | None:
    """Return what a scene in `folder` stores of its source file: a link, a link with a copy, or nothing.

    A character's file is copied in if it is no longer on disk as it was read. For any other changed file nothing is
    returned, and the scene must store every track. With `has_source_copy`, the disk is not relied on at all.
    """
    source = scene.source_file
    if source is None:
        return None
    link = _path_to_store(source.path, folder)
    record = SourceRecord(link or source.path.name, source.checksum(), dict(source.options), source.holds_tracks)
    if not source.tracks:
        # The file was missing or changed when the scene was opened. The link is kept for when the file is put back.
        return msgspec.structs.replace(record, copy=source.copy or msgspec.UNSET)
    if scene.character:
        if link and (has_source_copy or source_files.is_on_disk(scene)):
            return record
        return msgspec.structs.replace(record, copy=source_files.copy_of(scene.character))
    has_every_track = all(scene.track_named(track.name) for track in source.tracks)
    can_link = link and has_every_track and not has_source_copy and source_files.is_on_disk(scene)
    return record if can_link else None


def _encode_object_with_lists(
    fields: Mapping[str, object], lists: Mapping[str, Iterable[Iterable[bytes]]]
) -> Iterator[bytes]:
    """Yield the chunks of a JSON object that has `fields` and then `lists`, whose items are already encoded."""
    yield msgspec.json.format(msgspec.json.encode(fields), indent=2).removesuffix(b"\n}")
    for name, items in lists.items():
        yield b',\n  "%s": [' % name.encode()
        for index, item in enumerate(items):
            yield _ITEM_SEPARATOR if index else _NEW_ITEM_LINE
            yield from item
        yield b"\n  ]"
    yield b"\n}"


def _encode_keys(keys: Keys) -> bytes:
    """Encode keys as items of a JSON list, one on each line so that the file is easy to read and to compare."""
    return _ITEM_SEPARATOR.join(
        msgspec.json.format(msgspec.json.encode(key), indent=0) for key in records_from_keys(keys)
    )


def _key_items(keys: Keys) -> Iterator[list[bytes]]:
    """Yield keys as items of a JSON list, a run of them at a time."""
    return ([_encode_keys(keys[start : start + _KEYS_PER_CHUNK])] for start in range(0, len(keys), _KEYS_PER_CHUNK))


def _has_explicit_loop(track: Track) -> bool:
    """Return whether the track's loop setting differs from the one that would be detected from its keys."""
    return track.loop is not loops.detect_loop(track.keys)


def _playback_fields(track: Track) -> dict[str, object]:
    """Return the stored fields that say how a track's keys are played."""
    fields: dict[str, object] = {"method": track.method, "order": track.order.name, "convention": track.convention.name}
    if _has_explicit_loop(track):
        fields["loop"] = track.loop
    return fields


def _imported_fields(track: Track) -> dict[str, object]:
    """Return the fields that a track got from its source file, such as its clock offset, omitting unset ones."""
    original = track.adjusted.original if track.adjusted else track
    fields = {
        "frames": original.pre_post_rotation,
        "clock": original.clock_offset,
        "recognised": track.is_convention_inferred,
    }
    return {name: value for name, value in fields.items() if value}


def _adjusted_record(adjusted: Adjusted) -> AdjustedRecord:
    """Return the stored field "adjusted" of a track that has a trim, a zero or a mounting."""
    settings, original = adjusted.settings, adjusted.original
    stored_settings = AdjustmentsRecord(
        trim=settings.trim,
        time_origin=settings.time_origin,
        zero_time=settings.zero_time,
        zero_pose=settings.zero_pose,
        mounting=settings.mounting,
        mounting_order=settings.mounting_order.name,
    )
    return AdjustedRecord(stored_settings, original.method, original.order.name, original.loop)


def _encode_track(track: Track) -> Iterator[bytes]:
    """Yield the chunks of one track's JSON, indented as an item of the list "tracks".

    An adjusted track is stored as its original keys and its settings.
    """
    original = track.adjusted.original if track.adjusted else track
    fields = {"name": track.name, "aliases": track.aliases, **_playback_fields(track), **_imported_fields(track)}
    lists = {"keys": _key_items(original.keys)}
    if track.adjusted:
        fields["adjusted"] = _adjusted_record(track.adjusted)
    if adjusting.has_edits_since_adjusting(track):
        lists["edited_keys"] = _key_items(track.keys)
    return (chunk.replace(b"\n", _NEW_ITEM_LINE) for chunk in _encode_object_with_lists(fields, lists))


def _fits_version_1(scene: Scene, view: View, stored_model: ModelChoice) -> bool:
    """Return whether a scene of one track uses nothing that version 2 added."""
    track = scene.track
    if track.keys.shapes.any() or not np.isnan(track.keys.handles).all() or _has_explicit_loop(track):
        return False
    if track.convention.name == "camera" or scene.split_view_method or view.plot is Quantity.ERROR:
        return False
    if WINDOWS_DRIVE_PATH.fullmatch(stored_model.source):
        return False
    methods = [name for name in (scene.method, scene.ghost_method) if name]
    return all(track.can_play(name) and not method_named(name).has_handles for name in methods)


def _tracks_to_store(scene: Scene, source: SourceRecord | None) -> Iterator[Track]:
    """Yield the selected track, and every other track that cannot be read back unchanged from the source file."""
    in_source = {}
    if scene.source_file and source and source.holds_tracks:
        in_source = {track.name: track for track in scene.source_file.tracks}
    return (track for track in scene.tracks if track is scene.track or in_source.get(track.name) != track)


def _encode_in_chunks(scene: Scene, view: View, folder: Path, source: SourceRecord | None) -> Iterator[bytes]:
    """Return the JSON of a scene to be saved in `folder`, as chunks that are encoded on demand."""
    model = _model_to_store(scene.model, folder)
    display_fields: dict[str, object] = {"compare": scene.ghost_method}
    if scene.split_view_method:
        display_fields["beside"] = scene.split_view_method
    display_fields |= {"model": model, "view": view}

    needs_version_3 = any(track.adjusted for track in scene.tracks) or bool(source and source.copy)
    if len(scene.tracks) == 1 and not (source or needs_version_3 or _imported_fields(scene.track)):
        version = 1 if _fits_version_1(scene, view, model) else 2
        fields = {"format": FORMAT, "version": version, **_playback_fields(scene.track), **display_fields}
        return _encode_object_with_lists(fields, {"keys": _key_items(scene.keys)})

    fields = {"format": FORMAT, "version": 3 if needs_version_3 else 2, **display_fields}
    if not scene.shows_character:
        fields["body"] = False
    if scene.alignment:
        fields["against"] = record_from_alignment(scene.alignment)
    fields |= {"source": source, "selected": scene.track.name}
    return _encode_object_with_lists(fields, {"tracks": map(_encode_track, _tracks_to_store(scene, source))})


def encode(scene: Scene, view: View, folder: Path) -> bytes:
    """Return the JSON of a scene and its view, with the paths of linked files relative to `folder`."""
    source = _source_record(scene, folder, has_source_copy=False)
    return b"".join(_encode_in_chunks(scene, view, folder, source)) + b"\n"


def _is_newer_scene(path: Path) -> bool:
    """Return whether `path` is a scene of a newer version than this release writes.

    The whole file is read only if its start does not tell.
    """
    try:
        with files.open_for_reading(path) as stream:
            text = files.decode_text(stream.read(files.SNIFF_BYTES))
        if not (FORMAT in text and _VERSION_FIELD.search(text)):
            text = files.read_text(path)
    except InputError:
        return False
    if FORMAT not in text:
        return False
    version = _VERSION_FIELD.search(text)
    return version is not None and int(version[1]) > VERSION


def _source_notices(scene: Scene, source: SourceRecord | None) -> list[Notice]:
    """Return notices for a scene file that took in its source file's content, because it could not link to that."""
    if not (scene.source_file and source and source.copy):
        return []
    notice = Notice(
        "scene-holds-source-copy",
        "The scene holds its own copy of {name}, because that file is no longer on disk as it was opened.",
        name=scene.source_file.path.name,
    )
    return [notice, *source_files.outside_content_notices(scene)]


def write(
    path: Path, scene: Scene, view: View, progress: Progress = ignore_progress, *, has_source_copy: bool = False
) -> SavedScene:
    """Save a scene and its view so that it opens whole, refusing to overwrite a scene of a newer version.

    With `has_source_copy`, the caller keeps a copy of any character's file and the scene needs no other source file.
    If `progress` raises, the file is left as it was.
    """
    with files.not_logging_reads():
        would_overwrite_newer_scene = _is_newer_scene(path)
    if would_overwrite_newer_scene:
        raise InputError(
            "would-overwrite-newer-scene",
            "{name} was saved by a newer Gimbal Lab, so it was not overwritten. Choose another name.",
            name=path.name,
        )
    source = _source_record(scene, path.parent, has_source_copy)
    chunks = _encode_in_chunks(scene, view, path.parent, source)
    expected_lines = sum(len(track.keys) for track in scene.tracks) + 1
    written_lines = 0
    with files.open_for_atomic_write(path) as stream:
        for chunk in chunks:
            stream.write(chunk)
            written_lines += chunk.count(b"\n")
            progress(min(written_lines / expected_lines, 1))
        stream.write(b"\n")
    links_to_source = bool(source and not source.copy and scene.source_file and scene.source_file.tracks)
    return SavedScene(links_to_source, _source_notices(scene, source))
