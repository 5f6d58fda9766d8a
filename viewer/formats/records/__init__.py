"""Text files: records of the kinds listed here become named columns, and anything else is a plain table."""

import contextlib
import re
from dataclasses import replace
from pathlib import Path
from types import ModuleType

from viewer.errors import InputError
from viewer.formats import files, table
from viewer.formats.contract import ReadOptions, UnclearTable, with_distinct_names
from viewer.formats.records import captures, colmap, echo, json_records, packed, spacecraft, tagged
from viewer.formats.table.sheet import Sheet
from viewer.notices import counted, quoted
from viewer.progress import Progress
from viewer.scene.track import Track

_CERTAIN = (json_records, spacecraft, colmap, echo, tagged)
_LIKELY = (captures, packed)
"""These may also be plain tables with odd cells. Each kind has `matches(head)` and `sheets(text, progress)`."""


def kind_of(head: str) -> ModuleType | None:
    return next((kind for kind in (*_CERTAIN, *_LIKELY) if kind.matches(head)), None)


def _in_unit(text: str, sheet: Sheet) -> str:
    return (
        re.sub(r"\b([Ll])ine(?= \d)", lambda found: "Record" if found[1] == "L" else "record", text)
        if sheet.unit == "record"
        else text
    )


def _tracks(sheets: list[Sheet], options: ReadOptions, file_name: str) -> list[Track]:
    found, faults = list[tuple[Sheet, list[Track]]](), list[tuple[Sheet, InputError]]()
    for sheet in sheets:
        try:
            found += [(sheet, table.read_sheet(sheet, options, file_name))] if sheet.places and sheet.columns else []
        except InputError as error:
            error.notice = InputError(_in_unit(str(error), sheet)).notice
            faults.append((sheet, error))
    if not found:
        worst = max(faults, key=lambda entry: ("None of its" not in str(entry[1]), len(entry[0].places)), default=None)
        raise worst[1] if worst else InputError("It has no records, and so no rotations.")
    skipped = [
        f"Passed over {counted(len(sheet.places), sheet.unit)} of {quoted(sheet.name or ', '.join(sheet.names))}"
        + (", with no rotation that is clear." if isinstance(error, UnclearTable) else f". {error}")
        for sheet, error in faults[:10]
    ]
    return with_distinct_names(
        [
            replace(
                track,
                name="/".join(
                    filter(
                        None,
                        (
                            sheet.name * (len(found) > 1 or track.name == Track().name),
                            track.name * (track.name != Track().name),
                        ),
                    )
                )
                or track.name,
                aliases=tuple(filter(None, (sheet.name, track.name, *track.aliases))),
                notices=(*(_in_unit(notice, sheet) for notice in track.notices), *sheet.notices, *skipped),
                is_minor=sheet.is_minor,
            )
            for sheet, tracks in found
            for track in tracks
        ]
    )


def read(path: Path, options: ReadOptions, progress: Progress) -> list[Track]:
    with files.reading(path) as stream:
        kind = kind_of(files.decoded(stream.read(files.SNIFFED)))
    if kind is None:
        return table.read(path, options, progress)
    if kind is not json_records and options.columns and all(map(str.isdigit, options.columns)):
        # Columns that are given by number are those of the text as it stands, if it can be read so.
        with contextlib.suppress(InputError):
            return table.read(path, options, progress)
    try:
        return _tracks(kind.sheets(files.read_text(path), progress), options, path.name)
    except InputError:
        if kind in _LIKELY:
            with contextlib.suppress(InputError):
                return table.read(path, options, progress)
        raise
