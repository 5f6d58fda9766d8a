"""Which exhibit is shown in place of the ordinary views, and the values that the exhibits keep."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, TypeVar

import msgspec

from viewer.scene.record import Record

S = TypeVar("S", bound=msgspec.Struct)

NO_EXHIBIT = "none"


class Passing(Record, frozen=True):
    """The base of an exhibit's values that belong to one scene, and are dropped when another scene is opened."""


@dataclass(frozen=True)
class Stage:
    """The active exhibit, and every exhibit's settings. It is immutable: its methods return changed copies."""

    exhibit: str = NO_EXHIBIT
    progress: float = 1.0
    """How far the exhibit's own animation has run, from 0 to 1."""
    views: tuple[str, ...] = ()
    """The names of views to show in place of the exhibit's usual ones."""
    kept: Mapping[type, Any] = field(default_factory=dict)
    """The exhibits' values, at most one of each type. Each exhibit defines its own types."""

    def of(self, value_type: type[S]) -> S:
        """Return the stored value of this type, or the type's default if none is stored."""
        value: S = self.kept[value_type] if value_type in self.kept else value_type()
        return value

    def keeping(self, value: msgspec.Struct) -> "Stage":
        """Return a copy that stores this value in place of any other of its type."""
        return replace(self, kept={**self.kept, type(value): value})

    def without(self, value_type: type) -> "Stage":
        """Return a copy with no stored value of this type, so that the type's default applies again."""
        return replace(self, kept={other: value for other, value in self.kept.items() if other is not value_type})

    def without_scene_values(self) -> "Stage":
        """Return a copy without the values that belong to the open scene."""
        lasting = {value_type: value for value_type, value in self.kept.items() if not isinstance(value, Passing)}
        return replace(self, kept=lasting)
