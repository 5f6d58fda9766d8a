"""The table of readable formats, and opening any file through it. A new format is a module and an entry here."""

import os
import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from importlib import import_module
from pathlib import Path

from viewer import limits
from viewer.errors import InputError, unknown
from viewer.formats import files, results_file, scene_file, source_files
from viewer.formats.contract import NoMotion, ReadOptions, UnclearTable, with_convention
from viewer.formats.files import Stamp
from viewer.formats.meshes import loader
from viewer.motion.keys import edits
from viewer.motion.keys.keyframes import AS_QUATERNION
from viewer.notices import Hint, Notice, Option
from viewer.progress import Progress, ignore_progress
from viewer.rotation.euler import Order
from viewer.scene import adjusting, revision, track_edits
from viewer.scene.character import Character
from viewer.scene.scene import Scene
from viewer.scene.source import SourceCopy
from viewer.scene.track import Adjustments, Track
from viewer.scene.view import View


@dataclass(frozen=True)
class Reader:
    """One readable format: how to recognise its files, and which module reads them."""

    title: str
    suffixes: tuple[str, ...]
    module: str
    """Its name within `viewer.formats`. It is imported on first use, and its `read` returns tracks or a character."""
    signature: bytes = b""
    """The bytes that such a file starts with, whatever the file is called."""
    takes_columns: bool = False
    """Whether the format is a table, to which the options for columns, units and rate apply."""
    takes_rate: bool = False
    """Whether the rate option applies, although the format is not a table."""
    is_character: bool = False
    """Whether such a file gives a character. Its module then has a `read_copy` too."""

    def read(self, path: Path, options: ReadOptions, progress: Progress) -> Scene:
        """Read a file of this format into a scene that has all its tracks, and its character if it has one."""
        contents: list[Track] | Character = import_module(f"viewer.formats.{self.module}").read(path, options, progress)
        if isinstance(contents, Character):
            return Scene(contents.tracks, character=contents)
        return Scene(tuple(contents))

    def read_copy(self, copy: SourceCopy, path: Path, options: ReadOptions, progress: Progress) -> Scene:
        """Read a character of this format from bytes in memory that were once the file at `path`."""
        character: Character = import_module(f"viewer.formats.{self.module}").read_copy(copy, path, options, progress)
        return Scene(character.tracks, character=character)


_TEXT_READER = Reader(
    "tables and records",
    (".csv", ".tsv", ".txt", ".dat", ".log", ".tum", ".kitti", ".tab", ".jsonl", ".ndjson", ".sto", ".aem"),
    "records",
    takes_columns=True,
)
_ROS_READER = Reader("ROS bags", (".bag", ".db3", ".mcap"), "logs.ros")
READERS = (
    _TEXT_READER,
    Reader("workbooks", (".xlsx", ".xlsm"), "table.workbook", takes_columns=True),
    Reader("glTF", (".gltf", ".glb"), "gltf.tracks", signature=b"glTF", is_character=True),
    Reader("BVH", (".bvh",), "bvh", signature=b"HIERARCHY", takes_rate=True, is_character=True),
    Reader("FBX", (".fbx",), "fbx", signature=b"Kaydara FBX Binary", is_character=True),
    _ROS_READER,
    Reader("ULog", (".ulg",), "logs.ulog", signature=b"ULog\x01"),
)
SUFFIXES = (scene_file.SUFFIX, *(suffix for reader in READERS for suffix in reader.suffixes))
_MAX_SUFFIXES_LISTED = 3
_FORMAT_LABELS = tuple(f"{reader.title} ({', '.join(reader.suffixes[:_MAX_SUFFIXES_LISTED])})" for reader in READERS)
READABLE_FORMATS_TEXT = f"Gimbal Lab opens its own scenes (.json), {', '.join(_FORMAT_LABELS)}"

_LOOKS_LIKE_SCENE = re.compile(
    rf'{scene_file.FORMAT}|"version"\s*:\s*\d+\s*,(?s:.*)"(keys|tracks)"\s*:|"keys"\s*:\s*\[\s*\{{\s*"(t|euler|wxyz)"'
)
"""Matches a scene even if its "format" field is damaged, so that the error is about the scene."""
_ROW_OF_NUMBERS = re.compile(
    r"^\W{0,9}+\d[\d.:eETZ+-]*+([^\w\n]{1,20}+\d[\d.eE+-]*+){2}|^[^a-zA-Z<{\n]*(\d[^\d\n]{1,9}){2}\d", re.M
)
"""Matches a line that starts with three or more numbers."""
_CHOOSE_TRACK_HINT = Hint.to("choose another track", Option.TRACK)


