import compileall
import importlib
import os
import platform
import sys
import tempfile
from pathlib import Path

from benchmarks.common import display

GROUPS = ("frames", "start", "curves", "log", "heavy", "scaling")

if unknown := set(sys.argv[1:]) - set(GROUPS):
    sys.exit(f"Unknown benchmark {unknown.pop()}. Choose from: {', '.join(GROUPS)}.")
print(f"{platform.system()} {platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}\n")
print("| Work | Measured | Beside | Target | Met |\n|---|---|---|---|---|")
compileall.compile_dir("viewer", quiet=1)
with tempfile.TemporaryDirectory() as folder, display():
    os.environ["GIMBAL_LAB_HOME"] = folder
    for group in sys.argv[1:] or GROUPS:
        for row in importlib.import_module(f"benchmarks.{group}").run(Path(folder)):
            print("|", " | ".join([*row[:4], "yes" if row.is_met else "NO"]), "|", flush=True)
