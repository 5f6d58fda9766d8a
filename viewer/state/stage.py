"""Which exhibit stands in for the plain views, and whatever the exhibits keep."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, TypeVar

import msgspec

from viewer.scene.record import Record

S = TypeVar("S", bound=msgspec.Struct)

NO_EXHIBIT = "none"


class Passing(Record, frozen=True):
    """What an exhibit keeps only until another scene is opened."""


@dataclass(frozen=True)
class Stage:
    exhibit: str = NO_EXHIBIT
    progress: float = 1.0
    """How far the exhibit's own animation has run, from 0 to 1."""
    views: tuple[str, ...] = ()
    """To show in place of the exhibit's own."""
    kept: Mapping[type, Any] = field(default_factory=dict)
    """At most one value of each type. The exhibits define the types."""

    def of(self, kind: type[S]) -> S:
        """The value kept, or else the type's default."""
        value: S = self.kept[kind] if kind in self.kept else kind()
        return value

    def keeping(self, value: msgspec.Struct) -> "Stage":
        return replace(self, kept={**self.kept, type(value): value})

    def without(self, kind: type) -> "Stage":
        return replace(self, kept={other: value for other, value in self.kept.items() if other is not kind})
