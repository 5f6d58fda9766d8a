import os

import pytest

from tests.needs import unavailable
from viewer.cli import main
from viewer.errors import GraphicsError


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    """No test touches the user's own settings or opens a system dialog."""
    monkeypatch.setenv("GIMBAL_LAB_HOME", str(tmp_path / "home"))
    monkeypatch.setenv("GIMBAL_LAB_FILE_DIALOG", "builtin")
    return tmp_path / "home"


@pytest.fixture(scope="session")
def gl():
    os.environ["GIMBAL_LAB_CHECK_GL"] = "1"
    from viewer.app import platform

    try:
        return platform.open_context()
    except GraphicsError as error:
        unavailable(str(error))


@pytest.fixture(autouse=True)
def repeated_ids(request, monkeypatch):
    """Every test that draws the interface fails if two controls of one frame share an id."""
    repeats = []
    if "gl" in request.fixturenames:
        from tests.ui.repeated_ids import record_repeats

        repeats = record_repeats(monkeypatch)
    yield repeats
    assert not repeats


@pytest.fixture
def user(gl):
    from tests.ui.user import User

    made = User()
    yield made
    made.capture.close()


@pytest.fixture
def cli(capsys):
    """Runs a command that draws nothing; returns its status, output and errors."""

    def run(*arguments):
        status = main([str(argument) for argument in arguments])
        return status, *capsys.readouterr()

    return run


@pytest.fixture
def write(tmp_path):
    def file(content, name="keys.csv"):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return file