@dataclass(frozen=True)
class OpenedFile:
    """A file that has been read: the scene made from it, how it was read, and what to tell the user."""

    path: Path
    options: ReadOptions
    scene: Scene
    notices: tuple[Notice, ...]
    view: View | None = None
    """The saved view, which only a scene file has."""
    is_table: bool = False
    file_notices: tuple[Notice, ...] = ()
    """Those of `notices` that are about the file as a whole, and not about the selected track."""
    stamps: Mapping[Path, Stamp] = field(default_factory=dict)
    """Every file that was read, by its absolute path, with its stamp from just before."""

    @property
    def tracks(self) -> tuple[Track, ...]:
        """All the scene's tracks."""
        return self.scene.tracks

    @property
    def track(self) -> Track:
        """The selected track."""
        return self.scene.track


def _reader_by_signature_or_suffix(head: bytes, suffix: str) -> Reader | None:
    """Return the reader whose signature a file starts with, or else the one for its lower-case suffix, if any."""
    by_signature = (reader for reader in READERS if reader.signature and head.lstrip().startswith(reader.signature))
    by_suffix = (reader for reader in READERS if suffix in reader.suffixes)
    return next(by_signature, None) or next(by_suffix, None)


def _detect_reader(path: Path) -> Reader | None:
    """Return the reader for a file, or None if the file is a scene. Raise `InputError` if it is neither.

    The file's signature decides first, then its suffix, and then the look of its text.
    """
    if path.name == "metadata.yaml" or os.path.isfile(path / "metadata.yaml"):  # noqa: PTH113
        return _ROS_READER
    with files.open_for_reading(path) as stream:
        head = stream.read(files.SNIFF_BYTES)
    text = files.decode_text(head)
    results_file.refuse_results(text)
    suffix = path.suffix.lower()
    is_text = files.detect_encoding(head) is not None
    reader = _reader_by_signature_or_suffix(head, suffix)
    if reader and (is_text or reader is not _TEXT_READER):
        return reader
    if suffix in loader.MESH_ONLY_SUFFIXES:
        raise NoMotion("mesh-only-file", "The file is a mesh, with no motion.", hint=loader.USE_AS_MODEL_HINT)
    if text.lstrip().startswith("{") and _LOOKS_LIKE_SCENE.search(text):
        return None
    if is_text and (_ROW_OF_NUMBERS.search(text) or _looks_like_records(text)):
        return _TEXT_READER
    if suffix == scene_file.SUFFIX:
        return None
    raise InputError(
        "unsupported-file",
        "This kind of file is not supported. Gimbal Lab opens its own scenes (.json), {formats:listed}. As models, it "
        "opens {model_suffixes:listed}.",
        formats=_FORMAT_LABELS,
        model_suffixes=loader.SUFFIXES,
    )


def _looks_like_records(text: str) -> bool:
    """Return whether text is in one of the record formats that `formats.records` reads."""
    from viewer.formats import records

    return bool(records.detect_format(text))


def total_turn_angle(track: Track) -> float:
    """Return the sum of the angles between a track's consecutive keys, in radians."""
    return float(track.keys.step_angles.sum())


def _tracks_named(tracks: tuple[Track, ...], name: str) -> list[Track]:
    """Return the tracks with exactly this name, or else with this alias, or else with either in any letter case."""
    matches = (
        [track for track in tracks if name == track.name]
        or [track for track in tracks if name in track.aliases]
        or [track for track in tracks if name.lower() in map(str.lower, (track.name, *track.aliases))]
    )
    if not matches:
        raise unknown("track", name, (track.name for track in tracks))
    return matches


