"""Spacecraft attitudes: CCSDS attitude ephemeris messages (AEM) and STK attitude files.

Both have settings that state what their rows hold. Those are turned into column names that the table reader knows.
"""

import re
from typing import NamedTuple

from viewer.errors import InputError
from viewer.formats.records.line_progress import numbered_lines
from viewer.formats.table.dropped_rows import DropReason, dropped_row_notices
from viewer.formats.table.sheet import Sheet
from viewer.notices import Hint, Notice, Option
from viewer.progress import Progress
from viewer.rotation.euler import ORDER_NAMES

_SCALAR_FIRST_NAMES = ("qw", "qx", "qy", "qz")
_SCALAR_LAST_NAMES = ("qx", "qy", "qz", "qw")
_FILE_START = re.compile(r"^\s*(CCSDS_AEM_VERS\s*=|BEGIN\s+Attitude\b)", re.M | re.I)
_DATA_ROW = re.compile(r"\s*[-+.]?\d")
_SETTING = re.compile(r"\s*(?P<key>[A-Za-z_]+)\s*=?\s*(?P<value>.*)")
_ANGLE_AXIS = re.compile(r"([xyz])\d_")
_ANGLE_NUMBER = re.compile(r"[xyz](\d)_")
_AEM_VERSION_KEY = "CCSDS_AEM_VERS"
_STK_SECTION_PREFIX = "ATTITUDETIME"

FileSettings = dict[str, str]
"""The latest value of each setting in a file, with keys and values in upper case."""


class _TrackIdentity(NamedTuple):
    """What a run of rows describes. Runs with equal identities belong to the same track."""

    object_name: str
    frame_a: str
    frame_b: str
    direction: str
    column_names: frozenset[str]


def matches(head: str) -> bool:
    """Return whether the start of a file has the opening line of an AEM or of an STK attitude file."""
    return bool(_FILE_START.search(head))


def _euler_column_names(intrinsic_or_extrinsic: str, sequence: str) -> tuple[str, ...]:
    """Return column names, such as intrinsic_z1_deg, for the angles of a sequence written as "312" or "ZXY"."""
    axes = sequence.translate(str.maketrans("123", "xyz")).lower()
    if f"{intrinsic_or_extrinsic}-{axes}" not in ORDER_NAMES:
        raise InputError(
            "invalid-angle-sequence",
            "The file's sequence of angles, {sequence:quoted}, is missing or is not an Euler order.",
            sequence=sequence,
        )
    return tuple(f"{intrinsic_or_extrinsic}_{axis}{number}_deg" for number, axis in enumerate(axes, 1))


def _aem_column_names(settings: FileSettings) -> tuple[str, ...]:
    """Return the names of the time and attitude columns that an AEM's settings describe, or raise `InputError`."""
    attitude_type = settings.get("ATTITUDE_TYPE", "")
    if attitude_type.startswith("EULER_ANGLE"):
        return "time", *_euler_column_names("intrinsic", settings.get("EULER_ROT_SEQ", ""))
    if not attitude_type.startswith("QUATERNION"):
        raise InputError(
            "unsupported-aem-attitude",
            "The file's ATTITUDE_TYPE is {attitude_type:quoted}, but only quaternions and Euler angles can be read.",
            attitude_type=attitude_type,
        )
    # Version 1 has to state where the scalar is. Later versions put it last.
    default_position = "" if settings[_AEM_VERSION_KEY].startswith("1") else "LAST"
    scalar_position = settings.get("QUATERNION_TYPE", default_position)
    if scalar_position == "FIRST":
        return "time", *_SCALAR_FIRST_NAMES
    if scalar_position == "LAST":
        return "time", *_SCALAR_LAST_NAMES
    raise InputError(
        "unknown-aem-scalar-position", "The file's QUATERNION_TYPE does not say whether the scalar is FIRST or LAST."
    )


def _stk_section(settings: FileSettings) -> str | None:
    """Return the type of an STK file's attitude section, such as "QUATERNIONS", or None if none has started."""
    for key in settings:
        if key.startswith(_STK_SECTION_PREFIX):
            return key.removeprefix(_STK_SECTION_PREFIX)
    return None


