"""Links a scene to the source file that holds its character or its many unedited tracks, and follows that link."""

import hashlib
from collections.abc import Callable
from dataclasses import replace
from functools import cache, partial
from pathlib import Path
from typing import Annotated

import msgspec

from viewer.errors import InputError, unknown
from viewer.formats import files, json_text, time_units
from viewer.formats.contract import ReadOptions
from viewer.notices import Notice
from viewer.rotation.forms import form_named
from viewer.scene.record import Record
from viewer.scene.scene import Scene, SourceFile

_MAX_SELF_CONTAINED_KEYS = 20_000
"""A scene with no more keys than this stores them all itself, so that it can be shared without its source file."""


class _OptionsRecord(Record, frozen=True, omit_defaults=True):
    """The `ReadOptions` that a scene stores, so that its source file can be read again in the same way."""

    form: str | None = None
    columns: tuple[str, ...] = ()
    time_column: str | None = None
    time_unit: str | None = None
    rate: Annotated[float, msgspec.Meta(ge=1e-6, le=1e9)] | None = None
    radians: bool = False
    invert: bool = False
    body_column: str | None = None


def _should_leave_tracks_in_source(scene: Scene, path: Path) -> bool:
    """Return whether a saved scene should refer to the source file for its unedited tracks, and not store them.

    It never does for a .gltf file, which may keep its numbers in other files that the checksum does not cover.
    """
    if len(scene.tracks) <= 1 or path.suffix.lower() == ".gltf":
        return False
    return sum(len(track.keys) for track in scene.tracks) > _MAX_SELF_CONTAINED_KEYS


def link_to_source(path: Path, stamp: tuple[int, int] | None, options: ReadOptions, scene: Scene) -> SourceFile | None:
    """Return the link from a freshly read scene to its source file, or None if saving the scene needs no link.

    `stamp` is the file's `files.stamp_of` from before it was read.
    """
    character = scene.character
    holds_tracks = _should_leave_tracks_in_source(scene, path)
    if character:
        checksum: Callable[[], str] = cache(lambda: hashlib.sha256(character.file_bytes).hexdigest())
    elif holds_tracks and path.is_file() and not options.trim:
        checksum = partial(str, files.sha256_of(path))
    else:
        return None
    stored = _OptionsRecord(
        form=options.form.name if options.form else None,
        columns=options.columns,
        time_column=options.time_column,
        time_unit=options.time_unit,
        rate=options.rate,
        radians=options.radians,
        invert=options.invert,
        body_column=options.body_column,
    )
    return SourceFile(path.absolute(), checksum, msgspec.to_builtins(stored), scene.tracks, stamp, holds_tracks)


def _read_options_of(source_file: SourceFile) -> ReadOptions:
    """Return the options with which the source file was first read, raising `InputError` if they are invalid."""
    try:
        stored = msgspec.convert(source_file.options, _OptionsRecord)
    except msgspec.ValidationError as error:
        _, reason = json_text.split_validation_error(error)
        raise InputError(
            "damaged-source-options",
            "The scene's options for reading the source file are damaged: {reason}.",
            reason=reason,
        ) from error
    if stored.time_unit not in (None, *time_units.UNIT_BY_SPELLING.values()):
        raise unknown("time unit", str(stored.time_unit), time_units.UNIT_BY_SPELLING.values())
    fields = msgspec.structs.asdict(stored)
    fields["form"] = form_named(stored.form) if stored.form else None
    return ReadOptions(**fields)


def _unusable_source_notice(source_file: SourceFile, track_count: int, reason: Notice) -> Notice:
    """Make the notice that says what a scene lacks because its source file could not be used."""
    if source_file.holds_tracks:
        return Notice(
            "source-tracks-missing",
            "Opened only the {count:counted track} stored in the scene itself. The unedited tracks are in the source "
            "file {source}, which could not be used. {reason}",
            count=track_count,
            source=source_file.path.name,
            reason=reason,
        )
    return Notice(
        "source-character-missing",
        "Opened all the scene's tracks, but not the character. The character is in the source file {source}, which "
        "could not be used. {reason}",
        source=source_file.path.name,
        reason=reason,
    )


def load_from_source(scene: Scene, read: Callable[[Path, ReadOptions], Scene]) -> tuple[Scene, list[Notice]]:
    """Add to a saved scene the character and the unedited tracks that it left in its source file.

    `read` reads that file. If it is missing, changed or unreadable, the scene is returned unlinked, with a notice.
    """
    source_file = scene.source_file
    if source_file is None:
        return scene, []
    try:
        stamp = files.stamp_of(source_file.path)
        if files.sha256_of(source_file.path) != source_file.checksum():
            raise InputError("source-changed", "The source file has changed since the scene was saved.")
        source_scene = read(source_file.path, _read_options_of(source_file))
    except InputError as error:
        return replace(scene, source_file=None), [_unusable_source_notice(source_file, len(scene.tracks), error.notice)]
    tracks_by_name = {track.name: track for track in (*source_scene.tracks, *scene.tracks)}
    merged = replace(
        scene,
        tracks=tuple(tracks_by_name.values()),
        selected_index=list(tracks_by_name).index(scene.track.name),
        source_file=replace(source_file, tracks=source_scene.tracks, stamp=stamp),
        character=source_scene.character,
    )
    return merged, []
