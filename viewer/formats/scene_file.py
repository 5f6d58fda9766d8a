"""Scenes as JSON. docs/formats.md describes the format.

A scene that version 1 can hold is written as version 1, which every release opens.
"""

import contextlib
import os
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from functools import partial
from pathlib import Path, PureWindowsPath
from typing import Annotated, Any

import msgspec
import numpy as np

from viewer import limits
from viewer.errors import InputError, unknown
from viewer.formats import files, json_text
from viewer.formats.key_records import Four, KeyRecord, Number, damaged, keys_from, looked_up, records_of
from viewer.motion import loops
from viewer.motion.keys import Keys
from viewer.motion.loops import Loop
from viewer.motion.methods import method_named
from viewer.motion.series import Quantity
from viewer.notices import quoted
from viewer.progress import Progress, unwatched
from viewer.rotation.conventions import DEFAULT, convention_named
from viewer.rotation.euler import DEFAULT_ORDER, order_named
from viewer.scene.comparison import Against
from viewer.scene.models.builtin import BUILT_IN
from viewer.scene.models.choice import ModelChoice
from viewer.scene.record import Record
from viewer.scene.scene import Origin, Scene
from viewer.scene.track import Track
from viewer.scene.view import View

FORMAT = "gimbal-lab-scene"
VERSION = 2
SUFFIX = ".json"
_ON_A_DRIVE = re.compile(r"[A-Za-z]:/[^/\\\0][^\0]*")
"""Between two of Windows's drives there is no relative path. A network path is never followed."""
_NEXT_ROW = b",\n    "
_PIECE = 200
"""Keys that are encoded at a time. No other thread runs meanwhile."""
_VERSION_FIELD = re.compile(r'"version"\s*:\s*(\d{1,9})')


class _Heading(msgspec.Struct):
    format: object = None
    version: object = None


class _TrackRecord(Record, frozen=True):
    name: Annotated[str, msgspec.Meta(min_length=1)]
    keys: list[KeyRecord]
    method: str = "slerp"
    order: str = DEFAULT_ORDER.name
    convention: str = DEFAULT.name
    aliases: tuple[str, ...] = ()
    loop: Loop | None = None
    frames: tuple[Four, Four] | None = None
    clock: Number = 0.0
    recognised: bool = False


class _SourceRecord(Record, frozen=True):
    path: str
    sha256: str
    options: dict[str, Any] = msgspec.field(default_factory=dict)
    holds_tracks: bool = True


class _SceneRecord(Record, frozen=True):
    """Version 1 had one track, whose fields stood at the top. A scene of one track may still be written so."""

    format: str
    version: int
    keys: list[KeyRecord] | None = None
    method: str = "slerp"
    order: str = DEFAULT_ORDER.name
    convention: str = DEFAULT.name
    loop: Loop | None = None
    tracks: Annotated[list[_TrackRecord], msgspec.Meta(min_length=1, max_length=limits.COLUMNS.most)] | None = None
    selected: str | None = None
    source: _SourceRecord | None = None
    compare: str | None = None
    beside: str | None = None
    body: bool = True
    against: Against | None = None
    model: ModelChoice = ModelChoice()
    view: View = View()


def _track_records(record: _SceneRecord) -> list[_TrackRecord]:
    if (record.keys is None) == (record.tracks is None):
        raise damaged("the top level", "a scene has either 'keys' or 'tracks'.")
    if record.tracks and (record.method, record.order, record.convention, record.loop) != (
        "slerp",
        DEFAULT_ORDER.name,
        DEFAULT.name,
        None,
    ):
        raise damaged("the top level", "with 'tracks', the method, order, convention and loop belong to each track.")
    return record.tracks or [
        _TrackRecord(Track().name, record.keys or [], record.method, record.order, record.convention, loop=record.loop)
    ]


def _newer(version: object) -> bool:
    return isinstance(version, int) and version > VERSION


def _track(record: _TrackRecord, place: str) -> Track:
    order = looked_up(f"{place}order", order_named, record.order)
    track = Track(
        record.name,
        keys_from(record.keys, order, f"{place}keys"),
        looked_up(f"{place}method", method_named, record.method).name,
        order,
        looked_up(f"{place}convention", convention_named, record.convention),
        aliases=record.aliases,
        loop=record.loop,
        frames=record.frames,
        clock=record.clock,
        is_recognised=record.recognised,
    )
    if record.frames and np.abs(np.linalg.norm(record.frames, axis=1) - 1).max() > 1e-9:
        raise damaged(f"{place}frames", "they are two quaternions of length 1.")
    if not track.can_play(track.method):
        raise damaged(f"{place}method", f"{track.method} needs keys with tangents.")
    return track


