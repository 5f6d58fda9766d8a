"""Links a scene to the source file that holds its character or its many unedited tracks, and follows that link."""

import hashlib
import os
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from functools import cache, partial
from pathlib import Path
from typing import Annotated
from urllib.parse import unquote

import msgspec

from viewer.errors import InputError, unknown
from viewer.formats import files, json_text, time_units
from viewer.formats.contract import ReadOptions
from viewer.formats.files import Stamp
from viewer.notices import Notice, quoted
from viewer.rotation.forms import form_named
from viewer.scene.character import Character
from viewer.scene.models.builtin import BUILT_IN_MODELS
from viewer.scene.record import Record
from viewer.scene.scene import Scene
from viewer.scene.source import OutsideLinks, SourceCopy, SourceFile

_MAX_PATH_CHARACTERS = 300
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


def link_to_source(path: Path, stamps: Mapping[Path, Stamp], options: ReadOptions, scene: Scene) -> SourceFile | None:
    """Return the link from a freshly read scene to its source file, or None if saving the scene needs no link.

    `stamps` are those of the file and its side files, from just before each was read.
    """
    character = scene.character
    holds_tracks = _should_leave_tracks_in_source(scene, path)
    if character:
        checksum: Callable[[], str] = cache(lambda: hashlib.sha256(character.file_bytes).hexdigest())
    elif holds_tracks and path.is_file():
        checksum = partial(str, files.sha256_of(path))
        if files.stamp_of(path) != stamps.get(path.absolute()):
            # The file is being written, so the checksum is not that of the tracks.
            return None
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
    return SourceFile(path.absolute(), checksum, msgspec.to_builtins(stored), holds_tracks, scene.tracks, dict(stamps))


def copy_of(character: Character) -> SourceCopy:
    """Return the bytes from which a character can be read again without its files."""
    return SourceCopy(character.file_bytes, dict(character.side_files))


def is_linked(scene: Scene) -> bool:
    """Whether a scene that was just opened took its character or some tracks from a source file on disk."""
    return scene.source_file is not None and bool(scene.source_file.stamps)


def are_side_files_on_disk(character: Character) -> bool:
    """Whether each file that a character's file links to is still on disk with the contents that were read."""
    try:
        return all(
            files.read_bytes(files.resolve_link(character.path.parent, unquote(link))) == content
            for link, content in character.side_files.items()
        )
    except InputError:
        return False


def is_on_disk(scene: Scene) -> bool:
    """Whether the scene's source file, with its side files, is still on disk with the contents that were read."""
    source = scene.source_file
    if source is None:
        return False
    try:
        if scene.character:
            return files.read_bytes(source.path) == scene.character.file_bytes and are_side_files_on_disk(
                scene.character
            )
        return files.sha256_of(source.path) == source.checksum()
    except InputError:
        return False


def links_outside(scene: Scene, folder: Path) -> OutsideLinks:
    """Return the model file and the source file that a scene file links to, if they lie outside its `folder`."""
    models = [] if scene.model.source in BUILT_IN_MODELS else [Path(scene.model.source)]
    sources = [scene.source_file.path] if scene.source_file and scene.source_file.copy is None else []
    return OutsideLinks(
        models=tuple(path for path in models if not files.is_inside(path, folder)),
        sources=tuple(path for path in sources if not files.is_inside(path, folder)),
    )


def _real_paths(paths: Iterable[Path]) -> tuple[str, ...]:
    """Return where these paths really lead, in full, as quoted text."""
    return tuple(quoted(os.path.realpath(path), _MAX_PATH_CHARACTERS) for path in dict.fromkeys(paths))


def outside_link_notices(scene: Scene) -> list[Notice]:
    """Return a notice that names the files outside its own folder that the scene file links to, if there are any."""
    paths = _real_paths(scene.outside_links.models + scene.outside_links.sources)
    if not paths:
        return []
    return [
        Notice("scene-links-outside", "The scene links to files outside its own folder: {paths:listed}.", paths=paths)
    ]


def outside_content_notices(scene: Scene, *, has_model: bool = False) -> list[Notice]:
    """Return a notice if an export holds content from a file that the scene file named outside its own folder.

    Every export holds tracks. `has_model` says that this one holds the model too.
    """
    unread_source = scene.source_file.path if scene.source_file and not scene.source_file.tracks else None
    used = [path for path in scene.outside_links.sources if path != unread_source]
    if has_model and Path(scene.model.source) in scene.outside_links.models:
        used.append(Path(scene.model.source))
    paths = _real_paths(used)
    if not paths:
        return []
    notice = Notice(
        "export-holds-outside-content",
        "The new file holds content from {paths:listed}, outside the scene's own folder. Check before sharing.",
        paths=paths,
    )
    return [notice]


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


def load_from_source(
    scene: Scene, read: Callable[[Path, ReadOptions, SourceCopy | None], Scene]
) -> tuple[Scene, list[Notice]]:
    """Add to a saved scene the character and the unedited tracks that it left in its source file.

    `read` reads that file, or the scene's copy of it. If the file is missing, changed or unreadable, the scene is
    returned without them, with a notice. It keeps its link, so that it opens whole once the file is put back.
    """
    source_file = scene.source_file
    if source_file is None:
        return scene, []
    copy = source_file.copy
    try:
        with files.logging_reads() as stamps:
            checksum = hashlib.sha256(copy.content).hexdigest() if copy else files.sha256_of(source_file.path)
            if checksum != source_file.checksum():
                raise InputError("source-changed", "The source file has changed since the scene was saved.")
            source_scene = read(source_file.path, _read_options_of(source_file), copy)
    except InputError as error:
        return scene, [_unusable_source_notice(source_file, len(scene.tracks), error.notice)]
    tracks_by_name = {track.name: track for track in (*source_scene.tracks, *scene.tracks)}
    merged = replace(
        scene,
        tracks=tuple(tracks_by_name.values()),
        selected_index=list(tracks_by_name).index(scene.track.name),
        source_file=replace(source_file, tracks=source_scene.tracks, stamps=stamps, copy=None),
        character=source_scene.character,
    )
    return merged, []
