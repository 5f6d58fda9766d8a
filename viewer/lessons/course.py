"""The course: the built-in lessons, whose files are numbered in the order in which they are taken."""

import tomllib
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any

from viewer.errors import unknown
from viewer.lessons import lesson_file
from viewer.lessons.lesson import Lesson
from viewer.resources import ASSETS


def built_in_paths() -> dict[str, Path]:
    """Return each built-in lesson's file by lesson name, in course order. The name is what follows the number."""
    paths = {}
    for path in sorted((ASSETS / "lessons").glob(f"*{lesson_file.SUFFIX}")):
        _number, _, name = path.stem.partition("-")
        paths[name] = path
    return paths


@cache
def built_in_lesson(name: str) -> Lesson:
    """Return the built-in lesson with this name, reading its file the first time."""
    return replace(lesson_file.read(built_in_paths()[name]), name=name)


@cache
def _headers() -> dict[str, dict[str, Any]]:
    """Return each built-in lesson's top-level fields by lesson name, in course order, without parsing its steps."""
    headers = {}
    for name, path in built_in_paths().items():
        header_text, _, _ = path.read_text(encoding="utf-8").partition("[[step]]")
        headers[name] = tomllib.loads(header_text)
    return headers


def titles_and_summaries() -> dict[str, tuple[str, str]]:
    """Return each built-in lesson's (title, summary) by lesson name, in course order."""
    return {name: (header["title"], header["summary"]) for name, header in _headers().items()}


def goes_further(name: str) -> bool:
    """Whether a learner may pass by the built-in lesson with this name."""
    return bool(_headers()[name].get("further"))


def numbered_titles() -> dict[str, str]:
    """Return each built-in lesson's title after its number in the course, as in "1.  Title", by lesson name."""
    titles = {}
    for number, (name, (title, _summary)) in enumerate(titles_and_summaries().items(), start=1):
        titles[name] = f"{number}.  {title}"
    return titles


def adjacent_lesson_name(lesson: Lesson, offset: int) -> str | None:
    """Return the name of the lesson `offset` places later in the course: 1 for the next, −1 for the previous.

    Return None beyond either end of the course, or if `lesson` is not a built-in one.
    """
    if not lesson.name:
        return None
    names = list(titles_and_summaries())
    index = names.index(lesson.name) + offset
    return names[index] if 0 <= index < len(names) else None


def find_lesson(name_or_path: str) -> Lesson:
    """Return a built-in lesson given its name or its number in the course, or else read the lesson at that path.

    Raise `InputError` if the name is unknown, or if the file is unreadable or invalid.
    """
    paths = built_in_paths()
    names_by_number = {str(number): name for number, name in enumerate(paths, start=1)}
    name = names_by_number.get(name_or_path, name_or_path.lower())
    if name in paths:
        return built_in_lesson(name)
    path = Path(name_or_path)
    if not path.suffix and not path.is_file():
        raise unknown("lesson", name_or_path, paths, f"{', '.join(paths)}, or a {lesson_file.SUFFIX} file")
    return lesson_file.read(path)
