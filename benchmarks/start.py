import compileall
from pathlib import Path
from statistics import median

import viewer
from benchmarks.common import against, in_fresh_process, window


def run(_):
    compileall.compile_dir(Path(viewer.__file__).parent, quiet=1)
    runs = [
        [window("start"), *(in_fresh_process("bare_window", kind) for kind in ("bundled", "native"))] for _ in range(9)
    ]
    ours, bundled, native = (median(run["seconds"] for run in column) for column in zip(*runs, strict=True))
    yield against("Start to first frame", ours, "bare window, imgui-bundle's pyglet backend", bundled, 1.5)
    yield against("The same", ours, "bare window with no input, numpy or PyOpenGL", native, 1.5)
