"""The dialog that exports a picture or a video clip."""

from dataclasses import dataclass
from functools import partial
from pathlib import Path

from viewer import limits
from viewer.formats import pictures
from viewer.formats.pictures import RenderRequest
from viewer.ui.context import Ui
from viewer.ui.dialogs import frame
from viewer.ui.dialogs.export_motion import AskForPath
from viewer.ui.kit import fields, widgets

_FORMAT_CHOICES = {
    ".png": ("PNG picture", "A still picture of the current moment"),
    ".gif": ("GIF clip", "A looping GIF of the whole motion, or of the exhibit's animation"),
    ".mp4": ("MP4 clip", "An H.264 video of the whole motion, or of the exhibit's animation"),
}
_AREA_CHOICES = {
    False: ("The views", "The 3D views with their labels"),
    True: ("The whole window", "The views, the panels and the timeline"),
}


def _draw_size_field(ui: Ui, label: str, pixels: int) -> int:
    """Draw the field for the picture's width or height, and return its value after any typing."""
    typed = fields.labelled_number_field(
        ui, f"export {label}", label, str(pixels), f"{label} in pixels", (1, limits.PICTURE_SIDE.maximum)
    )
    return pixels if typed is None else round(typed)


@dataclass
class ExportPictureDialog:
    """A dialog that chooses the format, size and content of a PNG, GIF or MP4 export."""

    ask_for_path: AskForPath
    suffix: str = ".png"
    size: tuple[int, int] = (1280, 720)
    typed_frame_rate: float | None = None
    whole_window: bool = False
    transparent: bool = False
    title: str = "Export a picture or a clip"
    width: float = 420

    @property
    def _frame_rate(self) -> float:
        """Frames a second: the rate that was typed, or else the usual one for the format."""
        return self.typed_frame_rate or pictures.default_frame_rate(self.suffix)

    def _request_render(self, ui: Ui, path: Path) -> None:
        """Ask the app layer to render the picture or clip to this path, with the chosen options."""
        transparent = self.transparent and self.suffix == ".png"
        ui.render_request = RenderRequest(path, self.size, self._frame_rate, self.whole_window, transparent)

    def draw(self, ui: Ui) -> None:
        """Draw the export options and the Export button."""
        if suffix := widgets.segmented_buttons(ui, "export", _FORMAT_CHOICES, self.suffix, fill=True):
            self.suffix = suffix
        whole_window = widgets.segmented_buttons(ui, "export", _AREA_CHOICES, self.whole_window, fill=True)
        if whole_window is not None:
            self.whole_window = whole_window
        width, height = self.size
        self.size = _draw_size_field(ui, "Width", width), _draw_size_field(ui, "Height", height)
        if self.suffix == ".png":
            if widgets.checkbox(ui, "Transparent background", self.transparent, "Useful on a presentation slide"):
                self.transparent = not self.transparent
        else:
            text = f"{self._frame_rate:g}"
            tip = "The clip's frame rate. No frames are dropped, even on a slow computer"
            if rate := fields.labelled_number_field(
                ui, "export rate", "Frames per second", text, tip, pictures.FRAME_RATE_RANGE
            ):
                self.typed_frame_rate = rate
        if frame.draw_confirm_button(ui, "Export…"):
            self.ask_for_path(self.suffix, partial(self._request_render, ui))
