"""The heaviest scenes: presenting on a projector, a large model, characters, both drives and a lesson."""

from pathlib import Path
from typing import NamedTuple

import numpy as np
import trimesh

from benchmarks.old_commits import FIRST_RELEASE, check_out
from benchmarks.processes import PLAYING, middle_run, python_task, run_in_turns, window_task
from benchmarks.rows import ratio_row

FOX = Path("../shared/data/gltf/Fox.glb")
HEAVIEST_LESSON_STEP = ("--lesson", "euler-angles", "--step", 8)

LIMB_COUNT = 3
JOINTS_PER_LIMB = 23
CHANNEL_COUNT = 6 + 3 * LIMB_COUNT * JOINTS_PER_LIMB
SKELETON_FRAMES = 10_000
SKELETON_RATE_HZ = 120


class HeavyScene(NamedTuple):
    """A scene whose frames may take `max_ratio` times as long as the default scene's."""

    name: str
    scenario: str
    """The scenario of `in_window` that measures it."""
    arguments: tuple
    max_ratio: float = 1.3


def skeleton_header():
    """Return the lines of a BVH file that come before its numbers, for a root with three long limbs."""
    rotations = "Zrotation Xrotation Yrotation"
    lines = ["HIERARCHY", "ROOT root", "{", "OFFSET 0 0 0", f"CHANNELS 6 Xposition Yposition Zposition {rotations}"]
    for limb in range(LIMB_COUNT):
        for joint in range(JOINTS_PER_LIMB):
            lines += [f"JOINT j{limb}_{joint}", "{", f"OFFSET {limb - 1} 1 0", f"CHANNELS 3 {rotations}"]
        lines += ["End Site", "{", "OFFSET 0 1 0", "}"]
        lines += ["}"] * JOINTS_PER_LIMB
    return [*lines, "}", "MOTION", f"Frames: {SKELETON_FRAMES}", f"Frame Time: {1 / SKELETON_RATE_HZ:.6f}"]


def write_skeleton(folder):
    """Write a BVH file of 70 joints, in which each channel swings at a rate of its own. Return its path."""
    rng = np.random.default_rng(0)
    times = np.arange(SKELETON_FRAMES)[:, None] / SKELETON_RATE_HZ
    phases = times * rng.uniform(0.3, 4, CHANNEL_COUNT) + rng.uniform(0, 6, CHANNEL_COUNT)
    amplitudes = rng.uniform(5, 85, CHANNEL_COUNT)
    noise = rng.normal(0, 0.05, phases.shape)
    path = folder / "skeleton.bvh"
    np.savetxt(path, amplitudes * np.sin(phases) + noise, "%.4f", header="\n".join(skeleton_header()), comments="")
    return path


def presenting_row(folder):
    """Return the row for a full-screen frame, against the first release."""
    runs = run_in_turns(
        window_task("play", "--present", *PLAYING),
        window_task("play", "--present", *PLAYING, checkout=check_out(FIRST_RELEASE, folder)),
    )
    new, old = map(middle_run, runs)
    return ratio_row(
        "A frame presenting at 1920x1080", new["median"], f"commit {FIRST_RELEASE}", old["median"], max_ratio=0.6
    )


def scene_rows(folder, skeleton):
    """Yield a row for the frame time of each heavy scene, against the default scene."""
    mesh = folder / "ball.ply"
    trimesh.creation.icosphere(7).export(mesh)
    scenes = [
        HeavyScene("A frame playing a 328,000-triangle model", "settled", ("--model", mesh), max_ratio=1.6),
        HeavyScene("A frame playing Euler and quaternion side by side", "play", ("--drive", "both")),
        HeavyScene("A frame of a lesson's two-rig animation", "replay", HEAVIEST_LESSON_STEP),
        HeavyScene("A frame playing a 70-joint skeleton", "settled", (skeleton,)),
    ]
    if FOX.exists():
        scenes.append(HeavyScene("A frame playing `Fox.glb`", "settled", (FOX,)))
    tasks = [window_task(scene.scenario, *scene.arguments, *PLAYING) for scene in scenes]
    default, *results = map(middle_run, run_in_turns(window_task("play", *PLAYING), *tasks))
    for scene, result in zip(scenes, results, strict=True):
        yield ratio_row(scene.name, result["median"], "the default scene", default["median"], max_ratio=scene.max_ratio)


def check_row(skeleton):
    """Return the row for the `check` command on the skeleton, against only reading its numbers."""
    peer_code = f"import numpy; numpy.loadtxt({str(skeleton)!r}, skiprows={len(skeleton_header())})"
    runs = run_in_turns(python_task("-m", "viewer", "check", skeleton), python_task("-c", peer_code), rounds=9)
    our_seconds, peer_seconds = map(min, runs)
    return ratio_row("`check` on 70 joints of 10,000 frames", our_seconds, "`numpy.loadtxt`", peer_seconds, max_ratio=5)


def run(folder):
    """Yield the rows of this group."""
    yield presenting_row(folder)
    skeleton = write_skeleton(folder)
    yield from scene_rows(folder, skeleton)
    yield check_row(skeleton)
