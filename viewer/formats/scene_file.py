"""Scenes as JSON. docs/formats.md describes the format."""

import contextlib
import os
import re
from collections.abc import Callable, Iterator
from dataclasses import replace
from pathlib import Path, PureWindowsPath
from typing import Annotated, TypeVar

import msgspec
import numpy as np

from viewer import limits
from viewer.errors import InputError
from viewer.formats import files, json_text
from viewer.motion.keys import AS_QUATERNION, Keys
from viewer.motion.methods import AUTHORED, method_named
from viewer.rotation import quaternion as quat
from viewer.rotation.conventions import DEFAULT, convention_named
from viewer.rotation.euler import DEFAULT_ORDER, ORDERS, Order, order_named
from viewer.scene.models.builtin import BUILT_IN
from viewer.scene.models.choice import ModelChoice
from viewer.scene.record import Record
from viewer.scene.scene import Scene
from viewer.scene.view import View

FORMAT = "gimbal-lab-scene"
VERSION = 1
SUFFIX = ".json"

T = TypeVar("T")
Number = Annotated[float, msgspec.Meta(ge=-1e12, le=1e12)]
Four = tuple[Number, Number, Number, Number]


class KeyRecord(Record, frozen=True, omit_defaults=True, gc=False):
    t: Number
    wxyz: Four | None = None
    euler: tuple[Number, Number, Number] | None = None
    order: str | None = None
    turns: Annotated[int, msgspec.Meta(ge=-limits.TURNS.most, le=limits.TURNS.most)] = 0
    follow_angles: bool = False
    tangents: tuple[Four, Four] | None = None


class _Heading(msgspec.Struct):
    format: object = None
    version: object = None


class _SceneRecord(Record, frozen=True):
    format: str
    version: int
    keys: list[KeyRecord]
    method: str = "slerp"
    order: str = DEFAULT_ORDER.name
    convention: str = DEFAULT.name
    compare: str | None = None
    model: ModelChoice = ModelChoice()
    view: View = View()


def _damaged(place: str, fault: str) -> InputError:
    return InputError(f"It is damaged at {place}: {fault}")


def _field(place: str, lookup: Callable[[str], T], name: str) -> T:
    try:
        return lookup(name)
    except InputError as error:
        raise _damaged(place, str(error)) from error


def keys_from(records: list[KeyRecord], order: Order) -> Keys:
    """Euler keys that name no order of their own are in `order`."""
    limits.ROWS.check(len(records))
    keys = Keys.from_quaternions([r.t for r in records], [r.wxyz or (1, 0, 0, 0) for r in records])
    for row, record in enumerate(records):
        if (record.wxyz is None) == (record.euler is None):
            raise _damaged(f"keys[{row}]", "a key has either wxyz or euler.")
        if record.euler is not None:
            own = _field(f"keys[{row}].order", order_named, record.order) if record.order else order
            keys.degrees[row], keys.orders[row] = record.euler, ORDERS.index(own)
    if (zero := ~keys.quaternions.any(axis=1)).any():
        raise _damaged(f"keys[{zero.argmax()}].wxyz", "a zero quaternion is no rotation.")
    if (early := np.diff(keys.times) < 1e-13).any():
        raise _damaged(f"keys[{early.argmax() + 1}].t", "each key must be later than the one before.")

    # Normalising what is unit already would change last digits, and saving again would show it.
    rough = np.abs(quat.norm(keys.quaternions) - 1) > 1e-14
    keys.quaternions[rough] = quat.safe_unit(keys.quaternions[rough])
    for index in set(keys.orders.tolist()) - {AS_QUATERNION}:
        rows = keys.orders == index
        keys.quaternions[rows] = Keys.from_degrees(keys.times[rows], keys.degrees[rows], ORDERS[index]).quaternions
    keys.turns[:], keys.follows[:] = [r.turns for r in records], [r.follow_angles for r in records]
    if any(record.tangents for record in records):
        return replace(keys, tangents=np.array([r.tangents or np.zeros((2, 4)) for r in records], dtype=float))
    return keys


def _records(keys: Keys) -> Iterator[KeyRecord]:
    for first in range(0, len(keys), 10_000):
        columns = (column.tolist() for column in keys[first : first + 10_000].columns)
        for t, wxyz, degrees, order, turns, follows, tangents in zip(*columns, strict=True):
            if order == AS_QUATERNION:
                yield KeyRecord(t, wxyz, None, None, turns, follows, tangents or None)
            else:
                yield KeyRecord(t, None, degrees, ORDERS[order].name, turns, follows, tangents or None)


def _newer(version: object) -> bool:
    return isinstance(version, int) and version > VERSION


def decode(text: str, folder: Path) -> tuple[Scene, View]:
    """`folder` is where the model's relative path starts."""
    data = text.encode(errors="replace")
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
        raise _damaged("version", "versions start at 1.")
    order = _field("order", order_named, record.order)
    keys, model = keys_from(record.keys, order), record.model
    for place, name in (("method", record.method), ("compare", record.compare)):
        if name is not None and _field(place, method_named, name) is AUTHORED and not keys.has_tangents:
            raise _damaged(place, f"{name} needs keys with tangents.")
    if model.forward and model.up and model.forward[1] == model.up[1]:
        raise _damaged("model.up", "forward and up must be different axes.")
    if model.source not in BUILT_IN:
        if PureWindowsPath(model.source).anchor or "://" in model.source or "\0" in model.source:
            raise _damaged("model.source", "a model is a built-in name or a path relative to the scene.")
        model = msgspec.structs.replace(model, source=os.path.abspath(folder / model.source))  # noqa: PTH100
    convention = _field("convention", convention_named, record.convention)
    return Scene(keys, record.method, order, convention, record.compare, model), record.view


def encode(scene: Scene, view: View, folder: Path) -> bytes:
    """With a line for each key, so that it reads and compares well."""
    model = scene.model
    if model.source not in BUILT_IN:
        try:
            relative = Path(os.path.relpath(model.source, folder)).as_posix()
        except ValueError as error:
            raise InputError("Save the scene on the same drive as its model, which it links to.") from error
        model = msgspec.structs.replace(model, source=relative)
    fields = {
        "format": FORMAT,
        "version": VERSION,
        "method": scene.method,
        "order": scene.order.name,
        "convention": scene.convention.name,
        "compare": scene.compare,
        "model": model,
        "view": view,
    }
    head = msgspec.json.format(msgspec.json.encode(fields), indent=2).removesuffix(b"\n}")
    rows = (b"\n    " + msgspec.json.format(msgspec.json.encode(key), indent=0) for key in _records(scene.keys))
    return head + b',\n  "keys": [' + b",".join(rows) + b"\n  ]\n}\n"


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
