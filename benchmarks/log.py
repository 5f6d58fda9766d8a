"""Reading, opening, editing and playing a log of a million rows."""

from benchmarks.inputs import write_log
from benchmarks.processes import (
    PLAYING,
    UNCAPPED,
    fastest_run,
    memory_task,
    middle_run,
    python_task,
    run_in_turns,
    window_task,
)
from benchmarks.rows import Row, format_ms, ratio_row

MAX_EDITING_FRAME_SECONDS = 0.1
MAX_RATING_MEGABYTES = 800
MAX_WINDOW_MEGABYTES = 600


def sample_row(log):
    """Return the row for the `sample` command on the log, against a process that only reads its numbers."""
    runs = run_in_turns(
        python_task("-m", "viewer", "sample", log, "--at", 1),
        python_task("-c", f"import numpy; numpy.loadtxt({str(log)!r})"),
    )
    our_seconds, peer_seconds = map(min, runs)
    return ratio_row(
        "`sample` on that log, as a whole process", our_seconds, "`numpy.loadtxt`, likewise", peer_seconds, max_ratio=2
    )


def editing_row(log):
    """Return the row for the longest frame while the log's method and one of its keys are changed."""
    (runs,) = run_in_turns(window_task("edit", log))
    editing = middle_run(runs, by="longest")
    return Row(
        "The longest frame on changing that log's method or a key",
        measured=format_ms(editing["longest"]),
        compared_with=f"the median frame: {format_ms(editing['median'])}",
        target=f"≤ {format_ms(MAX_EDITING_FRAME_SECONDS)}",
        is_met=editing["longest"] <= MAX_EDITING_FRAME_SECONDS,
    )


def rating_row(log):
    """Return the row for the window's peak memory when every method is rated on the log."""
    measure_rating = window_task("rate", log)
    megabytes = measure_rating()["megabytes"]
    return Row(
        "Peak memory on rating every method on that log",
        measured=f"{megabytes:.0f} MB",
        compared_with="",
        target=f"≤ {MAX_RATING_MEGABYTES} MB",
        is_met=megabytes <= MAX_RATING_MEGABYTES,
    )


def playback_rows(log, windowless_megabytes):
    """Yield the rows for the window's peak memory with the log, and its frame time when playing and scrubbing."""
    runs = run_in_turns(
        window_task("play", *PLAYING), window_task("play", log, *PLAYING), window_task("scrub", log, *UNCAPPED)
    )
    default, playing, scrubbing = map(middle_run, runs)
    yield Row(
        "Peak memory of the window with that log",
        measured=f"{playing['megabytes']:.0f} MB",
        compared_with=f"with no window: {windowless_megabytes:.0f} MB",
        target=f"< {MAX_WINDOW_MEGABYTES} MB",
        is_met=playing["megabytes"] < MAX_WINDOW_MEGABYTES,
    )
    for work, result in (("A frame playing that log", playing), ("A frame scrubbing that log", scrubbing)):
        yield ratio_row(work, result["median"], "the default scene", default["median"], max_ratio=1.3)


def run(folder):
    """Yield the rows of this group."""
    log = write_log(folder, 1_000_000)
    peer_runs, reading_runs, opening_runs = run_in_turns(
        memory_task("loadtxt", log), memory_task("read", log), memory_task("open", log)
    )
    peer_seconds = fastest_run(peer_runs)["seconds"]
    for work, runs in (("Reading a million-row log", reading_runs), ("Opening that log, ready to play", opening_runs)):
        yield ratio_row(work, fastest_run(runs)["seconds"], "`numpy.loadtxt`", peer_seconds, max_ratio=2)
    yield sample_row(log)
    yield editing_row(log)
    yield rating_row(log)
    yield from playback_rows(log, windowless_megabytes=opening_runs[0]["megabytes"])
