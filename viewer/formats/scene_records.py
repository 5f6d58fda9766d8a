"""The schema of a scene file, and its conversion into a checked `Scene`. docs/formats.md describes the format."""

import os
import re
from collections import Counter
from dataclasses import replace
from functools import partial
from pathlib import Path, PureWindowsPath
from typing import Annotated, Any

import msgspec
import numpy as np

from viewer import limits
from viewer.errors import unknown
from viewer.formats.alignment_records import AlignmentRecord, alignment_from_record
from viewer.formats.key_records import (
    BoundedFloat,
    KeyRecord,
    Wxyz,
    damaged_field_error,
    keys_from_records,
    look_up_field,
)
from viewer.motion.keys.loops import Loop
from viewer.motion.methods import method_named
from viewer.notices import Notice
from viewer.rotation.conventions import DEFAULT, convention_named
from viewer.rotation.euler import DEFAULT_ORDER, order_named
from viewer.scene import adjusting
from viewer.scene.models.builtin import BUILT_IN_MODELS
from viewer.scene.models.choice import ModelChoice
from viewer.scene.record import Record
from viewer.scene.scene import Scene
from viewer.scene.source import SourceCopy, SourceFile
from viewer.scene.track import Adjustments, Track
from viewer.scene.view import View

WINDOWS_DRIVE_PATH = re.compile(r"[A-Za-z]:/[^/\\\0][^\0]*")
"""The only absolute path that a scene may store, since no relative path leads from one Windows drive to another.

It does not match a network path, which is never followed.
"""
_DEFAULT_METHOD = "slerp"
_TOP_LEVEL = "the top level"
_UNIT_LENGTH_TOLERANCE = 1e-9


class AdjustmentsRecord(Record, frozen=True, omit_defaults=True):
    """A track's trim, zero and mounting as a scene file stores them. `Adjustments` explains the fields."""

    trim: tuple[BoundedFloat, BoundedFloat] | None = None
    time_origin: BoundedFloat | None = None
    zero_time: BoundedFloat | None = None
    zero_pose: Wxyz | None = None
    mounting: tuple[BoundedFloat, BoundedFloat, BoundedFloat] | None = None
    mounting_order: str = DEFAULT_ORDER.name


class AdjustedRecord(Record, frozen=True):
    """How to get a track as it plays from its stored keys, which are those from before it was adjusted."""

    settings: AdjustmentsRecord
    method: str
    order: str
    loop: Loop | None
    """With `method` and `order`, how the track was played when the settings were applied."""


class TrackRecord(Record, frozen=True):
    """One track as a scene file stores it."""

    name: Annotated[str, msgspec.Meta(min_length=1)]
    keys: list[KeyRecord]
    method: str = _DEFAULT_METHOD
    order: str = DEFAULT_ORDER.name
    convention: str = DEFAULT.name
    aliases: tuple[str, ...] = ()
    loop: Loop | None = None
    frames: tuple[Wxyz, Wxyz] | None = None
    """The track's pre-rotation and post-rotation."""
    clock: BoundedFloat = 0.0
    """The track's clock offset: the source file's time, in seconds, at the track's time zero."""
    recognised: bool = False
    """Whether the convention was only inferred from the kind of source file."""
    adjusted: AdjustedRecord | None = None
    edited_keys: list[KeyRecord] | None = None
    """An adjusted track's keys as they play, if they were edited after it was adjusted."""


class SourceRecord(Record, frozen=True):
    """A scene's link to its source file, as a scene file stores it."""

    path: str
    sha256: str
    options: dict[str, Any] = msgspec.field(default_factory=dict)
    holds_tracks: bool = True
    copy: SourceCopy | msgspec.UnsetType = msgspec.UNSET
    """The source file's bytes, if that file was no longer on disk as it had been read."""


