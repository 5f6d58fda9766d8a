"""The dialog that asks how a table is to be read, with each possible reading playing as a small preview."""

import time
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import NamedTuple

from imgui_bundle import imgui

from viewer.errors import InputError
from viewer.formats import readers, time_units
from viewer.formats.contract import ReadOptions
from viewer.motion.curve import Curve
from viewer.motion.interpolation import curve_through
from viewer.motion.methods import METHODS
from viewer.notation import number_text
from viewer.notices import Notice, counted
from viewer.progress import Progress
from viewer.rotation.forms import FORMS
from viewer.scene.track import Track
from viewer.state.files import opening
from viewer.state.messages import for_window
from viewer.state.work.background import BackgroundMemo
from viewer.ui.context import Ui
from viewer.ui.dialogs import frame
from viewer.ui.kit import fields, theme, thumbnails, widgets

_PREVIEWS_PER_ROW = 4
_OPTIONS_PER_ROW = 3
_MAX_SUGGESTIONS = 8
_MIN_LOOP_SECONDS = 2.0
_MAX_LOOP_SECONDS = 10.0
_MIN_RATE_HZ = 1e-6
_MAX_RATE_HZ = 1e9


@dataclass(frozen=True)
class _Preview:
    """The start of the table, as read with one set of options."""

    options: ReadOptions
    track: Track
    curve: Curve


class _PreviewResults(NamedTuple):
    """The previews of the readings that work. If none works, `error` says why the user's own options do not."""

    previews: list[_Preview]
    error: Notice | None = None


def _reading_title(options: ReadOptions) -> str:
    """Return the caption of a preview: the form that the options give, and their columns if they name any."""
    title = options.form.title if options.form else "As the header says"
    return f"{title}, columns {', '.join(options.columns)}" if options.columns else title


def _read_previews(
    path: Path, options: ReadOptions, suggestions: Sequence[ReadOptions], progress: Progress
) -> _PreviewResults:
    """Read the start of the table with the user's options, and with each suggestion filling in the form and columns.

    Return a preview of each reading that works, trying at most `_MAX_SUGGESTIONS` suggestions. If none works, return
    the error from the user's own options.
    """
    readings = [options]
    for suggestion in suggestions:
        reading = replace(options, form=options.form or suggestion.form, columns=options.columns or suggestion.columns)
        if reading not in readings:
            readings.append(reading)
    previews = []
    errors = []
    for reading in readings[: 1 + _MAX_SUGGESTIONS]:
        try:
            track = readers.open_file(path, replace(reading, preview=True), progress).track
            previews.append(_Preview(reading, track, curve_through(track.keys, METHODS["slerp"])))
        except InputError as error:
            errors.append(error.notice)
    return _PreviewResults(previews, error=None if previews else errors[0])


def _parse_rate(text: str) -> float | None:
    """Return a typed rate in Hz, clamped to the usable range, or None if the text is not a number."""
    try:
        return min(max(number_text.parse(text), _MIN_RATE_HZ), _MAX_RATE_HZ)
    except InputError:
        return None


def _draw_column_options(ui: Ui, options: ReadOptions, width: float) -> ReadOptions:
    """Draw the controls for the form, the rotation's columns and the time column. Return the options as edited."""
    choices = [("", "Form: any", ""), *((name, name, form.title) for name, form in FORMS.items())]
    current = options.form.name if options.form else ""
    tip = "How the table writes each rotation. On the command line: --from"
    form_name = widgets.dropdown(ui, "import form", choices, current, tip, width)
    if form_name is not None:
        options = replace(options, form=FORMS.get(form_name))

    imgui.same_line()
    tip = "The rotation's columns, by name or number (from 1), separated by commas. On the command line: --columns"
    typed = fields.text_field(ui, "import columns", ", ".join(options.columns), tip, width, "Columns")
    if typed is not None:
        names = [name.strip() for name in typed.split(",")]
        options = replace(options, columns=tuple(name for name in names if name))

    imgui.same_line()
    tip = "The time column's name or number (from 1), or the word none. On the command line: --time-column"
    typed = fields.text_field(ui, "import time", options.time_column or "", tip, width, "Time column")
    if typed is not None:
        options = replace(options, time_column=typed.strip() or None)
    return options


