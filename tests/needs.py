"""What to do when a test needs something that this machine lacks, and how to run the program."""

import contextlib
import os
import subprocess
import sys

import pytest

from tests.oracles import ROOT


def unavailable(reason):
    """Skip the test because this machine lacks something. Under CI, fail it: a skip would hide a broken set-up."""
    if os.environ.get("CI"):
        pytest.fail(reason)
    pytest.skip(reason)


def environment(**changes):
    """Return the environment variables for a child process, with these changes. It has no display unless given one."""
    inherited = {name: value for name, value in os.environ.items() if name not in ("DISPLAY", "PYOPENGL_PLATFORM")}
    return {**inherited, "PYTHONPATH": str(ROOT), **changes}


def run_program(*arguments, env=None, **options):
    """Run the program to its end, and return the `CompletedProcess`. `env` holds changes to `environment()`."""
    command = [sys.executable, "-m", "viewer", *map(str, arguments)]
    return subprocess.run(command, env=environment(**env or {}), capture_output=True, text=True, timeout=120, **options)


def make_link(path, target):
    """Make a symbolic link, or skip the test if this system cannot.

    Windows needs a privilege to make one, and Wine reports success without making one.
    """
    with contextlib.suppress(OSError):
        path.symlink_to(target)
    if not path.is_symlink():
        unavailable("this system makes no symbolic links")
