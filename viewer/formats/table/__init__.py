"""Reading text tables of rotations: CSV, TSV and space-separated, with or without a header.

A table is read in these steps:

1. `layout` finds the separator, the decimal mark and the first row of data.
2. `plan` chooses the columns of each rotation, of the time and of the body's name.
3. `cells` parses those columns in every row.
4. `track_builder` makes a track of each rotation, and `selection` keeps one for each body.
"""

import io
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from itertools import chain
from pathlib import Path
from typing import TextIO

import numpy as np

from viewer.arrays import Ints
from viewer.errors import InputError
from viewer.formats import files
from viewer.formats.contract import ReadOptions, with_distinct_names, with_recognised_convention
from viewer.formats.table import rotation_columns
from viewer.formats.table.cells import Cells, read_cells
from viewer.formats.table.dropped_rows import DropReason, dropped_row_notices
from viewer.formats.table.layout import TableLayout, detect_layout
from viewer.formats.table.plan import Plan, make_plan
from viewer.formats.table.selection import one_track_per_body
from viewer.formats.table.sheet import Sheet
from viewer.formats.table.sources import Source, detect_source
from viewer.formats.table.splitting import join_multiline_rows
from viewer.formats.table.track_builder import build_track
from viewer.notices import Hint, Notice, Option
from viewer.progress import Progress
from viewer.scene.track import Track

_BLOCK_CHARACTERS = 1 << 20
_SHEET_BLOCK_ROWS = 10_000
_MAX_LINE_CHARACTERS = 4 << 20
_LAYOUT_SAMPLE_LINES = 3000
_MAX_SKIPPED_ROTATIONS_REPORTED = 3


def _read_line_blocks(stream: TextIO, size: int, progress: Progress) -> Iterator[list[str]]:
    """Yield a stream's lines, with their line ends, in blocks of about a megabyte. `size` only scales `progress`."""
    characters_read = 0
    while block := stream.read(_BLOCK_CHARACTERS):
        rest_of_line = stream.readline(_MAX_LINE_CHARACTERS)
        if len(rest_of_line) == _MAX_LINE_CHARACTERS:
            raise InputError(
                "table-line-too-long", "The file has a line of over four million characters, so it is not a table."
            )
        text = block + rest_of_line
        characters_read += len(text)
        progress(min(characters_read / max(size, 1), 1.0))
        lines = text.splitlines(keepends=True)
        # `splitlines` is quicker than `readlines`, but it also ends a line at a form feed and the like.
        if len(lines) != text.count("\n") or not text.endswith("\n"):
            lines = io.StringIO(text).readlines()
        if '"' in block:
            join_multiline_rows(lines)
        yield lines


def _table_notices(layout: TableLayout, cells: Cells) -> list[Notice]:
    """Return the notices that apply to every track of a table: rows that were dropped, and a decimal comma."""
    notices = dropped_row_notices(DropReason.ABOVE_HEADER, layout.data_like_preamble_lines, layout.row_unit)
    for reason, row_numbers in cells.dropped_rows.items():
        notices += dropped_row_notices(reason, row_numbers, layout.row_unit)
    if layout.decimal_comma:
        notices.append(Notice("decimal-comma", "Commas within numbers were read as decimal marks."))
    return notices


def _build_tracks(
    cells: Cells, plan: Plan, layout: TableLayout, options: ReadOptions, table_notices: list[Notice]
) -> list[Track]:
    """Build a track from each planned rotation, and return the best track for each body.

    A rotation that cannot be read is skipped with a notice. If none can be read, the first error is raised.
    """
    tracks = {}
    errors = []
    for index, reading in enumerate(plan.readings):
        try:
            tracks[index] = build_track(cells, reading, plan, layout, options)
        except InputError as error:
            errors.append(error)
    if not tracks:
        raise errors[0]
    skipped = [
        Notice("skipped-table-rotation", "Skipped one of the table's rotations. {reason}", reason=error.notice)
        for error in errors[:_MAX_SKIPPED_ROTATIONS_REPORTED]
    ]
    return [
        replace(track, notices=(*track.notices, *table_notices, *skipped))
        for track in one_track_per_body(plan, tracks, options)
    ]


