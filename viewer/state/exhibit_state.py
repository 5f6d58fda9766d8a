"""Which exhibit is shown in place of the ordinary views, and the values that the exhibits keep."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, TypeVar

import msgspec

from viewer.scene.record import Record

S = TypeVar("S", bound=msgspec.Struct)

NO_EXHIBIT = "none"


class SceneValues(Record, frozen=True):
    """The base of an exhibit's values that belong to one scene, and are dropped when another scene is opened."""


@dataclass(frozen=True)
class ExhibitState:
    """The active exhibit, and every exhibit's settings. It is immutable: its methods return changed copies."""

    exhibit: str = NO_EXHIBIT
    progress: float = 1.0
    """How far the exhibit's own animation has run, from 0 to 1."""
    views: tuple[str, ...] = ()
    """The names of views to show in place of the exhibit's usual ones."""
    values: Mapping[type, Any] = field(default_factory=dict)
    """The exhibits' values, at most one of each type. Each exhibit defines its own types."""

    def get(self, value_type: type[S]) -> S:
        """Return the stored value of this type, or the type's default if none is stored."""
        value: S = self.values[value_type] if value_type in self.values else value_type()
        return value

    def with_value(self, value: msgspec.Struct) -> "ExhibitState":
        """Return a copy that stores this value in place of any other of its type."""
        return replace(self, values={**self.values, type(value): value})

    def without_value(self, value_type: type) -> "ExhibitState":
        """Return a copy with no stored value of this type, so that the type's default applies again."""
        return replace(self, values={other: value for other, value in self.values.items() if other is not value_type})

    def without_scene_values(self) -> "ExhibitState":
        """Return a copy without the values that belong to the open scene."""
        lasting = {value_type: value for value_type, value in self.values.items() if not isinstance(value, SceneValues)}
        return replace(self, values=lasting)
