"""How time and memory grow when an input is ten times as large."""

import numpy as np
import trimesh

from benchmarks.inputs import LOG_RATE_HZ, random_keys, write_log
from benchmarks.processes import fastest_run, memory_task, run_in_turns
from benchmarks.rows import Row, format_ms
from tests.formats import log_samples

MAX_GROWTH = 12
# The small input counts as costing at least this much, so that noise near zero cannot inflate a ratio.
MIN_SECONDS = 1e-3
MIN_MEGABYTES = 1


def write_keys(folder, count):
    """Write a numpy file of `count` random keys, as rows of (t, w, x, y, z). Return its path."""
    path = folder / f"keys-{count}.npy"
    np.save(path, np.column_stack(random_keys(count)))
    return path


def write_mesh(folder, count):
    """Write a PLY torus of `count` triangles. Return its path."""
    path = folder / f"mesh-{count}.ply"
    trimesh.creation.torus(1, 0.3, major_sections=count // 200, minor_sections=100).export(path)
    return path


def write_json_lines(folder, count):
    """Write `count` lines of JSON, each with a time and a quaternion. Return the file's path."""
    times_and_xyzw = np.loadtxt(write_log(folder, count))[:, [0, 4, 5, 6, 7]]
    path = folder / f"records-{count}.jsonl"
    np.savetxt(path, times_and_xyzw, '{"t": %.2f, "q": {"x": %f, "y": %f, "z": %f, "w": %f}}')
    return path


def write_ros_bag(folder, count):
    """Write a ROS bag of `count` messages, shared between two topics. Return its path."""
    return log_samples.bag(folder / f"ros-{count}.bag", times=np.arange(count // 2) / LOG_RATE_HZ)


def write_ulog(folder, count):
    """Write a PX4 log of `count` messages, shared between two topics. Return its path."""
    path = folder / f"px4-{count}.ulg"
    path.write_bytes(log_samples.ulog(np.arange(count // 2) / LOG_RATE_HZ))
    return path


def best_result(work, path):
    """Run a piece of work of `in_memory` on a file several times, and return the results of the fastest run."""
    (runs,) = run_in_turns(memory_task(work, path))
    return fastest_run(runs)


def run(folder):
    """Yield a row for each kind of input."""
    for count, items, work, write_input in (
        (10_000, "keys played by `smooth`", "keys", write_keys),
        (100_000, "rows opened", "open", write_log),
        (10_000, "JSON lines read", "read", write_json_lines),
        (3_000, "ROS messages read", "read", write_ros_bag),
        (10_000, "ULog messages read", "read", write_ulog),
        (100_000, "triangles read", "mesh", write_mesh),
    ):
        small_path = write_input(folder, count)
        large_path = write_input(folder, 10 * count)
        small = best_result(work, small_path)
        large = best_result(work, large_path)
        time_growth = large["seconds"] / max(small["seconds"], MIN_SECONDS)
        memory_growth = large["added"] / max(small["added"], MIN_MEGABYTES)
        yield Row(
            f"Growth from {count:,} to {10 * count:,} {items}",
            measured=f"{time_growth:.1f}× the time, {memory_growth:.1f}× the memory",
            compared_with=f"{format_ms(small['seconds'])}, {small['added']:.0f} MB",
            target=f"≤ {MAX_GROWTH}×",
            is_met=max(time_growth, memory_growth) <= MAX_GROWTH,
        )
