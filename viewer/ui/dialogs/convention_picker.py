"""The dialog that asks which way is up in a log, with each likely convention playing as a small preview."""

import time
from dataclasses import dataclass

from imgui_bundle import imgui

from viewer.rotation.conventions import CONVENTIONS
from viewer.state.edits import drives
from viewer.ui.context import Ui
from viewer.ui.dialogs import frame
from viewer.ui.kit import thumbnails, widgets

_CAPTIONS_BY_CONVENTION = {
    "ros": "ENU, Z up, X forward: ROS, most IMUs",
    "aerospace": "Aerospace, NED, Z down: PX4, ArduPilot",
    "camera": "Y down, Z forward: cameras, SLAM",
    "y-up": "Y up, Z forward: glTF, motion capture",
    "godot": "Y up, −Z forward: VR, phone AR",
    "blender": "Z up, −Y forward: Blender",
    "unity": "Left-handed, Y up: Unity",
    "unreal": "Left-handed, Z up: Unreal",
}
_PREVIEWS_PER_ROW = 4
_LOOP_SECONDS = 8.0


@dataclass(frozen=True)
class ConventionPicker:
    """A dialog that plays the selected track in each likely set of axes. A click on one sets that convention."""

    title: str = "Which way is up?"
    width: float = 700

    def draw(self, ui: Ui) -> None:
        """Draw the previews, each of which plays the whole track in one loop of fixed length."""
        lab = ui.lab
        # The previews are animated, so every frame is needed.
        ui.needs_redraw = True
        widgets.text(
            "Each picture plays the log with different axes. Click the one that moves as the real object did. The "
            "log's numbers do not change."
        )
        keys = lab.scene.keys
        fraction = time.monotonic() % _LOOP_SECONDS / _LOOP_SECONDS
        q = lab.motion.curve(keys.start + fraction * (keys.end - keys.start))
        width = thumbnails.card_width(_PREVIEWS_PER_ROW)
        for index, (name, caption) in enumerate(_CAPTIONS_BY_CONVENTION.items()):
            if index % _PREVIEWS_PER_ROW != 0:
                imgui.same_line()
            convention = CONVENTIONS[name]
            is_in_use = convention.body_axes == lab.scene.convention.body_axes
            tip = convention.description
            if thumbnails.pose_card(
                ui, f"upright {name}", q, caption, tip, width, lines=2, chosen=is_in_use, convention=convention
            ):
                ui.show_dialog(None)
                ui.queue_edit(drives.set_convention, convention)
        frame.draw_buttons(ui, [])
