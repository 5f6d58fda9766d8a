"""The current code against the baseline commit. This group runs only when it is named."""

from benchmarks.inputs import write_log
from benchmarks.old_commits import BASELINE, check_out
from benchmarks.processes import PLAYING, fastest_run, memory_task, middle_run, run_in_turns, window_task
from benchmarks.rows import Row, ratio_row


def run(folder):
    """Yield the rows for a playing frame, start-up, and the time and memory of opening a long log."""
    checkout = check_out(BASELINE, folder)
    peer_name = f"commit {BASELINE}"

    runs = run_in_turns(window_task("play", *PLAYING), window_task("play", *PLAYING, checkout=checkout), rounds=5)
    new, old = map(middle_run, runs)
    yield ratio_row("A frame of the default scene playing", new["median"], peer_name, old["median"], max_ratio=1)

    runs = run_in_turns(window_task("start"), window_task("start", checkout=checkout), rounds=9)
    new, old = (middle_run(task_runs, by="seconds") for task_runs in runs)
    yield ratio_row("Start to first frame", new["seconds"], peer_name, old["seconds"], max_ratio=1)

    log = write_log(folder, 1_000_000)
    new, old = map(fastest_run, run_in_turns(memory_task("open", log), memory_task("open", log, checkout)))
    yield ratio_row("Opening a million-row log", new["seconds"], peer_name, old["seconds"], max_ratio=1)
    yield Row(
        "Peak memory on opening that log",
        measured=f"{new['megabytes']:.0f} MB",
        compared_with=f"{peer_name}: {old['megabytes']:.0f} MB",
        target="≤ 1×",
        is_met=new["megabytes"] <= old["megabytes"],
    )
