"""The base class of every value that is stored in a file, and the bounded numbers that such values hold."""

from typing import Annotated

import msgspec


class Record(msgspec.Struct, frozen=True, forbid_unknown_fields=True):
    """An immutable value that is stored field for field. A misspelt field is an error, not a silent default."""


BoundedFloat = Annotated[float, msgspec.Meta(ge=-1e6, le=1e6)]
"""A number within ±1,000,000, such as a component of a vector. The bound is checked when a file is read."""

Vector = tuple[BoundedFloat, BoundedFloat, BoundedFloat]
