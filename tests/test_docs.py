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


def page_text(name):
    return PAGES[name].read_text(encoding="utf-8")


def code_blocks(name, language):
    """Return the contents of a page's fenced code blocks whose language matches a regular expression."""
    return re.findall(rf"^```{language}\n(.*?)^```", page_text(name), re.S | re.M)


def round_numbers(text):
    """Return the text with its decimal numbers rounded to nine places. Adding 0.0 turns -0.0 into 0.0."""
    return NUMBER.sub(lambda match: str(round(float(match[0]), 9) + 0.0), text).strip()


def commands_on_page(name):
    """Return (command, output) for each shell command on a page. The output is None if the page does not show it."""
    commands = []
    for block in code_blocks(name, "sh"):
        commands += [(line, None) for line in block.splitlines()]
    for block in code_blocks(name, "console"):
        for command_and_output in re.split(r"^\$ ", block, flags=re.M)[1:]:
            command, output = command_and_output.split("\n", 1)
            commands.append((command, output))
    return commands


PAGES_WITH_COMMANDS = [name for name in PAGES if "gimbal-lab " in "".join(code_blocks(name, "(?:sh|console)"))]


@pytest.mark.slow
@pytest.mark.usefixtures("gl")
@pytest.mark.parametrize("name", PAGES_WITH_COMMANDS)
def test_commands_run_and_print_what_the_page_shows(name, tmp_path):
    shutil.copytree(ROOT / "docs" / "examples", tmp_path / "docs" / "examples", copy_function=shutil.copyfile)
    for command, output in commands_on_page(name):
        program, *arguments = shlex.split(command, comments=True)
        if program == "python3":
            assert (ROOT / arguments[0]).is_file()
            continue
        if arguments[0] not in COMMANDS and sys.platform != "linux":
            # Other systems always have a display, so the window would open and stay open.
            continue
        process = run_program(*arguments, cwd=tmp_path)
        # With no display, a command for the window gets as far as asking for one.
        assert process.returncode == 0 or "no display" in process.stderr, (command, process.stderr)
        assert output is None or round_numbers(process.stdout) == round_numbers(output), command


def test_python_lesson_and_scene_examples_are_valid():
    assert doctest.testfile(str(PAGES["commands.md"]), module_relative=False, encoding="utf-8") == (0, 4)
    assert len(lesson_file.decode(*code_blocks("lessons.md", "toml")).steps) == 2
    assert len(scene_file.decode(*code_blocks("formats.md", "json"), ROOT)[0].keys) == 2


@pytest.mark.parametrize("name", PAGES)
def test_links_lead_somewhere(name):
    for target, anchor in re.findall(r"\]\(([^)#]+)(?:#([^)]+))?\)", page_text(name)):
        path = PAGES[name].parent / target
        assert path.is_file(), target
        if anchor:
            assert f"# {anchor.replace('-', ' ')}\n" in path.read_text(encoding="utf-8").lower()


def test_tables_are_complete():
    lesson_terms = [
        *measures.all_measures(),
        *CommonControl,
        *catalogue().controls,
        "none",
        *catalogue().exhibits,
        *catalogue().views,
    ]
    lesson_terms += [*StepRecord.__struct_fields__, "exhibit", "progress", *catalogue().settings]
    for page, names in (
        ("lessons.md", lesson_terms),
        ("teaching.md", course.titles_and_summaries()),
        ("formats.md", View.__struct_fields__),
        ("methods.md", METHODS),
    ):
        assert not [name for name in names if f"{name}`" not in page_text(page)]
    for limit in vars(limits).values():
        if isinstance(limit, limits.Limit):
            assert f"| {limit.maximum:,} | {limit.description} |" in page_text("formats.md")


@pytest.mark.slow
@pytest.mark.usefixtures("gl")
def test_the_worked_exhibit_needs_one_module_and_one_line(tmp_path):
    for folder in ("viewer", "shaders", "assets"):
        shutil.copytree(ROOT / folder, tmp_path / folder, copy_function=shutil.copyfile)
    (module,) = code_blocks("architecture.md", "python")
    (step,) = code_blocks("architecture.md", "toml")
    (tmp_path / "viewer/exhibits/algebra/stretch.py").write_text(module, encoding="utf-8")
    registry = tmp_path / "viewer/exhibits/registry.py"
    registry.write_text(registry.read_text().replace("_MODULES = (", '_MODULES = ("algebra.stretch",'))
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
    process = subprocess.run(
        [sys.executable, "-c", script], cwd=tmp_path, env=environment(), capture_output=True, text=True
    )
    assert process.stdout.split() == ["True", "False", "True"], process.stderr
