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

pytestmark = pytest.mark.usefixtures("gl")
on_linux = pytest.mark.skipif(sys.platform != "linux", reason="other systems always have a display")


def test_renders_with_no_display(tmp_path):
    for name, time in (("a.png", "0"), ("b.png", "1.5")):
        done = run_program("render", "-o", tmp_path / name, "--at", time, "--size", "333x201")
        assert (done.returncode, done.stderr) == (0, "")
    first, second = (np.asarray(Image.open(tmp_path / name)) for name in ("a.png", "b.png"))
    assert first.shape == (201, 333, 3)
    assert 0.01 < (first != second).any(axis=2).mean() < 0.5


@on_linux
@pytest.mark.parametrize("display", [{}, {"DISPLAY": ":4321"}])
def test_with_no_display_the_message_gives_a_command_that_works(write, display):
    path = write("t,w,x,y,z\n0,1,0,0,0\n", "my keys.csv")
    done = run_program(path, env=display)
    assert done.returncode == 2
    (message,) = done.stderr.splitlines()
    assert f"gimbal-lab render '{path}' -o picture.png" in message


@on_linux
def test_an_old_opengl_is_one_message(tmp_path):
    done = run_program("render", "-o", tmp_path / "a.png", env={"MESA_GL_VERSION_OVERRIDE": "2.1"})
    assert done.returncode == 2
    assert "OpenGL 3.3" in done.stderr
    assert "Traceback" not in done.stderr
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


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_an_installed_copy_finds_its_shaders_and_assets(tmp_path, source):
    site, elsewhere = tmp_path / "site", tmp_path / "elsewhere"
    elsewhere.mkdir()
    if source == "wheel":
        if not find_spec("hatchling"):
            unavailable("building a wheel needs hatchling")
        subprocess.run(
            [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path], cwd=ROOT, check=True
        )
        (origin,) = tmp_path.glob("*.whl")
    elif not shutil.which("git"):
        unavailable("git is not installed")
    else:
        copy = tmp_path / "repository"
        for folder in ("viewer", "shaders", "assets"):
            shutil.copytree(ROOT / folder, copy / folder)
        for name in ("pyproject.toml", "README.md", ".gitignore"):
            shutil.copy(ROOT / name, copy)
        for command in ("init", "add -A", "-c user.name=test -c user.email=test@example.invalid commit -m copy"):
            subprocess.run(["git", *command.split()], cwd=copy, check=True, capture_output=True)
        origin = f"git+{copy.as_uri()}"
    offline = ["--quiet", "--no-deps", "--no-index", "--no-build-isolation"]
    subprocess.run([sys.executable, "-m", "pip", "install", *offline, "--target", site, origin], check=True)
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
    drawn = set()
    for drive in ("euler", "quaternion", "both"):
        assert run_program(*arguments, drive).returncode == 0
        drawn.add((tmp_path / "a.png").read_bytes())
    assert len(drawn) == 3
    assert "not of the euler drive" in run_program(*arguments, "euler", "--method", "slerp").stderr
