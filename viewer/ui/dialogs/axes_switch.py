"""The switch that chooses what is kept when a rotation is converted from one tool's axes to another's."""

from viewer.rotation.conventions import Axes
from viewer.ui.context import Ui
from viewer.ui.kit import widgets

_CHOICES = {
    Axes.WORLD: ("Keep the world's axes", "North stays north, and up stays up. Use this for vehicles and sensors"),
    Axes.MODEL: (
        "Keep the model's front",
        "The model's forward and up stay forward and up. Use this for imported models",
    ),
}


def draw_axes_switch(ui: Ui) -> None:
    """Draw the choice between keeping the world's axes and keeping the model's front, and store it in `ui.axes`."""
    if picked := widgets.segmented_buttons(ui, "axes", _CHOICES, ui.axes, fill=True):
        ui.axes = picked