def _draw_unit_options(ui: Ui, options: ReadOptions, width: float) -> ReadOptions:
    """Draw the controls for the time unit, the rate, radians and inversion. Return the options as edited."""
    choices = [("", "Time unit: any", "")]
    choices += [(unit, f"Time in {unit}", "") for unit in (*time_units.UNITS_PER_SECOND, time_units.FRAMES)]
    tip = "The unit of the time column. On the command line: --time-unit"
    time_unit = widgets.dropdown(ui, "import unit", choices, options.time_unit or "", tip, width)
    if time_unit is not None:
        options = replace(options, time_unit=time_unit or None)

    imgui.same_line()
    rate_text = f"{options.rate:g}" if options.rate else ""
    tip = "Rows or frames per second. On the command line: --rate"
    typed = fields.text_field(ui, "import rate", rate_text, tip, width, "Rate in Hz")
    if typed is not None:
        options = replace(options, rate=_parse_rate(typed))

    imgui.same_line()
    if widgets.checkbox(ui, "Radians", options.radians, "The angles are in radians. On the command line: --radians"):
        options = replace(options, radians=not options.radians)
    imgui.same_line()
    tip = "Invert every rotation in the file. On the command line: --invert"
    if widgets.checkbox(ui, "Invert", options.invert, tip):
        options = replace(options, invert=not options.invert)
    return options


def _draw_options(ui: Ui, options: ReadOptions) -> ReadOptions:
    """Draw a control for each option for reading a table, and return the options as edited."""
    width = (widgets.available_width() - (_OPTIONS_PER_ROW - 1) * theme.GAP) / _OPTIONS_PER_ROW
    options = _draw_column_options(ui, options, width)
    options = _draw_unit_options(ui, options, width)
    tip = "In a table of several bodies, the column that names each row's body. On the command line: --body-column"
    typed = fields.text_field(ui, "import body", options.body_column or "", tip, width, "Body column")
    if typed is not None:
        options = replace(options, body_column=typed.strip() or None)
    return options


def _draw_preview(ui: Ui, name: str, preview: _Preview, width: float) -> bool:
    """Draw a thumbnail of the model playing one reading in a loop, and return whether it was clicked."""
    track = preview.track
    duration = track.keys.end
    loop_seconds = min(max(duration, _MIN_LOOP_SECONDS), _MAX_LOOP_SECONDS)
    # A short motion is slowed to fill the loop. A long one plays in real time, and is cut off.
    speed = min(duration / loop_seconds, 1)
    q = preview.curve(time.monotonic() % loop_seconds * speed)
    summary = f"The table starts with {counted(len(track.keys), 'key')} over {number_text.short(duration, 2)} s."
    tip = "\n".join([summary, *map(for_window, track.notices)])
    title = _reading_title(preview.options)
    return thumbnails.pose_card(ui, name, q, title, tip, width, lines=2, convention=track.convention)


@dataclass
class ImportTableDialog:
    """A dialog for setting the options with which a table is read, and for picking among its likely readings."""

    path: Path
    explanation: str
    """Why the user is being asked."""
    options: ReadOptions
    suggestions: list[ReadOptions] = field(default_factory=list)
    """The forms and columns that the table may be in."""
    excerpt: list[str] = field(default_factory=list)
    """The first lines of the file."""
    title: str = "How should this table be read?"
    width: float = 700
    _results: BackgroundMemo[_PreviewResults] = field(default_factory=BackgroundMemo)

    def _open_table(self, ui: Ui, preview: _Preview) -> None:
        """Close the dialog, and open the whole table with this preview's options."""
        ui.show_dialog(None)
        ui.queue_edit(opening.open_file, self.path, preview.options)

    def draw(self, ui: Ui) -> None:
        """Draw the file's first lines, the options and the previews. A click on a preview opens the table that way."""
        widgets.text(self.explanation)
        with widgets.font(size=theme.SMALL_FONT_SIZE):
            for line in self.excerpt:
                widgets.text(
                    widgets.elided_text(line.replace("\t", "   "), widgets.available_width()), ui.palette.dim, wrap=-1
                )
        self.options = _draw_options(ui, self.options)
        self._results.update((self.options,), partial(_read_previews, self.path, self.options, self.suggestions))
        previews, error = self._results.value or _PreviewResults([])
        # The previews are animated, so every frame is needed.
        ui.needs_redraw = True

        if len(previews) > 1:
            widgets.heading(ui, "Click the preview that moves correctly")
        elif not previews:
            widgets.heading(ui, "Reading…" if error is None else "The table cannot be read with these options")
        width = thumbnails.card_width(_PREVIEWS_PER_ROW)
        for index, preview in enumerate(previews):
            if index % _PREVIEWS_PER_ROW != 0:
                imgui.same_line()
            was_clicked = _draw_preview(ui, f"reading {index + 1}", preview, width)
            if was_clicked and self._results.is_current:
                self._open_table(ui, preview)
        if error is not None:
            widgets.note(ui, for_window(error), ui.palette.red)

        labels = ["Open"] if len(previews) == 1 else []
        if frame.draw_buttons(ui, labels, is_enabled=self._results.is_current) is not None:
            self._open_table(ui, previews[0])
