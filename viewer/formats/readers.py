"""The table of readable formats, and opening any file through it. A new format is a module and an entry here."""

import os
import re
from dataclasses import dataclass, replace
from functools import partial
from importlib import import_module
from pathlib import Path

from viewer.errors import InputError, unknown
from viewer.formats import files, scene_file, source_files
from viewer.formats.contract import NoMotion, ReadOptions, UnclearTable, with_convention
from viewer.formats.meshes import loader
from viewer.motion.keys import edits
from viewer.motion.keys.keyframes import AS_QUATERNION
from viewer.notices import Hint, Notice, Option
from viewer.progress import Progress, ignore_progress
from viewer.rotation.euler import Order
from viewer.scene import track_edits
from viewer.scene.character import Character
from viewer.scene.scene import Scene
from viewer.scene.track import Track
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

    def read(self, path: Path, options: ReadOptions, progress: Progress) -> Scene:
        """Read a file of this format into a scene that has all its tracks, and its character if it has one."""
        contents: list[Track] | Character = import_module(f"viewer.formats.{self.module}").read(path, options, progress)
        if isinstance(contents, Character):
            return Scene(contents.tracks, character=contents)
        return Scene(tuple(contents))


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
    Reader("glTF", (".gltf", ".glb"), "gltf.tracks", signature=b"glTF"),
    Reader("BVH", (".bvh",), "bvh", signature=b"HIERARCHY", takes_rate=True),
    Reader("FBX", (".fbx",), "fbx", signature=b"Kaydara FBX Binary"),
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

    @property
    def tracks(self) -> tuple[Track, ...]:
        """All the scene's tracks."""
        return self.scene.tracks

    @property
    def track(self) -> Track:
        """The selected track."""
        return self.scene.track


def _detect_reader(path: Path) -> Reader | None:
    """Return the reader for a file, or None if the file is a scene. Raise `InputError` if it is neither.

    The file's signature decides first, then its suffix, and then the look of its text.
    """
    if path.name == "metadata.yaml" or os.path.isfile(path / "metadata.yaml"):  # noqa: PTH113
        return _ROS_READER
    with files.open_for_reading(path) as stream:
        head = stream.read(files.SNIFF_BYTES)
    suffix = path.suffix.lower()
    is_text = files.detect_encoding(head) is not None
    for reader in READERS:
        if reader.signature and head.lstrip().startswith(reader.signature):
            return reader
    for reader in READERS:
        if suffix in reader.suffixes and (is_text or reader is not _TEXT_READER):
            return reader
    if suffix in loader.MESH_ONLY_SUFFIXES:
        raise NoMotion("mesh-only-file", "The file is a mesh, with no motion.", hint=loader.USE_AS_MODEL_HINT)
    text = files.decode_text(head)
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
            "Found {count} tracks and chose {name:quoted 80}, which moves most.",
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
    return replace(scene, tracks=tuple(map(_invert_track, scene.tracks)), character=None)


def _read_motion_file(path: Path, options: ReadOptions, progress: Progress, reader: Reader | None = None) -> Scene:
    """Read a file that is not a scene, inverting its rotations if the options ask. Detect the reader if not given."""
    reader = reader or _detect_reader(path)
    if reader is None:
        raise InputError("source-is-a-scene", "A scene cannot take its tracks from another scene.")
    scene = reader.read(path, options, progress)
    return _invert_scene(scene) if options.invert else scene


def open_scene(path: Path, progress: Progress = ignore_progress) -> tuple[Scene, View, list[Notice]]:
    """Read a scene file, together with the character and the tracks that it left in its source file.

    The notices say what is missing if the source file could not be used.
    """
    scene, view = scene_file.read(path)
    scene, notices = source_files.load_from_source(scene, partial(_read_motion_file, progress=progress))
    return scene, view, notices


def _trim_track(track: Track, trim: tuple[float, float], must_keep_a_key: bool) -> Track:
    """Keep the keys between two times, which are in seconds from the track's first key."""
    start, end = trim
    trimmed = track_edits.trimmed(track, track.keys.start + start, track.keys.start + end)
    if must_keep_a_key and not len(trimmed.keys):
        raise InputError(
            "trim-leaves-no-keys",
            "No key lies between {start:g} s and {end:g} s. The track lasts {duration:g} s.",
            start=start,
            end=end,
            duration=track.keys.end - track.keys.start,
        )
    return trimmed


def _apply_common_options(scene: Scene, options: ReadOptions, is_scene_file: bool) -> Scene:
    """Apply the options that work on any file: convention, trim and zero.

    A track that is left with no keys is dropped, unless it is selected or belongs to a character.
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
        if options.trim:
            track = _trim_track(track, options.trim, must_keep_a_key=is_selected)
            # A character's tracks share one clock, so they keep their times.
            if not scene.character:
                track = track_edits.starting_at_zero(track)
        if len(track.keys) or is_selected or scene.character:
            tracks.append(track_edits.relative_to_first_pose(track) if options.zero else track)
    names = [track.name for track in tracks]
    return replace(scene, tracks=tuple(tracks), selected_index=names.index(scene.track.name))


def _has_unused_table_options(options: ReadOptions, reader: Reader | None) -> bool:
    """Return whether the user set an option for tables that this reader, or a scene file (None), ignores."""
    if reader and reader.takes_columns:
        return False
    if options.rate and not (reader and reader.takes_rate):
        return True
    return any(
        (options.form, options.columns, options.time_column, options.time_unit, options.body_column, options.radians)
    )


def _open_any_format(path: Path, options: ReadOptions, progress: Progress) -> OpenedFile:
    """Do the work of `open_file`, raising errors that do not yet name the file."""
    stamp = files.stamp_of(path)
    reader = _detect_reader(path)
    view = None
    notices: list[Notice] = []
    if reader is None:
        scene, view, notices = open_scene(path, progress)
        if len(scene.tracks) == 1 and scene.track.name == Track().name:
            scene = scene.with_track_changes(name=path.stem)
        if options.invert:
            scene = _invert_scene(scene)
    else:
        scene = _read_motion_file(path, options, progress, reader)
        if not options.preview:
            scene = replace(scene, source_file=source_files.link_to_source(path, stamp, options, scene))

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
    return OpenedFile(path, options, scene, tuple(notices), view, is_table)


def open_file(path: Path, options: ReadOptions | None = None, progress: Progress = ignore_progress) -> OpenedFile:
    """Read a scene, table, log or animation file into a scene with one track selected.

    Raises an `InputError` that names the file: `UnclearTable` if the user must say how to read a table, and
    `NoMotion` if the file is only a mesh.
    """
    options = options or ReadOptions()
    try:
        return _open_any_format(path, options, progress)
    except InputError as error:
        if isinstance(error, UnclearTable | NoMotion):
            error.path = path
        if isinstance(error, UnclearTable):
            error.options = options
        raise files.with_file_name(path, error) from None