def _choose_track(scene: Scene, name: str | None, is_scene_file: bool) -> tuple[Track, list[Notice]]:
    """Return the track to select, with a notice of why if there was more than one candidate.

    The candidates are the tracks that match `name`, or all tracks if it is None.
    """
    candidates = list(scene.tracks) if name is None else _tracks_named(scene.tracks, name)
    if len(candidates) == 1:
        return candidates[0], []
    if is_scene_file and name is None:
        notice = Notice(
            "chose-saved-track",
            "Found {count} tracks and chose {name:quoted 80}, which was selected when the scene was saved.",
            count=len(candidates),
            name=scene.track.name,
            hint=_CHOOSE_TRACK_HINT,
        )
        return scene.track, [notice]
    main_tracks = [track for track in candidates if not track.is_secondary] or candidates
    track = max(main_tracks, key=total_turn_angle)
    if len(main_tracks) > 1:
        notice = Notice(
            "chose-most-moving-track",
            "Found {count} tracks and chose {name:quoted 80}, the track that moves most.",
            count=len(candidates),
            name=track.name,
            hint=_CHOOSE_TRACK_HINT,
        )
    else:
        notice = Notice(
            "chose-attitude-track",
            "Found {count} tracks and chose {name:quoted 80}, which is the vehicle's attitude.",
            count=len(candidates),
            name=track.name,
            hint=_CHOOSE_TRACK_HINT,
        )
    return track, [notice]


def _select_track(scene: Scene, name: str | None, is_scene_file: bool) -> tuple[Scene, list[Notice]]:
    """Return the scene with the track that `_choose_track` picks selected, and the notice of that choice."""
    chosen, notices = _choose_track(scene, name, is_scene_file)
    index = next(index for index, track in enumerate(scene.tracks) if track is chosen)
    return replace(scene, selected_index=index), notices


def _invert_track(track: Track) -> Track:
    """Return a track whose every pose is the inverse rotation of the original's."""
    order = track.order
    has_euler_keys = (track.keys.orders != AS_QUATERNION).any()
    if has_euler_keys:
        order = Order(order.axes, not order.intrinsic)
    pre_post_rotation = None
    if track.pre_post_rotation:
        inverse_pre, inverse_post = ((w, -x, -y, -z) for w, x, y, z in track.pre_post_rotation)
        pre_post_rotation = (inverse_post, inverse_pre)
    return replace(
        track, keys=edits.with_inverse_rotations(track.keys), order=order, pre_post_rotation=pre_post_rotation
    )


def _invert_scene(scene: Scene) -> Scene:
    """Invert every track of a scene, and drop its character, which inverse joint rotations would distort."""
    tracks = tuple(_invert_track(adjusting.with_adjustments_baked(track)) for track in scene.tracks)
    return replace(scene, tracks=tracks, character=None, source_file=None)


def _read_motion_file(path: Path, options: ReadOptions, progress: Progress, reader: Reader | None = None) -> Scene:
    """Read a file that is not a scene, inverting its rotations if the options ask. Detect the reader if not given."""
    reader = reader or _detect_reader(path)
    if reader is None:
        raise InputError("source-is-a-scene", "A scene cannot take its tracks from another scene.")
    scene = reader.read(path, options, progress)
    return _invert_scene(scene) if options.invert else scene


def _read_source(path: Path, options: ReadOptions, copy: SourceCopy | None, progress: Progress) -> Scene:
    """Read a scene's source file, or the copy of it if there is one."""
    if copy is None:
        return _read_motion_file(path, options, progress)
    reader = _reader_by_signature_or_suffix(copy.content[: files.SNIFF_BYTES], path.suffix.lower())
    if reader is None or not reader.is_character:
        raise InputError("source-copy-not-character", "The scene's copy of that file is not a BVH, glTF or FBX file.")
    return reader.read_copy(copy, path, options, progress)


def open_scene(
    path: Path, progress: Progress = ignore_progress, source_copy: SourceCopy | None = None
) -> tuple[Scene, View, list[Notice]]:
    """Read a scene file, together with the character and the tracks that it left in its source file.

    A `source_copy` is read in place of that file. The notices say what is missing if the source could not be used.
    """
    scene, view = scene_file.read(path)
    if source_copy and scene.source_file:
        scene = replace(scene, source_file=replace(scene.source_file, copy=source_copy))
    scene = replace(scene, outside_links=source_files.links_outside(scene, path.parent))
    scene, notices = source_files.load_from_source(scene, partial(_read_source, progress=progress))
    return scene, view, notices


