"""Does one piece of work in a fresh process, and prints its time and the memory that it added."""

import json
import sys
import time
from pathlib import Path


def peak():
    """This process's highest resident memory in megabytes. getrusage would include that of its parent."""
    status = Path("/proc/self/status")
    if not status.exists():
        return float("nan")
    return next(int(line.split()[1]) for line in status.read_text().splitlines() if line.startswith("VmHWM")) / 1024


def prepared(work, path):
    import numpy as np

    from viewer import interpolate
    from viewer.formats import readers
    from viewer.formats.meshes import loader
    from viewer.progress import ignore_progress
    from viewer.state.files import opening

    if work == "keys":
        import scipy.linalg  # noqa: F401

        table = np.load(path)
        return lambda: interpolate(table[:, 0], table[:, 1:], "smooth")(np.linspace(0, table[-1, 0], 10 * len(table)))
    if work == "mesh":
        import trimesh  # noqa: F401

        return lambda: loader.load(path)
    return {
        "loadtxt": lambda: np.loadtxt(path),
        "read": lambda: readers.open_file(path),
        "open": lambda: opening.load(path, None, ignore_progress),
    }[work]


if __name__ == "__main__":
    work = prepared(sys.argv[1], Path(sys.argv[2]))
    before, start = peak(), time.perf_counter()
    work()
    print(json.dumps({"seconds": time.perf_counter() - start, "added": peak() - before, "megabytes": peak()}))
