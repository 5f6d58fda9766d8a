"""Edits to a log: zeroing it, setting its sensor's mounting, trimming it, and comparing it with another recording."""

from collections.abc import Callable, Collection
from dataclasses import replace
from pathlib import Path

import msgspec
import numpy as np

from viewer.arrays import Floats
from viewer.errors import InputError
from viewer.formats import readers
from viewer.formats.contract import NoMotion, ReadOptions, UnclearTable
from viewer.formats.readers import OpenedFile
from viewer.motion.analysis.plot_series import Quantity
from viewer.motion.keys import edits
from viewer.notation.number_text import short
from viewer.notices import counted
from viewer.progress import Progress
from viewer.rotation import quaternion as quat
from viewer.scene import comparison, track_edits, world_space
from viewer.scene.comparison import AlignmentMode, TrackAlignment
from viewer.scene.track import Track
from viewer.state.editor import NO_SELECTION
from viewer.state.edits import keyframes
from viewer.state.lab import Lab
from viewer.state.work.jobs import Job


def rotate_keys(lab: Lab, label: str, left: Floats = quat.IDENTITY, right: Floats = quat.IDENTITY) -> None:
    """Replace every key q of the selected track by left·q·right, as one undo step called `label`.

    `left` changes the world frame, and `right` the sensor's mounting. A recording that was aligned with this track
    stays aligned.
    """
    scene = lab.scene.with_track_changes(keys=track_edits.rotated(lab.scene.track, left, right).keys)
    alignment = scene.alignment
    if scene.comparison_track and alignment and alignment.align is not AlignmentMode.NONE:
        world = quat.multiply(np.array(alignment.world), quat.conjugate(left))
        mount = quat.multiply(quat.conjugate(right), np.array(alignment.mount))
        alignment = msgspec.structs.replace(alignment, world=tuple(world.tolist()), mount=tuple(mount.tolist()))
        scene = replace(scene, alignment=alignment)
    lab.commit(label, scene)


def zero_here(lab: Lab) -> None:
    """Turn the world frame so that the pose at the playhead becomes the identity."""
    rotate_keys(lab, "zeroing", left=quat.conjugate(lab.derived.timeline_pose.quaternion))
    lab.show_message(f"Zeroed at {short(lab.playback.time, 3)} s. All poses are now relative to that one.")


def level_here(lab: Lab) -> None:
    """Change the sensor's mounting so that, at the playhead, the body is level and faces forward."""
    rotate_keys(lab, "mounting", right=quat.conjugate(lab.derived.timeline_pose.quaternion))
    lab.show_message("The sensor's mounting was changed so that the body is level here, and faces forward.")


def trim(lab: Lab) -> None:
    """Keep only the keys from the first selected one to the last. Time restarts there; the file's clock is kept."""
    old_keys = lab.scene.keys
    start, end = float(old_keys.times[lab.selection[0]]), float(old_keys.times[lab.selection[-1]])
    track = track_edits.starting_at_zero(track_edits.trimmed(lab.scene.track, start, end))
    lab.commit(
        "trim",
        lab.scene.with_track_changes(
            keys=track.keys, clock_offset=track.clock_offset, non_unit_times=track.non_unit_times, loop=track.loop
        ),
    )
    lab.editor.select_keys(NO_SELECTION)
    lab.playback.move_to(min(max(lab.playback.time - start, 0), track.keys.end))
    lab.show_message(
        f"Kept {len(track.keys):,} of {counted(len(old_keys), 'key')}. Time now counts from the first key kept."
    )


def remove_spikes(lab: Lab, times: Floats) -> None:
    """Delete the keys at these times, which were found to be spikes, and say how many there were."""
    keys = lab.scene.keys
    keyframes.replace_keys(lab, "spike removal", edits.without_rows(keys, np.flatnonzero(np.isin(keys.times, times))))
    lab.show_message(
        f"Removed {counted(len(times), 'spike')}. The motion now runs straight between the keys on each side."
    )


def _start_comparison(
    lab: Lab, job_title: str, get_other: Callable[[Progress], Track], align: AlignmentMode, delay: float | None
) -> None:
    """Start a job that gets another track, aligns it with the selected one, and shows the error between them.

    A track that is not in the scene yet is added to it. A `delay` of None is searched for.
    """
    reference, old_tracks = lab.scene.track, lab.scene.tracks

    def fit(progress: Progress) -> tuple[Track, TrackAlignment]:
        other = get_other(progress)
        return other, comparison.fit_alignment(reference, other, align, delay)

    def finish(result: tuple[Track, TrackAlignment]) -> None:
        other, alignment = result
        if lab.scene.tracks != old_tracks:
            raise InputError(
                "keys-changed-during-comparison", "The keys were edited while they were being compared. Try again."
            )
        is_new = all(track is not other for track in old_tracks)
        tracks = (*old_tracks, other) if is_new else old_tracks
        lab.commit(
            "comparison",
            replace(lab.scene, tracks=tracks, alignment=alignment, ghost_method=None, split_view_method=None),
        )
        lab.update_view(plot=Quantity.ERROR)
        if is_new:
            lab.show_message(*other.notices)
        else:
            lab.dismiss_message()

    lab.add_job(Job(job_title, fit, finish))


def compare_with_track(
    lab: Lab, name: str, align: AlignmentMode = AlignmentMode.NONE, delay: float | None = 0.0
) -> None:
    """Start comparing the selected track with the scene's track of this name. A `delay` of None is searched for."""
    other = next(track for track in lab.scene.tracks if track.name == name)
    _start_comparison(lab, "Comparing", lambda _: other, align, delay)


def _open_for_comparison(path: Path, fallback_options: ReadOptions | None, progress: Progress) -> OpenedFile:
    """Open a file with no options, or with `fallback_options` if it is a table that does not say how to read it."""
    try:
        try:
            return readers.open_file(path, None, progress)
        except UnclearTable:
            return readers.open_file(path, fallback_options, progress)
    except (UnclearTable, NoMotion) as error:
        raise InputError(
            "comparison-file-unclear",
            "{reason} Open that file by itself, save it as a scene, and compare with the scene.",
            reason=error.notice,
        ) from error


def _unused_name(name: str, taken: Collection[str]) -> str:
    """Return `name`, or if that is taken, the first of "name 2", "name 3" and so on that is not."""
    candidate, number = name, 1
    while candidate in taken:
        number += 1
        candidate = f"{name} {number}"
    return candidate


def compare_with_file(lab: Lab, path: Path) -> None:
    """Start a job that adds a file's main track to the scene, and compares the selected track with it.

    A table that does not say how to read it is read as the open file was.
    """
    source = lab.editor.document.source
    fallback_options = replace(source.options, track=None, trim=None, zero=False) if source else None
    name = _unused_name(path.name, {track.name for track in lab.scene.tracks})

    def read_track(progress: Progress) -> Track:
        opened = _open_for_comparison(path, fallback_options, progress)
        return replace(world_space.standalone_track(opened.scene, False), name=name, aliases=(), notices=opened.notices)

    _start_comparison(lab, f"Opening {path.name}", read_track, AlignmentMode.NONE, 0.0)
