from benchmarks.common import UNCAPPED, Row, against, in_fresh_process, in_turns, log_file, ms, whole_process, window


def run(folder):
    path = log_file(folder, 1_000_000)
    runs = [[in_fresh_process("in_memory", work, path) for work in ("loadtxt", "read", "open")] for _ in range(3)]
    peer, reading, opening = (min(run["seconds"] for run in column) for column in zip(*runs, strict=True))
    yield against("Reading a million-row log", reading, "`numpy.loadtxt`", peer, 2)
    yield against("Opening it, ready to play", opening, "`numpy.loadtxt`", peer, 2)

    commands = ("-m", "viewer", "sample", path, "--at", 1), ("-c", f"import numpy; numpy.loadtxt({str(path)!r})")
    ours, peer = map(min, zip(*([whole_process(*command) for command in commands] for _ in range(3)), strict=True))
    yield against("`sample` on it, as a whole process", ours, "`numpy.loadtxt`, likewise", peer, 2)
    editing = sorted((window("edit", path) for _ in range(3)), key=lambda run: run["longest"])[1]
    yield Row(
        "The longest frame on changing its method or a key",
        ms(editing["longest"]),
        f"the median frame: {ms(editing['median'])}",
        "≤ 100 ms",
        editing["longest"] <= 0.1,
    )
    megabytes = window("rate", path)["megabytes"]
    yield Row("Peak memory on rating every method on it", f"{megabytes:.0f} MB", "", "≤ 800 MB", megabytes <= 800)

    usual, playing, scrubbing = in_turns(
        ("play", "--play", *UNCAPPED), ("play", path, "--play", *UNCAPPED), ("scrub", path, *UNCAPPED)
    )
    default = usual["median"]
    megabytes = playing["megabytes"]
    yield Row(
        "Peak memory of the window with that log",
        f"{megabytes:.0f} MB",
        f"with no window: {runs[0][2]['megabytes']:.0f} MB",
        "< 600 MB",
        megabytes < 600,
    )
    yield against("A frame playing that log", playing["median"], "the default scene", default, 1.3)
    yield against("A frame scrubbing it", scrubbing["median"], "the default scene", default, 1.3)
