"""Which columns hold a rotation, judged by their names.

Columns belong together when their names are the same apart from one component: the stem.
"""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

from viewer.formats.table.header import ANGLE_UNITS, words
from viewer.rotation.forms import FORMS, Form, Kind

Stem = tuple[str, ...]


def _vocabulary(text: str) -> frozenset[str]:
    return frozenset(text.split())


_QUATERNION = _vocabulary("q quat quats quaternion quaternions orientation orient ori rotation rot attitude att")
_EULER = _vocabulary("euler eul e ang angle angles rot rotation r orientation attitude att rpy")
_MATRIX = _vocabulary("r m mat matrix rot rotation dcm c t a pose transform")
_ROTVEC = _vocabulary("rotvec rv rvec")
_FILLER = (
    _QUATERNION | _EULER | _ROTVEC | _vocabulary("element field pose transform transforms mat matrix dcm axis vector")
)
LOOK_ALIKE = _vocabulary(
    "rate rates speed vel velocity acc accel acceleration gyr gyro mag omega dot std stddev sigma var variance "
    "variances covariances "
    "cov covariance err error accuracy delta reset bias offset pos position translation torque force dq"
)
_COMMANDED = _vocabulary("des desired d sp setpoint target cmd command rc stick")
_COMPONENTS = {
    **dict.fromkeys(("w", "scalar", "real", "cos"), "w"),
    **{letter: letter for letter in "xyz"},
    **dict(zip("ijk", "xyz", strict=True)),
}
_ANGLES = {
    **dict.fromkeys(("yaw", "heading", "azimuth", "psi", "ψ", "pan"), "yaw"),
    **dict.fromkeys(("pitch", "theta", "θ", "elevation", "tilt"), "pitch"),
    **dict.fromkeys(("roll", "phi", "φ", "bank"), "roll"),
}
_MAIN_ANGLES = ("yaw", "pitch", "roll")


@dataclass(frozen=True)
class Group:
    """The columns of one rotation."""

    stem: Stem
    kind: Kind
    columns: tuple[int, ...]
    form: Form | None
    """How to read `columns`, or None if the names do not say."""
    roles: tuple[str, ...] = ()
    """The component or angle that each column is named for; empty when they are only numbered."""
    assumption: str = ""
    """A notice, if the names leave the order of the columns to custom."""

    @property
    def body(self) -> Stem:
        """The part of the stem that names what is turning."""
        # The r of tibia_r is a side, and that of rx or r11 a rotation.
        is_side = len(self.stem) > 1 and self.stem[0] not in _FILLER and self.roles[:1] in (("w",), ("yaw",))
        return tuple(word for word in self.stem if word not in _FILLER or (word == "r" and is_side))


def _plain(name: str) -> Stem:
    return tuple(word for word in words(name) if word not in ANGLE_UNITS)


def _by_component(name: Stem) -> Iterator[tuple[Stem, str]]:
    for place, word in enumerate(name):
        rest = name[:place], name[place + 1 :]
        if word in _COMPONENTS:
            yield rest[0] + rest[1], _COMPONENTS[word]
        elif word[-1] in "wxyz" or (word[-1] in "ijkr" and word[:-1] in _QUATERNION):
            yield (*rest[0], word[:-1], *rest[1]), _COMPONENTS.get(word[-1], "w")
        if word[0] in "wxyz" and word[1:] in _QUATERNION:
            yield (*rest[0], word[1:], *rest[1]), word[0]


def _by_number(name: Stem) -> Iterator[tuple[Stem, str]]:
    for place, word in enumerate(name):
        if word.isdigit():
            yield name[:place] + name[place + 1 :], word
            if place + 1 < len(name) and name[place + 1].isdigit():
                yield name[:place] + name[place + 2 :], word + name[place + 1]


def _by_angle(name: Stem) -> Iterator[tuple[Stem, str]]:
    main = [word for word in name if word in _MAIN_ANGLES] or [word for word in name if word in _ANGLES]
    if main:
        yield (tuple(word for word in name if word not in _ANGLES and word not in tuple("xyz")), _ANGLES[main[0]])
    for place, word in enumerate(name):
        for angle in _MAIN_ANGLES:
            if word != angle and word.endswith(angle):
                yield (*name[:place], word.removesuffix(angle), *name[place + 1 :]), angle


Family = dict[str, list[int]]


def _families(names: list[Stem], parts: Callable[[Stem], Iterator[tuple[Stem, str]]]) -> dict[Stem, Family]:
    found: dict[Stem, Family] = defaultdict(lambda: defaultdict(list))
    for column, name in enumerate(names):
        for stem, part in parts(name):
            found[stem][part].append(column)
    return {stem: dict(family) for stem, family in found.items()}


def _members(family: Family, parts: list[str]) -> list[tuple[int, ...]]:
    """The columns for `parts`. Where a name repeats, as x does for a position, the closest run wins."""
    if not all(part in family for part in parts):
        return []
    runs = []
    for anchor in family[parts[0]]:
        rest = [family[part] for part in parts[1:]]
        after = tuple(anchor + n for n in range(1, len(parts)))
        before = tuple(anchor - len(parts) + n for n in range(1, len(parts)))
        fitting = [run for run in (before, after) if all(c in own for c, own in zip(run, rest, strict=True))]
        nearest = tuple(min(own, key=lambda c: abs(c - anchor)) for own in rest)
        runs += [(anchor, *run) for run in fitting or [nearest]]
    return runs


