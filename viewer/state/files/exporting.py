"""Handing a motion back as a file, and thinning it to few keys."""

import math
from functools import partial
from pathlib import Path

from viewer.errors import InputError
from viewer.formats import files, handing_back, table_export
from viewer.formats.table_export import Layout
from viewer.motion import resampling
from viewer.motion.keys import Keys
from viewer.notices import counted
from viewer.progress import Progress
from viewer.scene import player
from viewer.state.lab import NOTHING, Lab
from viewer.state.messages import for_window
from viewer.state.work.jobs import Job


def _need_keys(lab: Lab) -> None:
    if not len(lab.scene.keys):
        raise InputError("There are no keys yet. Pose the model and press K to make one.")


def export_table(lab: Lab, path: Path, layout: Layout, rate: float | None) -> None:
    """At the keys, unless a rate is given."""
    _need_keys(lab)
    motion, scene = lab.exact_motion, lab.scene

    def work(progress: Progress) -> list[str]:
        times = table_export.frame_times(motion.keys.start, motion.keys.end, rate) if rate else None
        table, notices = table_export.rows(scene, motion, times, layout)
        table_export.write(path, table, layout, progress)
        return [f"Wrote {counted(len(table), 'row')} to {path.name}.", *notices, *handing_back.about_one_track(scene)]

    lab.start(Job(f"Writing {path.name}", work, lambda lines: lab.say(*map(for_window, lines))))


def export_errors(lab: Lab, path: Path) -> None:
    """Between the two recordings that are compared."""
    if errors := lab.errors:
        done = f"Wrote the error at {counted(len(errors.times), 'sample')} to {path.name}."
        work = partial(table_export.write_errors, path, errors.times, errors.angles)
        lab.start(Job(f"Writing {path.name}", work, lambda _: lab.say(done)))


def export_glb(lab: Lab, path: Path) -> None:
    from viewer.formats.gltf import export

    _need_keys(lab)
    scene, model = lab.scene, lab.model

    def work(progress: Progress) -> list[str]:
        data, notices = export.encode(player.flattened(scene, False).motion(), model, scene.convention, progress)
        progress(1)
        files.write_bytes(path, data)
        return [f"Wrote {path.name}.", *notices, *handing_back.about_one_track(scene)]

    lab.start(Job(f"Writing {path.name}", work, lambda lines: lab.say(*map(for_window, lines))))


def export_character(lab: Lab, path: Path) -> None:
    lab.start(
        Job(
            f"Writing {path.name}",
            partial(handing_back.write, path, lab.scene),
            lambda lines: lab.say(*map(for_window, lines)),
        )
    )


def reduce_keys(lab: Lab, tolerance: float) -> None:
    _need_keys(lab)
    motion = lab.exact_motion

    def finish(keys: Keys) -> None:
        before = counted(len(motion.keys), "key")
        if lab.scene.keys is not motion.keys:
            raise InputError("The keys changed while they were being reduced, so they are left as they are.")
        if len(keys) >= len(motion.keys):
            lab.say(f"No fewer than these {before} stay within {math.degrees(tolerance):g}°. Allow a larger angle.")
            return
        method = resampling.reducing_method(motion)
        lab.commit("reduction", lab.scene.edited(keys=keys, method=method.name, loop=None))
        lab.selection = NOTHING
        lab.say(f"Reduced {before} to {len(keys):,}, which stay within {math.degrees(tolerance):g}° by {method.title}.")

    lab.start(Job("Reducing the keys", lambda progress: resampling.reduced(motion, tolerance, progress), finish))
