"""Edits to a log: removing its spikes, and comparing it with another recording."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from viewer.arrays import Floats
from viewer.errors import InputError
from viewer.formats import readers
from viewer.formats.contract import NoMotion, ReadOptions, UnclearTable
from viewer.formats.files import Stamp
from viewer.formats.readers import OpenedFile
from viewer.motion.analysis.plot_series import Quantity
from viewer.motion.keys import edits
from viewer.notices import counted
from viewer.progress import Progress
from viewer.scene import comparison, world_space
from viewer.scene.comparison import AlignmentMode, TrackAlignment
from viewer.scene.track import Track
from viewer.state.edits import keyframes
from viewer.state.lab import Lab
from viewer.state.work.jobs import Job


def remove_spikes(lab: Lab, times: Floats) -> None:
    """Delete the keys at these times, which were found to be spikes, and say how many there were."""
    keys = lab.scene.keys
    keyframes.replace_keys(lab, "spike removal", edits.without_rows(keys, np.flatnonzero(np.isin(keys.times, times))))
    lab.show_message(
        f"Removed {counted(len(times), 'spike')}. The motion now runs straight between the keys on each side."
    )


class _OtherTrack(NamedTuple):
    """The track to compare with, and where it came from if it is not yet in the scene."""

    track: Track
    files_read: Mapping[Path, Stamp]
    outside_sources: tuple[Path, ...] = ()
    """The files outside its own folder from which a scene file took the track."""


def _start_comparison(
    lab: Lab,
    job_title: str,
    get_other: Callable[[Progress], _OtherTrack],
    align: AlignmentMode,
    delay: float | None,
) -> None:
    """Start a job that gets another track, aligns it with the selected one, and shows the error between them.

    A track that is not in the scene yet is added to it. A `delay` of None is searched for.
    """
    reference, old_tracks = lab.scene.track, lab.scene.tracks

    def fit(progress: Progress) -> tuple[_OtherTrack, TrackAlignment]:
        """Get the other track and align it with the reference. This runs in the background."""
        other = get_other(progress)
        return other, comparison.fit_alignment(reference, other.track, align, delay)

    def finish(result: tuple[_OtherTrack, TrackAlignment]) -> None:
        """Commit the comparison and plot its error, or raise if the tracks were edited meanwhile."""
        (other, files_read, outside_sources), alignment = result
        if lab.scene.tracks != old_tracks:
            raise InputError(
                "keys-changed-during-comparison", "The keys were edited while they were being compared. Try again."
            )
        is_new = all(track is not other for track in old_tracks)
        tracks = (*old_tracks, other) if is_new else old_tracks
        links = lab.scene.outside_links
        scene = replace(
            lab.scene,
            tracks=tracks,
            alignment=alignment,
            ghost_method=None,
            split_view_method=None,
            outside_links=replace(links, sources=links.sources + outside_sources),
        )
        lab.commit("comparison", scene)
        lab.editor.add_files_read(files_read)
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
    _start_comparison(lab, "Comparing", lambda _: _OtherTrack(other, files_read={}), align, delay)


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
    source = lab.editor.document.opened
    fallback_options = replace(source.options, track=None, trim=None, zero=False) if source else None
    name = _unused_name(path.name, {track.name for track in lab.scene.tracks})

    def read_track(progress: Progress) -> _OtherTrack:
        """Return the file's main track, standing alone under its new name, and the files that were read."""
        opened = _open_for_comparison(path, fallback_options, progress)
        track = world_space.standalone_track(opened.scene, in_world_space=False)
        track = replace(track, name=name, aliases=(), notices=opened.notices)
        return _OtherTrack(track, opened.stamps, opened.scene.outside_links.sources)

    _start_comparison(lab, f"Opening {path.name}", read_track, AlignmentMode.NONE, 0.0)
