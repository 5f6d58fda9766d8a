"""An FBX file's objects, with their properties and the connections between them."""

from collections import defaultdict
from dataclasses import dataclass
from typing import Any

import numpy as np

from viewer.arrays import Floats
from viewer.formats.fbx.tree import Record, damaged


class Properties:
    """Later records win, so a template goes first."""

    def __init__(self, *records: Record) -> None:
        rows = (row.values for record in records for row in record["Properties70"].children)
        self._values: dict[Any, list[Any]] = {row[0]: row[4:] for row in rows if len(row) > 4}

    def __contains__(self, name: str) -> bool:
        return name in self._values

    def _numbers(self, name: str, default: list[float]) -> list[float]:
        values = self._values.get(name, default)[: len(default)]
        if len(values) < len(default) or not all(isinstance(one, int | float) and abs(one) < 1e19 for one in values):
            raise damaged(f"the property {name} is not a number")
        return values

    def number(self, name: str, default: float = 0.0) -> float:
        return self._numbers(name, [default])[0]

    def vector(self, name: str, default: float = 0.0) -> Floats:
        return np.array(self._numbers(name, [default] * 3), dtype=float)


@dataclass(frozen=True, eq=False)
class Object:
    id: int
    name: str
    kind: str
    record: Record
    properties: Properties


class Objects:
    def __init__(self, root: Record) -> None:
        templates = {str(one.value): one["PropertyTemplate"] for one in root["Definitions"].every("ObjectType")}
        self._by_id: dict[object, Object] = {}
        for record in root["Objects"].children:
            if len(record.values) >= 3 and isinstance(record.value, int):
                properties = Properties(templates.get(record.name, record), record)
                name = str(record.values[1]).split("::", 1)[-1]
                self._by_id[record.value] = Object(record.value, name, str(record.values[2]), record, properties)
        self._below: defaultdict[object, list[tuple[Object, str]]] = defaultdict(list)
        self._above: defaultdict[object, list[tuple[Object, str]]] = defaultdict(list)
        for link in root["Connections"].every("C"):
            _, child, parent, socket = [*link.values, "", "", "", ""][:4]
            if child in self._by_id and parent in self._by_id:
                self._below[parent].append((self._by_id[child], str(socket)))
                self._above[child].append((self._by_id[parent], str(socket)))

    def every(self, kind: str) -> list[Object]:
        return [one for one in self._by_id.values() if one.record.name == kind]

    def below(self, parent: Object, kind: str) -> list[tuple[Object, str]]:
        """Each with the property that it is connected to, if any."""
        return [link for link in self._below[parent.id] if link[0].record.name == kind]

    def above(self, child: Object, kind: str) -> list[tuple[Object, str]]:
        return [link for link in self._above[child.id] if link[0].record.name == kind]