def _lettered(names: list[Stem]) -> Iterator[Group]:
    families = _families(names, _by_component)
    lone_w = families.get((), {}).get("w", [])
    for stem, family in families.items():
        known = set(stem)
        if "w" not in family and known & _QUATERNION:
            family = {**family, "w": lone_w} if lone_w else family
        for columns in _members(family, list("wxyz")):
            yield Group(stem, Kind.QUATERNION, columns, FORMS["wxyz"], tuple("wxyz"))
        for columns in _members(family, list("xyz")) if "w" not in family else []:
            body = {word for word in stem if word not in _FILLER} - {"a", "u", "n"}
            angles = [c for c, name in enumerate(names) if set(name) - body in ({"angle"}, {"theta"}, {"θ"})]
            if angles and ("axis" in known or abs(angles[0] - columns[1]) == 2):
                angle = min(angles, key=lambda c: abs(c - columns[1]))
                yield Group(stem, Kind.AXIS_ANGLE, (*columns, angle), FORMS["axis-angle"], (*"xyz", "angle"))
            elif known & _ROTVEC:
                yield Group(stem, Kind.ROTVEC, columns, FORMS["rotvec"], tuple("xyz"))
            elif known & _EULER:
                yield Group(stem, Kind.EULER, columns, None, tuple("xyz"))


def _numbered(names: list[Stem]) -> Iterator[Group]:
    for stem, family in _families(names, _by_number).items():
        known = set(stem)
        for digits in ("012", "123") if known & _MATRIX else ():
            if found := _members(family, [row + column for row in digits for column in digits]):
                yield Group(stem, Kind.MATRIX, found[0], FORMS["matrix"])
                break
        else:
            ordered = tuple(family[part][0] for part in sorted(family, key=lambda part: (len(part), part)))
            if len(ordered) in (9, 12, 16) and known & _MATRIX - set("cta"):
                by_rows = "Took the matrix entries to be listed by rows (--invert reads a 3x3 by columns)."
                yield Group(stem, Kind.MATRIX, ordered, FORMS["matrix"], assumption=by_rows)
            elif set(family) == set("0123") and known & (_QUATERNION | {"e"}):
                first = "Took component 0 to be w, so the order is w x y z (--from xyzw changes that)."
                yield Group(stem, Kind.QUATERNION, ordered, FORMS["wxyz"], assumption=first)
            elif set(family) == set("1234") and known & _QUATERNION:
                yield Group(stem, Kind.QUATERNION, ordered, None)


def _angled(names: list[Stem]) -> Iterator[Group]:
    families = _families(names, _by_angle)
    lone_yaws = [
        family["yaw"] for stem, family in families.items() if set(family) == {"yaw"} and not set(stem) & LOOK_ALIKE
    ]
    for stem, family in families.items():
        if set(family) == {"pitch", "roll"} and len(lone_yaws) == 1:
            family = {**family, "yaw": lone_yaws[0]}
        # Where a heading stands beside a yaw, it is a compass course.
        preferred = {angle: [c for c in columns if angle in names[c]] or columns for angle, columns in family.items()}
        for columns in _members(preferred, list(_MAIN_ANGLES)):
            yield Group(stem, Kind.EULER, columns, FORMS["intrinsic-zyx"], _MAIN_ANGLES)
    for first in range(len(names) - 2):
        # x1, y2, z3 is how this program heads the angles of an order.
        trio = names[first : first + 3]
        if all(len(name) >= 3 and name[-1] == str(n) for n, name in enumerate(trio, start=1)):
            form = FORMS.get(f"{trio[0][-3]}-{''.join(name[-2] for name in trio)}")
            if form:
                yield Group(trio[0][:-3], Kind.EULER, (first, first + 1, first + 2), form)


def _of_tool(group: Group) -> Group:
    """unity_euler_x is how this program heads a tool's angles."""
    form = FORMS.get("-".join(group.stem[-2:]))
    return replace(group, form=form) if form and form.tool and form.kind is group.kind else group


def find(names: list[str]) -> list[Group]:
    """Every rotation that the names describe, the best kind first."""
    plain = [_plain(name) for name in names]
    groups = [g for g in (*_lettered(plain), *_numbered(plain), *_angled(plain)) if not set(g.stem) & LOOK_ALIKE]
    groups = [_of_tool(group) for group in groups if not set(group.stem) & _COMMANDED] or groups
    kinds = [Kind.QUATERNION, Kind.MATRIX, Kind.AXIS_ANGLE, Kind.ROTVEC, Kind.EULER]
    return sorted(
        groups, key=lambda g: (g.form is None, kinds.index(g.kind), not set(g.stem) & _QUATERNION, min(g.columns))
    )


def track_name(group: Group, names: list[str]) -> str:
    """The body's words as the header spells them."""
    spelled = re.search(r"[\W_]*".join(map(re.escape, group.body)), names[group.columns[0]], re.I)
    return spelled[0] if spelled else "_".join(group.body)
