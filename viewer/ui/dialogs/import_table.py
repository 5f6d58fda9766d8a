"""Saying how a table is to be read, with each possible reading playing as a small preview."""

import contextlib
import time
from dataclasses import dataclass, field, replace
from pathlib import Path

from imgui_bundle import imgui

from viewer.errors import InputError
from viewer.formats import readers, time_units
from viewer.formats.contract import ReadOptions
from viewer.motion.curve import Curve
from viewer.motion.interpolation import curve_through
from viewer.motion.methods import METHODS
from viewer.notation import number_text
from viewer.notices import counted
from viewer.progress import Progress
from viewer.rotation.forms import FORMS
from viewer.scene.track import Track
from viewer.state.files import opening
from viewer.state.work.background import Background
from viewer.ui.context import Ui
from viewer.ui.dialogs import frame
from viewer.ui.kit import fields, theme, thumbnails, widgets

_COLUMNS = 4
_MOST_READINGS = 8
_LOOP = (2.0, 10.0)
"""A preview takes at least and at most this many seconds."""


@dataclass(frozen=True)
class _Preview:
    options: ReadOptions
    track: Track
    curve: Curve


def _title(options: ReadOptions) -> str:
    columns = f"columns {', '.join(options.columns)}" if options.columns else ""
    return ", ".join(filter(None, (options.form.title if options.form else "As its header says", columns)))


@dataclass
class ImportTable:
    path: Path
    reason: str
    options: ReadOptions
    suggestions: list[ReadOptions] = field(default_factory=list)
    excerpt: list[str] = field(default_factory=list)
    title: str = "How should this table be read?"
    width: float = 700
    _previews: Background[tuple[list[_Preview], str]] = field(default_factory=Background)

    def _read(self, options: ReadOptions, progress: Progress) -> tuple[list[_Preview], str]:
        """The readings that work, and why the user's own does not."""
        previews, fault = [], ""
        tried = [options] + [
            replace(options, form=options.form or other.form, columns=options.columns or other.columns)
            for other in self.suggestions
        ]
        for reading in list(dict.fromkeys(tried))[: _MOST_READINGS + 1]:
            try:
                track = readers.open_file(self.path, replace(reading, preview=True), progress).track
                previews.append(_Preview(reading, track, curve_through(track.keys, METHODS["slerp"])))
            except InputError as error:
                fault = fault or str(error)
        return previews, "" if previews else fault

    def _settings(self, ui: Ui) -> None:
        options, width = self.options, (widgets.room() - 2 * theme.GAP) / 3
        forms = [("", "Form: any", ""), *((name, name, form.title) for name, form in FORMS.items())]
        if (
            form := widgets.picker(
                ui,
                "import form",
                forms,
                options.form.name if options.form else "",
                "What the numbers are (--from)",
                width,
            )
        ) is not None:
            options = replace(options, form=FORMS.get(form))
        imgui.same_line()
        tip = "The rotation's columns, by name or counted from 1, with commas between (--columns)"
        if (typed := fields.entry(ui, "import columns", ", ".join(options.columns), tip, width, "Columns")) is not None:
            options = replace(options, columns=tuple(filter(None, map(str.strip, typed.split(",")))))
        imgui.same_line()
        tip = "The time's column, by name or counted from 1, or none (--time-column)"
        if (typed := fields.entry(ui, "import time", options.time_column or "", tip, width, "Time column")) is not None:
            options = replace(options, time_column=typed.strip() or None)
        units = [
            ("", "Time unit: any", ""),
            *((unit, f"Time in {unit}", "") for unit in (*time_units.PER_SECOND, time_units.FRAMES)),
        ]
        if (
            unit := widgets.picker(
                ui, "import unit", units, options.time_unit or "", "The time's unit (--time-unit)", width
            )
        ) is not None:
            options = replace(options, time_unit=unit or None)
        imgui.same_line()
        shown, tip = f"{options.rate:g}" if options.rate else "", "Rows or frames a second (--rate)"
        if (typed := fields.entry(ui, "import rate", shown, tip, width, "Rate in Hz")) is not None:
            options = replace(options, rate=None)
            with contextlib.suppress(InputError):
                options = replace(options, rate=min(max(number_text.parse(typed), 1e-6), 1e9))
        imgui.same_line()
        if widgets.checkbox(ui, "Radians", options.radians, "The angles are in radians (--radians)"):
            options = replace(options, radians=not options.radians)
        imgui.same_line()
        if widgets.checkbox(ui, "Invert", options.invert, "The file holds the opposite rotations (--invert)"):
            options = replace(options, invert=not options.invert)
        tip = "The column that says which body a row is of, where several take turns (--body-column)"
        if (typed := fields.entry(ui, "import body", options.body_column or "", tip, width, "Body column")) is not None:
            options = replace(options, body_column=typed.strip() or None)
        self.options = options

    def draw(self, ui: Ui) -> None:
        widgets.text(self.reason)
        with widgets.font(size=theme.SMALL):
            for line in self.excerpt:
                widgets.text(widgets.elided(line.replace("\t", "   "), widgets.room()), ui.palette.dim, wrap=-1)
        self._settings(ui)
        options = self.options
        self._previews.update((options,), lambda progress: self._read(options, progress))
        previews, fault = self._previews.value or ([], "")
        ui.busy = True
        if len(previews) > 1:
            widgets.heading(ui, "Click the one that moves as it should")
        elif not previews:
            widgets.heading(ui, "No reading works yet" if fault else "Reading…")
        width = thumbnails.width_for(_COLUMNS)
        for index, preview in enumerate(previews):
            if index % _COLUMNS:
                imgui.same_line()
            keys = preview.track.keys
            loop = min(max(keys.end, _LOOP[0]), _LOOP[1])
            q = preview.curve(time.monotonic() % loop * min(keys.end / loop, 1))
            tip = "\n".join(
                (
                    f"It starts with {counted(len(keys), 'key')} over {number_text.short(keys.end, 2)} s.",
                    *preview.track.notices,
                )
            )
            if (
                thumbnails.card(
                    ui,
                    f"reading {index + 1}",
                    q,
                    _title(preview.options),
                    tip,
                    width,
                    2,
                    convention=preview.track.convention,
                )
                and self._previews.is_current
            ):
                ui.show(None)
                ui.do(opening.open_file, self.path, preview.options)
        if fault:
            widgets.note(ui, fault, ui.palette.red)
        if frame.buttons(ui, ["Open"] * (len(previews) == 1), ready=self._previews.is_current) is not None:
            ui.show(None)
            ui.do(opening.open_file, self.path, previews[0].options)
