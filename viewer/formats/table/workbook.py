"""Reading Excel workbooks. Each sheet is converted to text and then read as any other table is."""

import csv
import datetime
import io
import re
import zipfile
from dataclasses import replace
from pathlib import Path
from typing import IO

from viewer import limits
from viewer.errors import InputError
from viewer.formats import files, table
from viewer.formats.contract import InvalidRow, ReadOptions, UnclearTable, with_distinct_names
from viewer.notices import Notice
from viewer.progress import Progress
from viewer.scene.track import Track

_CELL_REFERENCE = re.compile(rb"<(?:\w+:)?c\s[^>]*?\br=[\"']([A-Za-z]+)(\d+)")
"""Matches a cell in a sheet's XML, with its column letters and its row number as groups."""
_BLOCK_BYTES = 1 << 22
_OVERLAP_BYTES = 200
"""This much of each block is searched again with the next, in case a cell's tag spans both."""
_MAX_ROW_DIGITS = 18
_MAX_COLUMN_LETTERS = 12


def _column_number(letters: bytes) -> int:
    """Convert a spreadsheet's column letters to a number: A is 1, Z is 26 and AA is 27."""
    number = 0
    for letter in letters[:_MAX_COLUMN_LETTERS].upper():
        number = number * 26 + letter - ord("A") + 1
    return number


def _grid_cell_count(sheet_xml: IO[bytes]) -> int:
    """Return the number of cells in the rectangle from A1 to the last row and column that a sheet's XML uses."""
    row_count = 0
    column_count = 0
    overlap = b""
    while block := sheet_xml.read(_BLOCK_BYTES):
        references = _CELL_REFERENCE.findall(overlap + block)
        row_numbers = [int(digits[:_MAX_ROW_DIGITS]) for _, digits in references]
        column_letters = {letters for letters, _ in references}
        row_count = max([row_count, *row_numbers])
        column_count = max([column_count, *map(_column_number, column_letters)])
        overlap = block[-_OVERLAP_BYTES:]
    return row_count * column_count


def _check_size(data: bytes) -> None:
    """Raise `InputError` if a workbook would be too large once unpacked.

    A sheet is loaded as a full grid, so two distant cells in a tiny file could take all the memory.
    """
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        limits.FILE_BYTES.check(sum(entry.file_size for entry in archive.infolist()))
        for entry in archive.infolist():
            with archive.open(entry) as stream:
                limits.CELLS.check(_grid_cell_count(stream))


def _cell_text(cell: object) -> str:
    """Return a cell's value as one line of text. A number keeps all its digits, and a duration becomes seconds."""
    if isinstance(cell, float):
        return repr(cell).removesuffix(".0")
    if isinstance(cell, datetime.timedelta):
        return repr(cell.total_seconds())
    return " ".join(str(cell).split())


def _read_sheets_as_text(path: Path, progress: Progress) -> dict[str, str]:
    """Return each sheet of a workbook that is not empty as tab-separated text, under the sheet's name."""
    from python_calamine import CalamineWorkbook

    data = files.read_bytes(path)
    try:
        _check_size(data)
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        grids = {name: book.get_sheet_by_name(name).to_python(skip_empty_area=False) for name in book.sheet_names}
    except (InputError, KeyboardInterrupt, MemoryError):
        raise
    except BaseException as error:
        # A panic in the Rust reader is not an Exception.
        raise InputError(
            "damaged-workbook",
            "The file is damaged, or is not an .xlsx workbook ({detail:quoted 80}).",
            detail=str(error),
        ) from error
    texts = {}
    for name, grid in grids.items():
        progress(0)
        if grid:
            text = io.StringIO()
            csv.writer(text, delimiter="\t", lineterminator="\n").writerows(map(_cell_text, row) for row in grid)
            texts[name] = text.getvalue()
    return texts


def _most_useful_error(errors: list[InputError]) -> InputError:
    """Return the error to report when no sheet can be read: that of the sheet which came closest.

    That is a sheet with an invalid row, or else one whose columns are unclear, or else the first.
    """
    for error_class in (InvalidRow, UnclearTable, InputError):
        for error in errors:
            if isinstance(error, error_class):
                return error
    return InputError("empty-workbook", "The workbook is empty.")


def read(path: Path, options: ReadOptions, progress: Progress) -> list[Track]:
    """Read the tracks of all sheets of a workbook. A sheet that cannot be read is skipped with a notice.

    If several sheets have tracks, each track is named "sheet/track".
    """
    tracks_by_sheet = {}
    errors_by_sheet = {}
    for sheet_name, text in _read_sheets_as_text(path, progress).items():
        try:
            tracks_by_sheet[sheet_name] = table.read_stream(io.StringIO(text), len(text), options, progress)
        except InputError as error:
            errors_by_sheet[sheet_name] = error
    if not tracks_by_sheet:
        raise _most_useful_error(list(errors_by_sheet.values()))
    skipped = tuple(
        Notice("skipped-sheet", "Skipped sheet {sheet:quoted}. {reason}", sheet=sheet_name, reason=error.notice)
        for sheet_name, error in errors_by_sheet.items()
    )
    tracks = []
    for sheet_name, sheet_tracks in tracks_by_sheet.items():
        for track in sheet_tracks:
            name = f"{sheet_name}/{track.name}" if len(tracks_by_sheet) > 1 else track.name
            tracks.append(replace(track, name=name, aliases=(sheet_name, track.name), notices=track.notices + skipped))
    return with_distinct_names(tracks)
