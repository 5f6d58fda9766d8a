"""The dialog that chooses the model, and which of its axes point forward and up."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import get_args

from imgui_bundle import imgui

from viewer.rotation import quaternion as quat
from viewer.scene.models.builtin import BUILT_IN_MODELS, built_in_model
from viewer.scene.models.choice import Direction, forward_and_up
from viewer.state.edits import models
from viewer.ui.context import Ui
from viewer.ui.dialogs import frame
from viewer.ui.kit import thumbnails, widgets

_AXIS_LABEL_WIDTH = 140


def _draw_model_cards(ui: Ui) -> None:
    """Draw a thumbnail of each built-in model, and of the user's own mesh if one is in use. A click sets the model."""
    source = ui.lab.scene.model.source
    is_custom = source not in BUILT_IN_MODELS
    width = thumbnails.card_width(len(BUILT_IN_MODELS) + 1 if is_custom else len(BUILT_IN_MODELS))
    for name in BUILT_IN_MODELS:
        is_in_use = name == source
        # The model in use is shown with the axes that the user has chosen for it.
        model = ui.lab.model if is_in_use else built_in_model(name)
        label, tip = name.capitalize(), f"Use the {name}"
        if thumbnails.pose_card(ui, f"model {name}", quat.IDENTITY, label, tip, width, chosen=is_in_use, model=model):
            ui.queue_edit(models.set_model, name)
        imgui.same_line()
    if is_custom:
        thumbnails.pose_card(ui, "own model", quat.IDENTITY, Path(source).name, source, width, chosen=True)
    else:
        imgui.new_line()


def _draw_axis_choice(ui: Ui, role: str, current: Direction) -> Direction | None:
    """Draw the buttons for which axis of the model's file points "forward" or "up". Return the one clicked, or None."""
    widgets.inline_text(f"{role.capitalize()} axis")
    imgui.same_line(_AXIS_LABEL_WIDTH)
    tip = f"The axis in the model's file that points {role}"
    choices = {direction: (direction.upper().replace("-", "−"), tip) for direction in get_args(Direction)}
    return widgets.segmented_buttons(ui, role, choices, current, fill=True)


@dataclass(frozen=True)
class ModelPicker:
    """A dialog that chooses a built-in model or a mesh file, and sets the model's forward and up axes."""

    ask_for_mesh_file: Callable[[], None]
    title: str = "Model"
    width: float = 620

    def draw(self, ui: Ui) -> None:
        """Draw the models, the two rows of axes, and the button that opens a mesh file."""
        _draw_model_cards(ui)
        forward, up = forward_and_up(ui.lab.scene.model)
        if picked := _draw_axis_choice(ui, "forward", forward):
            ui.queue_edit(models.set_axes, forward=picked)
        if picked := _draw_axis_choice(ui, "up", up):
            ui.queue_edit(models.set_axes, up=picked)
        if frame.draw_confirm_button(ui, "Open a mesh…", cancel_label="Close"):
            ui.queue_action(self.ask_for_mesh_file)