def _with_trim_and_zero(track: Track, options: ReadOptions, is_joint: bool) -> Track:
    """Return the track with the trim and the zero that the options ask for. A trim may leave it with no keys.

    The options' times count from the track's first key, and the zero is at the first key that is kept. After a trim,
    time restarts at 0, unless `is_joint`: a character's joints share one clock.
    """
    # The options apply to the track as it plays, on top of any adjustments that a scene gave it.
    track = adjusting.with_adjustments_baked(track)
    settings = Adjustments()
    kept_keys = track.keys
    if options.trim:
        start, end = (track.keys.start + min(seconds, limits.SECONDS.maximum / 2) for seconds in options.trim)
        settings = Adjustments(trim=(start, end), time_origin=0.0 if is_joint else None)
        kept_keys = track.keys[track_edits.rows_between(track, start, end)]
    if options.zero and len(kept_keys):
        settings = replace(settings, zero_time=kept_keys.start)
    return adjusting.adjusted(track, settings)


def _apply_common_options(scene: Scene, options: ReadOptions, is_scene_file: bool) -> Scene:
    """Apply the options that work on any file: convention, trim and zero.

    A track that is left with no keys is dropped, unless it belongs to a character. If it is selected, that is an error.
    """
    if not (options.convention or options.trim or options.zero):
        return scene
    tracks = []
    for track in scene.tracks:
        is_selected = track is scene.track
        if options.convention and (is_scene_file or scene.character):
            track = replace(track, convention=options.convention, is_convention_inferred=False)
        elif options.convention:
            track = with_convention(track, options.convention)
        if options.trim or options.zero:
            track = _with_trim_and_zero(track, options, is_joint=scene.character is not None)
        if is_selected and options.trim and not len(track.keys):
            raise InputError(
                "trim-leaves-no-keys",
                "No key lies between {start:g} s and {end:g} s. The track lasts {duration:g} s.",
                start=options.trim[0],
                end=options.trim[1],
                duration=scene.keys.end - scene.keys.start,
            )
        if len(track.keys) or is_selected or scene.character:
            tracks.append(track)
    names = [track.name for track in tracks]
    result = replace(scene, tracks=tuple(tracks), selected_index=names.index(scene.track.name))
    return revision.with_dependents_updated(scene, result)


def _has_unused_table_options(options: ReadOptions, reader: Reader | None) -> bool:
    """Return whether the user set an option for tables that this reader, or a scene file (None), ignores."""
    if reader and reader.takes_columns:
        return False
    if options.rate and not (reader and reader.takes_rate):
        return True
    return any(
        (options.form, options.columns, options.time_column, options.time_unit, options.body_column, options.radians)
    )


def _open_any_format(path: Path, options: ReadOptions, stamps: Mapping[Path, Stamp], progress: Progress) -> OpenedFile:
    """Do the work of `open_file`, raising errors that do not yet name the file. `stamps` fills as files are read."""
    reader = _detect_reader(path)
    view = None
    notices: list[Notice] = []
    if reader is None:
        scene, view, notices = open_scene(path, progress)
        notices += source_files.outside_link_notices(scene)
        if len(scene.tracks) == 1 and scene.track.name == Track().name:
            scene = scene.with_track_changes(name=path.stem)
        if options.invert:
            scene = _invert_scene(scene)
    else:
        scene = _read_motion_file(path, options, progress, reader)
        if not options.preview:
            scene = replace(scene, source_file=source_files.link_to_source(path, stamps, options, scene))

    file_notices = tuple(notices)
    scene, selection_notices = _select_track(scene, options.track, is_scene_file=reader is None)
    notices += selection_notices
    scene = _apply_common_options(scene, options, is_scene_file=reader is None)
    if _has_unused_table_options(options, reader):
        notices.append(
            Notice(
                "table-options-unused",
                "The options for columns, units and rate are for tables, and were not used on this file.",
            )
        )
    notices += scene.track.notices
    is_table = reader is not None and reader.takes_columns
    return OpenedFile(path, options, scene, tuple(notices), view, is_table, file_notices, stamps)


def open_file(path: Path, options: ReadOptions | None = None, progress: Progress = ignore_progress) -> OpenedFile:
    """Read a scene, table, log or animation file into a scene with one track selected.

    Raises an `InputError` that names the file: `UnclearTable` if the user must say how to read a table, and
    `NoMotion` if the file is only a mesh.
    """
    options = options or ReadOptions()
    try:
        with files.logging_reads() as stamps:
            return _open_any_format(path, options, stamps, progress)
    except InputError as error:
        if isinstance(error, UnclearTable | NoMotion):
            error.path = path
        if isinstance(error, UnclearTable):
            error.options = options
        raise files.with_file_name(path, error) from None
