"""A scene's link to the character or the large file that it was made from."""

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
from viewer.notices import counted
from viewer.rotation.forms import form_named
from viewer.scene.record import Record
from viewer.scene.scene import Origin, Scene

_LARGE = 20_000
"""A scene with no more keys than this holds them all itself, and so can be sent on its own."""


class _Options(Record, frozen=True, omit_defaults=True):
    form: str | None = None
    columns: tuple[str, ...] = ()
    time_column: str | None = None
    time_unit: str | None = None
    rate: Annotated[float, msgspec.Meta(ge=1e-6, le=1e9)] | None = None
    radians: bool = False
    invert: bool = False
    body_column: str | None = None


def origin_of(path: Path, stamp: tuple[int, int] | None, options: ReadOptions, scene: Scene) -> Origin | None:
    """`stamp` is from before it was read. A .gltf may keep its numbers in other files, so never holds the tracks."""
    tracks, body = scene.tracks, scene.body
    holds_tracks = len(tracks) > 1 and sum(len(one.keys) for one in tracks) > _LARGE and path.suffix.lower() != ".gltf"
    if not (body or (holds_tracks and path.is_file() and not options.trim)):
        return None
    given = {name: getattr(options, name) for name in _Options.__struct_fields__}
    given["form"] = options.form and options.form.name
    checksum = cache(lambda: hashlib.sha256(body.data).hexdigest()) if body else partial(str, files.sha256_of(path))
    return Origin(path.absolute(), checksum, msgspec.to_builtins(_Options(**given)), tracks, stamp, holds_tracks)


def _options(origin: Origin) -> ReadOptions:
    try:
        stored = msgspec.convert(origin.options, _Options)
    except msgspec.ValidationError as error:
        raise InputError(f"The scene's options for reading it are damaged: {json_text.describe(error)[1]}.") from error
    if stored.time_unit not in (None, *time_units.UNITS.values()):
        raise unknown("time unit", str(stored.time_unit), time_units.UNITS.values())
    fields = msgspec.structs.asdict(stored)
    fields["form"] = form_named(stored.form) if stored.form else None
    return ReadOptions(**fields)


def completed(scene: Scene, read: Callable[[Path, ReadOptions], Scene]) -> tuple[Scene, list[str]]:
    """With the body and the tracks that the scene left in its origin, or else a notice of why not."""
    if (origin := scene.origin) is None:
        return scene, []
    try:
        stamp = files.stamp_of(origin.path)
        if files.sha256_of(origin.path) != origin.checksum():
            raise InputError("It has changed since the scene was saved.")
        found = read(origin.path, _options(origin))
    except InputError as error:
        notice = (
            f"Opened only the {counted(len(scene.tracks), 'track')} that the scene holds itself. It left those that "
            f"were not edited in {origin.path.name}. {error}"
            if origin.holds_tracks
            else f"Opened all the scene's tracks, but not the body that they move, which is in {origin.path.name}. "
            f"{error}"
        )
        return replace(scene, origin=None), [notice]
    merged = {track.name: track for track in (*found.tracks, *scene.tracks)}
    selected, origin = list(merged).index(scene.track.name), replace(origin, tracks=found.tracks, stamp=stamp)
    return replace(scene, tracks=tuple(merged.values()), selected=selected, origin=origin, body=found.body), []
