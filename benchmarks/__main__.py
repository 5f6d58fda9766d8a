"""Run the groups of benchmarks named on the command line, or the usual ones, and print a Markdown table.

Each group is a module whose `run(folder)` yields the table's rows. `folder` is for temporary files.
"""

import compileall
import importlib
import os
import platform
import sys
import tempfile
from pathlib import Path

from benchmarks.processes import ensure_display

DEFAULT_GROUPS = ("frames", "start", "curves", "log", "heavy", "scaling")
ALL_GROUPS = (*DEFAULT_GROUPS, "baseline")


def main(groups):
    """Run these groups, and print each row as soon as it is measured."""
    for group in groups:
        if group not in ALL_GROUPS:
            sys.exit(f"Unknown benchmark {group}. Choose from: {', '.join(ALL_GROUPS)}.")
    print(f"{platform.system()} {platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}\n")
    print("| Work | Measured | Compared with | Target | Met |\n|---|---|---|---|---|")
    compileall.compile_dir("viewer", quiet=1)
    with tempfile.TemporaryDirectory() as folder, ensure_display():
        os.environ["GIMBAL_LAB_HOME"] = folder
        for group in groups:
            for row in importlib.import_module(f"benchmarks.{group}").run(Path(folder)):
                print(row.to_markdown(), flush=True)


if __name__ == "__main__":
    main(sys.argv[1:] or DEFAULT_GROUPS)
