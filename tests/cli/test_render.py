"""The render command, missing displays and drivers, and rendering from an installed copy."""

import os
import shutil
import subprocess
import sys
from importlib.util import find_spec

import numpy as np
import pytest
from PIL import Image

from tests.needs import environment, run_program, unavailable
from tests.oracles import ROOT

pytestmark = [pytest.mark.usefixtures("gl"), pytest.mark.slow]
linux_only = pytest.mark.skipif(sys.platform != "linux", reason="other systems always have a display")


def test_renders_with_no_display(tmp_path):
    for name, time in (("a.png", "0"), ("b.png", "1.5")):
        process = run_program("render", "-o", tmp_path / name, "--at", time, "--size", "333x201")
        assert (process.returncode, process.stderr) == (0, "")
    first, second = (np.asarray(Image.open(tmp_path / name)) for name in ("a.png", "b.png"))
    assert first.shape == (201, 333, 3)
    assert 0.01 < (first != second).any(axis=2).mean() < 0.5


@linux_only
@pytest.mark.parametrize("display", [{}, {"DISPLAY": ":4321"}])
def test_with_no_display_the_message_gives_a_command_that_works(write, display):
    path = write("t,w,x,y,z\n0,1,0,0,0\n", "my keys.csv")
    process = run_program(path, env=display)
    assert process.returncode == 2
    (message,) = process.stderr.splitlines()
    assert f"gimbal-lab render '{path}' -o picture.png" in message


@linux_only
def test_an_old_opengl_gives_one_error_message(tmp_path):
    process = run_program("render", "-o", tmp_path / "a.png", env={"MESA_GL_VERSION_OVERRIDE": "2.1"})
    assert process.returncode == 2
    assert "OpenGL 3.3" in process.stderr
    assert "Traceback" not in process.stderr
    assert not list(tmp_path.glob("*.png"))


@pytest.mark.parametrize(
    ("arguments", "word"),
    [
        (["-o", "a.bmp"], ".png"),
        (["-o", "a.png", "--size", "big"], "WIDTHxHEIGHT"),
        (["-o", "a.png", "--size", "99999x2"], "limit"),
    ],
)
def test_bad_options_are_refused(cli, arguments, word):
    status, _, errors = cli("render", *arguments)
    assert status == 2
    assert word in errors


def build_wheel(folder):
    """Build the project's wheel in `folder`, and return its path."""
    if not find_spec("hatchling"):
        unavailable("building a wheel needs hatchling")
    subprocess.run([sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", folder], cwd=ROOT, check=True)
    (wheel,) = folder.glob("*.whl")
    return wheel


def make_git_repository(folder):
    """Commit a copy of the project to a new repository in `folder`, and return the URL that pip installs it from."""
    if not shutil.which("git"):
        unavailable("git is not installed")
    repository = folder / "repository"
    for name in ("viewer", "shaders", "assets"):
        shutil.copytree(ROOT / name, repository / name)
    for name in ("pyproject.toml", "README.md", ".gitignore"):
        shutil.copy(ROOT / name, repository)
    for command in ("init", "add -A", "-c user.name=test -c user.email=test@example.invalid commit -m copy"):
        subprocess.run(["git", *command.split()], cwd=repository, check=True, capture_output=True)
    return f"git+{repository.as_uri()}"


@pytest.mark.parametrize("make_package", [build_wheel, make_git_repository], ids=["wheel", "git"])
def test_an_installed_copy_finds_its_shaders_and_assets(tmp_path, make_package):
    site = tmp_path / "site"
    elsewhere = tmp_path / "elsewhere"
    elsewhere.mkdir()
    package = make_package(tmp_path)
    offline = ["--quiet", "--no-deps", "--no-index", "--no-build-isolation"]
    subprocess.run([sys.executable, "-m", "pip", "install", *offline, "--target", site, package], check=True)
    for folder in ("shaders", "assets"):
        wanted = {path.relative_to(ROOT) for path in (ROOT / folder).rglob("*.*")}
        assert {path.relative_to(site / "viewer") for path in (site / "viewer" / folder).rglob("*.*")} == wanted

    code = "import sys; from viewer import cli, resources; print(resources.SHADERS); sys.exit(cli.main(sys.argv[1:]))"
    command = [sys.executable, "-c", code, "render", "-o", "a.png"]
    output = subprocess.check_output(command, cwd=elsewhere, env=environment(PYTHONPATH=os.fspath(site)), text=True)
    assert output.strip() == str(site / "viewer" / "shaders")
    assert Image.open(elsewhere / "a.png").size == (1280, 720)


def test_the_drive_can_be_chosen_and_must_suit_the_method(tmp_path):
    arguments = "render", "--size", "400x200", "-o", tmp_path / "a.png", "--at", 1.5, "--drive"
    pictures = set()
    for drive in ("euler", "quaternion", "both"):
        assert run_program(*arguments, drive).returncode == 0
        pictures.add((tmp_path / "a.png").read_bytes())
    assert len(pictures) == 3
    assert "does not belong to the euler drive" in run_program(*arguments, "euler", "--method", "slerp").stderr
