"""Flattening nested dictionaries and lists into fields, under names that the table reader recognises."""

import re
from functools import lru_cache

from viewer import limits

FlatRecord = dict[str, str]
"""The values of one row, as text, under their column names."""
NUMBER_PATTERN = r"[-+]?(?:(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?|nan\b|inf\b)"
_MAX_LIST_LENGTH = 16
"""The number of entries in a 4x4 matrix, the longest list that can be a rotation."""
_PARTS_BY_SPELLING = {
    "wxyz": tuple("wxyz"),
    "xyzw": tuple("xyzw"),
    **dict.fromkeys(("rpy", "rollpitchyaw"), ("roll", "pitch", "yaw")),
    **dict.fromkeys(("ypr", "yawpitchroll"), ("yaw", "pitch", "roll")),
}
_XYZ_LIST_NAME = re.compile(r"rotvec|euler|angles|axis", re.I)


@lru_cache(maxsize=4096)
def _item_names(list_name: str, count: int) -> tuple[str, ...]:
    """Return a column name for each item of a list.

    A name that spells out its parts, such as quat_xyzw or rpy, gives each item its part. Three angles or an axis
    get x, y and z. Other items are numbered from 1 and not from 0, so that the user is asked where w is.
    """
    for spelling, parts in _PARTS_BY_SPELLING.items():
        if len(parts) != count:
            continue
        if match := re.search(r"[\W_]*".join(spelling), list_name, re.I):
            return tuple(f"{list_name[: match.start()]} {part} {list_name[match.end() :]}".strip() for part in parts)
    if count == 3 and _XYZ_LIST_NAME.search(list_name):
        return tuple(f"{list_name}.{letter}" for letter in "xyz")
    return tuple(f"{list_name}[{number}]" if list_name else str(number) for number in range(1, count + 1))


def flatten_into(record: FlatRecord, name: str, value: object, depth: int = 0) -> None:
    """Add a value to `record` under `name`. A dictionary or a list adds a field for each value nested in it.

    A long named list of plain values, such as a laser scan or a picture, is no rotation and is skipped.
    """
    limits.NESTING.check(depth)
    if isinstance(value, dict):
        for key, item in value.items():
            item_name = f"{name}.{key}" if name else str(key)
            # Most values are text, and are quicker to store without another call.
            if isinstance(item, str):
                record[item_name] = item
            else:
                flatten_into(record, item_name, item, depth + 1)
    elif isinstance(value, list | tuple):
        if len(value) <= _MAX_LIST_LENGTH or not name or isinstance(value[0], dict):
            for item_name, item in zip(_item_names(name, len(value)), value, strict=True):
                flatten_into(record, item_name, item, depth + 1)
    else:
        record[name] = "" if value is None else str(value)


def flatten_record(value: object) -> FlatRecord:
    """Return a nested dictionary or list as flat fields, with names such as pose.orientation.w."""
    record: FlatRecord = {}
    flatten_into(record, "", value)
    return record
