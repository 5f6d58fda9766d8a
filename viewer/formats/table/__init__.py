"""Text tables of rotations: CSV, TSV and space-separated, with or without a header."""

import io
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import TextIO

from viewer import limits
from viewer.errors import InputError
from viewer.formats import files
from viewer.formats.contract import ReadOptions, with_distinct_names
from viewer.formats.table import cells, layout, plan, rows
from viewer.progress import Progress
from viewer.scene.track import Track

_BLOCK = 1 << 20
_LONGEST_LINE = 4 << 20


def _blocks(stream: TextIO, size: int, progress: Progress) -> Iterator[list[str]]:
    done = 0
    while text := stream.read(_BLOCK):
        rest = stream.readline(_LONGEST_LINE)
        if len(rest) == _LONGEST_LINE:
            raise InputError("It has a line of over four million characters, so it is not a table.")
        done += len(text) + len(rest)
        progress(min(done / max(size, 1), 1.0))
        lines = io.StringIO(text + rest).readlines()
        yield layout.with_cells_rejoined(lines) if '"' in text else lines


def _one_for_each_body(readings: list[plan.Reading], tracks: dict[int, Track]) -> list[Track]:
    """The readings come best first, so a body's quaternion wins over its Euler angles."""
    chosen: list[int] = []
    for index in tracks:
        reading = readings[index]
        rivals = [readings[other] for other in chosen]
        if not any(
            set(rival.columns) & set(reading.columns)
            or (
                rival.form.kind is not reading.form.kind
                and (rival.name == reading.name or "" in (rival.name, reading.name))
            )
            for rival in rivals
        ):
            chosen.append(index)
    return [replace(tracks[index], name=readings[index].name or "rotation") for index in chosen]


def read_stream(stream: TextIO, size: int, options: ReadOptions, progress: Progress) -> list[Track]:
    blocks = _blocks(stream, size, progress)
    head = next(blocks, [])
    if not head:
        raise InputError("It is empty.")
    shape = layout.detect(head[:3000])
    how = plan.make(shape, options)
    columns = list(dict.fromkeys(column for reading in how.readings for column in reading.columns))

    def body() -> Iterator[list[str]]:
        yield head[len(shape.above) :]
        yield from () if options.preview else blocks

    table = cells.read(body(), shape, columns, how, options.rate)
    shared = [notice for reason, lines in table.dropped.items() for notice in rows.dropped_notice(reason, lines)]
    if shape.decimal_comma:
        shared.append("Read commas within numbers as decimal marks.")

    def tracks_in(part: cells.Cells) -> list[Track]:
        tracks, faults = {}, []
        for index, reading in enumerate(how.readings):
            values = part.values[:, [columns.index(column) for column in reading.columns]]
            try:
                tracks[index] = rows.track(values, part, reading, how, shape, options)
            except InputError as error:
                faults.append(error)
        if not tracks:
            raise faults[0]
        notices = (*shared, *(f"Left out one rotation. {fault}" for fault in faults[:3]))
        return [replace(one, notices=one.notices + notices) for one in _one_for_each_body(how.readings, tracks)]

    if how.body is None or not len(table.bodies):
        return with_distinct_names(tracks_in(table))
    limits.COLUMNS.check(len(bodies := dict.fromkeys(table.bodies.tolist())))
    shared.append(f"The rows take turns, so each value of {how.titles((how.body,))} is a track.")
    return with_distinct_names([replace(one, name=name) for name in bodies for one in tracks_in(table.of_body(name))])


def read(path: Path, options: ReadOptions, progress: Progress) -> list[Track]:
    with files.reading(path) as stream:
        encoding = files.encoding_of(stream.read(files.SNIFFED))
        size = stream.seek(0, io.SEEK_END)
        stream.seek(0)
        text = io.TextIOWrapper(stream, encoding or "utf-8", errors="replace")
        try:
            return read_stream(text, size, options, progress)
        except UnicodeError as error:
            raise InputError(f"Its text is damaged: {error}.") from error
