"""`check --lesson`: plays each of a lesson's tasks, and reports those that start done or whose solution fails."""

import argparse
import json

from viewer.cli import shared_options
from viewer.errors import InputError
from viewer.formats.contract import ReadOptions
from viewer.lessons import checking, course
from viewer.lessons.checking import TaskReport
from viewer.notices import counted, quoted

_EXIT_FAULTY_TASK = 1
_MAX_TITLE_CHARACTERS = 100
_SOLUTION_VERDICTS = {True: "its solution passes", False: "its solution FAILS", None: "it has no solution"}


def _report_line(report: TaskReport) -> str:
    """Return one line that says where a task is, and what playing it showed."""
    step_index, reveal = report.position
    place = f"Step {step_index + 1}, reveal {reveal}" if reveal else f"Step {step_index + 1}"
    start = "is ALREADY DONE as it starts" if report.starts_done else "starts undone"
    return f"  {place}: the task {start}, and {_SOLUTION_VERDICTS[report.solution_passes]}."


def _report_object(report: TaskReport) -> dict[str, object]:
    """Return a task's report with the fields that --json prints."""
    step_index, reveal = report.position
    return {
        "step": step_index + 1,
        "reveal": reveal,
        "starts_done": report.starts_done,
        "solution_passes": report.solution_passes,
    }


def run(args: argparse.Namespace) -> int:
    """Print a report on each task of the lesson that --lesson names, and return the exit status."""
    has_file_options = args.file or args.fail_within is not None or args.order or args.method
    if has_file_options or shared_options.read_options(args) != ReadOptions():
        raise InputError("lesson-check-with-file", "--lesson cannot be used with a FILE, or with the options for one.")
    lesson = course.find_lesson(args.lesson)
    reports = checking.check_tasks(lesson)
    faulty_count = sum(report.is_faulty for report in reports)
    if args.json:
        print(json.dumps({"title": lesson.title, "tasks": list(map(_report_object, reports))}, indent=2))
    else:
        title = quoted(lesson.title, _MAX_TITLE_CHARACTERS)
        print(f"{title}: {counted(len(reports), 'task')}, {faulty_count} faulty", *map(_report_line, reports), sep="\n")
    return _EXIT_FAULTY_TASK if faulty_count else 0
