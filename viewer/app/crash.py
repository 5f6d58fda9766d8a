"""The log and the message for a crash, which is a bug in the program itself."""

import platform
import tempfile
import time
import traceback
from pathlib import Path


def _write_temporary_log(report: str) -> Path | None:
    """Write the report to a new temporary file and return its path, or None if that fails."""
    try:
        with tempfile.NamedTemporaryFile("wb", prefix="gimbal-lab-", suffix=".log", delete=False) as log:
            log.write(report.encode(errors="replace"))
    except OSError:
        return None
    return Path(log.name)


def write_log(error: BaseException, home: Path) -> Path | None:
    """Write the error's traceback to crash.log in `home`, or failing that to a temporary file.

    Return the path of the log, or None if neither could be written.
    """
    report = f"{time.asctime()}, Python {platform.python_version()} on {platform.platform()}\n"
    report += "".join(traceback.format_exception(error))
    path = home / "crash.log"
    try:
        home.mkdir(parents=True, exist_ok=True)
        path.write_text(report, encoding="utf-8", errors="replace")
    except OSError:
        return _write_temporary_log(report)
    return path


def message(error: BaseException, log_path: Path | None, autosave_path: Path | None, had_unsaved_work: bool) -> str:
    """Return the text that tells the user of a crash, and where their work and the log are.

    A path is None if that file could not be written.
    """
    if not had_unsaved_work:
        about_work = "There was no unsaved work."
    elif autosave_path:
        about_work = f"Your work is in {autosave_path}, and Gimbal Lab will offer to recover it at the next start."
    else:
        about_work = "Your work could not be saved."
    about_log = f"The log is at {log_path}." if log_path else "No log could be written."
    return f"Something went wrong inside Gimbal Lab ({type(error).__name__}). {about_work} {about_log}"
