"""Repairs that change many keys at once and report what they did: the Euler filter, Reduce and Best order."""

import math
from dataclasses import replace

import numpy as np

from viewer.errors import InputError
from viewer.formats import character_export
from viewer.motion.keys import routes
from viewer.notices import Notice, counted, quoted
from viewer.progress import Progress
from viewer.scene import repair
from viewer.scene.repair import RepairOptions
from viewer.scene.track import Track
from viewer.state.edits import keyframes
from viewer.state.history import NO_SELECTION
from viewer.state.lab import Lab
from viewer.state.work.jobs import Job

EULER_FILTER_LABEL = "Euler filter"
"""The Euler filter's name in the undo history."""
_MIN_CHANGED_ANGLE_RADIANS = 1e-6
_MIN_REPORTED_CHANGE_RADIANS = 1e-4


def _keys_changed_error() -> InputError:
    """Make the error for a repair whose keys were edited while it ran in the background."""
    return InputError(
        "keys-changed-during-repair", "The keys were edited while the repair was running, so it was not applied."
    )


def apply_euler_filter(lab: Lab) -> None:
    """Give each key of the selected track the equivalent angles nearest to the key before, and say how many changed."""
    keys, order = lab.scene.keys, lab.scene.order
    filtered = repair.euler_filtered(lab.scene.track, always_as_angles=True).keys
    change = np.abs(routes.key_angles(filtered, order) - routes.key_angles(keys, order)).max(axis=1, initial=0)
    changed_count = int((change > _MIN_CHANGED_ANGLE_RADIANS).sum())
    if changed_count:
        keyframes.replace_keys(lab, EULER_FILTER_LABEL, filtered, lab.selection)
        lab.show_message(f"The Euler filter changed the angles of {counted(changed_count, 'key')}. No pose changed.")
    else:
        lab.show_message(
            "The Euler filter changed nothing: each key already has the angles nearest to those of the key before."
        )


def reduce_keys(lab: Lab, tolerance: float) -> None:
    """Start a job that replaces the selected track's keys by fewer, within `tolerance` radians of the same motion."""
    keyframes.require_keys(lab)
    track, motion = lab.scene.track, lab.derived.exact_motion
    old_count, degrees = counted(len(motion.keys), "key"), f"{math.degrees(tolerance):g}°"

    def finish(reduced: Track) -> None:
        """Commit the reduced keys and report them, or raise if the track was edited meanwhile."""
        if lab.scene.track != track:
            raise _keys_changed_error()
        if reduced is track:
            lab.show_message(f"All {old_count} are needed to stay within {degrees}. Allow a larger angle.")
            return
        lab.commit(
            "reduction", lab.scene.with_track_changes(keys=reduced.keys, method=reduced.method, loop=reduced.loop)
        )
        lab.editor.select_keys(NO_SELECTION)
        lab.show_message(
            f"Reduced {old_count} to {len(reduced.keys):,}, which stay within {degrees} by {lab.method.title}."
        )

    lab.add_job(
        Job("Reducing the keys", lambda progress: repair.reduced(track, tolerance, progress, motion=motion), finish)
    )


def _repair_details(lab: Lab, options: RepairOptions, old_tracks: tuple[Track, ...]) -> list[Notice | str]:
    """Return the lines that follow a repair's summary: a changed order or number of keys, and any warnings."""
    lines: list[Notice | str] = []
    old_order, new_order = old_tracks[lab.scene.selected_index].order, lab.scene.order
    if old_order != new_order:
        lines.append(f"This joint's order was {old_order.title}, and is now {new_order.title}.")
    if options.use_best_order:
        lines += character_export.lost_order_notices(lab.scene)
    old_key_count = sum(len(track.keys) for track in old_tracks)
    new_key_count = sum(len(track.keys) for track in lab.scene.tracks)
    if new_key_count != old_key_count:
        lines.append(f"The file had {counted(old_key_count, 'key')}, and now has {new_key_count:,}.")
    if options.euler_filter and not lab.method.is_euler and len(lab.motion.near_lock_intervals):
        lines.append(
            "The keys' angles no longer jump, as the Euler drive shows. With the quaternion drive the rings still "
            "spin fast near lock. Only another order stops that."
        )
    return lines


def repair_tracks(lab: Lab, label: str, options: RepairOptions, all_tracks: bool) -> None:
    """Start a job that repairs the selected track or all tracks, as one undo step called `label`, and reports it."""
    old_tracks, selected = lab.scene.tracks, lab.scene.track
    is_joint = lab.scene.character is not None

    def run_repair(progress: Progress) -> tuple[tuple[Track, ...], float]:
        """Return the tracks, with unchanged ones as the same objects, and the largest change of pose in radians."""
        tracks = []
        largest_change = 0.0
        for index, old in enumerate(old_tracks):
            progress(index / len(old_tracks))
            new = options.apply(old, is_joint) if all_tracks or old is selected else old
            if new == old:
                tracks.append(old)
            else:
                tracks.append(new)
                largest_change = max(largest_change, repair.largest_pose_change(old, new))
        return tuple(tracks), largest_change

    def finish(result: tuple[tuple[Track, ...], float]) -> None:
        """Commit the repaired tracks and report them, or raise if the tracks were edited meanwhile."""
        tracks, largest_change = result
        if lab.scene.tracks != old_tracks:
            raise _keys_changed_error()
        changed_count = sum(new is not old for old, new in zip(old_tracks, tracks, strict=True))
        if not changed_count:
            subject = "any joint" if all_tracks else quoted(selected.name)
            lab.show_message(f"The {label} found nothing to change in {subject}.")
            return
        lab.commit(label, replace(lab.scene, tracks=tracks))
        lab.editor.select_keys(NO_SELECTION)
        subject = counted(changed_count, "track") if all_tracks else quoted(selected.name)
        effect = "No pose changed."
        if largest_change > _MIN_REPORTED_CHANGE_RADIANS:
            effect = f"The largest change of pose is {math.degrees(largest_change):.2f}°."
        lab.show_message(f"The {label} changed {subject}. {effect}", *_repair_details(lab, options, old_tracks))

    lab.add_job(Job("Repairing", run_repair, finish))
