"""The dialog that lists the scene's tracks, with a search field and each track's margin from gimbal lock."""

from dataclasses import dataclass, field
from functools import partial

from viewer.notation import number_text
from viewer.notices import counted
from viewer.progress import Progress
from viewer.rotation.gimbal import LockMargin
from viewer.scene.track import Track
from viewer.state.files import opening
from viewer.state.work.background import BackgroundMemo
from viewer.ui.context import Ui
from viewer.ui.dialogs import frame
from viewer.ui.kit import fields, widgets

_MARGIN_CHARACTERS = 6
_FIGURE_SPACE = "\u2007"
"""A space that is as wide as a digit."""


def _key_count_text(track: Track) -> str:
    """Return a track's count of keys and its duration, as in "1,200 in 4.5 s"."""
    return f"{len(track.keys):,} in {number_text.short(track.keys.end - track.keys.start, 1)} s"


@dataclass
class TrackPicker:
    """A dialog that searches the scene's tracks by name. A click on one selects it."""

    title: str = "Tracks"
    width: float = 540
    _search_field: fields.LiveTextField = field(default_factory=fields.LiveTextField)
    _margins: dict[str, float] = field(default_factory=dict)
    """Each track's closest approach to lock in radians, by name. A background thread fills it in."""
    _margin_job: BackgroundMemo[None] = field(default_factory=BackgroundMemo)

    def _measure_margins(self, tracks: tuple[Track, ...], progress: Progress) -> None:
        """Store each track's margin from lock as soon as it is known, so that the list fills in while this runs."""
        for track in tracks:
            progress(0)
            self._margins[track.name] = track.motion().closest_approach.distance

    def _draw_row(self, ui: Ui, name: str, track: Track) -> bool:
        """Draw a track's name, its order or its count of keys, and its margin. Return whether the row was clicked."""
        lab = ui.lab
        saved_scene = lab.editor.document.saved_scene
        is_edited = saved_scene is not None and track not in saved_scene.tracks
        label = f"{track.name} (edited)" if is_edited else track.name

        margin = self._margins.get(track.name)
        margin_text = "…"
        colour = None
        if margin is not None:
            margin_text = number_text.angle(margin, lab.preferences.radians)
            colour = ui.palette.lock_warning_colour(LockMargin.from_distance(margin), ui.palette.dim)
        summary = "-".join(track.order.letters) if lab.scene.character else _key_count_text(track)
        detail = f"{summary}    {margin_text.rjust(_MARGIN_CHARACTERS, _FIGURE_SPACE)}"
        tip = f"{counted(len(track.keys), 'key')}, {track.method}, {track.order.title}"
        return widgets.list_row(ui, name, label, track is lab.scene.track, tip, detail, colour)

    def draw(self, ui: Ui) -> None:
        """Draw the search field and the matching tracks. After typing, Enter selects the first match."""
        scene = ui.lab.scene
        self._margin_job.update((), partial(self._measure_margins, scene.tracks))
        ui.needs_redraw |= not self._margin_job.is_current

        tip = "Show only the tracks whose names contain all these words"
        words = self._search_field.draw(ui, "track search", "Search", tip).lower().split()
        matches = [track for track in scene.tracks if all(word in track.name.lower() for word in words)]
        detail = "order" if scene.character else "keys"
        widgets.note(
            ui, f"{counted(len(matches), 'track')}, each with its {detail} and its margin from lock. Click one."
        )

        picked = None
        with widgets.scrolling_list(ui, "tracks"):
            for row in widgets.visible_rows(len(matches)):
                if self._draw_row(ui, f"track {row + 1}", matches[row]):
                    picked = matches[row]
        labels = ["Open the first match"] if words else []
        if frame.draw_buttons(ui, labels, is_enabled=bool(matches)) is not None:
            picked = matches[0]
        if picked is not None:
            ui.show_dialog(None)
            ui.queue_edit(opening.open_track, scene.tracks.index(picked))
