"""Timing, test data, and running the real window under a stopwatch."""

import compileall
import contextlib
import io
import json
import os
import subprocess
import sys
import tarfile
import time
from typing import NamedTuple

import numpy as np
from scipy.spatial.transform import Rotation

FIRST_RELEASE = "a4b2466"
UNCAPPED = ("--max-fps", 0)


class Row(NamedTuple):
    work: str
    measured: str
    beside: str
    target: str
    is_met: bool


def ms(seconds):
    return f"{1000 * seconds:,.{1 if seconds < 0.1 else 0}f} ms"


def against(work, ours, peer_name, peer, most):
    ratio = ours / peer
    return Row(work, f"{ms(ours)} ({ratio:.2f}×)", f"{peer_name}: {ms(peer)}", f"≤ {most:g}×", ratio <= most)


def best_of(work, repeats=5):
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


@contextlib.contextmanager
def display():
    """A virtual screen, where Linux has no real one."""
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


def in_fresh_process(module, *arguments, checkout=None):
    """What the module prints, as JSON. It is told when it was started."""
    command = [sys.executable, "-m", f"benchmarks.{module}", *map(str, arguments)]
    done = subprocess.run(
        command, cwd=checkout, env={**os.environ, "STARTED": repr(time.time())}, capture_output=True, text=True
    )
    if done.returncode:
        sys.exit(done.stderr)
    return json.loads(done.stdout)


def window(script, *arguments, checkout=None):
    return in_fresh_process("in_window", script, "--size", "1280x720", *arguments, checkout=checkout)


def first_release(folder):
    """A copy of it, compiled, whose own benchmarks run its own code."""
    if not (checkout := folder / FIRST_RELEASE).exists():
        archive = subprocess.check_output(["git", "archive", FIRST_RELEASE])
        tarfile.open(fileobj=io.BytesIO(archive)).extractall(checkout, filter="data")  # noqa: SIM115
        compileall.compile_dir(checkout / "viewer", quiet=1)
    return checkout


def whole_process(*arguments):
    start = time.perf_counter()
    subprocess.run([sys.executable, *map(str, arguments)], check=True, capture_output=True)
    return time.perf_counter() - start


def typical(runs):
    """The run with the middle frame time."""
    ranked = sorted(runs, key=lambda run: run["median"])
    return ranked[len(ranked) // 2]


def in_turns(*scripts):
    """Each script's typical run of three. They take turns, since a shared machine's speed drifts."""
    rounds = [[window(*script) for script in scripts] for _ in range(3)]
    return [typical(runs) for runs in zip(*rounds, strict=True)]


def random_keys(count):
    """Uneven times, and turns of about 60° between keys."""
    rng = np.random.default_rng(0)
    poses = [Rotation.identity()]
    for step in Rotation.from_rotvec(rng.normal(0, 0.6, (count - 1, 3))):
        poses.append(poses[-1] * step)
    return np.cumsum(rng.uniform(0.5, 1.5, count)), Rotation.concatenate(poses).as_quat(scalar_first=True)


def log_file(folder, rows):
    """A 100 Hz trajectory with Unix stamps and sensor noise, in TUM's columns."""
    path = folder / f"log-{rows}.txt"
    if not path.exists():
        t, rng = np.arange(rows) / 100, np.random.default_rng(0)
        angles = np.column_stack([0.05 * t, 1.3 * np.sin(0.02 * t), np.sin(0.4 * t)]) + rng.normal(0, 1e-3, (rows, 3))
        table = np.column_stack([1.7e9 + t, rng.normal(size=(rows, 3)), Rotation.from_euler("ZYX", angles).as_quat()])
        np.savetxt(path, table, "%.6f", header="timestamp tx ty tz qx qy qz qw")
    return path
