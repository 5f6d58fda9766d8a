"""The dialogs that export the motion as a table or as a character, and the one that reduces its keys."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from viewer.formats import character_export, table_export
from viewer.formats.table_export import ExportLayout
from viewer.notation import number_text
from viewer.notices import counted
from viewer.rotation import forms
from viewer.rotation.forms import FORMS
from viewer.scene.character import CharacterFormat
from viewer.scene.view import RATE_RANGE
from viewer.state.edits import repairs
from viewer.state.files import exporting
from viewer.state.messages import for_window
from viewer.ui.context import Ui
from viewer.ui.dialogs import frame
from viewer.ui.dialogs.axes_switch import draw_axes_switch
from viewer.ui.kit import fields, widgets

AskForPath = Callable[[str, Callable[[Path], object]], None]
"""Opens a Save dialog. It is given the file's suffix, and a function to call with the path that the user chooses."""

REDUCE_DEGREES_RANGE = (0.001, 90)
"""The smallest and largest tolerance that can be typed for reducing keys."""

_SAMPLING_CHOICES = {
    False: ("At a steady rate", "Write rows at equal time steps along the curve"),
    True: ("At the keys", "Write one row for each key"),
}
_VELOCITY_CHOICES = {
    "": ("No rates", "Write the rotation without angular velocity"),
    **{
        axes: (f"{axes.title()} rates", f"Add the angular velocity just after each row's time, in the {axes} frame")
        for axes in table_export.VELOCITY_FRAMES
    },
}
_CHARACTER_FORMAT_CHOICES = {
    ".bvh": ("BVH", "A text file with one pose for each frame"),
    ".glb": ("GLB", "glTF as one binary file"),
    ".gltf": ("glTF", "glTF as a JSON file"),
}


@dataclass
class ExportTableDialog:
    """A dialog that chooses the form, sampling and columns of a CSV export of the selected track."""

    ask_for_path: AskForPath
    rate: float
    """Rows a second, unless `at_keys` is set."""
    radians: bool
    form_name: str = "wxyz"
    at_keys: bool = False
    in_world_space: bool = False
    keeps_file_clock: bool = True
    velocity_frame: str = ""
    """The frame in which to add angular velocity columns: one of `table_export.VELOCITY_FRAMES`, or "" to add none."""
    title: str = "Export a table"
    width: float = 420

    def _draw_sampling_controls(self, ui: Ui) -> None:
        """Draw the switch between a row for each key and a steady rate, and the field for that rate."""
        picked = widgets.segmented_buttons(ui, "export", _SAMPLING_CHOICES, self.at_keys, fill=True)
        if picked is not None:
            self.at_keys = picked
        with widgets.enabled_if(not self.at_keys):
            text = number_text.short(self.rate)
            if rate := fields.labelled_number_field(
                ui, "export rate", "Rows per second", text, "The sampling rate, in Hz", RATE_RANGE
            ):
                self.rate = rate

    def _draw_column_controls(self, ui: Ui) -> None:
        """Draw the options that apply to this scene and form: units, clock, angular velocity, space and axes."""
        scene = ui.lab.scene
        form = FORMS[self.form_name]
        with widgets.enabled_if(form.has_angles or self.velocity_frame != ""):
            if widgets.checkbox(ui, "Angles in radians", self.radians, "Write radians instead of degrees"):
                self.radians = not self.radians
        if scene.track.clock_offset != 0:
            tip = "Write the original file's timestamps, instead of counting from the first key"
            if widgets.checkbox(ui, "Keep the file's clock", self.keeps_file_clock, tip):
                self.keeps_file_clock = not self.keeps_file_clock
        picked = widgets.segmented_buttons(ui, "rates", _VELOCITY_CHOICES, self.velocity_frame, fill=True)
        if picked is not None:
            self.velocity_frame = picked
        if scene.character:
            tip = "Write the joint's rotation in world space, instead of relative to its parent"
            if widgets.checkbox(ui, "In the world", self.in_world_space, tip):
                self.in_world_space = not self.in_world_space
        if forms.changes_axes(scene.track.stated_convention, form.tool):
            draw_axes_switch(ui)

    def _export(self, ui: Ui) -> None:
        """Ask for a path, and then write the table there with the chosen options."""
        layout = ExportLayout(
            form=FORMS[self.form_name],
            radians=self.radians,
            axes=ui.axes,
            in_world=self.in_world_space,
            file_time=self.keeps_file_clock,
            rates=self.velocity_frame or None,
        )
        rate = None if self.at_keys else self.rate
        self.ask_for_path(".csv", lambda path: exporting.export_table(ui.lab, path, layout, rate))

    def draw(self, ui: Ui) -> None:
        """Draw the export options and the Export button."""
        choices = [(name, name, form.title) for name, form in FORMS.items()]
        if picked := widgets.dropdown(ui, "export form", choices, self.form_name, "How each rotation is written"):
            self.form_name = picked
        self._draw_sampling_controls(ui)
        self._draw_column_controls(ui)
        if frame.draw_confirm_button(ui, "Export…"):
            self._export(ui)


@dataclass
class ExportCharacterDialog:
    """A dialog that exports the whole character, with its edited tracks, as BVH, GLB or glTF."""

    ask_for_path: AskForPath
    suffix: str = ""
    """The chosen format. It starts as the one that suits the character's own file."""
    title: str = "Export the character"
    width: float = 440

    def draw(self, ui: Ui) -> None:
        """Draw the choice of format, and say what that format keeps. With no character, close the dialog."""
        scene = ui.lab.scene
        character = scene.character
        if character is None:
            ui.show_dialog(None)
            return
        if not self.suffix:
            self.suffix = character_export.default_suffix(character)
        if picked := widgets.segmented_buttons(ui, "export as", _CHARACTER_FORMAT_CHOICES, self.suffix, fill=True):
            self.suffix = picked

        edited_tracks = counted(len(character_export.edited_tracks(scene, self.suffix)), "edited track")
        export_format = CharacterFormat.BVH if self.suffix == ".bvh" else CharacterFormat.GLTF
        if character.file_format is export_format:
            widgets.text(
                f"This writes a copy of {character.path.name} with {edited_tracks}. Nothing else in it changes."
            )
            for notice in character_export.lost_order_notices(scene):
                widgets.text(for_window(notice), ui.palette.amber)
        else:
            widgets.text(f"This writes the skeleton and motion, with {edited_tracks}, but no meshes or materials.")
        if frame.draw_confirm_button(ui, "Export…"):
            self.ask_for_path(self.suffix, lambda path: exporting.export_character(ui.lab, path))


@dataclass
class ReduceKeysDialog:
    """A dialog that asks for a tolerance, and then replaces the keys with fewer that stay within it."""

    tolerance_degrees: float = 1.0
    title: str = "Reduce the keys"
    width: float = 400

    def draw(self, ui: Ui) -> None:
        """Draw the tolerance field and the Reduce button."""
        keys = counted(len(ui.lab.scene.keys), "key")
        widgets.text(f"Replace these {keys} with a few that are easy to edit. This can be undone.")
        text = f"{self.tolerance_degrees:g}°"
        tip = "The largest angle allowed between the reduced motion and the current motion"
        if typed := fields.labelled_number_field(ui, "tolerance", "Stay within", text, tip, REDUCE_DEGREES_RANGE):
            self.tolerance_degrees = typed
        if frame.draw_confirm_button(ui, "Reduce"):
            ui.show_dialog(None)
            ui.queue_edit(repairs.reduce_keys, math.radians(self.tolerance_degrees))
