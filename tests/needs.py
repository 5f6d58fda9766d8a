"""What to do when a test needs something that this machine lacks, and how to run the program."""

import contextlib
import os
import subprocess
import sys

import pytest

from tests.oracles import ROOT


def unavailable(reason):
    """Under CI a skip would hide a broken set-up."""
    (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)


def environment(**changes):
    """With no display unless one is given."""
    inherited = {name: value for name, value in os.environ.items() if name not in ("DISPLAY", "PYOPENGL_PLATFORM")}
    return {**inherited, "PYTHONPATH": str(ROOT), **changes}


def run_program(*arguments, env=None, **options):
    command = [sys.executable, "-m", "viewer", *map(str, arguments)]
    return subprocess.run(command, env=environment(**env or {}), capture_output=True, text=True, timeout=120, **options)


def make_link(path, target):
    """Windows makes none without a privilege, and Wine only says that it has."""
    with contextlib.suppress(OSError):
        path.symlink_to(target)
    if not path.is_symlink():
        unavailable("this system makes no symbolic links")