def _linked(place: str, link: str, folder: Path, version: int) -> str:
    if version > 1 and _ON_A_DRIVE.fullmatch(link):
        return str(Path(link))
    if PureWindowsPath(link).anchor or "://" in link or "\0" in link:
        raise damaged(place, "a file is named by its path relative to the scene.")
    return os.path.abspath(folder / link)  # noqa: PTH100


def _model(model: ModelChoice, folder: Path, version: int) -> ModelChoice:
    if model.forward and model.up and model.forward[1] == model.up[1]:
        raise damaged("model.up", "forward and up must be different axes.")
    if model.source in BUILT_IN:
        return model
    return msgspec.structs.replace(model, source=_linked("model.source", model.source, folder, version))


def _record(data: bytes) -> _SceneRecord:
    heading = json_text.decode(data, _Heading)
    if heading.format != FORMAT:
        raise InputError(f'It is JSON but not a Gimbal Lab scene, which has "format": "{FORMAT}".')
    if _newer(heading.version):
        raise InputError(
            f"It was saved by a newer Gimbal Lab, as scene version {heading.version}, and this one reads "
            f"up to version {VERSION}. Update Gimbal Lab to open it."
        )
    record = json_text.decode(data, _SceneRecord)
    if record.version < 1:
        raise damaged("version", "versions start at 1.")
    return record


def decode(text: str, folder: Path) -> tuple[Scene, View]:
    """`folder` is where relative paths start. The tracks of the scene's origin are not read here."""
    record = _record(text.encode(errors="replace"))
    records = _track_records(record)
    limits.ROWS.check(sum(len(track.keys) for track in records))
    tracks = tuple(_track(one, f"tracks[{n}]." * bool(record.tracks)) for n, one in enumerate(records))
    names = [track.name for track in tracks]
    if len(set(names)) < len(names):
        raise damaged("tracks", f"two are called {quoted(Counter(names).most_common(1)[0][0])}.")
    if record.selected is not None and record.selected not in names:
        raise damaged("selected", str(unknown("track", record.selected, names)))
    for place, method in (("compare", record.compare), ("beside", record.beside)):
        if method is not None:
            looked_up(place, method_named, method)
    if (against := record.against) and not (
        any(against.world) and any(against.mount) and abs(against.base) + abs(against.delay) < 1e13
    ):
        raise damaged("against", "its rotations cannot be zero, nor its times so large.")
    source = record.source
    origin = (
        Origin(
            Path(_linked("source.path", source.path, folder, record.version)),
            partial(str, source.sha256),
            source.options,
            holds_tracks=source.holds_tracks,
        )
        if source
        else None
    )
    selected = names.index(record.selected or names[0])
    model = _model(record.model, folder, record.version)
    return Scene(
        tracks, selected, record.compare, model, record.beside, origin, shows_body=record.body, against=record.against
    ), record.view


def _relative(path: str | Path, folder: Path) -> str | None:
    """Or else its path on a drive, or None."""
    if (
        _ON_A_DRIVE.fullmatch(whole := PureWindowsPath(path).as_posix())
        and PureWindowsPath(path).drive.lower() != folder.absolute().drive.lower()
    ):
        return whole
    try:
        return Path(os.path.relpath(path, folder)).as_posix()
    except ValueError:
        return None


def _source(scene: Scene, folder: Path) -> _SourceRecord | None:
    """Only a file that is still as it was read can stand in for tracks."""
    origin = scene.origin
    if origin is None or origin.stamp is None or files.stamp_of(origin.path) != origin.stamp:
        return None
    path = _relative(origin.path, folder)
    return _SourceRecord(path, origin.checksum(), dict(origin.options), origin.holds_tracks) if path else None


def _ending_in(fields: Mapping[str, object], name: str, rows: Iterable[Iterable[bytes]]) -> Iterator[bytes]:
    """An object whose last field is a list of rows that are laid out already. All come in pieces."""
    head = msgspec.json.format(msgspec.json.encode(fields), indent=2).removesuffix(b"\n}")
    yield b'%s,\n  "%s": [' % (head, name.encode())
    for number, row in enumerate(rows):
        yield _NEXT_ROW if number else _NEXT_ROW[1:]
        yield from row
    yield b"\n  ]\n}"


