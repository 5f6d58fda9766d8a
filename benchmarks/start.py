from statistics import median

from benchmarks.common import against, in_fresh_process, window


def run(_):
    ours, bare = zip(
        *((window("start")["seconds"], in_fresh_process("bare_window")["seconds"]) for _ in range(9)),
        strict=True,
    )
    yield against("Start to first frame", median(ours), "bare pyglet and ImGui", median(bare), 1.5)
