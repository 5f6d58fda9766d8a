"""The table of exhibits. A new one is a module that defines `EXHIBITS`, and a line here."""

from collections.abc import Iterable, Mapping
from functools import cache
from importlib import import_module
from typing import TypeVar

from viewer.exhibits.kit.exhibit import Exhibit, MakePicture
from viewer.render.views import model, rig

_MODULES = (
    "drives.same_stick",
    "drives.same_keys",
    "drives.whip",
    "drives.one_turn",
    "lock.rings",
    "lock.orders",
    "lock.lost_turn",
    "lock.build_up",
    "lock.apollo",
    "lock.apollo.stars",
    "algebra.complex_plane",
    "algebra.four_parts",
    "algebra.rules",
    "algebra.calculator",
    "algebra.product",
    "algebra.sandwich",
    "algebra.two_planes",
    "algebra.matrices",
    "algebra.rotor",
    "algebra.mirrors",
    "algebra.enough_mirrors",
    "algebra.cube",
    "algebra.double_cover",
    "algebra.sphere",
    "algebra.flattening",
    "curves.chord",
    "curves.casteljau",
    "curves.on_a_ball",
    "curves.choosing",
)


PLAIN_VIEWS: dict[str, MakePicture] = {"rig": rig.view, "model": model.view}

T = TypeVar("T")


def _merged(parts: Iterable[Mapping[str, T]]) -> dict[str, T]:
    whole: dict[str, T] = {}
    for part in parts:
        for name, value in part.items():
            assert whole.get(name, value) == value, f"two exhibits define {name}"
            whole[name] = value
    return whole


class Catalogue:
    """Every exhibit, and their parts by name."""

    def __init__(self, every: list[Exhibit]) -> None:
        self.exhibits = _merged({one.name: one} for one in every)
        self.views = _merged([PLAIN_VIEWS, *({**one.views, **one.extras} for one in every)])
        self.controls = _merged(one.controls for one in every)
        self.measures = _merged(one.measures for one in every)
        self.checks = _merged(one.checks for one in every)
        self.settings = _merged(
            dict.fromkeys(one.settings.__struct_fields__, one.settings) for one in every if one.settings
        )
        """The record that each setting belongs to."""


@cache
def catalogue() -> Catalogue:
    """Loaded on first use, since the first screen shows no exhibit."""
    return Catalogue([one for name in _MODULES for one in import_module(f"viewer.exhibits.{name}").EXHIBITS])
