"""The time from launch to the first frame, against the first release and two bare windows."""

from functools import partial
from statistics import median

from benchmarks.old_commits import FIRST_RELEASE, check_out
from benchmarks.processes import run_driver, run_in_turns, window_task
from benchmarks.rows import ratio_row


def median_seconds(runs):
    """Return the median of the runs' durations."""
    return median(result["seconds"] for result in runs)


def run(folder):
    """Yield a row for each of the three peers."""
    runs = run_in_turns(
        window_task("start"),
        window_task("start", checkout=check_out(FIRST_RELEASE, folder)),
        partial(run_driver, "bare_window", "bundled"),
        partial(run_driver, "bare_window", "native"),
        rounds=9,
    )
    ours, first_release, bundled, native = map(median_seconds, runs)
    work = "Start to first frame"
    yield ratio_row(work, ours, f"commit {FIRST_RELEASE}", first_release, max_ratio=1)
    yield ratio_row(work, ours, "a bare window, with imgui-bundle's pyglet backend", bundled, max_ratio=1.5)
    yield ratio_row(work, ours, "a bare window with no input, numpy or PyOpenGL", native, max_ratio=1.5)
