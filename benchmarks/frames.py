import time
from statistics import median

import matplotlib.pyplot as plt
import numpy as np
from pytransform3d.plot_utils import Frame, make_3d_axis
from scipy.spatial.transform import Rotation

from benchmarks.common import UNCAPPED, Row, against, in_turns, ms, random_keys, typical, window


def two_axis_frames():
    """Side by side, as the rig and the model are, drawn by Agg with no window to show them in."""
    plt.switch_backend("agg")
    figure, frames, times = plt.figure(figsize=(12.8, 7.2), dpi=100), [Frame(np.eye(4)), Frame(np.eye(4))], []
    for place, frame in zip((121, 122), frames, strict=True):
        frame.add_frame(make_3d_axis(1, place))
    for step in range(70):
        start, pose = time.perf_counter(), np.eye(4)
        pose[:3, :3] = Rotation.from_rotvec(np.array([0.3, 0.5, 0.2]) * step / 30).as_matrix()
        for frame in frames:
            frame.set_data(pose)
        figure.canvas.draw()
        times.append(time.perf_counter() - start)
    plt.close(figure)
    return median(times[10:])


def run(folder):
    rounds = [(window("play", "--play", *UNCAPPED), two_axis_frames()) for _ in range(5)]
    playing = typical(ours for ours, _ in rounds)
    yield against(
        "A frame of the default scene playing",
        playing["median"],
        "pytransform3d",
        median(peer for _, peer in rounds),
        0.45,
    )
    yield against("Its 95th percentile", playing["p95"], "its median", playing["median"], 2)

    idle = window("idle")
    measured = f"{idle['frames']} frames, {idle['share']:.2%} of a core"
    yield Row(
        "Paused and untouched for 5 s", measured, "", "0 frames, < 2%", not idle["frames"] and idle["share"] < 0.02
    )

    path = folder / "keys.csv"
    np.savetxt(path, np.column_stack(random_keys(200)), delimiter=",", header="t,w,x,y,z")
    smooth = (path, "--method", "smooth", *UNCAPPED)
    dragging, still = in_turns(("drag", *smooth), ("play", "--play", *smooth))
    measured = f"mean {ms(dragging['mean'])}, 95th percentile {ms(dragging['p95'])}"
    beside = f"playing them: mean {ms(still['mean'])}"
    yield Row(
        "A frame while dragging a key among 200, `smooth`",
        measured,
        beside,
        "≤ 16.7 ms, or 1.2× playing",
        dragging["mean"] <= max(1 / 60, 1.2 * still["mean"]),
    )
