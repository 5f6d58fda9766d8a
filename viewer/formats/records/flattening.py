"""Nested values as flat fields, under names that the column finder understands."""

import re
from functools import lru_cache

from viewer import limits

NUMBER = r"[-+]?(?:(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?|nan\b|inf\b)"
_LONGEST_LIST = 16
_SPELT_OUT = {
    "wxyz": tuple("wxyz"),
    "xyzw": tuple("xyzw"),
    **dict.fromkeys(("rpy", "rollpitchyaw"), ("roll", "pitch", "yaw")),
    **dict.fromkeys(("ypr", "yawpitchroll"), ("yaw", "pitch", "roll")),
}


@lru_cache(maxsize=4096)
def part_names(name: str, count: int) -> tuple[str, ...]:
    """They are numbered from 1 unless the name spells them out, so that w's place is asked for and not assumed."""
    for word, parts in _SPELT_OUT.items():
        if len(parts) == count and (found := re.search(r"[\W_]*".join(word), name, re.I)):
            return tuple(f"{name[: found.start()]} {part} {name[found.end() :]}".strip() for part in parts)
    if count == 3 and re.search(r"rotvec|euler|angles|axis", name, re.I):
        return tuple(f"{name}.{letter}" for letter in "xyz")
    return tuple(f"{name}[{n}]" if name else str(n) for n in range(1, count + 1))


def flatten(value: object, name: str, into: dict[str, str], depth: int = 0) -> dict[str, str]:
    """A long list, such as a scan or a picture, is no rotation and is passed over."""
    limits.NESTING.check(depth)
    if isinstance(value, dict):
        for key, inner in value.items():
            if isinstance(inner, str):
                into[f"{name}.{key}" if name else str(key)] = inner
            else:
                flatten(inner, f"{name}.{key}" if name else str(key), into, depth + 1)
    elif isinstance(value, list | tuple):
        if len(value) <= _LONGEST_LIST or not name or isinstance(value[0], dict):
            for part, inner in zip(part_names(name, len(value)), value, strict=True):
                flatten(inner, part, into, depth + 1)
    else:
        into[name] = "" if value is None else str(value)
    return into