class SceneRecord(Record, frozen=True):
    """A whole scene file.

    Version 1 has one track, whose fields are at the top level. Later versions may store a single track in that way too.
    """

    format: str
    version: int
    keys: list[KeyRecord] | None = None
    method: str = _DEFAULT_METHOD
    order: str = DEFAULT_ORDER.name
    convention: str = DEFAULT.name
    loop: Loop | None = None
    tracks: Annotated[list[TrackRecord], msgspec.Meta(min_length=1, max_length=limits.COLUMNS.maximum)] | None = None
    selected: str | None = None
    """The name of the selected track."""
    source: SourceRecord | None = None
    compare: str | None = None
    """The ghost's method."""
    beside: str | None = None
    """The method of the other side of a split view."""
    body: bool = True
    """Whether the character is shown, if there is one."""
    against: AlignmentRecord | None = None
    """The alignment of the comparison track."""
    model: ModelChoice = ModelChoice()
    view: View = View()


def _track_records(record: SceneRecord) -> list[TrackRecord]:
    """Return the scene's track records, making one from the top-level fields if the scene has no list of tracks."""
    if (record.keys is None) == (record.tracks is None):
        reason = Notice("scene-needs-keys-or-tracks", "a scene must have either 'keys' or 'tracks', and not both.")
        raise damaged_field_error(_TOP_LEVEL, reason)
    if not record.tracks:
        keys = record.keys or []
        return [TrackRecord(Track().name, keys, record.method, record.order, record.convention, loop=record.loop)]
    top_level_fields = (record.method, record.order, record.convention, record.loop)
    if top_level_fields != (_DEFAULT_METHOD, DEFAULT_ORDER.name, DEFAULT.name, None):
        reason = Notice(
            "track-fields-at-top-level",
            "in a scene with 'tracks', the method, order, convention and loop must be set on each track.",
        )
        raise damaged_field_error(_TOP_LEVEL, reason)
    return record.tracks


def _with_stored_adjustments(track: Track, record: TrackRecord, field_prefix: str) -> Track:
    """Apply a record's trim, zero and mounting, and any later edits, to the track that holds its original keys."""
    stored, place = record.adjusted, f"{field_prefix}adjusted"
    if stored is None:
        reason = Notice("edited-keys-need-adjusted", "only a track with the field 'adjusted' can have edited keys.")
        raise damaged_field_error(f"{field_prefix}edited_keys", reason)
    fields = msgspec.structs.asdict(stored.settings)
    fields["mounting_order"] = look_up_field(f"{place}.settings.mounting_order", order_named, fields["mounting_order"])
    if stored.settings.zero_pose and (stored.settings.zero_time is None or not any(stored.settings.zero_pose)):
        reason = Notice("stored-zero-pose-invalid", "this field needs a 'zero_time', and cannot be a zero quaternion.")
        raise damaged_field_error(f"{place}.settings.zero_pose", reason)
    original = replace(
        track,
        method=look_up_field(f"{place}.method", method_named, stored.method).name,
        order=look_up_field(f"{place}.order", order_named, stored.order),
        loop=stored.loop,
    )
    result = adjusting.adjusted(original, Adjustments(**fields))
    if record.edited_keys is not None:
        result = replace(result, keys=keys_from_records(record.edited_keys, track.order, f"{field_prefix}edited_keys"))
    return replace(result, method=track.method, order=track.order, loop=record.loop)


