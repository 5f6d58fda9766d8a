"""The built-in lessons. Their files are numbered in the order of the course."""

import tomllib
from dataclasses import replace
from functools import cache
from pathlib import Path

from viewer.errors import unknown
from viewer.lessons.lesson import Lesson
from viewer.lessons.lesson_file import SUFFIX, read
from viewer.resources import ASSETS


def built_in_paths() -> dict[str, Path]:
    return {path.stem.partition("-")[2]: path for path in sorted((ASSETS / "lessons").glob(f"*{SUFFIX}"))}


@cache
def built_in(name: str) -> Lesson:
    return replace(read(built_in_paths()[name]), name=name)


@cache
def contents() -> dict[str, tuple[str, str]]:
    """Each lesson's title and summary, without reading its steps."""
    heads = {
        name: tomllib.loads(path.read_text(encoding="utf-8").partition("[[step]]")[0])
        for name, path in built_in_paths().items()
    }
    return {name: (head["title"], head["summary"]) for name, head in heads.items()}


def numbered_titles() -> dict[str, str]:
    """Return each built-in lesson's title after its number in the course, as in "1.  Title", by lesson name."""
    titles = {}
    for number, (name, (title, _summary)) in enumerate(contents().items(), start=1):
        titles[name] = f"{number}.  {title}"
    return titles


def neighbour(lesson: Lesson, by: int) -> str | None:
    """The name of the lesson after or before a built-in one."""
    names = list(contents())
    place = names.index(lesson.name) + by if lesson.name else -1
    return names[place] if 0 <= place < len(names) else None


def named(name: str) -> Lesson:
    """A built-in lesson by its name or number, or a file."""
    paths = built_in_paths()
    numbered = {str(number): key for number, key in enumerate(paths, start=1)}
    if (key := numbered.get(name, name.lower())) in paths:
        return built_in(key)
    if not Path(name).suffix and not Path(name).is_file():
        raise unknown("lesson", name, paths, f"{', '.join(paths)}, or a {SUFFIX} file")
    return read(Path(name))
