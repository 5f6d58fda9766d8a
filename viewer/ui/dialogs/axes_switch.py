"""What a change between two tools' axes keeps."""

from viewer.rotation.conventions import Axes
from viewer.ui.context import Ui
from viewer.ui.kit import widgets


def axes_switch(ui: Ui) -> None:
    choices = {
        Axes.WORLD: ("Keep the world's axes", "North stays north, and up stays up. Right for vehicles and sensors"),
        Axes.MODEL: (
            "Keep the model's front",
            "As asset pipelines do, so that a nod stays a nod. Right for imported models",
        ),
    }
    ui.axes = widgets.segmented(ui, "axes", choices, ui.axes, fill=True) or ui.axes
