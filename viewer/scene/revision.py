"""Carrying the user's edits from one version of a file to the next, and keeping a scene consistent after an edit.

An edit is whatever differs between the scene as its file gave it and the scene now. Nothing else is carried over.
"""

from dataclasses import replace
from typing import Any, NamedTuple

from viewer.notices import Notice
from viewer.scene import adjusting, comparison
from viewer.scene.scene import Scene
from viewer.scene.track import Adjustments, Track

_TRACK_SETTINGS = (("method",), ("order",), ("convention", "is_convention_inferred"), ("loop",))
"""The fields of a track that the user chooses. Those in one group are chosen together."""
_SCENE_SETTINGS = (("ghost_method",), ("split_view_method",), ("model",), ("shows_character",), ("alignment",))
_CLOCK_ROUNDING_SECONDS = 1e-6
"""A float holds a Unix time to within this."""


class Reapplied(NamedTuple):
    """A new version of a file with the user's edits applied, and a notice for each edit that could not be."""

    scene: Scene
    lost_edits: list[Notice]


def _plays_differently(before: Track, after: Track) -> bool:
    return (before.method, before.order, before.loop) != (after.method, after.order, after.loop)


def with_dependents_updated(before: Scene, after: Scene) -> Scene:
    """Return the scene `after` an edit, with what follows from its tracks brought up to date.

    That is the keys that a zero or a mounting gives, and a comparison's fit.
    """
    if after.tracks is before.tracks:
        return after
    old_tracks = {track.name: track for track in before.tracks}
    tracks = []
    for track in after.tracks:
        old = old_tracks.get(track.name, track)
        needs_update = track.adjusted is old.adjusted and _plays_differently(old, track)
        tracks.append(adjusting.readjusted(track) if needs_update else track)
    after = replace(after, tracks=tuple(tracks))

    alignment = after.alignment
    if alignment is None or alignment != before.alignment:
        return after
    compared = [after.track_named(name) for name in (alignment.reference, alignment.other)]
    reference, other = compared
    if reference is None or other is None or compared == [old_tracks.get(reference.name), old_tracks.get(other.name)]:
        return after
    return replace(after, alignment=comparison.refitted(alignment, reference, other))


def _changed_fields(old: object, edited: object, groups: tuple[tuple[str, ...], ...]) -> dict[str, Any]:
    """Return the edited values of every group of fields in which any field differs from the old value."""
    return {
        name: getattr(edited, name)
        for group in groups
        if any(getattr(old, name) != getattr(edited, name) for name in group)
        for name in group
    }


def _on_same_moments(settings: Adjustments, old: Track, new: Track) -> Adjustments:
    """Return settings for `old` with their times moved to the same moments of the file's own clock in `new`.

    That matters when rows were removed from the start of a log, or added there. If the two clocks do not overlap, the
    new version is another recording, and the times stay.
    """
    shift = old.clock_offset - new.clock_offset
    if not (shift and len(old.keys) and len(new.keys)) or new.keys == old.keys:
        return settings
    if old.keys.end + shift < new.keys.start or new.keys.end < old.keys.start + shift:
        return settings

    def moved(time: float) -> float:
        """Shift a time, and put it back on a key if only the rounding of a large clock has moved it off."""
        row = new.keys.index_at(time + shift, _CLOCK_ROUNDING_SECONDS)
        return time + shift if row is None else float(new.keys.times[row])

    return replace(
        settings,
        trim=settings.trim and (moved(settings.trim[0]), moved(settings.trim[1])),
        time_origin=None if settings.time_origin is None else moved(settings.time_origin),
        zero_time=None if settings.zero_time is None else moved(settings.zero_time),
    )


def _has_zero_within(settings: Adjustments, track: Track) -> bool:
    """Whether the settings take their zero from a time that lies within an unadjusted track's keys."""
    time = settings.zero_time
    return time is not None and len(track.keys) > 0 and track.keys.start <= time <= track.keys.end


