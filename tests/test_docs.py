"""The manual's commands and examples run, and its tables are complete."""

import doctest
import re
import shlex
import shutil
import subprocess
import sys

import pytest

from tests.needs import environment, run_program
from tests.oracles import ROOT
from viewer import limits
from viewer.cli import COMMANDS
from viewer.exhibits.kit.controls import CommonControl
from viewer.exhibits.registry import catalogue
from viewer.formats import scene_file
from viewer.lessons import course, lesson_file, measures
from viewer.lessons.records import StepRecord
from viewer.motion.methods import METHODS
from viewer.scene.view import View

PAGES = {
    path.name: path for path in [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted((ROOT / "docs").glob("*.md"))]
}
NUMBER = re.compile(r"-?\d+\.\d+(?:e-?\d+)?")


def text_of(name):
    return PAGES[name].read_text(encoding="utf-8")


def blocks(name, language):
    return re.findall(rf"^```{language}\n(.*?)^```", text_of(name), re.S | re.M)


def rounded(text):
    return NUMBER.sub(lambda found: str(round(float(found[0]), 9) + 0.0), text).strip()


@pytest.mark.slow
@pytest.mark.usefixtures("gl")
@pytest.mark.parametrize("name", [name for name in PAGES if "gimbal-lab " in "".join(blocks(name, "(?:sh|console)"))])
def test_commands(name, tmp_path):
    shutil.copytree(ROOT / "docs" / "examples", tmp_path / "docs" / "examples", copy_function=shutil.copyfile)
    commands = [(line, None) for block in blocks(name, "sh") for line in block.splitlines()]
    commands += [
        part.split("\n", 1) for block in blocks(name, "console") for part in re.split(r"^\$ ", block, flags=re.M)[1:]
    ]
    for command, output in commands:
        program, *arguments = shlex.split(command, comments=True)
        if program == "python3":
            assert (ROOT / arguments[0]).is_file()
            continue
        if arguments[0] not in COMMANDS and sys.platform != "linux":
            # There the window would open, and stay.
            continue
        done = run_program(*arguments, cwd=tmp_path)
        # With no display, a command for the window gets as far as asking for one.
        assert done.returncode == 0 or "no display" in done.stderr, (command, done.stderr)
        assert output is None or rounded(done.stdout) == rounded(output), command


def test_examples():
    assert doctest.testfile(str(PAGES["commands.md"]), module_relative=False, encoding="utf-8") == (0, 4)
    assert len(lesson_file.decode(*blocks("lessons.md", "toml")).steps) == 2
    assert len(scene_file.decode(*blocks("formats.md", "json"), ROOT)[0].keys) == 2


@pytest.mark.parametrize("name", PAGES)
def test_links_lead_somewhere(name):
    for target, anchor in re.findall(r"\]\(([^)#]+)(?:#([^)]+))?\)", text_of(name)):
        path = PAGES[name].parent / target
        assert path.is_file(), target
        assert not anchor or f"# {anchor.replace('-', ' ')}\n" in path.read_text(encoding="utf-8").lower()


def test_tables_are_complete():
    in_lessons = [
        *measures.all_measures(),
        *CommonControl,
        *catalogue().controls,
        "none",
        *catalogue().exhibits,
        *catalogue().views,
    ]
    in_lessons += [*StepRecord.__struct_fields__, "exhibit", "progress", *catalogue().settings]
    for page, names in (
        ("lessons.md", in_lessons),
        ("teaching.md", course.titles_and_summaries()),
        ("formats.md", View.__struct_fields__),
        ("methods.md", METHODS),
    ):
        assert not [name for name in names if f"{name}`" not in text_of(page)]
    for limit in vars(limits).values():
        assert not isinstance(limit, limits.Limit) or f"| {limit.maximum:,} | {limit.description} |" in text_of(
            "formats.md"
        )


@pytest.mark.slow
@pytest.mark.usefixtures("gl")
def test_the_worked_exhibit_needs_one_module_and_one_line(tmp_path):
    for folder in ("viewer", "shaders", "assets"):
        shutil.copytree(ROOT / folder, tmp_path / folder, copy_function=shutil.copyfile)
    (module,), (step,) = blocks("architecture.md", "python"), blocks("architecture.md", "toml")
    (tmp_path / "viewer/exhibits/algebra/stretch.py").write_text(module, encoding="utf-8")
    listing = tmp_path / "viewer/exhibits/registry.py"
    listing.write_text(listing.read_text().replace("_MODULES = (", '_MODULES = ("algebra.stretch",'))
    (tmp_path / "mine.toml").write_text(f'version = 1\ntitle = "Mine"\n{step}', encoding="utf-8")
    script = """
import sys; sys.path.insert(0, ".")
from viewer.app import platform
window = platform.open_context()
from tests.ui.user import User
from viewer.lessons import course, running
user = User()
user.click("tab Algebra", "topic Stretch")
user.slide("length", 1)
print(user.ui.rects.keys() >= {"view stretch", "length"})
running.start(user.lab, course.find_lesson("mine.toml"))
user.settle()
print(user.ui.lesson.is_solved)
user.press("F5")
user.type("length", 2)
print(user.ui.lesson.is_solved)
"""
    done = subprocess.run(
        [sys.executable, "-c", script], cwd=tmp_path, env=environment(), capture_output=True, text=True
    )
    assert done.stdout.split() == ["True", "False", "True"], done.stderr