def _stk_column_names(settings: FileSettings) -> tuple[str, ...]:
    """Return the names of the time and attitude columns that an STK file's settings describe, or raise `InputError`."""
    section = _stk_section(settings) or ""
    time_format = settings.get("TIMEFORMAT", "EPSEC")
    if time_format not in ("EPSEC", "ISO-YMD", "ISO-YD"):
        raise InputError(
            "unsupported-stk-time-format",
            "The file's TimeFormat is {time_format:quoted}, which cannot be read. "
            "Export the file again with EpSec or ISO-YMD.",
            time_format=time_format,
        )
    if section.startswith("QUAT"):
        return "time (s)", *(_SCALAR_FIRST_NAMES if "SCALARFIRST" in section else _SCALAR_LAST_NAMES)
    if section.startswith("EULER"):
        return "time (s)", *_euler_column_names("intrinsic", settings.get("SEQUENCE", "313"))
    if section.startswith("YPR"):
        # The angles turn about the reference axes in the sequence given, but are always listed as yaw, pitch and
        # roll. That is by axis: z, y, x.
        names = _euler_column_names("extrinsic", settings.get("SEQUENCE", "321"))
        return "time (s)", *sorted(names, key=_ANGLE_AXIS.findall, reverse=True)
    if section.startswith("DCM"):
        # The matrix takes the reference axes to the body's, and so is the transpose of the attitude.
        return "time (s)", *(f"r{row}{column}" for column in "123" for row in "123")
    raise InputError(
        "unsupported-stk-section",
        "The file has no attitude section with quaternions, Euler or YPR angles, or matrices (DCM).",
    )


def _sheet_for_settings(sheets: dict[_TrackIdentity, Sheet], settings: FileSettings, names: tuple[str, ...]) -> Sheet:
    """Return the sheet for the rows that follow these settings, and add it to `sheets` if it is new.

    `names` are the rows' column names. A new sheet gets a notice if the file's rotations go from frame B to frame A.
    """
    identity = _TrackIdentity(
        object_name=settings.get("OBJECT_NAME", ""),
        frame_a=settings.get("REF_FRAME_A", ""),
        frame_b=settings.get("REF_FRAME_B", ""),
        direction=settings.get("ATTITUDE_DIR", ""),
        column_names=frozenset(names),
    )
    if identity not in sheets:
        # The table reader knows Euler angles by these names only if they stand in the order 1, 2, 3.
        ordered_names = sorted(names, key=_ANGLE_NUMBER.findall)
        sheets[identity] = Sheet(
            identity.object_name, columns={name: index for index, name in enumerate(ordered_names)}
        )
    sheet = sheets[identity]
    if identity.direction == "B2A" and not sheet.row_numbers:
        sheet.notices.append(
            Notice(
                "aem-reversed-direction",
                "The file's rotations go from the reference frame {from_frame} to the reference frame {to_frame}.",
                from_frame=identity.frame_b,
                to_frame=identity.frame_a,
                hint=Hint.to("read the inverse rotations", Option.INVERT),
            )
        )
    return sheet


def read_sheets(text: str, progress: Progress) -> list[Sheet]:
    """Collect the attitude rows into sheets. Rows of one object between the same frames share a sheet."""
    settings: FileSettings = {}
    sheets: dict[_TrackIdentity, Sheet] = {}
    short_line_numbers = []
    # These three describe the current run of rows. Any setting ends the run.
    sheet: Sheet | None = None
    names: tuple[str, ...] = ()
    min_width = 0
    for number, line in numbered_lines(text.split("\n"), progress):
        if not _DATA_ROW.match(line):
            setting = _SETTING.match(line)
            if setting and setting["key"].upper() != "COMMENT":
                settings[setting["key"].upper()] = setting["value"].strip().upper()
                sheet = None
            continue
        cells = line.split()
        if sheet is None:
            if _AEM_VERSION_KEY in settings:
                names = _aem_column_names(settings)
            elif _stk_section(settings) is not None:
                names = _stk_column_names(settings)
            else:
                continue
            min_width = max(len(names), len(cells))
            sheet = _sheet_for_settings(sheets, settings, names)
        if len(cells) < min_width:
            short_line_numbers.append(number)
        else:
            sheet.add_row(dict(zip(names, cells, strict=False)), number)
    if not sheets:
        raise InputError("no-attitude-rows", "The file has no readable rows of quaternions, angles or matrices (DCM).")
    for sheet in sheets.values():
        sheet.notices += dropped_row_notices(DropReason.CUT_SHORT, short_line_numbers)
    return list(sheets.values())
