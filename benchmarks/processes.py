"""Run measurements in fresh processes, repeat them in turns, and choose the run that counts."""

import contextlib
import json
import os
import subprocess
import sys
import time
from functools import partial
from operator import itemgetter

UNCAPPED = ("--max-fps", 0)
PLAYING = ("--play", *UNCAPPED)


@contextlib.contextmanager
def ensure_display():
    """Run a virtual screen for the duration of the block, if this is Linux and there is no real one."""
    if sys.platform != "linux" or os.environ.get("DISPLAY"):
        yield
        return
    command = ["Xvfb", "-displayfd", "1", "-screen", "0", "1920x1080x24", "-noreset", "-nolisten", "tcp"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as server:
        os.environ["DISPLAY"] = f":{server.stdout.readline().strip()}"
        try:
            yield
        finally:
            server.terminate()


def run_driver(module, *arguments, checkout=None):
    """Run a module of `benchmarks` in a fresh process, and return the JSON that it prints. Exit if it fails.

    `checkout` is a folder from `old_commits.check_out`, or None for the current code. The environment variable
    STARTED tells the process when it was launched.
    """
    command = [sys.executable, "-m", f"benchmarks.{module}", *map(str, arguments)]
    environment = {**os.environ, "STARTED": repr(time.time())}
    process = subprocess.run(command, cwd=checkout, env=environment, capture_output=True, text=True)
    if process.returncode != 0:
        sys.exit(process.stderr)
    return json.loads(process.stdout)


def window_task(scenario, *arguments, checkout=None):
    """Return a function that runs a scenario of `in_window`, with these program arguments, and returns its results."""
    return partial(run_driver, "in_window", scenario, "--size", "1280x720", *arguments, checkout=checkout)


def memory_task(work, path, checkout=None):
    """Return a function that runs a piece of work of `in_memory` on a file, and returns its results."""
    return partial(run_driver, "in_memory", work, path, checkout=checkout)


def python_task(*arguments):
    """Return a function that runs Python with these arguments, and returns the seconds from launch to exit."""

    def time_process():
        start = time.perf_counter()
        subprocess.run([sys.executable, *map(str, arguments)], check=True, capture_output=True)
        return time.perf_counter() - start

    return time_process


def run_in_turns(*tasks, rounds=3):
    """Call every task once in each round, and return a list of results for each task.

    The tasks take turns because a shared machine's speed drifts.
    """
    results_by_task = [[] for _ in tasks]
    for _ in range(rounds):
        for task, results in zip(tasks, results_by_task, strict=True):
            results.append(task())
    return results_by_task


def middle_run(runs, by="median"):
    """Return the run that is in the middle when sorted by one result: by default, its median frame time."""
    return sorted(runs, key=itemgetter(by))[len(runs) // 2]


def fastest_run(runs):
    """Return the run that took the fewest seconds."""
    return min(runs, key=itemgetter("seconds"))
