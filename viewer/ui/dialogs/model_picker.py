"""Choosing the model, and which of its axes point forward and up."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import get_args

from imgui_bundle import imgui

from viewer.rotation import quaternion as quat
from viewer.scene.models.builtin import BUILT_IN, built_in
from viewer.scene.models.choice import Direction, axes_of
from viewer.state.edits import models
from viewer.ui.context import Ui
from viewer.ui.dialogs import frame
from viewer.ui.kit import thumbnails, widgets


@dataclass(frozen=True)
class ModelPicker:
    browse: Callable[[], None]
    title: str = "Model"
    width: float = 620

    def draw(self, ui: Ui) -> None:
        choice = ui.lab.scene.model
        is_own = choice.source not in BUILT_IN
        width = thumbnails.width_for(len(BUILT_IN) + is_own)
        for name in BUILT_IN:
            shown = ui.lab.model if name == choice.source else built_in(name)
            if thumbnails.card(
                ui,
                f"model {name}",
                quat.IDENTITY,
                name.capitalize(),
                f"Use the {name}",
                width,
                chosen=name == choice.source,
                model=shown,
            ):
                ui.do(models.wear, name)
            imgui.same_line()
        if is_own:
            thumbnails.card(ui, "own model", quat.IDENTITY, Path(choice.source).name, choice.source, width, chosen=True)
        else:
            imgui.new_line()
        for label, current in zip(("forward", "up"), axes_of(choice), strict=True):
            widgets.beside(f"Its {label} axis")
            imgui.same_line(140)
            ways = {
                way: (way.upper().replace("-", "−"), f"The axis in the model's file that points {label}")
                for way in get_args(Direction)
            }
            if picked := widgets.segmented(ui, label, ways, current, fill=True):
                ui.do(models.set_axes, **{label: picked})
        if frame.buttons(ui, ["Open a mesh…"], "Close") is not None:
            ui.later(self.browse)
