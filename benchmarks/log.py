from benchmarks.common import UNCAPPED, Row, against, in_fresh_process, in_turns, log_file


def run(folder):
    path = log_file(folder, 1_000_000)
    runs = [[in_fresh_process("in_memory", work, path) for work in ("loadtxt", "read", "open")] for _ in range(5)]
    peer, reading, opening = (min(run["seconds"] for run in column) for column in zip(*runs, strict=True))
    yield against("Reading a million-row log", reading, "`numpy.loadtxt`", peer, 2)
    yield against("Opening it, ready to play", opening, "`numpy.loadtxt`", peer, 2)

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
