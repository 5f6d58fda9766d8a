"""Handing a motion back as a file, and thinning it to few keys."""

import math
from pathlib import Path

from viewer.errors import InputError
from viewer.formats import files, table_export
from viewer.formats.gltf import export
from viewer.motion import resampling
from viewer.motion.keys import Keys
from viewer.notation.number_text import counted
from viewer.progress import Progress
from viewer.rotation.conventions import Axes
from viewer.rotation.forms import Form
from viewer.state.lab import NOTHING, Lab
from viewer.state.messages import without_options
from viewer.state.work.jobs import Job


def _need_keys(lab: Lab) -> None:
    if not len(lab.scene.keys):
        raise InputError("There are no keys yet. Pose the model and press K to make one.")


def export_table(lab: Lab, path: Path, form: Form, rate: float | None, radians: bool, axes: Axes = Axes.WORLD) -> None:
    """At the keys, unless a rate is given."""
    _need_keys(lab)
    motion, convention = lab.motion, lab.scene.convention

    def work(progress: Progress) -> list[str]:
        times = table_export.frame_times(motion.keys.start, motion.keys.end, rate) if rate else None
        table, notices = table_export.rows(motion, times, form, convention, radians, axes)
        table_export.write(path, table, form, radians, progress)
        return [f"Wrote {counted(len(table), 'row')} to {path.name}.", *notices]

    lab.start(Job(f"Writing {path.name}", work, lambda lines: lab.say(*map(without_options, lines))))


def export_glb(lab: Lab, path: Path) -> None:
    _need_keys(lab)
    motion, model, convention = lab.motion, lab.model, lab.scene.convention

    def work(progress: Progress) -> list[str]:
        data, notices = export.encode(motion, model, convention, progress)
        progress(1)
        files.write_bytes(path, data)
        return [f"Wrote {path.name}.", *notices]

    lab.start(Job(f"Writing {path.name}", work, lambda lines: lab.say(*map(without_options, lines))))


def reduce_keys(lab: Lab, tolerance: float) -> None:
    _need_keys(lab)
    motion = lab.motion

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