def _reapply_to_track(old: Track, edited: Track, new: Track, lost_edits: list[Notice]) -> Track:
    """Return `new` with the edits that turned `old` into `edited`. Any that cannot be applied go into `lost_edits`."""
    if edited == old:
        return new
    if replace(new, name=old.name) == old:
        return replace(edited, name=new.name, notices=new.notices)
    users_settings = edited.adjustments if edited.adjustments != old.adjustments else None
    files_settings = new.adjustments
    old, edited, new = (adjusting.unadjusted(track) for track in (old, edited, new))
    settings = _on_same_moments(users_settings, old, new) if users_settings else files_settings

    changes = _changed_fields(old, edited, _TRACK_SETTINGS)
    if edited.keys != old.keys:
        if new.keys in (old.keys, edited.keys):
            changes["keys"] = edited.keys
        else:
            lost_edits.append(Notice("lost-key-edits", "your edits to the keys of {name:quoted}", name=new.name))
    track = replace(new, **changes)
    if not track.can_play(track.method):
        lost_edits.append(
            Notice("lost-method", "the method {method} on {name:quoted}", method=track.method, name=new.name)
        )
        track = replace(track, method=new.method if track.can_play(new.method) else "slerp")

    had_zero = users_settings and not users_settings.zero_pose and _has_zero_within(users_settings, edited)
    if had_zero and not _has_zero_within(settings, track):
        lost_edits.append(
            Notice("lost-zero", "the zero of {name:quoted}, whose time is no longer in the file", name=new.name)
        )
        settings = replace(settings, zero_time=None)
    result = adjusting.adjusted(track, settings)
    if settings.trim and len(result.keys) < min(len(track.keys), adjusting.MIN_KEYS_AFTER_TRIM):
        lost_edits.append(
            Notice("lost-trim", "the trim of {name:quoted}, which would leave under two keys", name=new.name)
        )
        result = adjusting.adjusted(track, replace(settings, trim=None, time_origin=None))
    return result


def _new_track_names(old: Scene, new: Scene) -> dict[str, str]:
    """Return the new name of each old track that the new version still has. A file's only track may be renamed."""
    if len(old.tracks) == len(new.tracks) == 1:
        return {old.track.name: new.track.name}
    return {track.name: track.name for track in old.tracks if new.track_named(track.name)}


def _reapply_to_tracks(old: Scene, edited: Scene, new: Scene, lost_edits: list[Notice]) -> dict[str, Track]:
    """Return, by name, the new version's tracks with their edits, followed by the tracks that the user added."""
    new_names = _new_track_names(old, new)
    tracks = {track.name: track for track in new.tracks}
    for track in edited.tracks:
        old_track = old.track_named(track.name)
        if old_track is None:
            if tracks.setdefault(track.name, track) != track:
                lost_edits.append(Notice("lost-added-track", "the added track {name:quoted}", name=track.name))
        elif track.name in new_names:
            name = new_names[track.name]
            tracks[name] = _reapply_to_track(old_track, track, tracks[name], lost_edits)
        elif track != old_track:
            lost_edits.append(
                Notice("lost-track", "your edits to {name:quoted}, which is no longer in the file", name=track.name)
            )
    return tracks


def reapply_edits(old: Scene, edited: Scene, new: Scene) -> Reapplied:
    """Apply to a file's `new` scene the edits that turned its `old` scene into `edited`.

    Edited keys can be carried over only where the file's own keys for that track have not changed. A comparison is
    fitted again, and the same track stays selected if the file still has it.
    """
    lost_edits: list[Notice] = []
    tracks = _reapply_to_tracks(old, edited, new, lost_edits)
    new_names = _new_track_names(old, new)
    changes = _changed_fields(old, edited, _SCENE_SETTINGS)

    if alignment := changes.get("alignment"):
        reference, other = (tracks.get(new_names.get(name, name)) for name in (alignment.reference, alignment.other))
        if reference and other:
            alignment = replace(alignment, reference=reference.name, other=other.name)
            changes["alignment"] = comparison.refitted(alignment, reference, other)
        else:
            lost_edits.append(Notice("lost-comparison", "the comparison, since a compared track is gone"))
            del changes["alignment"]

    selected_name = new_names.get(edited.track.name, edited.track.name)
    if selected_name not in tracks:
        selected_name = new.track.name
    outside_sources = tuple(dict.fromkeys(new.outside_links.sources + edited.outside_links.sources))
    changes["outside_links"] = replace(new.outside_links, sources=outside_sources)
    scene = replace(new, tracks=tuple(tracks.values()), selected_index=list(tracks).index(selected_name), **changes)
    if "alignment" not in changes:
        scene = with_dependents_updated(new, scene)
    return Reapplied(scene, lost_edits)
