"""The project's virtual environment, made on first use and brought up to date when pyproject.toml changes."""

import hashlib
import os
import platform
import signal
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
FOLDER = ROOT / ".venv"
TOOLS = FOLDER / ("Scripts" if os.name == "nt" else "bin")
PYTHON = TOOLS / ("python.exe" if os.name == "nt" else "python")
_MIN_MACOS_VERSION = 14


def _run_or_exit(command, advice):
    """Run a command. If it fails, exit with `advice` as the message."""
    # Standard output is kept for the program's results.
    if subprocess.call([str(part) for part in command], stdout=sys.stderr) != 0:
        sys.exit(advice)


def _refuse_unsupported_mac():
    """Exit on a Mac for which imgui-bundle has no wheel. There, pip would start a long C++ build that often fails."""
    if sys.platform != "darwin":
        return
    version = platform.mac_ver()[0]
    is_too_old = version != "" and int(version.split(".")[0]) < _MIN_MACOS_VERSION
    if platform.machine() != "arm64" or is_too_old:
        sys.exit(
            "On a Mac, Gimbal Lab needs Apple silicon, macOS 14 or later, and a Python built for arm64, because its "
            f"panels' library, imgui-bundle, is only built for those. This is macOS {version} on {platform.machine()}."
        )


def _has_pip():
    """Return whether the virtual environment exists and its pip runs."""
    return PYTHON.exists() and subprocess.run([str(PYTHON), "-m", "pip", "-V"], capture_output=True).returncode == 0


def prepare(extra=""):
    """Install the project into the virtual environment, unless it is up to date. Exit with advice on failure.

    `extra` names an optional group of dependencies to install too. A stamp file for each installed group records
    a fingerprint of pyproject.toml and of the project's location.
    """
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("Gimbal Lab needs Python 3.11 or later, and this is " + sys.version.split()[0] + ".")
    fingerprint = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + os.fsencode(ROOT)).hexdigest()
    program_stamp = FOLDER / "installed-program"
    requested_stamp = FOLDER / f"installed-{extra}" if extra else program_stamp
    if PYTHON.exists() and requested_stamp.exists() and requested_stamp.read_text() == fingerprint:
        return
    _refuse_unsupported_mac()
    print("Setting up .venv. This happens once and takes a minute or so.", file=sys.stderr)
    if not _has_pip():
        _run_or_exit(
            [sys.executable, "-m", "venv", FOLDER],
            "Could not make a virtual environment. On Debian or Ubuntu, run: sudo apt-get install python3-venv",
        )
    _run_or_exit(
        [PYTHON, "-m", "pip", "install", "--quiet", "--editable", f"{ROOT}[{extra}]" if extra else ROOT],
        "Could not install the dependencies. Check the network, then run this again.",
    )
    # pip compiles the dependencies, but not a project installed in place.
    subprocess.call([str(PYTHON), "-m", "compileall", "-q", str(ROOT / "viewer")], stdout=sys.stderr)
    program_stamp.write_text(fingerprint)
    requested_stamp.write_text(fingerprint)


def become(*arguments):
    """Replace this process with the virtual environment's Python, run with these arguments. This never returns.

    Signals and the exit status are then that Python's own. Windows cannot replace a process, so there it is a child.
    """
    command = [str(PYTHON), *map(str, arguments)]
    if os.name == "nt":
        # Ctrl+C reaches both processes, and the child handles it.
        signal.signal(signal.SIGINT, lambda *_: None)
        sys.exit(subprocess.call(command))
    os.execv(command[0], command)
