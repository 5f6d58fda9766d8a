"""Reads a class's results files, and sorts them into one group for each version of each lesson."""

import os
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from viewer.errors import InputError
from viewer.formats import results_file
from viewer.formats.results_file import Activity, Results
from viewer.notices import Notice

SELF_REPORTED = "Results files are self-reported, and a student can edit them. Gimbal Lab sends nothing anywhere."

_VERSION_DIGITS = 8


@dataclass(frozen=True)
class Submission:
    """One student's results, and the file that they came from."""

    file_name: str
    """The file's name, with its folder if another file has the same name."""
    results: Results


@dataclass(frozen=True)
class LessonGroup:
    """The submissions for one version of one lesson, in order of name. All list the same questions and tasks."""

    submissions: tuple[Submission, ...]

    @property
    def title(self) -> str:
        """The lesson's title."""
        return self.submissions[0].results.lesson

    @property
    def version(self) -> str:
        """The start of the lesson's fingerprint."""
        return self.submissions[0].results.fingerprint[:_VERSION_DIGITS]

    @property
    def attempts_by_activity(self) -> list[tuple[Activity, ...]]:
        """For each question or task, every student's record of it."""
        return list(zip(*(submission.results.activities for submission in self.submissions), strict=True))


@dataclass(frozen=True)
class ClassResults:
    """Everything that was read from a set of files."""

    paths: tuple[Path, ...]
    """Every file that was given, usable or not."""
    groups: tuple[LessonGroup, ...]
    """The largest group is first."""
    notices: tuple[Notice, ...]


def comparable(text: str) -> str:
    """Return text in a form that ignores letter case, spacing and how accents are encoded."""
    return " ".join(unicodedata.normalize("NFKC", text).casefold().split())


def _distinct_files(paths: Iterable[Path]) -> list[Path]:
    """Return the files in order, with each folder replaced by its JSON files, and each file only once."""
    listed: list[Path] = []
    for path in paths:
        listed += results_file.files_in(path) if os.path.isdir(path) else [path]  # noqa: PTH112
    return sorted({os.path.realpath(path): path for path in sorted(listed)}.values())


def _file_names(paths: list[Path]) -> dict[Path, str]:
    """Return the shortest of its name, its folder and name, or its whole path that tells each file from the rest."""
    names = Counter(path.name for path in paths)
    endings = Counter(path.parts[-2:] for path in paths)
    file_names = {}
    for path in paths:
        if names[path.name] == 1:
            file_names[path] = path.name
        elif endings[path.parts[-2:]] == 1:
            file_names[path] = str(Path(*path.parts[-2:]))
        else:
            file_names[path] = str(path)
    return file_names


def _grouped(submissions: list[Submission]) -> list[LessonGroup]:
    """Group submissions by their lesson's title, its fingerprint and what it asks. The largest group is first."""
    by_lesson = defaultdict(list)
    for submission in sorted(submissions, key=lambda each: (comparable(each.results.name), each.file_name)):
        results = submission.results
        asked = tuple((activity.step, activity.page, activity.kind, activity.ask) for activity in results.activities)
        by_lesson[results.lesson, results.fingerprint, asked].append(submission)
    keys = sorted(by_lesson, key=lambda key: (-len(by_lesson[key]), key))
    return [LessonGroup(tuple(by_lesson[key])) for key in keys]


def _separate_table_notices(groups: list[LessonGroup]) -> list[Notice]:
    """Return notices that the files are of several lessons, or of several versions of one."""
    versions = Counter(group.title for group in groups)
    notices = []
    if len(versions) > 1:
        template = "The files are from {count} different lessons. Each lesson has its own table."
        notices.append(Notice("several-lessons", template, count=len(versions)))
    for title, count in versions.items():
        if count > 1:
            template = (
                "The files are from {count} versions of {title:quoted 100}, whose questions or tasks differ. "
                "Each version has its own table."
            )
            notices.append(Notice("several-lesson-versions", template, count=count, title=title))
    return notices


def _repeated_name_notices(group: LessonGroup) -> list[Notice]:
    """Return a notice for each name that is in more than one of a group's files."""
    by_name = defaultdict(list)
    for submission in group.submissions:
        by_name[comparable(submission.results.name)].append(submission)
    return [
        Notice(
            "repeated-student-name",
            "The name {name:quoted 100} is in {count} files, and each is counted: {file_names:listed}.",
            name=namesakes[0].results.name,
            count=len(namesakes),
            file_names=tuple(submission.file_name for submission in namesakes),
        )
        for namesakes in by_name.values()
        if len(namesakes) > 1
    ]


def gather(paths: Iterable[Path]) -> ClassResults:
    """Read results files, and folders of them, in any order. A file that cannot be used is skipped with a notice."""
    paths = sorted(set(paths))
    notices = [
        Notice("no-results-in-folder", "The folder {folder} has no results files (.json).", folder=path)
        for path in paths
        if os.path.isdir(path) and not results_file.files_in(path)  # noqa: PTH112
    ]
    file_names = _file_names(_distinct_files(paths))
    submissions = []
    for path, file_name in file_names.items():
        try:
            submissions.append(Submission(file_name, results_file.read(path)))
        except InputError as error:
            notices.append(Notice("results-skipped", "Skipped {name}. {reason}", name=file_name, reason=error.notice))
    groups = _grouped(submissions)
    for group in groups:
        notices += _repeated_name_notices(group)
    return ClassResults(tuple(file_names), tuple(groups), (*_separate_table_notices(groups), *notices))
