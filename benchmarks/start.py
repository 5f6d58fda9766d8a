from statistics import median

from benchmarks.common import FIRST_RELEASE, against, first_release, in_fresh_process, window


def run(folder):
    old = first_release(folder)
    runs = [
        [
            window("start"),
            window("start", checkout=old),
            *(in_fresh_process("bare_window", kind) for kind in ("bundled", "native")),
        ]
        for _ in range(9)
    ]
    ours, before, bundled, native = (median(run["seconds"] for run in column) for column in zip(*runs, strict=True))
    yield against("Start to first frame", ours, f"commit {FIRST_RELEASE}", before, 1)
    yield against("The same", ours, "a bare window, with imgui-bundle's pyglet backend", bundled, 1.5)
    yield against("The same", ours, "a bare window with no input, numpy or PyOpenGL", native, 1.5)
