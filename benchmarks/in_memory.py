"""Do one piece of work on a file, with no window, and print its cost as JSON. Run this in a fresh process.

The arguments are the name of the work and the file's path. The results are "seconds", the process's peak memory in
"megabytes", and how many of those the work "added". `old_commits` says why these names must not change.
"""

import json
import sys
import time
from pathlib import Path


def peak_megabytes():
    """Return this process's highest resident memory so far, or NaN if the system is not Linux.

    getrusage would include the memory of the parent process.
    """
    status = Path("/proc/self/status")
    if not status.exists():
        return float("nan")
    peak_line = next(line for line in status.read_text().splitlines() if line.startswith("VmHWM"))
    return int(peak_line.split()[1]) / 1024


def prepare_work(name, path):
    """Do the imports and set-up that are not to be measured, and return a function that does the named work."""
    import numpy as np

    from viewer import interpolate
    from viewer.formats import readers
    from viewer.formats.meshes import loader
    from viewer.progress import ignore_progress
    from viewer.state.files import opening

    if name == "keys":
        import scipy.linalg  # noqa: F401

        table = np.load(path)
        times, poses = table[:, 0], table[:, 1:]
        return lambda: interpolate(times, poses, "smooth")(np.linspace(0, times[-1], 10 * len(times)))
    if name == "mesh":
        import trimesh  # noqa: F401

        return lambda: loader.load(path)
    return {
        "loadtxt": lambda: np.loadtxt(path),
        "read": lambda: readers.open_file(path),
        "open": lambda: opening.load(path, None, ignore_progress),
    }[name]


if __name__ == "__main__":
    work = prepare_work(sys.argv[1], Path(sys.argv[2]))
    peak_before = peak_megabytes()
    start = time.perf_counter()
    work()
    seconds = time.perf_counter() - start
    peak_after = peak_megabytes()
    print(json.dumps({"seconds": seconds, "added": peak_after - peak_before, "megabytes": peak_after}))
