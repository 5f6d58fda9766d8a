"""The likely conventions for a log, each playing as a small preview."""

import time
from dataclasses import dataclass

from imgui_bundle import imgui

from viewer.rotation.conventions import CONVENTIONS
from viewer.state.edits import drives
from viewer.ui.context import Ui
from viewer.ui.dialogs import frame
from viewer.ui.kit import thumbnails, widgets

_LIKELY = {
    "ros": "ENU, Z up, X forward: ROS, most IMUs",
    "aerospace": "Aerospace, NED, Z down: PX4, ArduPilot",
    "camera": "Y down, Z forward: cameras, SLAM",
    "y-up": "Y up, Z forward: glTF, motion capture",
    "godot": "Y up, −Z forward: VR, phones' AR",
    "blender": "Z up, −Y forward: Blender",
    "unity": "Left-handed, Y up: Unity",
    "unreal": "Left-handed, Z up: Unreal",
}
_COLUMNS, _SECONDS = 4, 8.0


@dataclass(frozen=True)
class Upright:
    title: str = "Which way is up?"
    width: float = 700

    def draw(self, ui: Ui) -> None:
        lab, keys, ui.busy = ui.lab, ui.lab.scene.keys, True
        widgets.text(
            "Each picture plays the whole log in other axes. Click the one that moves as the real thing did. The "
            "numbers do not change."
        )
        q = lab.motion.curve(keys.start + time.monotonic() % _SECONDS / _SECONDS * (keys.end - keys.start))
        width = thumbnails.width_for(_COLUMNS)
        for index, (name, text) in enumerate(_LIKELY.items()):
            convention = CONVENTIONS[name]
            if index % _COLUMNS:
                imgui.same_line()
            is_chosen = convention.body == lab.scene.convention.body
            if thumbnails.card(ui, f"upright {name}", q, text, convention.meaning, width, 2, is_chosen, convention):
                ui.show(None)
                ui.do(drives.set_convention, convention)
        frame.buttons(ui, [])