def _build_interleaved_tracks(cells: Cells, build_tracks: Callable[[Cells], list[Track]]) -> list[Track]:
    """Split the rows by their body column, build tracks from each body's rows, and name the tracks for their body.

    A body that cannot be read is skipped with a notice. If none can be read, the first error is raised.
    """
    tracks = []
    errors = []
    skipped = []
    for name, body_cells in cells.split_by_body().items():
        aliases = (name.lstrip("/"),) if name.startswith("/") else ()
        try:
            tracks += [replace(track, name=name, aliases=aliases) for track in build_tracks(body_cells)]
        except InputError as error:
            errors.append(error)
            skipped.append(
                Notice(
                    "skipped-table-body",
                    "Skipped the {count:counted row} of the body {body:quoted}. {reason}",
                    count=len(body_cells.row_numbers),
                    body=name,
                    reason=error.notice,
                )
            )
    if not tracks:
        raise errors[0]
    return [replace(track, notices=(*track.notices, *skipped)) for track in tracks]


def _read_tracks(
    blocks: Iterable[list[str]],
    layout: TableLayout,
    options: ReadOptions,
    file_name: str,
    *,
    source: Source | None = None,
    row_numbers: Ints | None = None,
) -> list[Track]:
    """Read all tracks from blocks of a table's data lines.

    `source` is the program that wrote the table, if that is already known. `row_numbers` gives each line's number
    in the file, if the lines do not simply follow the preamble.
    """
    plan = make_plan(layout, options)
    cells = read_cells(blocks, layout, plan, options.rate, row_numbers)
    notices = _table_notices(layout, cells)
    if plan.body_column is None or not len(cells.body_names):
        tracks = _build_tracks(cells, plan, layout, options, notices)
    else:
        notices.append(
            Notice(
                "interleaved-bodies",
                "The rows belong to several bodies, so a track was made for each value in column {column:listed}.",
                column=plan.column_labels((plan.body_column,)),
                hint=Hint.to("split the rows by another column", Option.BODY_COLUMN),
            )
        )
        tracks = _build_interleaved_tracks(cells, lambda rows: _build_tracks(rows, plan, layout, options, notices))
    source = source or detect_source(plan, file_name)
    if source and not options.convention:
        tracks = [with_recognised_convention(track, source.name, source.convention) for track in tracks]
    return with_distinct_names(tracks)


def read_stream(
    stream: TextIO, size: int, options: ReadOptions, progress: Progress, file_name: str = ""
) -> list[Track]:
    """Read the tracks of a table from a text stream.

    `size` is the stream's rough length, for `progress`. `file_name` may show which program wrote the table. With
    `options.preview`, only about the first megabyte is read.
    """
    blocks = _read_line_blocks(stream, size, progress)
    first_block = next(blocks, [])
    if not first_block:
        raise InputError("empty-table", "The table is empty.")
    layout = detect_layout(first_block[:_LAYOUT_SAMPLE_LINES], rotation_columns.names_a_rotation)
    first_rows = first_block[len(layout.preamble) :]
    later_blocks = () if options.preview else blocks
    return _read_tracks(chain([first_rows], later_blocks), layout, options, file_name)


def read_sheet(sheet: Sheet, options: ReadOptions, file_name: str) -> list[Track]:
    """Read the tracks of a sheet of records, as if it were a table with the fields' names as its header."""
    starts = [0] if options.preview else range(0, len(sheet.row_numbers), _SHEET_BLOCK_ROWS)
    blocks = (sheet.lines(start, _SHEET_BLOCK_ROWS) for start in starts)
    row_numbers = np.asarray(sheet.row_numbers, dtype=np.intp)
    return _read_tracks(blocks, sheet.layout(), options, file_name, source=sheet.source, row_numbers=row_numbers)


def read(path: Path, options: ReadOptions, progress: Progress) -> list[Track]:
    """Read the tracks of a table from a text file, whose encoding is detected."""
    with files.open_for_reading(path) as stream:
        encoding = files.detect_encoding(stream.read(files.SNIFF_BYTES))
        size = stream.seek(0, io.SEEK_END)
        stream.seek(0)
        text = io.TextIOWrapper(stream, encoding or "utf-8", errors="replace")
        try:
            return read_stream(text, size, options, progress, path.name)
        except UnicodeError as error:
            raise InputError(
                "damaged-table-text", "The file's text is damaged: {detail}.", detail=str(error)
            ) from error
