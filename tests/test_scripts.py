"""The test script uses sudo only when it may."""

import importlib
import types

import pytest

from tests.oracles import ROOT

ROOT_USER, OTHER_USER = 0, 1000


@pytest.fixture
def system_packages(monkeypatch):
    """The module, on a pretend Debian that lacks every package."""
    monkeypatch.syspath_prepend(ROOT / "scripts")
    module = importlib.import_module("system_packages")
    monkeypatch.setattr(module.shutil, "which", lambda name: name)
    monkeypatch.setattr(module, "_is_installed", lambda _: False)
    return module


@pytest.mark.parametrize(
    ("user_id", "ci", "typed", "expected_start"),
    [
        (ROOT_USER, "", None, ["env", "DEBIAN_FRONTEND=noninteractive"]),
        (OTHER_USER, "true", None, ["sudo", "-n"]),
        (OTHER_USER, "", "y", ["sudo", "env"]),
        (OTHER_USER, "", "", None),
        (OTHER_USER, "", "no", None),
        (OTHER_USER, "", None, None),
    ],
    ids=["root", "CI", "agrees", "presses Enter", "refuses", "no terminal"],
)
def test_sudo_runs_only_in_ci_or_when_agreed(system_packages, monkeypatch, capsys, user_id, ci, typed, expected_start):
    commands = []
    monkeypatch.setattr(system_packages.subprocess, "call", lambda command: commands.append(command) or 0)
    monkeypatch.setattr(system_packages.os, "geteuid", lambda: user_id, raising=False)
    monkeypatch.setattr("sys.stdin", types.SimpleNamespace(isatty=lambda: typed is not None))
    monkeypatch.setattr("builtins.input", lambda _: typed)
    monkeypatch.setenv("CI", ci)

    system_packages.install_missing()

    expected = [expected_start, expected_start] if expected_start else []
    assert [command[:2] for command in commands] == expected
    assert "apt-get -qq install -y --no-install-recommends xvfb" in capsys.readouterr().err
