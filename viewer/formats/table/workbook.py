"""Excel workbooks. Each sheet is written out as text and read as any other table is."""

import csv
import datetime
import io
import re
import zipfile
from dataclasses import replace
from pathlib import Path

from viewer import limits
from viewer.errors import InputError
from viewer.formats import files, table
from viewer.formats.contract import ReadOptions, UnclearTable, with_distinct_names
from viewer.notices import quoted
from viewer.progress import Progress
from viewer.scene.track import Track

_CELL = re.compile(rb"<(?:\w+:)?c\s[^>]*?\br=[\"']([A-Za-z]+)(\d+)")


def _check_size(data: bytes) -> None:
    """A sheet is laid out in full, so two far-flung cells in a tiny file could take all the memory."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        limits.FILE_BYTES.check(sum(entry.file_size for entry in archive.infolist()))
        for entry in archive.infolist():
            rows = columns = 0
            tail = b""
            with archive.open(entry) as stream:
                while block := stream.read(1 << 22):
                    cells = _CELL.findall(tail + block)
                    rows = max([rows, *(int(row[:18]) for _, row in cells)])
                    columns = max([columns, *(_column_number(letters) for letters in {name for name, _ in cells})])
                    tail = block[-200:]
            limits.CELLS.check(rows * columns)


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters[:12].upper())))


def _text(cell: object) -> str:
    if isinstance(cell, float):
        return repr(cell).removesuffix(".0")
    if isinstance(cell, datetime.timedelta):
        return repr(cell.total_seconds())
    return " ".join(str(cell).split())


def _sheets(path: Path, progress: Progress) -> dict[str, str]:
    from python_calamine import CalamineWorkbook

    data, sheets = files.read_bytes(path), {}
    try:
        _check_size(data)
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        grids = {name: book.get_sheet_by_name(name).to_python(skip_empty_area=False) for name in book.sheet_names}
    except (InputError, KeyboardInterrupt, MemoryError):
        raise
    except BaseException as error:
        # A panic in the Rust reader is not an Exception.
        raise InputError(f"It is damaged, or is not an .xlsx workbook ({quoted(str(error), 80)}).") from error
    for name, grid in grids.items():
        progress(0)
        csv.writer(text := io.StringIO(), delimiter="\t", lineterminator="\n").writerows(
            map(_text, row) for row in grid
        )
        if grid:
            sheets[name] = text.getvalue()
    return sheets


def read(path: Path, options: ReadOptions, progress: Progress) -> list[Track]:
    found, faults = {}, {}
    for name, text in _sheets(path, progress).items():
        try:
            found[name] = table.read_stream(io.StringIO(text), len(text), options, progress)
        except InputError as error:
            faults[name] = error
    if not found:
        raise max(
            faults.values(),
            key=lambda e: isinstance(e, UnclearTable) + 2 * ("Line" in str(e)),
            default=InputError("It is empty."),
        )
    skipped = tuple(f"Left out sheet {quoted(name)}. {fault}" for name, fault in faults.items())
    return with_distinct_names(
        [
            replace(
                track,
                name=f"{sheet}/{track.name}" if len(found) > 1 else track.name,
                aliases=(sheet, track.name),
                notices=track.notices + skipped,
            )
            for sheet, tracks in found.items()
            for track in tracks
        ]
    )
