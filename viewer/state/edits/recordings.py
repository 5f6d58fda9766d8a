"""A log's own edits: its frames, its trim, and the recording that it is compared with."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

import msgspec
import numpy as np

from viewer.arrays import Floats
from viewer.errors import InputError
from viewer.formats import readers
from viewer.formats.contract import NoMotion, UnclearTable
from viewer.motion import edits
from viewer.motion.series import Quantity
from viewer.notation.number_text import short
from viewer.notices import counted
from viewer.progress import Progress
from viewer.rotation import quaternion as quat
from viewer.scene import comparison, logs, player
from viewer.scene.comparison import Against, Align
from viewer.scene.track import Track
from viewer.state.edits import keying
from viewer.state.lab import NOTHING, Lab
from viewer.state.messages import for_window
from viewer.state.work.jobs import Job


def turn(lab: Lab, label: str, left: Floats = quat.IDENTITY, right: Floats = quat.IDENTITY) -> None:
    """A recording that was fitted to this one stays so."""
    scene, against = lab.scene.edited(keys=logs.turned(lab.scene.track, left, right).keys), lab.scene.against
    if scene.rival and against and against.align is not Align.NONE:
        world = quat.multiply(np.array(against.world), quat.conjugate(left))
        mount = quat.multiply(quat.conjugate(right), np.array(against.mount))
        scene = replace(
            scene, against=msgspec.structs.replace(against, world=tuple(world.tolist()), mount=tuple(mount.tolist()))
        )
    lab.commit(label, scene)


def zero_here(lab: Lab) -> None:
    turn(lab, "zeroing", left=quat.conjugate(lab.played.quaternion))
    lab.say(f"The pose at {short(lab.playback.time, 3)} s is now no rotation at all, and the others are told from it.")


def level_here(lab: Lab) -> None:
    turn(lab, "mounting", right=quat.conjugate(lab.played.quaternion))
    lab.say("The sensor's mounting is now such that the body is level here, and faces forward.")


def trim(lab: Lab) -> None:
    """To the selected keys. Time then counts from the first of them, and the file's clock is kept."""
    keys, rows = lab.scene.keys, lab.selection
    start = float(keys.times[rows[0]])
    track = logs.rebased(logs.trimmed(lab.scene.track, start, float(keys.times[rows[-1]])))
    lab.commit("trim", lab.scene.edited(keys=track.keys, clock=track.clock, non_unit=track.non_unit, loop=track.loop))
    lab.selection, lab.playback.time = NOTHING, min(max(lab.playback.time - start, 0), track.keys.end)
    lab.say(f"Kept {len(track.keys):,} of {counted(len(keys), 'key')}. Time now counts from the first of them.")


def remove_spikes(lab: Lab, times: Floats) -> None:
    keys = lab.scene.keys
    keying.replace_keys(lab, "spike removal", edits.without(keys, np.flatnonzero(np.isin(keys.times, times))))
    lab.say(f"Removed {counted(len(times), 'spike')}. The motion now runs straight between the keys on each side.")


def _compare(lab: Lab, title: str, find: Callable[[Progress], Track], align: Align, delay: float | None) -> None:
    reference, tracks = lab.scene.track, lab.scene.tracks

    def work(progress: Progress) -> tuple[Track, Against]:
        other = find(progress)
        return other, comparison.fitted(reference, other, align, delay)

    def finish(result: tuple[Track, Against]) -> None:
        other, against = result
        if lab.scene.tracks != tracks:
            raise InputError("The keys changed while they were being compared. Try again.")
        is_new = all(one is not other for one in tracks)
        lab.commit(
            "comparison",
            replace(lab.scene, tracks=tracks + (other,) * is_new, against=against, compare=None, beside=None),
        )
        lab.look(plot=Quantity.ERROR)
        lab.say(*map(for_window, other.notices * is_new))

    lab.start(Job(title, work, finish))


def compare_with_track(lab: Lab, name: str, align: Align = Align.NONE, delay: float | None = 0.0) -> None:
    other = next(track for track in lab.scene.tracks if track.name == name)
    _compare(lab, "Comparing", lambda _: other, align, delay)


def compare_with_file(lab: Lab, path: Path) -> None:
    """Its main track joins the scene. A table that is unclear is tried as the open one was read."""
    source, names = lab.document.source, {track.name for track in lab.scene.tracks}

    def find(progress: Progress) -> Track:
        try:
            try:
                opened = readers.open_file(path, None, progress)
            except UnclearTable:
                opened = readers.open_file(
                    path, replace(source.options, track=None, trim=None, zero=False) if source else None, progress
                )
        except (UnclearTable, NoMotion) as error:
            raise InputError(
                f"{for_window(error.notice)} Open it by itself, save it as a scene, and compare with that."
            ) from error
        name = next(one for n in range(len(names) + 1) if (one := path.name + f" {n + 1}" * bool(n)) not in names)
        return replace(player.flattened(opened.scene, False), name=name, aliases=(), notices=opened.notices)

    _compare(lab, f"Opening {path.name}", find, Align.NONE, 0.0)
