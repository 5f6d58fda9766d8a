"""Scenes as JSON. docs/formats.md describes the format.

A scene that version 1 can hold is written as version 1, which every release opens.
"""

import contextlib
import os
import re
from collections import Counter
from collections.abc import Iterable, Mapping
from functools import partial
from pathlib import Path, PureWindowsPath
from typing import Annotated, Any

import msgspec
import numpy as np

from viewer import limits
from viewer.errors import InputError, quoted, unknown
from viewer.formats import files, json_text
from viewer.formats.key_records import Four, KeyRecord, Number, damaged, keys_from, looked_up, records_of
from viewer.motion import loops
from viewer.motion.keys import Keys
from viewer.motion.loops import Loop
from viewer.motion.methods import method_named
from viewer.motion.series import Quantity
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


def _ending_in(fields: Mapping[str, object], name: str, rows: Iterable[bytes]) -> bytes:
    """An object whose last field is a list of rows that are laid out already."""
    head = msgspec.json.format(msgspec.json.encode(fields), indent=2).removesuffix(b"\n}")
    return b'%s,\n  "%s": [%s\n  ]\n}' % (head, name.encode(), b",".join(b"\n    " + row for row in rows))


def _with_keys(fields: Mapping[str, object], keys: Keys) -> bytes:
    """With a line for each key, so that it reads and compares well."""
    return _ending_in(
        fields, "keys", (msgspec.json.format(msgspec.json.encode(key), indent=0) for key in records_of(keys))
    )


def _playing(track: Track) -> dict[str, object]:
    loop = {} if track.loop is loops.found(track.keys) else {"loop": track.loop}
    return {"method": track.method, "order": track.order.name, "convention": track.convention.name, **loop}


def _background(track: Track) -> dict[str, object]:
    """What it knows of the file that it came from."""
    fields = {"frames": track.frames, "clock": track.clock, "recognised": track.is_recognised}
    return {name: value for name, value in fields.items() if value}


def _fits_version_1(scene: Scene) -> bool:
    track, methods = scene.track, [name for name in (scene.method, scene.compare) if name]
    is_shaped = track.keys.shapes.any() or not np.isnan(track.keys.handles).all() or "loop" in _playing(track)
    is_shaped = is_shaped or track.convention.name == "camera"
    return not (is_shaped or scene.beside) and all(
        track.can_play(name) and not method_named(name).has_handles for name in methods
    )


def encode(scene: Scene, view: View, folder: Path) -> bytes:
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
        return _with_keys({"format": FORMAT, "version": version, **_playing(scene.track), **shared}, scene.keys) + b"\n"
    elsewhere = (
        {track.name: track for track in scene.origin.tracks} if scene.origin and source and source.holds_tracks else {}
    )
    rows = (
        _with_keys(
            {"name": track.name, "aliases": track.aliases, **_playing(track), **_background(track)}, track.keys
        ).replace(b"\n", b"\n    ")
        for track in scene.tracks
        if track is scene.track or elsewhere.get(track.name) != track
    )
    fields = {
        "format": FORMAT,
        "version": VERSION,
        **shared,
        **({} if scene.shows_body else {"body": False}),
        **({"against": scene.against} if scene.against else {}),
        "source": source,
        "selected": scene.track.name,
    }
    return _ending_in(fields, "tracks", rows) + b"\n"


def read(path: Path) -> tuple[Scene, View]:
    return decode(files.read_text(path), path.parent)


def write(path: Path, scene: Scene, view: View) -> None:
    existing = ""
    with contextlib.suppress(InputError):
        existing = files.read_text(path)
    version = re.search(r'"version"\s*:\s*(\d{1,9})', existing)
    if FORMAT in existing and version and _newer(int(version[1])):
        raise InputError(f"{path.name} was saved by a newer Gimbal Lab, so it is left alone. Choose another name.")
    files.write_bytes(path, encode(scene, view, path.parent))
