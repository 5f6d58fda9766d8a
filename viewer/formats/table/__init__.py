"""Text tables of rotations: CSV, TSV and space-separated, with or without a header."""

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
from viewer.formats.contract import ReadOptions, recognised, with_distinct_names
from viewer.formats.table import cells, choosing, groups, layout, plan, rows, sources
from viewer.formats.table.layout import Layout
from viewer.formats.table.sheet import Sheet
from viewer.notices import counted, quoted
from viewer.progress import Progress
from viewer.rotation.conventions import Convention
from viewer.scene.track import Track

_BLOCK = 1 << 20
_SHEET_BLOCK = 10_000
_LONGEST_LINE = 4 << 20


def _blocks(stream: TextIO, size: int, progress: Progress) -> Iterator[list[str]]:
    done = 0
    while text := stream.read(_BLOCK):
        rest = stream.readline(_LONGEST_LINE)
        if len(rest) == _LONGEST_LINE:
            raise InputError("It has a line of over four million characters, so it is not a table.")
        done += len(text) + len(rest)
        progress(min(done / max(size, 1), 1.0))
        lines = (whole := text + rest).splitlines(keepends=True)
        # That is the quicker way, but it also ends a line at a form feed and the like.
        if len(lines) != whole.count("\n") or not whole.endswith("\n"):
            lines = io.StringIO(whole).readlines()
        yield layout.with_cells_rejoined(lines) if '"' in text else lines


def _tracks(
    blocks: Iterable[list[str]],
    shape: Layout,
    options: ReadOptions,
    file_name: str,
    source: tuple[str, Convention] | None = None,
    numbering: Ints | None = None,
) -> list[Track]:
    how = plan.make(shape, options)
    columns = list(dict.fromkeys(column for reading in how.readings for column in reading.columns))
    table = cells.read(blocks, shape, columns, how, options.rate, numbering)
    dropped = {"of numbers above the header": list(shape.unread), **table.dropped}
    shared = [notice for reason, lines in dropped.items() for notice in rows.dropped_notice(reason, lines)]
    if shape.decimal_comma:
        shared.append("Read commas within numbers as decimal marks.")

    def tracks_in(part: cells.Cells) -> list[Track]:
        tracks, faults = {}, []
        for index, reading in enumerate(how.readings):
            places = [columns.index(column) for column in reading.columns]
            values = part.values if places == list(range(len(columns))) else part.values[:, places]
            try:
                tracks[index] = rows.track(values, part, reading, how, shape, options)
            except InputError as error:
                faults.append(error)
        if not tracks:
            raise faults[0]
        notices = (*shared, *(f"Left out one rotation. {fault}" for fault in faults[:3]))
        return [replace(one, notices=one.notices + notices) for one in choosing.one_for_each_body(how, tracks, options)]

    if how.body is None or not len(table.bodies):
        found = tracks_in(table)
    else:
        shared.append(
            f"The rows take turns, so each value of {how.titles((how.body,))} is a track (--body-column changes that)."
        )
        found = _of_each_body(table, tracks_in)
    source = source or sources.of(how, file_name)
    return with_distinct_names(
        [recognised(one, *source) if source and not options.convention else one for one in found]
    )


def _of_each_body(table: cells.Cells, tracks_in: Callable[[cells.Cells], list[Track]]) -> list[Track]:
    found, faults = list[Track](), {}
    for name, part in table.by_body().items():
        try:
            found += [
                replace(one, name=name, aliases=(name.lstrip("/"),) * name.startswith("/")) for one in tracks_in(part)
            ]
        except InputError as error:
            faults[f"Left out the {counted(len(part.lines), 'row')} of {quoted(name)}. {error}"] = error
    if not found:
        raise next(iter(faults.values()))
    return [replace(one, notices=(*one.notices, *faults)) for one in found]


def read_stream(
    stream: TextIO, size: int, options: ReadOptions, progress: Progress, file_name: str = ""
) -> list[Track]:
    blocks = _blocks(stream, size, progress)
    if not (head := next(blocks, [])):
        raise InputError("It is empty.")
    shape = layout.detect(head[:3000], lambda names: bool(groups.find(names)))
    return _tracks(chain([head[len(shape.above) :]], () if options.preview else blocks), shape, options, file_name)


def read_sheet(sheet: Sheet, options: ReadOptions, file_name: str) -> list[Track]:
    starts = range(0, 1 if options.preview else len(sheet.places), _SHEET_BLOCK)
    blocks = (sheet.lines(first, _SHEET_BLOCK) for first in starts)
    return _tracks(blocks, sheet.layout(), options, file_name, sheet.source, np.asarray(sheet.places, dtype=np.intp))


def read(path: Path, options: ReadOptions, progress: Progress) -> list[Track]:
    with files.reading(path) as stream:
        encoding = files.encoding_of(stream.read(files.SNIFFED))
        size = stream.seek(0, io.SEEK_END)
        stream.seek(0)
        text = io.TextIOWrapper(stream, encoding or "utf-8", errors="replace")
        try:
            return read_stream(text, size, options, progress, path.name)
        except UnicodeError as error:
            raise InputError(f"Its text is damaged: {error}.") from error
