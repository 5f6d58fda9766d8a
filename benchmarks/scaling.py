import numpy as np
import trimesh

from benchmarks.common import Row, in_fresh_process, log_file, ms, random_keys
from tests.formats import log_samples


def keys_file(folder, count):
    np.save(path := folder / f"keys-{count}.npy", np.column_stack(random_keys(count)))
    return path


def mesh_file(folder, count):
    trimesh.creation.torus(1, 0.3, count // 200, 100).export(path := folder / f"mesh-{count}.ply")
    return path


def records_file(folder, count):
    rows = np.loadtxt(log_file(folder, count))[:, [0, 4, 5, 6, 7]]
    np.savetxt(
        path := folder / f"records-{count}.jsonl", rows, '{"t": %.2f, "q": {"x": %f, "y": %f, "z": %f, "w": %f}}'
    )
    return path


def bag_file(folder, count):
    return log_samples.bag(folder / f"ros-{count}.bag", times=np.arange(count // 2) / 100)


def ulog_file(folder, count):
    (path := folder / f"px4-{count}.ulg").write_bytes(log_samples.ulog(np.arange(count // 2) / 100))
    return path


def run(folder):
    for what, work, make, count in (
        ("keys under `smooth`", "keys", keys_file, 10_000),
        ("rows", "open", log_file, 100_000),
        ("JSON lines", "read", records_file, 10_000),
        ("ROS messages", "read", bag_file, 3_000),
        ("ULog messages", "read", ulog_file, 10_000),
        ("triangles", "mesh", mesh_file, 100_000),
    ):
        small, large = (
            min((in_fresh_process("in_memory", work, path) for _ in range(3)), key=lambda run: run["seconds"])
            for path in (make(folder, count), make(folder, 10 * count))
        )
        time, memory = (
            large[figure] / max(small[figure], 1e-3 if figure == "seconds" else 1) for figure in ("seconds", "added")
        )
        measured = f"{time:.1f}× the time, {memory:.1f}× the memory"
        yield Row(
            f"Ten times {count:,} {what}",
            measured,
            f"{ms(small['seconds'])}, {small['added']:.0f} MB",
            "≤ 12×",
            max(time, memory) <= 12,
        )
