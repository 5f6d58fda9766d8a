"""Reloading the open file when another program changes it."""

from dataclasses import replace

from viewer.formats.contract import ReadOptions
from viewer.motion.methods import methods_for
from viewer.state.files import opening
from viewer.state.files.document import stamp_of
from viewer.state.files.opening import Loaded
from viewer.state.lab import Lab
from viewer.state.messages import Tone
from viewer.state.work.jobs import Job


def _reloaded(lab: Lab, loaded: Loaded) -> None:
    if lab.unsaved or lab.detour:
        return
    before, playback, view = lab.scene, lab.playback, lab.view
    opening.show(lab, loaded)
    if loaded.opened.view is None:
        usable = {None, *(method.name for method in methods_for(lab.scene.keys))}
        if {before.method, before.compare} <= usable:
            lab.scene = replace(before, keys=lab.scene.keys)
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
        if lab.unsaved:
            lab.say(
                f"{path.name} changed on disk. It was not reloaded, since there are unsaved edits here.", tone=Tone.HINT
            )
            return
        options = ReadOptions()
        if source:
            options = replace(source.options, track=source.track.name if len(source.tracks) > 1 else None)
        lab.start(
            Job(
                f"Reloading {path.name}",
                lambda progress: opening.load(path, options, progress),
                lambda loaded: _reloaded(lab, loaded),
            )
        )
