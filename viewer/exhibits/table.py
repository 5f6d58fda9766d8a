"""The table of exhibits. A new one is a module that defines `EXHIBITS`, and a line here."""

from collections.abc import Iterable, Mapping
from importlib import import_module
from typing import TypeVar

from viewer.exhibits.kit.exhibit import Exhibit, MakePicture
from viewer.render.views import model, rig

_MODULES = (
    "lock.lost_turn",
    "lock.build_up",
    "lock.apollo",
    "algebra.calculator",
    "algebra.product",
    "algebra.sandwich",
    "algebra.rotor",
    "algebra.mirrors",
    "algebra.cube",
    "algebra.double_cover",
    "algebra.sphere",
)

_ALL: list[Exhibit] = [one for name in _MODULES for one in import_module(f"viewer.exhibits.{name}").EXHIBITS]

T = TypeVar("T")


def _merged(parts: Iterable[Mapping[str, T]]) -> dict[str, T]:
    whole: dict[str, T] = {}
    for part in parts:
        for name, value in part.items():
            assert whole.get(name, value) == value, f"two exhibits define {name}"
            whole[name] = value
    return whole


EXHIBITS = _merged({one.name: one} for one in _ALL)
VIEWS: dict[str, MakePicture] = _merged([{"rig": rig.view, "model": model.view}, *(one.views for one in _ALL)])
CONTROLS = _merged(one.controls for one in _ALL)
MEASURES = _merged(one.measures for one in _ALL)
CHECKS = _merged(one.checks for one in _ALL)
SETTINGS = _merged(dict.fromkeys(one.settings.__struct_fields__, one.settings) for one in _ALL if one.settings)
"""The record that each setting belongs to."""
