"""Reading text files. Records in one of the formats here are collected into sheets, and anything else is a table.

Each format is a module with two functions. `matches(head)` says whether the start of a file is in that format, and
`read_sheets(text, progress)` returns the file's records as a list of `Sheet`.
"""

import contextlib
from dataclasses import replace
from pathlib import Path
from types import ModuleType

from viewer.errors import InputError
from viewer.formats import files, table
from viewer.formats.contract import ReadOptions, UnclearTable, with_distinct_names
from viewer.formats.records import colmap, json_records, named_values, packed_cells, ros_echo, spacecraft, tagged_lines
from viewer.formats.table.sheet import Sheet
from viewer.notices import Notice
from viewer.progress import Progress
from viewer.scene.track import Track

_CERTAIN_FORMATS = (json_records, spacecraft, colmap, ros_echo, tagged_lines)
_LIKELY_FORMATS = (named_values, packed_cells)
"""A file that matches one of these may also be a plain table with odd cells."""
_MAX_SKIPPED_SHEETS_REPORTED = 10


def detect_format(head: str) -> ModuleType | None:
    """Return the module for the record format that the start of a file is in, or None if it is in none of them."""
    return next((module for module in (*_CERTAIN_FORMATS, *_LIKELY_FORMATS) if module.matches(head)), None)


def _most_useful_error(failures: list[tuple[Sheet, InputError]]) -> InputError:
    """Return the error to report when no sheet can be read: that of the longest sheet that may hold a rotation.

    Sheets whose column names describe no rotation count only if there are no others.
    """
    if not failures:
        return InputError("no-records", "The file has no records of data, so there are no rotations to read.")
    promising = [(sheet, error) for sheet, error in failures if error.notice.kind != "no-rotation-columns"]
    _, error = max(promising or failures, key=lambda failure: len(failure[0].row_numbers))
    return error


def _skipped_sheet_notice(sheet: Sheet, error: InputError) -> Notice:
    """Return the notice that a sheet was skipped because reading it raised `error`."""
    if isinstance(error, UnclearTable):
        reason = Notice("no-clear-rotation", "No rotation was recognised in that data.")
    else:
        reason = error.notice
    name = sheet.name or ", ".join(sheet.column_names)
    count = len(sheet.row_numbers)
    if sheet.row_unit == "record":
        return Notice(
            "skipped-records",
            "Skipped {count:counted record} of the data {name:quoted}. {reason}",
            count=count,
            name=name,
            reason=reason,
        )
    return Notice(
        "skipped-record-lines",
        "Skipped {count:counted line} of the data {name:quoted}. {reason}",
        count=count,
        name=name,
        reason=reason,
    )


def _full_track_name(sheet_name: str, track_name: str, has_several_sheets: bool) -> str:
    """Return "sheet/track" if that is needed to tell sheets apart, or else whichever of the two names says more."""
    if track_name == Track().name:
        return sheet_name or track_name
    if sheet_name and has_several_sheets:
        return f"{sheet_name}/{track_name}"
    return track_name


def _tracks_from_sheets(sheets: list[Sheet], options: ReadOptions, file_name: str) -> list[Track]:
    """Read the tracks of all sheets. A sheet that cannot be read is skipped with a notice, unless none can be."""
    successes: list[tuple[Sheet, list[Track]]] = []
    failures: list[tuple[Sheet, InputError]] = []
    for sheet in sheets:
        if not sheet.row_numbers or not sheet.columns:
            continue
        try:
            successes.append((sheet, table.read_sheet(sheet, options, file_name)))
        except InputError as error:
            failures.append((sheet, error))
    if not successes:
        raise _most_useful_error(failures)
    skipped = [_skipped_sheet_notice(sheet, error) for sheet, error in failures[:_MAX_SKIPPED_SHEETS_REPORTED]]
    tracks = []
    for sheet, sheet_tracks in successes:
        for track in sheet_tracks:
            tracks.append(
                replace(
                    track,
                    name=_full_track_name(sheet.name, track.name, has_several_sheets=len(successes) > 1),
                    aliases=tuple(name for name in (sheet.name, track.name, *track.aliases) if name),
                    notices=(*track.notices, *sheet.notices, *skipped),
                    is_secondary=sheet.is_secondary,
                )
            )
    return with_distinct_names(tracks)


def read(path: Path, options: ReadOptions, progress: Progress) -> list[Track]:
    """Read the tracks of a text file, as records if it is in a known record format and otherwise as a table."""
    with files.open_for_reading(path) as stream:
        record_format = detect_format(files.decode_text(stream.read(files.SNIFF_BYTES)))
    if record_format is None:
        return table.read(path, options, progress)
    if record_format is not json_records and options.columns and all(map(str.isdigit, options.columns)):
        # A user who gives columns by number has counted them in the text, so the text is tried as a table first.
        with contextlib.suppress(InputError):
            return table.read(path, options, progress)
    try:
        return _tracks_from_sheets(record_format.read_sheets(files.read_text(path), progress), options, path.name)
    except InputError:
        if record_format in _LIKELY_FORMATS:
            with contextlib.suppress(InputError):
                return table.read(path, options, progress)
        raise
