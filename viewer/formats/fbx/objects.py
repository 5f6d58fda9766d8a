"""An FBX file's objects, with their properties and the connections between them."""

from collections import defaultdict
from dataclasses import dataclass
from typing import Any

import numpy as np

from viewer.arrays import Floats
from viewer.formats.fbx.tree import FbxRecord, damaged_fbx_error
from viewer.notices import Notice

_PROPERTY_HEADER_LENGTH = 4
"""A property's row starts with its name, type, label and flags. Its values follow."""
_MAX_PROPERTY_MAGNITUDE = 1e19


def _is_usable_number(value: object) -> bool:
    """Return whether a value is an integer or a float that is not NaN or absurdly large."""
    return isinstance(value, int | float) and abs(value) < _MAX_PROPERTY_MAGNITUDE


class Properties:
    """The named properties of some records. A later record overrides an earlier one, so a template goes first."""

    def __init__(self, *records: FbxRecord) -> None:
        self._values: dict[Any, list[Any]] = {}
        for record in records:
            for row in record["Properties70"].children:
                if len(row.values) > _PROPERTY_HEADER_LENGTH:
                    self._values[row.values[0]] = row.values[_PROPERTY_HEADER_LENGTH:]

    def _numbers(self, name: str, default: list[float]) -> list[float]:
        """Return as many numbers of a property as `default` has, or `default` if the property is not set."""
        values = self._values.get(name, default)[: len(default)]
        if len(values) < len(default) or not all(map(_is_usable_number, values)):
            raise damaged_fbx_error(
                Notice("fbx-bad-property", "the property {name:quoted} is not a number.", name=name)
            )
        return values

    def number(self, name: str, default: float = 0.0) -> float:
        """Return a numeric property, or `default` if it is not set."""
        return self._numbers(name, [default])[0]

    def vector(self, name: str, default: float = 0.0) -> Floats:
        """Return a property of three numbers, or a vector filled with `default` if it is not set."""
        return np.array(self._numbers(name, [default] * 3), dtype=float)


@dataclass(frozen=True, eq=False)
class FbxObject:
    """One entry of the file's Objects section, such as a model, a take or a curve."""

    id: int
    name: str
    subtype: str
    """Such as "LimbNode" or "Mesh" for a model. The type itself, such as "Model", is the record's name."""
    record: FbxRecord
    properties: Properties


_Connection = tuple[FbxObject, str]
"""The object at the other end, and the name of the parent's property that is connected, or "" for the whole object."""


class ObjectGraph:
    """All of a file's objects, and the child-to-parent connections between them."""

    def __init__(self, root: FbxRecord) -> None:
        definitions = root["Definitions"].children_named("ObjectType")
        templates = {str(definition.value): definition["PropertyTemplate"] for definition in definitions}
        self._by_id: dict[object, FbxObject] = {}
        for record in root["Objects"].children:
            if len(record.values) >= 3 and isinstance(record.value, int):
                object_id, qualified_name, subtype = record.values[:3]
                name = str(qualified_name).split("::", 1)[-1]
                properties = Properties(templates.get(record.name, record), record)
                self._by_id[object_id] = FbxObject(object_id, name, str(subtype), record, properties)

        self._children: defaultdict[object, list[_Connection]] = defaultdict(list)
        self._parents: defaultdict[object, list[_Connection]] = defaultdict(list)
        for connection in root["Connections"].children_named("C"):
            _, child_id, parent_id, property_name = [*connection.values, "", "", "", ""][:4]
            if child_id in self._by_id and parent_id in self._by_id:
                self._children[parent_id].append((self._by_id[child_id], str(property_name)))
                self._parents[child_id].append((self._by_id[parent_id], str(property_name)))

    def of_type(self, object_type: str) -> list[FbxObject]:
        """Return all the objects of one type, such as "Model", in the file's order."""
        return [candidate for candidate in self._by_id.values() if candidate.record.name == object_type]

    def children(self, parent: FbxObject, object_type: str) -> list[_Connection]:
        """Return an object's children of one type, each with the name of the property that it connects to, or ""."""
        return [(child, name) for child, name in self._children[parent.id] if child.record.name == object_type]

    def parents(self, child: FbxObject, object_type: str) -> list[_Connection]:
        """Return an object's parents of one type, each with the name of its property that is connected, or ""."""
        return [(parent, name) for parent, name in self._parents[child.id] if parent.record.name == object_type]
