"""Reloading the open file when another program changes it."""

from dataclasses import replace

from viewer.formats.contract import ReadOptions
from viewer.formats.files import stamp_of
from viewer.motion.loops import Loop
from viewer.scene.track import Track
from viewer.state.files import opening
from viewer.state.files.opening import Loaded
from viewer.state.lab import Lab
from viewer.state.messages import Tone
from viewer.state.work.jobs import Job


def _would_lose_work(lab: Lab) -> bool:
    """An imported file's tracks keep the way that they were being played."""
    document = lab.document
    is_import = document.source is not None and document.source.view is None
    return document.has_other_keys(lab.scene) if is_import else lab.unsaved


def _played_like(track: Track, before: Track | None) -> Track:
    if before is None or not track.can_play(before.method):
        return track
    return replace(
        track,
        method=before.method,
        order=before.order,
        convention=before.convention,
        loop=before.loop if before.loop is Loop.ON else track.loop,
    )


def _reloaded(lab: Lab, loaded: Loaded) -> None:
    if _would_lose_work(lab) or lab.detour:
        return
    before, playback, view = lab.scene, lab.playback, lab.view
    opening.show(lab, loaded)
    if loaded.opened.view is None:
        old, new = {track.name: track for track in before.tracks}, lab.scene.tracks
        tracks = tuple(_played_like(one, old.get(one.name) if len(old) > 1 else before.track) for one in new)
        lab.scene = replace(
            lab.scene, tracks=tracks, shows_body=before.shows_body, compare=before.compare, beside=before.beside
        )
    lab.playback, lab.view = playback, view
    opening.tell(lab, [f"Reloaded {loaded.opened.path.name}, which changed on disk.", *loaded.notices])


class Watcher:
    def __init__(self) -> None:
        self._last_seen: tuple[int, int] | None = None
        self._handled: tuple[int, int] | None = None

    def check(self, lab: Lab) -> None:
        """Call this now and then. A file is reloaded once it has stayed the same from one call to the next."""
        document = lab.document
        path, source = document.watched, document.source
        stamp = stamp_of(path) if path else None
        settled, self._last_seen = stamp == self._last_seen, stamp
        if not path or not settled or stamp in (None, document.stamp, self._handled) or lab.job or lab.detour:
            return
        self._handled = stamp
        if _would_lose_work(lab):
            lab.say(
                f"{path.name} changed on disk. It was not reloaded, since there are unsaved edits here.", tone=Tone.HINT
            )
            return
        options = source.options if source else ReadOptions()
        options = replace(options, track=lab.scene.track.name if len(lab.scene.tracks) > 1 else None)
        lab.start(
            Job(
                f"Reloading {path.name}",
                lambda progress: opening.load(path, options, progress),
                lambda loaded: _reloaded(lab, loaded),
            )
        )
