"""The table of readable formats, and opening a file by it. A new format is a module and a line here."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path

from viewer.errors import InputError, quoted, unknown
from viewer.formats import bvh, files, scene_file, table
from viewer.formats.contract import NoMotion, ReadOptions, UnclearTable
from viewer.formats.gltf import tracks as gltf_tracks
from viewer.formats.gltf.document import MAGIC
from viewer.formats.meshes import loader
from viewer.formats.table import workbook
from viewer.motion import edits
from viewer.progress import Progress, unwatched
from viewer.rotation import quaternion as quat
from viewer.rotation.euler import Order
from viewer.scene.scene import Scene
from viewer.scene.track import Track
from viewer.scene.view import View


@dataclass(frozen=True)
class Reader:
    title: str
    suffixes: tuple[str, ...]
    read: Callable[[Path, ReadOptions, Progress], list[Track]]
    signature: bytes = b""
    """How such a file starts, whatever it is called."""
    takes_columns: bool = False


TABLE = Reader(
    "tables", (".csv", ".tsv", ".txt", ".dat", ".log", ".tum", ".kitti", ".tab"), table.read, takes_columns=True
)
READERS = (
    TABLE,
    Reader("workbooks", (".xlsx", ".xlsm"), workbook.read, takes_columns=True),
    Reader("glTF", (".gltf", ".glb"), gltf_tracks.read, MAGIC),
    Reader("BVH", (".bvh",), bvh.read, b"HIERARCHY"),
)
SUFFIXES = (scene_file.SUFFIX, *(suffix for reader in READERS for suffix in reader.suffixes))
WHAT_OPENS = "Gimbal Lab opens its own scenes (.json), " + ", ".join(
    f"{reader.title} ({', '.join(reader.suffixes[:3])})" for reader in READERS
)


@dataclass(frozen=True)
class Opened:
    """A file's tracks, and the scene made of the chosen one."""

    path: Path
    options: ReadOptions
    tracks: tuple[Track, ...]
    track: Track
    scene: Scene
    notices: tuple[str, ...]
    view: View | None = None
    """Only a scene file has one."""
    is_table: bool = False


def _reader(path: Path) -> Reader | None:
    """None for a scene."""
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
    text = head.decode(encoding or "ascii", errors="replace")
    if suffix == scene_file.SUFFIX or (text.lstrip().startswith("{") and scene_file.FORMAT in text):
        return None
    if encoding and re.search(r"^[^a-zA-Z<{\n]*(\d[^\d\n]{1,9}){2}\d", text, re.M):
        return TABLE
    raise InputError(
        f"It is not a kind of file that opens here. {WHAT_OPENS}; and as models {', '.join(loader.SUFFIXES)}."
    )


def travel(track: Track) -> float:
    """The angle turned along the keys."""
    poses = track.keys.quaternions
    return float(quat.distance(poses[:-1], poses[1:]).sum())


def choose(tracks: list[Track], name: str | None) -> tuple[Track, list[str]]:
    matches = tracks
    if name is not None:
        matches = (
            [track for track in tracks if name == track.name]
            or [track for track in tracks if name in track.aliases]
            or [track for track in tracks if name.lower() in map(str.lower, (track.name, *track.aliases))]
        )
        if not matches:
            raise unknown("track", name, (track.name for track in tracks))
    if len(matches) == 1:
        return matches[0], []
    track = max(matches, key=travel)
    return track, [
        f"Of {len(matches)} tracks, took {quoted(track.name, 80)}, which moves most (--track picks another)."
    ]


def _invert(track: Track) -> Track:
    order = track.order
    if (track.keys.orders >= 0).any():
        order = Order(order.axes, not order.intrinsic)
    return replace(track, keys=edits.inverted(track.keys), order=order)


def _open(path: Path, options: ReadOptions, progress: Progress) -> Opened:
    reader = _reader(path)
    if reader is None:
        scene, view = scene_file.read(path)
        tracks = [Track(path.stem, scene.keys, scene.method, scene.order, scene.convention)]
    else:
        scene, view, tracks = Scene(), None, reader.read(path, options, progress)
    if options.invert:
        tracks = [_invert(track) for track in tracks]
    track, notices = choose(tracks, options.track)
    used = ReadOptions(
        options.track, rate=options.rate if reader and reader.read is bvh.read else None, invert=options.invert
    )
    is_table = reader is not None and reader.takes_columns
    if options != used and not is_table:
        notices.append("The options for columns, units and rate are for tables, and were not used on this file.")
    scene = replace(Scene.of(track), compare=scene.compare, model=scene.model)
    return Opened(path, options, tuple(tracks), track, scene, (*notices, *track.notices), view, is_table)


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


def with_track(opened: Opened, track: Track) -> Opened:
    return replace(opened, track=track, scene=Scene.of(track), notices=track.notices)
