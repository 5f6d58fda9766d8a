"""Writes a class's results as a CSV file, in which whatever a student typed stays text."""

import csv
import io
import re
import unicodedata
from pathlib import Path

from viewer.formats import files
from viewer.lessons.results import tables
from viewer.lessons.results.gathering import ClassResults, LessonGroup

SUFFIX = ".csv"

_FORMULA_STARTS = tuple("=+-@")
_PLAIN_NUMBER = re.compile(r"(0|[1-9][0-9]{0,9})(\.[0-9]{1,5})?")
_FORMULA_AFTER_SEMICOLON = re.compile(r';(?=[\s"]*[=+\-@])')
_TOTAL_HEADINGS = ("Questions", "Right first time", "Questions solved", "Tasks", "Tasks solved", "Shown", "Not tried")


def text_cell(text: str) -> str:
    """Return text on one line, after an apostrophe if a spreadsheet would take it for a formula, a date or a code.

    Where the list separator is a semicolon, a spreadsheet starts a new cell at each one, so those are guarded too.
    """
    text = _FORMULA_AFTER_SEMICOLON.sub(";'", tables.one_line(text))
    would_be_converted = text[:1].isdigit() and not _PLAIN_NUMBER.fullmatch(text)
    # Some spreadsheets also start a formula at a full-width sign, which this turns into the ordinary one.
    is_formula = unicodedata.normalize("NFKC", text).startswith(_FORMULA_STARTS)
    return f"'{text}" if is_formula or would_be_converted else text


def _rows(group: LessonGroup) -> list[list[str | int]]:
    """Return a group's header, and then a row for each student with three columns for each question or task."""
    header: list[str | int] = ["Name", "File", "Lesson", "Lesson version", *_TOTAL_HEADINGS]
    for activity in group.submissions[0].results.activities:
        label = activity.label
        header += [text_cell(f"{label} {activity.kind}: {activity.ask}"), f"{label} first answer", f"{label} tries"]
    rows = [header]
    for submission in group.submissions:
        results = submission.results
        row: list[str | int] = [*map(text_cell, (results.name, submission.file_name, group.title, group.version))]
        row += tables.totals(results.activities)
        for activity in results.activities:
            row += [tables.outcome(activity), text_cell(activity.first_answer), activity.tries]
        rows.append(row)
    return rows


def write(path: Path, class_results: ClassResults) -> None:
    """Write each lesson's table under its own header, with an empty row between tables. No input is overwritten.

    The file is UTF-8 with a byte-order mark, without which Excel garbles names that are not ASCII.
    """
    files.refuse_to_overwrite(path, class_results.paths)
    text = io.StringIO()
    writer = csv.writer(text)
    for index, group in enumerate(class_results.groups):
        if index > 0:
            writer.writerow([])
        writer.writerows(_rows(group))
    files.write_bytes(path, text.getvalue().encode("utf-8-sig"))