def _track_from_record(record: TrackRecord, field_prefix: str) -> Track:
    """Build a checked track. `field_prefix`, such as "tracks[2].", starts the names of its fields in errors."""
    order = look_up_field(f"{field_prefix}order", order_named, record.order)
    track = Track(
        name=record.name,
        keys=keys_from_records(record.keys, order, f"{field_prefix}keys"),
        method=look_up_field(f"{field_prefix}method", method_named, record.method).name,
        order=order,
        convention=look_up_field(f"{field_prefix}convention", convention_named, record.convention),
        aliases=record.aliases,
        loop=record.loop,
        pre_post_rotation=record.frames,
        clock_offset=record.clock,
        is_convention_inferred=record.recognised,
    )
    if record.frames and np.abs(np.linalg.norm(record.frames, axis=1) - 1).max() > _UNIT_LENGTH_TOLERANCE:
        reason = Notice("stored-frames-not-unit", "this field must be two quaternions of length 1.")
        raise damaged_field_error(f"{field_prefix}frames", reason)
    if record.adjusted or record.edited_keys is not None:
        track = _with_stored_adjustments(track, record, field_prefix)
    if not track.can_play(track.method):
        reason = Notice("stored-method-needs-tangents", "{method} needs keys with tangents.", method=track.method)
        raise damaged_field_error(f"{field_prefix}method", reason)
    return track


def _tracks_from_record(record: SceneRecord) -> tuple[Track, ...]:
    """Build all the tracks of a scene file, checking that their names are distinct."""
    track_records = _track_records(record)
    limits.ROWS.check(sum(len(track_record.edited_keys or track_record.keys) for track_record in track_records))
    tracks = []
    for index, track_record in enumerate(track_records):
        field_prefix = f"tracks[{index}]." if record.tracks else ""
        tracks.append(_track_from_record(track_record, field_prefix))
    commonest_name, count = Counter(track.name for track in tracks).most_common(1)[0]
    if count > 1:
        reason = Notice("duplicate-stored-track", "two tracks are called {name:quoted}.", name=commonest_name)
        raise damaged_field_error("tracks", reason)
    return tuple(tracks)


def _absolute_path(place: str, link: str, folder: Path, version: int) -> str:
    """Return the absolute path of the file that the field `place` of a scene in `folder` links to."""
    if version > 1 and WINDOWS_DRIVE_PATH.fullmatch(link):
        return str(Path(link))
    if PureWindowsPath(link).anchor or "://" in link or "\0" in link:
        raise damaged_field_error(
            place, Notice("stored-path-not-relative", "the path must be relative to the scene file.")
        )
    return os.path.abspath(folder / link)  # noqa: PTH100


def _model_from_record(record: SceneRecord, folder: Path) -> ModelChoice:
    """Return the scene's choice of model, checked, and with the path of a model file made absolute."""
    model = record.model
    # An axis is spelt as a sign and then a letter.
    if model.forward and model.up and model.forward[1] == model.up[1]:
        raise damaged_field_error(
            "model.up", Notice("stored-model-axes-same", "forward and up must be different axes.")
        )
    if model.source in BUILT_IN_MODELS:
        return model
    return msgspec.structs.replace(model, source=_absolute_path("model.source", model.source, folder, record.version))


def _source_file_from_record(record: SceneRecord, folder: Path) -> SourceFile | None:
    """Return the scene's link to its source file, if it has one. The source file is not read."""
    source = record.source
    if not source:
        return None
    path = Path(_absolute_path("source.path", source.path, folder, record.version))
    copy = None if source.copy is msgspec.UNSET else source.copy
    return SourceFile(path, partial(str, source.sha256), source.options, source.holds_tracks, copy=copy)


def scene_from_record(record: SceneRecord, folder: Path) -> Scene:
    """Build a scene from its record, raising `InputError` if a field is invalid. Relative paths start at `folder`."""
    tracks = _tracks_from_record(record)
    names = [track.name for track in tracks]
    if record.selected is not None and record.selected not in names:
        raise damaged_field_error("selected", unknown("track", record.selected, names).notice)
    for place, method in (("compare", record.compare), ("beside", record.beside)):
        if method is not None:
            look_up_field(place, method_named, method)
    return Scene(
        tracks=tracks,
        selected_index=names.index(record.selected or names[0]),
        source_file=_source_file_from_record(record, folder),
        model=_model_from_record(record, folder),
        ghost_method=record.compare,
        split_view_method=record.beside,
        shows_character=record.body,
        alignment=alignment_from_record(record.against) if record.against else None,
    )
