import time
from statistics import median

import matplotlib.pyplot as plt
import numpy as np
from pytransform3d.plot_utils import Frame, make_3d_axis
from scipy.spatial.transform import Rotation

from benchmarks.common import Row, against, ms, random_keys, window

UNCAPPED = ("--max-fps", 0)


def two_axis_frames():
    """Side by side, as the rig and the model are, drawn by Agg with no window to show them in."""
    plt.switch_backend("agg")
    figure, frames, times = plt.figure(figsize=(12.8, 7.2), dpi=100), [Frame(np.eye(4)), Frame(np.eye(4))], []
    for place, frame in zip((121, 122), frames, strict=True):
        frame.add_frame(make_3d_axis(1, place))
    for step in range(120):
        start, pose = time.perf_counter(), np.eye(4)
        pose[:3, :3] = Rotation.from_rotvec(np.array([0.3, 0.5, 0.2]) * step / 30).as_matrix()
        for frame in frames:
            frame.set_data(pose)
        figure.canvas.draw()
        times.append(time.perf_counter() - start)
    return median(times[20:])


def run(folder):
    playing = window("play", "--play", *UNCAPPED)
    yield against(
        "A frame of the default scene playing", playing["median"], "pytransform3d", two_axis_frames(), 0.45
    )
    yield against("Its 95th percentile", playing["p95"], "its median", playing["median"], 2)

    idle = window("idle")
    measured = f"{idle['frames']} frames, {idle['share']:.2%} of a core"
    yield Row(
        "Paused and untouched for 5 s",
        measured,
        "",
        "0 frames, < 2%",
        not idle["frames"] and idle["share"] < 0.02,
    )

    path = folder / "keys.csv"
    np.savetxt(path, np.column_stack(random_keys(200)), delimiter=",", header="t,w,x,y,z")
    dragging, still = (
        window(script, path, "--method", "smooth", *flags, *UNCAPPED)
        for script, *flags in (["drag"], ["play", "--play"])
    )
    measured = f"{ms(dragging['median'])}, 95th percentile {ms(dragging['p95'])}"
    yield Row(
        "A frame while dragging a key among 200, `smooth`",
        measured,
        f"playing them: {ms(still['median'])}",
        "≤ 16.7 ms (60 a second)",
        dragging["median"] <= 1 / 60,
    )
