"""The scene's tracks, searchable, each with its margin from lock."""

from dataclasses import dataclass, field
from functools import partial

from viewer.notation import number_text
from viewer.notices import counted
from viewer.progress import Progress
from viewer.rotation.gimbal import Margin
from viewer.scene.track import Track
from viewer.state.files import opening
from viewer.state.work.background import Background
from viewer.ui.context import Ui
from viewer.ui.dialogs import frame
from viewer.ui.kit import fields, widgets


def _extent(track: Track) -> str:
    return f"{len(track.keys):,} in {number_text.short(track.keys.end - track.keys.start, 1)} s"


@dataclass
class TrackPicker:
    title: str = "Tracks"
    width: float = 540
    _search: fields.LiveText = field(default_factory=fields.LiveText)
    _margins: dict[str, float] = field(default_factory=dict)
    _measuring: Background[None] = field(default_factory=Background)

    def _measure(self, tracks: tuple[Track, ...], progress: Progress) -> None:
        for track in tracks:
            progress(0)
            self._margins[track.name] = track.motion().closest.distance

    def draw(self, ui: Ui) -> None:
        scene = ui.lab.scene
        self._measuring.update((), partial(self._measure, scene.tracks))
        ui.busy |= not self._measuring.is_current
        words = (
            self._search.draw(ui, "track search", "Search", "Show only the tracks whose names hold all these words")
            .lower()
            .split()
        )
        shown = [track for track in scene.tracks if all(word in track.name.lower() for word in words)]
        told = "the order of each" if scene.body else "the keys that each has"
        widgets.note(ui, f"{counted(len(shown), 'track')}, with {told} and how near it comes to lock. Click one.")
        picked, saved = None, ui.lab.document.saved
        with widgets.listing(ui, "tracks"):
            for row in widgets.visible_rows(len(shown)):
                track, margin = shown[row], self._margins.get(shown[row].name)
                aside = "…" if margin is None else number_text.angle(margin, ui.lab.preferences.radians)
                aside = f"{'-'.join(track.order.letters) if scene.body else _extent(track)}    {aside:\u2007>6}"
                colour = None if margin is None else ui.palette.margin(Margin.at(margin), ui.palette.dim)
                tip = f"{counted(len(track.keys), 'key')}, {track.method}, {track.order.title}"
                label = track.name + " (edited)" * (saved is not None and track not in saved.tracks)
                if widgets.row(ui, f"track {row + 1}", label, track is scene.track, tip, aside, colour):
                    picked = track
        if frame.buttons(ui, ["Open the first match"] * bool(words), ready=bool(shown)) is not None:
            picked = shown[0]
        if picked:
            ui.show(None)
            ui.do(opening.open_track, scene.tracks.index(picked))
