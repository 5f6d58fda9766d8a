"""Reloading the open file when another program changes it."""

from dataclasses import replace
from functools import partial

from viewer.formats.contract import ReadOptions
from viewer.formats.files import stamp_of
from viewer.motion.keys.loops import Loop
from viewer.scene.scene import Scene
from viewer.scene.track import Track
from viewer.state.files import opening
from viewer.state.files.opening import LoadedFile
from viewer.state.lab import Lab
from viewer.state.messages import Tone
from viewer.state.work.jobs import Job


def _would_lose_work(lab: Lab) -> bool:
    """Whether reloading would lose an edit. For an imported file only edited keys count: the rest carries over."""
    document = lab.editor.document
    is_imported = document.source is not None and document.source.view is None
    return document.has_edited_keys(lab.scene) if is_imported else lab.editor.has_unsaved_work


def _with_track_settings_of(old: Track | None, new: Track) -> Track:
    """Return the new track with the old one's method, order, convention and chosen loop, if it can play that method."""
    if old is None or not new.can_play(old.method):
        return new
    loop = Loop.ON if old.loop is Loop.ON else new.loop
    return replace(new, method=old.method, order=old.order, convention=old.convention, loop=loop)


def _with_scene_settings_of(old: Scene, new: Scene) -> Scene:
    """Return the reloaded scene, set to play as the old one did. Tracks are matched by name, unless there was one."""
    if len(old.tracks) == 1:
        tracks = tuple(_with_track_settings_of(old.track, track) for track in new.tracks)
    else:
        old_by_name = {track.name: track for track in old.tracks}
        tracks = tuple(_with_track_settings_of(old_by_name.get(track.name), track) for track in new.tracks)
    return replace(
        new,
        tracks=tracks,
        shows_character=old.shows_character,
        ghost_method=old.ghost_method,
        split_view_method=old.split_view_method,
    )


def _show_reloaded(lab: Lab, loaded: LoadedFile) -> None:
    """Show the reloaded file with the playhead and view as they were, unless an edit or a lesson began meanwhile."""
    if _would_lose_work(lab) or lab.suspension:
        return
    old_scene, playback, view = lab.scene, lab.playback, lab.view
    opening.show_loaded(lab, loaded)
    is_imported = loaded.opened.view is None
    if is_imported:
        lab.editor.replace_scene_without_undo(_with_scene_settings_of(old_scene, lab.scene))
    lab.editor.set_playback(playback)
    lab.set_view(view)
    opening.show_reading_notices(lab, [f"Reloaded {loaded.opened.path.name}, which changed on disk.", *loaded.notices])


class Watcher:
    """Notices when the open file changes on disk, by polling its modification time and size."""

    def __init__(self) -> None:
        self._last_seen_stamp: tuple[int, int] | None = None
        self._handled_stamp: tuple[int, int] | None = None

    def check(self, lab: Lab) -> None:
        """Reload the open file if it has changed, or say why not. Call this at regular intervals.

        The file must have stayed the same since the last call, so that it is not read while it is being written.
        """
        document = lab.editor.document
        path = document.watched_path
        stamp = stamp_of(path) if path else None
        is_stable = stamp == self._last_seen_stamp
        self._last_seen_stamp = stamp
        is_new = stamp not in (None, document.stamp, self._handled_stamp)
        if not (path and is_stable and is_new) or lab.job or lab.suspension:
            return
        self._handled_stamp = stamp
        if _would_lose_work(lab):
            lab.show_message(
                f"{path.name} changed on disk. It was not reloaded, since there are unsaved edits here.", tone=Tone.HINT
            )
            return
        options = document.source.options if document.source else ReadOptions()
        options = replace(options, track=lab.scene.track.name if len(lab.scene.tracks) > 1 else None)
        lab.add_job(Job(f"Reloading {path.name}", partial(opening.load, path, options), partial(_show_reloaded, lab)))
