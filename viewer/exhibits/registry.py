"""The registry of all exhibits. To add one, write a module that defines `EXHIBITS`, and list it in `_MODULES`."""

from collections.abc import Iterable, Mapping
from functools import cache
from importlib import import_module
from typing import TypeVar

from viewer.exhibits.kit.exhibit import Exhibit, MakePicture
from viewer.render.views import model, rig

# The order is that of the topics in the side panel, and the priority of exhibits that show automatically.
_MODULES = (
    "drives.same_stick",
    "drives.same_keys",
    "drives.whip",
    "drives.axis_angle",
    "lock.rings",
    "lock.orders",
    "lock.lost_turn",
    "lock.build_up",
    "lock.apollo",
    "lock.apollo.stars",
    "algebra.complex_plane",
    "algebra.quaternion_parts",
    "algebra.multiplication_rules",
    "algebra.calculator",
    "algebra.product",
    "algebra.sandwich",
    "algebra.two_planes",
    "algebra.matrices",
    "algebra.rotor",
    "algebra.mirrors",
    "algebra.three_mirrors",
    "algebra.hypercube",
    "algebra.double_cover",
    "algebra.sphere",
    "algebra.stereographic",
    "curves.lerp_and_slerp",
    "curves.casteljau",
    "curves.spherical_splines",
    "curves.method_picker",
)


PLAIN_VIEWS: dict[str, MakePicture] = {"rig": rig.view, "model": model.view}
"""The views that need no exhibit."""

T = TypeVar("T")


def _merge_without_conflicts(mappings: Iterable[Mapping[str, T]]) -> dict[str, T]:
    """Merge mappings into one dict, asserting that no name has two different values."""
    merged: dict[str, T] = {}
    for mapping in mappings:
        for name, value in mapping.items():
            assert merged.get(name, value) == value, f"two exhibits define {name}"
            merged[name] = value
    return merged


class Catalogue:
    """An index by name of all exhibits, and of their views, controls, measures, validators and settings."""

    def __init__(self, exhibits: list[Exhibit]) -> None:
        """Index these exhibits. Two of them may share a name only if it stands for the same object."""
        exhibit_views = [{**exhibit.views, **exhibit.extra_views} for exhibit in exhibits]
        settings_types = [exhibit.settings for exhibit in exhibits if exhibit.settings]
        self.exhibits = _merge_without_conflicts({exhibit.name: exhibit} for exhibit in exhibits)
        self.views = _merge_without_conflicts([PLAIN_VIEWS, *exhibit_views])
        self.controls = _merge_without_conflicts(exhibit.controls for exhibit in exhibits)
        self.measures = _merge_without_conflicts(exhibit.measures for exhibit in exhibits)
        self.validators = _merge_without_conflicts(exhibit.validators for exhibit in exhibits)
        self.settings = _merge_without_conflicts(
            dict.fromkeys(settings_type.__struct_fields__, settings_type) for settings_type in settings_types
        )
        """For each setting's name, the record type that has it as a field."""


@cache
def catalogue() -> Catalogue:
    """Return the index of all exhibits. They are imported on the first call, as the first screen needs none."""
    exhibits: list[Exhibit] = []
    for name in _MODULES:
        exhibits += import_module(f"viewer.exhibits.{name}").EXHIBITS
    return Catalogue(exhibits)
