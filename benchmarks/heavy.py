"""A projector, a heavy model, characters, both drives and lessons."""

from pathlib import Path

import numpy as np
import trimesh

from benchmarks.common import FIRST_RELEASE, UNCAPPED, against, first_release, in_turns, typical, whole_process, window

FOX = Path("../shared/data/gltf/Fox.glb")
HEAVIEST_STEP = ("--lesson", "euler-angles", "--step", 8)


def skeleton_file(folder, frames=10_000):
    """70 joints in three limbs, each swinging at rates of its own. With the number of its heading's lines."""
    rotations, rng = "Zrotation Xrotation Yrotation", np.random.default_rng(0)
    lines = ["HIERARCHY", "ROOT root", "{", "OFFSET 0 0 0", f"CHANNELS 6 Xposition Yposition Zposition {rotations}"]
    for limb in range(3):
        lines += [
            line
            for n in range(23)
            for line in (f"JOINT j{limb}_{n}", "{", f"OFFSET {limb - 1} 1 0", f"CHANNELS 3 {rotations}")
        ]
        lines += ["End Site", "{", "OFFSET 0 1 0", *"}" * 24]
    lines += ["}", "MOTION", f"Frames: {frames}", "Frame Time: 0.008333"]
    phases = np.arange(frames)[:, None] / 120 * rng.uniform(0.3, 4, 213) + rng.uniform(0, 6, 213)
    np.savetxt(
        path := folder / "skeleton.bvh",
        rng.uniform(5, 85, 213) * np.sin(phases) + rng.normal(0, 0.05, phases.shape),
        "%.4f",
        header="\n".join(lines),
        comments="",
    )
    return path, len(lines)


def run(folder):
    playing = ("--play", *UNCAPPED)
    rounds = [
        [window("play", "--present", *playing, checkout=one) for one in (None, first_release(folder))] for _ in range(3)
    ]
    ours, before = (typical(runs)["median"] for runs in zip(*rounds, strict=True))
    yield against("A frame presenting at 1920x1080", ours, f"commit {FIRST_RELEASE}", before, 0.6)

    trimesh.creation.icosphere(7).export(mesh := folder / "ball.ply")
    skeleton, heading = skeleton_file(folder)
    scenes = {
        "A frame playing a 328,000-triangle model": (1.6, "settled", "--model", mesh),
        "A frame playing both drives": (1.3, "play", "--drive", "both"),
        "A frame of a lesson's two-rig animation": (1.3, "replay", *HEAVIEST_STEP),
        "A frame playing a 70-joint skeleton": (1.3, "settled", skeleton),
        **({"A frame playing `Fox.glb`": (1.3, "settled", FOX)} if FOX.exists() else {}),
    }
    usual, *others = in_turns(("play", *playing), *((*scene[1:], *playing) for scene in scenes.values()))
    for (work, (most, *_)), one in zip(scenes.items(), others, strict=True):
        yield against(work, one["median"], "the default scene", usual["median"], most)

    peer = f"import numpy; numpy.loadtxt({str(skeleton)!r}, skiprows={heading})"
    checking, reading = np.min(
        [(whole_process("-m", "viewer", "check", skeleton), whole_process("-c", peer)) for _ in range(9)], axis=0
    )
    yield against("`check` on 70 joints of 10,000 frames", checking, "`numpy.loadtxt`", reading, 5)