def _lines(keys: Keys) -> bytes:
    return _NEXT_ROW.join(msgspec.json.format(msgspec.json.encode(key), indent=0) for key in records_of(keys))


def _with_keys(fields: Mapping[str, object], keys: Keys) -> Iterator[bytes]:
    """With a line for each key, so that it reads and compares well."""
    return _ending_in(fields, "keys", ([_lines(keys[n : n + _PIECE])] for n in range(0, len(keys), _PIECE)))


def _playing(track: Track) -> dict[str, object]:
    loop = {} if track.loop is loops.found(track.keys) else {"loop": track.loop}
    return {"method": track.method, "order": track.order.name, "convention": track.convention.name, **loop}


def _background(track: Track) -> dict[str, object]:
    """What it knows of the file that it came from."""
    fields = {"frames": track.frames, "clock": track.clock, "recognised": track.is_recognised}
    return {name: value for name, value in fields.items() if value}


def _track_row(track: Track) -> Iterator[bytes]:
    fields = {"name": track.name, "aliases": track.aliases, **_playing(track), **_background(track)}
    return (piece.replace(b"\n", b"\n    ") for piece in _with_keys(fields, track.keys))


def _fits_version_1(scene: Scene) -> bool:
    track, methods = scene.track, [name for name in (scene.method, scene.compare) if name]
    is_shaped = track.keys.shapes.any() or not np.isnan(track.keys.handles).all() or "loop" in _playing(track)
    is_shaped = is_shaped or track.convention.name == "camera"
    return not (is_shaped or scene.beside) and all(
        track.can_play(name) and not method_named(name).has_handles for name in methods
    )


def _pieces(scene: Scene, view: View, folder: Path) -> Iterator[bytes]:
    model = scene.model
    if model.source not in BUILT_IN:
        if (relative := _relative(model.source, folder)) is None:
            raise InputError(
                "The model is on a network path, which a scene cannot link to. Copy it to a drive, or save the scene "
                "beside it."
            )
        model = msgspec.structs.replace(model, source=relative)
    shared = {
        "compare": scene.compare,
        **({"beside": scene.beside} if scene.beside else {}),
        "model": model,
        "view": view,
    }
    source = _source(scene, folder)
    if len(scene.tracks) == 1 and not (source or _background(scene.track)):
        version = (
            1
            if _fits_version_1(scene) and view.plot is not Quantity.ERROR and not _ON_A_DRIVE.fullmatch(model.source)
            else VERSION
        )
        return _with_keys({"format": FORMAT, "version": version, **_playing(scene.track), **shared}, scene.keys)
    elsewhere = (
        {track.name: track for track in scene.origin.tracks} if scene.origin and source and source.holds_tracks else {}
    )
    rows = (_track_row(track) for track in scene.tracks if track is scene.track or elsewhere.get(track.name) != track)
    fields = {
        "format": FORMAT,
        "version": VERSION,
        **shared,
        **({} if scene.shows_body else {"body": False}),
        **({"against": scene.against} if scene.against else {}),
        "source": source,
        "selected": scene.track.name,
    }
    return _ending_in(fields, "tracks", rows)


def encode(scene: Scene, view: View, folder: Path) -> bytes:
    return b"".join(_pieces(scene, view, folder)) + b"\n"


def read(path: Path) -> tuple[Scene, View]:
    return decode(files.read_text(path), path.parent)


def _is_newer(path: Path) -> bool:
    """The rest of a file is read only if its start does not tell."""
    with contextlib.suppress(InputError):
        with files.reading(path) as stream:
            text = files.decoded(stream.read(files.SNIFFED))
        text = text if FORMAT in text and _VERSION_FIELD.search(text) else files.read_text(path)
        return bool(FORMAT in text and (version := _VERSION_FIELD.search(text)) and _newer(int(version[1])))
    return False


def write(path: Path, scene: Scene, view: View, progress: Progress = unwatched) -> None:
    """If `progress` raises, the file is left as it was."""
    if _is_newer(path):
        raise InputError(f"{path.name} was saved by a newer Gimbal Lab, so it is left alone. Choose another name.")
    pieces = _pieces(scene, view, path.parent)
    lines, most = 0, sum(len(track.keys) for track in scene.tracks) + 1
    with files.replacing(path) as stream:
        for piece in pieces:
            stream.write(piece)
            lines += piece.count(b"\n")
            progress(min(lines / most, 1))
        stream.write(b"\n")
