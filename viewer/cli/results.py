"""Read the results files that students saved from a lesson, and print a table by student and what was missed most.

The files are self-reported, and a student can edit them. Nothing is sent anywhere.
"""

import argparse
import unicodedata
from pathlib import Path

from viewer.cli import console
from viewer.cli.parser import Parser
from viewer.cli.wording import for_command_line
from viewer.errors import InputError
from viewer.formats import files
from viewer.lessons.results import gathering, spreadsheet, tables
from viewer.lessons.results.gathering import LessonGroup
from viewer.lessons.results.tables import Table

_COLUMN_GAP = "  "


def configure(parser: Parser) -> None:
    """Add the arguments of `results`."""
    parser.add_argument("files", nargs="+", type=Path, metavar="FILE", help="a results file, or a folder of them")
    parser.add_argument(
        "-o", "--output", type=Path, metavar="OUT.csv", help="also write every student's answers for a spreadsheet"
    )


def _terminal_width(text: str) -> int:
    """Return how many of a terminal's columns text fills: two for a wide character, and none for an accent."""
    letters = [letter for letter in text if not unicodedata.combining(letter)]
    return len(letters) + sum(unicodedata.east_asian_width(letter) in ("W", "F") for letter in letters)


def _aligned_lines(table: Table) -> list[str]:
    """Return a table's headings and rows as lines whose columns line up."""
    rows = [table.headings, *table.rows]
    widths = [max(map(_terminal_width, column)) for column in zip(*rows, strict=True)]
    lines = []
    for row in rows:
        cells = [cell + " " * (width - _terminal_width(cell)) for cell, width in zip(row, widths, strict=True)]
        lines.append(_COLUMN_GAP.join(cells).rstrip())
    return lines


def _most_missed_lines(group: LessonGroup) -> list[str]:
    """Return a few lines for each question or task that was missed."""
    rows = tables.most_missed(group).rows
    if not rows:
        return [tables.NOTHING_MISSED]
    lines = [f"Most missed. {tables.MISSED_MEANING}"]
    for where, missed, shown, untried, ask, wrong_answer in rows:
        lines += [f"{where}: missed by {missed} ({shown} shown, {untried} not tried)", f"  {ask}"]
        if wrong_answer:
            lines.append(f"  Commonest wrong first answer: {wrong_answer}")
    return lines


def run(args: argparse.Namespace) -> int:
    """Print each lesson's tables, write them as CSV if asked, and return the exit status."""
    class_results = gathering.gather(args.files)
    console.print_notices(tables.one_line(for_command_line(notice)) for notice in class_results.notices)
    if not class_results.groups:
        raise InputError("no-usable-results", 'No results file could be read. Students make one by "Save my results".')
    if args.output:
        files.refuse_to_overwrite(args.output, class_results.paths)
        if args.output.suffix.lower() != spreadsheet.SUFFIX:
            raise InputError(
                "results-output-not-csv", "Cannot write {name}: the name must end in .csv.", name=args.output.name
            )
        spreadsheet.write(args.output, class_results)
        console.print_notice(f"Wrote {args.output}.")
    for group in class_results.groups:
        lines = [tables.heading(group), "", *_aligned_lines(tables.by_student(group)), "", *_most_missed_lines(group)]
        print("\n".join(lines), end="\n\n")
    print(gathering.SELF_REPORTED)
    return 0
