"""Exporting the motion as a table or as a character, and reducing its keys."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from viewer.formats import handing_back, table_export
from viewer.formats.table_export import Layout
from viewer.notation import number_text
from viewer.notices import counted
from viewer.rotation import forms
from viewer.rotation.forms import FORMS
from viewer.scene.body import Kind
from viewer.scene.view import RATE_RANGE
from viewer.state.files import exporting
from viewer.ui.context import Ui
from viewer.ui.dialogs import frame
from viewer.ui.dialogs.axes_switch import axes_switch
from viewer.ui.kit import fields, widgets

AskWhere = Callable[[str, Callable[[Path], object]], None]
"""Given a suffix, and what to do with the path chosen."""


@dataclass
class ExportTable:
    ask_where: AskWhere
    rate: float
    radians: bool
    form: str = "wxyz"
    at_keys: bool = False
    in_world: bool = False
    file_time: bool = True
    rates: str = ""
    title: str = "Export a table"
    width: float = 420

    def draw(self, ui: Ui) -> None:
        choices = [(name, name, form.title) for name, form in FORMS.items()]
        self.form = widgets.picker(ui, "export form", choices, self.form, "How each rotation is written") or self.form
        when = {False: ("At a steady rate", "Rows sampled from the curve"), True: ("At the keys", "A row for each key")}
        if (picked := widgets.segmented(ui, "export", when, self.at_keys, fill=True)) is not None:
            self.at_keys = picked
        with widgets.enabled(not self.at_keys):
            self.rate = (
                fields.labelled(
                    ui,
                    "export rate",
                    "Rows a second",
                    number_text.short(self.rate),
                    "The rate to sample at",
                    RATE_RANGE,
                )
                or self.rate
            )
        with widgets.enabled(FORMS[self.form].has_angles or bool(self.rates)):
            self.radians ^= widgets.checkbox(ui, "Angles in radians", self.radians, "Otherwise they are in degrees")
        if ui.lab.scene.track.clock:
            self.file_time ^= widgets.checkbox(
                ui, "Keep the file's clock", self.file_time, "Otherwise time counts from the first key"
            )
        rates = {
            "": ("No rates", "Only the rotation"),
            **{
                name: (f"{name.title()} rates", f"Add the angular velocity on leaving each row, in the {name}'s axes")
                for name in table_export.RATES
            },
        }
        if (chosen := widgets.segmented(ui, "rates", rates, self.rates, fill=True)) is not None:
            self.rates = chosen
        if ui.lab.scene.body:
            self.in_world ^= widgets.checkbox(
                ui, "In the world", self.in_world, "Otherwise it is the joint's rotation within its parent"
            )
        if forms.changes_axes(ui.lab.scene.track.stated_convention, FORMS[self.form].tool):
            axes_switch(ui)
        if frame.buttons(ui, ["Export…"]) is not None:
            rate = None if self.at_keys else self.rate
            layout = Layout(FORMS[self.form], self.radians, ui.axes, self.in_world, self.file_time, self.rates or None)
            self.ask_where(".csv", lambda path: exporting.export_table(ui.lab, path, layout, rate))


@dataclass
class ExportCharacter:
    ask_where: AskWhere
    suffix: str = ""
    title: str = "Export the character"
    width: float = 440

    def draw(self, ui: Ui) -> None:
        if (body := ui.lab.scene.body) is None:
            ui.show(None)
            return
        self.suffix = self.suffix or handing_back.usual_suffix(body)
        kinds = {
            ".bvh": ("BVH", "A pose for each frame"),
            ".glb": ("GLB", "One binary file"),
            ".gltf": ("glTF", "As JSON"),
        }
        self.suffix = widgets.segmented(ui, "export as", kinds, self.suffix, fill=True) or self.suffix
        edited = counted(len(handing_back.edited_tracks(ui.lab.scene, self.suffix)), "edited track")
        is_same = body.kind is (Kind.BVH if self.suffix == ".bvh" else Kind.GLTF)
        widgets.text(
            f"A copy of {body.path.name} with {edited} in place of its own. Everything else stays exactly as it is."
            if is_same
            else f"The skeleton and its motion, with {edited}. Meshes and materials are left out."
        )
        for notice in handing_back.about_orders(ui.lab.scene) * is_same:
            widgets.text(notice, ui.palette.amber)
        if frame.buttons(ui, ["Export…"]) is not None:
            self.ask_where(self.suffix, lambda path: exporting.export_character(ui.lab, path))


@dataclass
class Reduce:
    degrees: float = 1.0
    title: str = "Reduce the keys"
    width: float = 400

    def draw(self, ui: Ui) -> None:
        widgets.text(
            f"Replace these {counted(len(ui.lab.scene.keys), 'key')} by a few that are easy to edit. This can "
            "be undone."
        )
        shown, tip = f"{self.degrees:g}°", "How far the new motion may stray from the old one"
        self.degrees = fields.labelled(ui, "tolerance", "Stay within", shown, tip, (0.001, 90)) or self.degrees
        if frame.buttons(ui, ["Reduce"]) is not None:
            ui.show(None)
            ui.do(exporting.reduce_keys, math.radians(self.degrees))
