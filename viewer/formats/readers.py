"""The table of readable formats, and opening a file by it. A new format is a module and a line here."""

import os
import re
from dataclasses import dataclass, replace
from functools import partial
from importlib import import_module
from pathlib import Path

from viewer.errors import InputError, unknown
from viewer.formats import files, origins, scene_file
from viewer.formats.contract import NoMotion, ReadOptions, UnclearTable, in_convention
from viewer.formats.meshes import loader
from viewer.motion import edits
from viewer.notices import quoted
from viewer.progress import Progress, unwatched
from viewer.rotation.euler import Order
from viewer.scene import logs
from viewer.scene.body import Body
from viewer.scene.scene import Scene
from viewer.scene.track import Track
from viewer.scene.view import View


@dataclass(frozen=True)
class Reader:
    title: str
    suffixes: tuple[str, ...]
    module: str
    """Within this layer. It is loaded on first use, and has a `read` that gives tracks or a body."""
    signature: bytes = b""
    """How such a file starts, whatever it is called."""
    takes_columns: bool = False
    takes_rate: bool = False

    def read(self, path: Path, options: ReadOptions, progress: Progress) -> Scene:
        found: list[Track] | Body = import_module(f"viewer.formats.{self.module}").read(path, options, progress)
        return Scene(found.tracks, body=found) if isinstance(found, Body) else Scene(tuple(found))


TABLE = Reader(
    "tables and records",
    (".csv", ".tsv", ".txt", ".dat", ".log", ".tum", ".kitti", ".tab", ".jsonl", ".ndjson", ".sto", ".aem"),
    "records",
    takes_columns=True,
)
ROS = Reader("ROS bags", (".bag", ".db3", ".mcap"), "logs.ros")
READERS = (
    TABLE,
    Reader("workbooks", (".xlsx", ".xlsm"), "table.workbook", takes_columns=True),
    Reader("glTF", (".gltf", ".glb"), "gltf.tracks", b"glTF"),
    Reader("BVH", (".bvh",), "bvh", b"HIERARCHY", takes_rate=True),
    Reader("FBX", (".fbx",), "fbx", b"Kaydara FBX Binary"),
    ROS,
    Reader("ULog", (".ulg",), "logs.ulog", b"ULog\x01"),
)
SUFFIXES = (scene_file.SUFFIX, *(suffix for reader in READERS for suffix in reader.suffixes))
WHAT_OPENS = "Gimbal Lab opens its own scenes (.json), " + ", ".join(
    f"{reader.title} ({', '.join(reader.suffixes[:3])})" for reader in READERS
)
_SCENE = re.compile(
    rf'{scene_file.FORMAT}|"version"\s*:\s*\d+\s*,(?s:.*)"(keys|tracks)"\s*:|"keys"\s*:\s*\[\s*\{{\s*"(t|euler|wxyz)"'
)
_ROW = re.compile(
    r"^\W{0,9}+\d[\d.:eETZ+-]*+([^\w\n]{1,20}+\d[\d.eE+-]*+){2}|^[^a-zA-Z<{\n]*(\d[^\d\n]{1,9}){2}\d", re.M
)


@dataclass(frozen=True)
class Opened:
    """A file, and the scene made of its tracks."""

    path: Path
    options: ReadOptions
    scene: Scene
    notices: tuple[str, ...]
    view: View | None = None
    """Only a scene file has one."""
    is_table: bool = False

    @property
    def tracks(self) -> tuple[Track, ...]:
        return self.scene.tracks

    @property
    def track(self) -> Track:
        return self.scene.track


def _reader(path: Path) -> Reader | None:
    """None for a scene."""
    if path.name == "metadata.yaml" or os.path.isfile(path / "metadata.yaml"):  # noqa: PTH113
        return ROS
    with files.reading(path) as stream:
        head = stream.read(files.SNIFFED)
    suffix, encoding = path.suffix.lower(), files.encoding_of(head)
    for reader in READERS:
        if reader.signature and head.lstrip().startswith(reader.signature):
            return reader
    for reader in READERS:
        if suffix in reader.suffixes and (encoding or reader is not TABLE):
            return reader
    if suffix in loader.MESH_ONLY:
        raise NoMotion("It is a mesh, with no motion. Give it as --model.")
    text = files.decoded(head)
    if text.lstrip().startswith("{") and _SCENE.search(text):
        return None
    if encoding and (_ROW.search(text) or import_module("viewer.formats.records").kind_of(text)):
        return TABLE
    if suffix == scene_file.SUFFIX:
        return None
    raise InputError(
        f"It is not a kind of file that opens here. {WHAT_OPENS}; and as models {', '.join(loader.SUFFIXES)}."
    )


def travel(track: Track) -> float:
    """The angle turned along the keys."""
    return float(track.keys.steps.sum())


