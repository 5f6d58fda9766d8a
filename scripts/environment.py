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


def _step(command, advice):
    # Standard output is kept for the program's results.
    if subprocess.call([str(part) for part in command], stdout=sys.stderr) != 0:
        sys.exit(advice)


def _check_system():
    """With no wheel, pip would start a long C++ build that seldom ends well."""
    if sys.platform != "darwin":
        return
    version = platform.mac_ver()[0]
    if platform.machine() != "arm64" or int(version.split(".")[0] or 14) < 14:
        sys.exit(
            "On a Mac, Gimbal Lab needs Apple silicon, macOS 14 or later, and a Python built for arm64, because its "
            f"panels' library, imgui-bundle, is only built for those. This is macOS {version} on {platform.machine()}."
        )


def prepare(extra=""):
    """Install the project, with one of its optional groups of dependencies, unless that is done."""
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("Gimbal Lab needs Python 3.11 or later, and this is " + sys.version.split()[0] + ".")
    wanted = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + os.fsencode(ROOT)).hexdigest()
    stamps = [FOLDER / f"installed-{name}" for name in ("program", extra) if name]
    if PYTHON.exists() and stamps[-1].exists() and stamps[-1].read_text() == wanted:
        return
    _check_system()
    print("Setting up .venv. This happens once and takes a minute or so.", file=sys.stderr)
    if not PYTHON.exists() or subprocess.run([str(PYTHON), "-m", "pip", "-V"], capture_output=True).returncode:
        _step(
            [sys.executable, "-m", "venv", FOLDER],
            "Could not make a virtual environment. On Debian or Ubuntu, run: sudo apt-get install python3-venv",
        )
    _step(
        [PYTHON, "-m", "pip", "install", "--quiet", "--editable", f"{ROOT}[{extra}]" if extra else ROOT],
        "Could not install the dependencies. Check the network, then run this again.",
    )
    # pip compiles the dependencies, but not a project installed in place.
    subprocess.call([str(PYTHON), "-m", "compileall", "-q", str(ROOT / "viewer")], stdout=sys.stderr)
    for stamp in stamps:
        stamp.write_text(wanted)


def become(*arguments):
    """Hand over to the environment's Python, so that signals and the exit status are its own."""
    command = [str(PYTHON), *map(str, arguments)]
    if os.name == "nt":
        # Ctrl+C reaches both processes, and the other one answers it.
        signal.signal(signal.SIGINT, lambda *_: None)
        sys.exit(subprocess.call(command))
    os.execv(command[0], command)
