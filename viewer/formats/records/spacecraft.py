"""CCSDS attitude ephemeris messages and STK attitude files. Both state their own layout."""

import re

from viewer.errors import InputError
from viewer.formats.table.rows import dropped_notice
from viewer.formats.table.sheet import Sheet
from viewer.notices import quoted
from viewer.progress import Progress
from viewer.rotation.euler import ORDER_NAMES

_SCALAR_LAST, _SCALAR_FIRST = ("qx", "qy", "qz", "qw"), ("qw", "qx", "qy", "qz")
_ROW = re.compile(r"\s*[-+.]?\d")
_SETTING = re.compile(r"\s*([A-Za-z_]+)\s*=?\s*(.*)")

Settings = dict[str, str]


def matches(head: str) -> bool:
    return bool(re.search(r"^\s*(CCSDS_AEM_VERS\s*=|BEGIN\s+Attitude\b)", head, re.M | re.I))


def _angles(kind: str, sequence: str) -> tuple[str, ...]:
    letters = sequence.translate(str.maketrans("123", "xyz")).lower()
    if f"{kind}-{letters}" not in ORDER_NAMES:
        raise InputError(f"Its sequence of angles, {quoted(sequence)}, is missing or is no order.")
    return tuple(f"{kind}_{letter}{n}_deg" for n, letter in enumerate(letters, 1))


def _aem_columns(stated: Settings) -> tuple[str, ...]:
    kind = stated.get("ATTITUDE_TYPE", "")
    if kind.startswith("EULER_ANGLE"):
        return "time", *_angles("intrinsic", stated.get("EULER_ROT_SEQ", ""))
    if not kind.startswith("QUATERNION"):
        raise InputError(f"Its ATTITUDE_TYPE is {quoted(kind)}, and only quaternions and Euler angles are read.")
    place = stated.get("QUATERNION_TYPE", "" if stated["CCSDS_AEM_VERS"].startswith("1") else "LAST")
    if place not in ("FIRST", "LAST"):
        raise InputError("Its QUATERNION_TYPE does not say whether the scalar is FIRST or LAST.")
    return "time", *(_SCALAR_FIRST if place == "FIRST" else _SCALAR_LAST)


def _stk_columns(stated: Settings) -> tuple[str, ...]:
    kind = next((key.removeprefix("ATTITUDETIME") for key in stated if key.startswith("ATTITUDETIME")), "")
    if stated.get("TIMEFORMAT", "EPSEC") not in ("EPSEC", "ISO-YMD", "ISO-YD"):
        raise InputError(f"Its TimeFormat is {quoted(stated['TIMEFORMAT'])}. Export it again with EpSec or ISO-YMD.")
    if kind.startswith("QUAT"):
        return "time (s)", *(_SCALAR_FIRST if "SCALARFIRST" in kind else _SCALAR_LAST)
    if kind.startswith("EULER"):
        return "time (s)", *_angles("intrinsic", stated.get("SEQUENCE", "313"))
    if kind.startswith("YPR"):
        # They are always listed as yaw, pitch and roll, and turn about the reference axes in the sequence given.
        names = _angles("extrinsic", stated.get("SEQUENCE", "321"))
        return "time (s)", *sorted(names, key=lambda name: name[10], reverse=True)
    if kind.startswith("DCM"):
        # It takes the reference axes to the body's, and so is the transpose of the attitude.
        return "time (s)", *(f"r{row}{column}" for column in "123" for row in "123")
    raise InputError("It has no section of attitudes that is read here: quaternions, Euler or YPR angles, or a DCM.")


def sheets(text: str, progress: Progress) -> list[Sheet]:
    """Segments of one body between the same frames make one track."""
    stated, found, short, lines = Settings(), dict[tuple[object, ...], Sheet](), [], text.split("\n")
    names: tuple[str, ...] = ()
    width = 0
    for number, line in enumerate(lines, 1):
        if not number % 5000:
            progress(number / len(lines) / 2)
        if not _ROW.match(line):
            if (setting := _SETTING.match(line)) and setting[1].upper() != "COMMENT":
                stated[setting[1].upper()], names = setting[2].strip().upper(), ()
            continue
        is_aem, cells = "CCSDS_AEM_VERS" in stated, line.split()
        if not (is_aem or any(key.startswith("ATTITUDETIME") for key in stated)):
            continue
        if not names:
            names, width = _aem_columns(stated) if is_aem else _stk_columns(stated), len(cells)
            about = tuple(stated.get(key, "") for key in ("OBJECT_NAME", "REF_FRAME_A", "REF_FRAME_B", "ATTITUDE_DIR"))
            sheet = found.setdefault((about, frozenset(names)), Sheet(about[0]))
            sheet.columns = sheet.columns or {
                name: n for n, name in enumerate(sorted(names, key=lambda name: re.findall(r"[xyz](\d)_", name)))
            }
            if about[3] == "B2A" and not sheet.places:
                sheet.notices.append(f"Its rotations go from {about[2]} to {about[1]} (--invert reads the other way).")
        if len(cells) < max(len(names), width):
            short.append(number)
        else:
            sheet.add(dict(zip(names, cells, strict=False)), number)
    if not found:
        raise InputError("It has no rows of attitudes that are read here: quaternions, angles or a DCM.")
    for sheet in found.values():
        sheet.notices += dropped_notice("cut short", short)
    return list(found.values())
