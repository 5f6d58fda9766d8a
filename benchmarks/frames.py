"""The cost of a frame while playing, while idle, and while dragging a key."""

import time
from statistics import median

import matplotlib.pyplot as plt
import numpy as np
from pytransform3d.plot_utils import Frame, make_3d_axis
from scipy.spatial.transform import Rotation

from benchmarks.inputs import random_keys
from benchmarks.processes import PLAYING, UNCAPPED, middle_run, run_in_turns, window_task
from benchmarks.rows import Row, format_ms, ratio_row

PEER_WARM_UP_FRAMES = 10
PEER_TIMED_FRAMES = 60
MAX_IDLE_CORE_SHARE = 0.02


def pytransform3d_frame_seconds():
    """Return the median time that pytransform3d takes to draw two turning axis frames at 1280x720.

    They are side by side, as the rig and the model are, and are drawn by Agg with no window to show them in.
    """
    plt.switch_backend("agg")
    figure = plt.figure(figsize=(12.8, 7.2), dpi=100)
    axis_frames = [Frame(np.eye(4)), Frame(np.eye(4))]
    for subplot, axis_frame in zip((121, 122), axis_frames, strict=True):
        axis_frame.add_frame(make_3d_axis(1, subplot))
    durations = []
    for step in range(PEER_WARM_UP_FRAMES + PEER_TIMED_FRAMES):
        start = time.perf_counter()
        pose = np.eye(4)
        pose[:3, :3] = Rotation.from_rotvec(np.array([0.3, 0.5, 0.2]) * step / 30).as_matrix()
        for axis_frame in axis_frames:
            axis_frame.set_data(pose)
        figure.canvas.draw()
        durations.append(time.perf_counter() - start)
    plt.close(figure)
    return median(durations[PEER_WARM_UP_FRAMES:])


def playing_rows():
    """Yield the rows for the median and the 95th percentile of the default scene's frame time."""
    our_runs, peer_seconds = run_in_turns(window_task("play", *PLAYING), pytransform3d_frame_seconds, rounds=5)
    playing = middle_run(our_runs)
    yield ratio_row(
        "A frame of the default scene playing", playing["median"], "pytransform3d", median(peer_seconds), max_ratio=0.45
    )
    yield ratio_row("That frame's 95th percentile", playing["p95"], "its median", playing["median"], max_ratio=2)


def idle_row():
    """Return the row for the frames drawn and the CPU time used by a window that nobody touches."""
    measure_idle = window_task("idle")
    idle = measure_idle()
    return Row(
        "Paused and untouched for 5 s",
        measured=f"{idle['frames']} frames, {idle['share']:.2%} of a core",
        compared_with="",
        target=f"0 frames, < {MAX_IDLE_CORE_SHARE:.0%}",
        is_met=idle["frames"] == 0 and idle["share"] < MAX_IDLE_CORE_SHARE,
    )


def dragging_row(folder):
    """Return the row for the frame time while a key is dragged, against playing the same keys."""
    path = folder / "keys.csv"
    np.savetxt(path, np.column_stack(random_keys(200)), delimiter=",", header="t,w,x,y,z")
    arguments = (path, "--method", "smooth", *UNCAPPED)
    runs = run_in_turns(window_task("drag", *arguments), window_task("play", "--play", *arguments))
    dragging, playing = map(middle_run, runs)
    return Row(
        "A frame while dragging a key among 200, `smooth`",
        measured=f"mean {format_ms(dragging['mean'])}, 95th percentile {format_ms(dragging['p95'])}",
        compared_with=f"playing them: mean {format_ms(playing['mean'])}",
        target="≤ 16.7 ms, or 1.2× playing",
        is_met=dragging["mean"] <= max(1 / 60, 1.2 * playing["mean"]),
    )


def run(folder):
    """Yield the rows of this group."""
    yield from playing_rows()
    yield idle_row()
    yield dragging_row(folder)
