"""Copies of earlier commits, to measure the current code against.

A copy is measured by its own `in_window` and `in_memory`, because `python -m` imports from the folder that it runs
in. So the program's internals can be renamed freely. What must stay the same in every commit is those two drivers'
interface: their module names, their arguments, the STARTED variable and the keys of the JSON that they print.
"""

import compileall
import io
import subprocess
import tarfile

FIRST_RELEASE = "a4b2466"
BASELINE = "bd7570a"
"""The commit that later changes must not be slower than."""


def check_out(commit, folder):
    """Extract a commit into a subfolder and compile its bytecode, unless that is done. Return the subfolder."""
    checkout = folder / commit
    if not checkout.exists():
        archive_bytes = subprocess.check_output(["git", "archive", commit])
        with tarfile.open(fileobj=io.BytesIO(archive_bytes)) as archive:
            archive.extractall(checkout, filter="data")
        compileall.compile_dir(checkout / "viewer", quiet=1)
    return checkout
