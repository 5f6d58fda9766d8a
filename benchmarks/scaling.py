import numpy as np
import trimesh

from benchmarks.common import Row, in_fresh_process, log_file, ms, random_keys


def keys_file(folder, count):
    np.save(path := folder / f"keys-{count}.npy", np.column_stack(random_keys(count)))
    return path


def mesh_file(folder, count):
    trimesh.creation.torus(1, 0.3, count // 200, 100).export(path := folder / f"mesh-{count}.ply")
    return path


def run(folder):
    for what, work, make, count in (
        ("keys under `smooth`", "keys", keys_file, 10_000),
        ("rows", "open", log_file, 100_000),
        ("triangles", "mesh", mesh_file, 100_000),
    ):
        small, large = (
            min((in_fresh_process("in_memory", work, path) for _ in range(3)), key=lambda run: run["seconds"])
            for path in (make(folder, count), make(folder, 10 * count))
        )
        time, memory = (large[figure] / small[figure] for figure in ("seconds", "added"))
        measured = f"{time:.1f}× the time, {memory:.1f}× the memory"
        yield Row(
            f"Ten times {count:,} {what}",
            measured,
            f"{ms(small['seconds'])}, {small['added']:.0f} MB",
            "≤ 12×",
            max(time, memory) <= 12,
        )