def _selecting(scene: Scene, name: str | None, is_saved: bool) -> tuple[Scene, list[str]]:
    matches = tracks = list(scene.tracks)
    if name is not None:
        matches = (
            [track for track in tracks if name == track.name]
            or [track for track in tracks if name in track.aliases]
            or [track for track in tracks if name.lower() in map(str.lower, (track.name, *track.aliases))]
        )
        if not matches:
            raise unknown("track", name, (track.name for track in tracks))
    if len(matches) == 1:
        track, reason = matches[0], ""
    elif is_saved and name is None:
        track, reason = scene.track, "was selected"
    else:
        main = [track for track in matches if not track.is_minor] or matches
        track, reason = max(main, key=travel), "moves most" if len(main) > 1 else "is the vehicle's attitude"
    notice = f"Of {len(matches)} tracks, took {quoted(track.name, 80)}, which {reason} (--track picks another)."
    selected = next(index for index, one in enumerate(tracks) if one is track)
    return replace(scene, selected=selected), [notice] * bool(reason)


def _invert(track: Track) -> Track:
    order = track.order
    if (track.keys.orders >= 0).any():
        order = Order(order.axes, not order.intrinsic)
    before, after = ((w, -x, -y, -z) for w, x, y, z in track.frames or [(1, 0, 0, 0)] * 2)
    return replace(track, keys=edits.inverted(track.keys), order=order, frames=track.frames and (after, before))


def _inverted(scene: Scene) -> Scene:
    """Opposite rotations would wreck a body, so they turn a model."""
    return replace(scene, tracks=tuple(map(_invert, scene.tracks)), body=None)


def _tracks(path: Path, options: ReadOptions, progress: Progress, reader: Reader | None = None) -> Scene:
    if (reader := reader or _reader(path)) is None:
        raise InputError("A scene cannot take its tracks from another scene.")
    scene = reader.read(path, options, progress)
    return _inverted(scene) if options.invert else scene


def open_scene(path: Path, progress: Progress = unwatched) -> tuple[Scene, View, list[str]]:
    scene, view = scene_file.read(path)
    scene, notices = origins.load_from_source(scene, partial(_tracks, progress=progress))
    return scene, view, notices


def _adjusted(scene: Scene, options: ReadOptions, is_saved: bool) -> Scene:
    """By the options that any file takes. A track that trimming leaves empty is dropped."""
    if not (options.convention or options.trim or options.zero):
        return scene
    tracks = []
    for track in scene.tracks:
        is_selected, first, length = track is scene.track, track.keys.start, track.keys.end - track.keys.start
        if options.convention:
            track = (
                replace(track, convention=options.convention, is_recognised=False)
                if is_saved or scene.body
                else in_convention(track, options.convention)
            )
        if options.trim:
            track = logs.trimmed(track, first + options.trim[0], first + options.trim[1])
            if is_selected and not len(track.keys):
                raise InputError(
                    f"No key lies between {options.trim[0]:g} s and {options.trim[1]:g} s. It lasts {length:g} s."
                )
            # A character's tracks share its clock.
            track = track if scene.body else logs.rebased(track)
        if len(track.keys) or is_selected or scene.body:
            tracks.append(logs.zeroed(track) if options.zero else track)
    return replace(scene, tracks=tuple(tracks), selected=[track.name for track in tracks].index(scene.track.name))


def _open(path: Path, options: ReadOptions, progress: Progress) -> Opened:
    stamp, reader, view, missing = files.stamp_of(path), _reader(path), None, list[str]()
    if reader is None:
        scene, view, missing = open_scene(path, progress)
        if len(scene.tracks) == 1 and scene.track.name == Track().name:
            scene = scene.edited(name=path.stem)
        if options.invert:
            scene = _inverted(scene)
    else:
        scene = _tracks(path, options, progress, reader)
        scene = scene if options.preview else replace(scene, origin=origins.origin_of(path, stamp, options, scene))
    scene, notices = _selecting(scene, options.track, reader is None)
    scene = _adjusted(scene, options, reader is None)
    for_tables = (
        options.form,
        options.columns,
        options.time_column,
        options.time_unit,
        options.body_column,
        options.radians,
    )
    is_unused = any(for_tables) or (options.rate and not (reader and reader.takes_rate))
    is_table = reader is not None and reader.takes_columns
    if is_unused and not is_table:
        notices.append("The options for columns, units and rate are for tables, and were not used on this file.")
    return Opened(path, options, scene, (*missing, *notices, *scene.track.notices), view, is_table)


def open_file(path: Path, options: ReadOptions | None = None, progress: Progress = unwatched) -> Opened:
    options = options or ReadOptions()
    try:
        return _open(path, options, progress)
    except InputError as error:
        if isinstance(error, UnclearTable | NoMotion):
            error.path = path
        if isinstance(error, UnclearTable):
            error.options = options
        raise files.naming(path, error) from None
