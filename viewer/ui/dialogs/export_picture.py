"""Exporting a picture or a clip."""

from dataclasses import dataclass
from pathlib import Path

from viewer import limits
from viewer.formats import pictures
from viewer.formats.pictures import Shot
from viewer.ui.context import Ui
from viewer.ui.dialogs import frame
from viewer.ui.dialogs.export_motion import AskWhere
from viewer.ui.kit import fields, widgets

_KINDS = {
    ".png": ("PNG picture", "What is on screen now"),
    ".gif": ("GIF clip", "The keys from first to last, or the exhibit's animation. It loops"),
    ".mp4": ("MP4 clip", "The keys from first to last, or the exhibit's animation, as H.264"),
}
_PARTS = {
    False: ("The views", "The 3D views with their labels"),
    True: ("The whole window", "With the panels and the timeline"),
}


@dataclass
class ExportPicture:
    ask_where: AskWhere
    suffix: str = ".png"
    size: tuple[int, int] = (1280, 720)
    rate: float | None = None
    whole_window: bool = False
    transparent: bool = False
    title: str = "Export a picture or a clip"
    width: float = 420

    def _start(self, ui: Ui, path: Path) -> None:
        transparent = self.transparent and self.suffix == ".png"
        ui.shot = Shot(path, self.size, self.rate or pictures.usual_rate(self.suffix), self.whole_window, transparent)

    def draw(self, ui: Ui) -> None:
        self.suffix = widgets.segmented(ui, "export", _KINDS, self.suffix, fill=True) or self.suffix
        if (picked := widgets.segmented(ui, "export", _PARTS, self.whole_window, fill=True)) is not None:
            self.whole_window = picked
        width, height = (
            round(
                fields.labelled(ui, f"export {label}", label, str(side), "In pixels", (1, limits.PICTURE_SIDE.most))
                or side
            )
            for label, side in zip(("Width", "Height"), self.size, strict=True)
        )
        self.size = width, height
        if self.suffix == ".png":
            self.transparent ^= widgets.checkbox(ui, "Transparent background", self.transparent, "To lay over a slide")
        else:
            shown = f"{self.rate or pictures.usual_rate(self.suffix):g}"
            self.rate = (
                fields.labelled(
                    ui,
                    "export rate",
                    "Frames a second",
                    shown,
                    "Each frame is drawn at its exact time",
                    pictures.RATE_RANGE,
                )
                or self.rate
            )
        if frame.buttons(ui, ["Export…"]) is not None:
            self.ask_where(self.suffix, lambda path: self._start(ui, path))
