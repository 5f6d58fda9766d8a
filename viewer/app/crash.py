"""What happens when the program itself is at fault."""

import platform
import tempfile
import time
import traceback
from pathlib import Path


def write_log(error: BaseException, home: Path) -> Path | None:
    """In the user's own folder if that can be written, and otherwise among the temporary files."""
    report = f"{time.asctime()}, Python {platform.python_version()} on {platform.platform()}\n"
    report += "".join(traceback.format_exception(error))
    try:
        home.mkdir(parents=True, exist_ok=True)
        (path := home / "crash.log").write_text(report, encoding="utf-8", errors="replace")
    except OSError:
        try:
            with tempfile.NamedTemporaryFile("wb", prefix="gimbal-lab-", suffix=".log", delete=False) as log:
                log.write(report.encode(errors="replace"))
        except OSError:
            return None
        return Path(log.name)
    return path


def message(error: BaseException, log: Path | None, work: Path | None, had_work: bool) -> str:
    saved = f"Your work is in {work}, and the next start will offer it." if work else "Your work could not be saved."
    return " ".join(
        [
            f"Something went wrong inside Gimbal Lab ({type(error).__name__}).",
            saved if had_work else "No work was unsaved.",
            f"The log is at {log}." if log else "No log could be written.",
        ]
    )
