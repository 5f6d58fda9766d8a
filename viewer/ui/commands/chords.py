"""Key chords, written the way that the menus show them."""

import sys
from functools import cache

from imgui_bundle import imgui

_MODIFIERS = {"Ctrl": imgui.Key.mod_ctrl, "Shift": imgui.Key.mod_shift, "Alt": imgui.Key.mod_alt}
_NAMES = {
    "Left": "left_arrow",
    "Right": "right_arrow",
    "Up": "up_arrow",
    "Down": "down_arrow",
    "Esc": "escape",
    "[": "left_bracket",
    "]": "right_bracket",
    "=": "equal",
    "-": "minus",
    ".": "period",
    **{digit: f"_{digit}" for digit in "0123456789"},
}


@cache
def chord(text: str) -> tuple[int, imgui.Key]:
    *modifiers, key = text.split("+")
    return sum(int(_MODIFIERS[name]) for name in modifiers), imgui.Key[_NAMES.get(key, key.lower().replace(" ", "_"))]


def pressed(text: str, repeat: bool = False) -> bool:
    modifiers, key = chord(text)
    return imgui.is_key_pressed(key, repeat) and imgui.get_io().key_mods == modifiers


def shown(text: str) -> str:
    """ImGui swaps Ctrl and Cmd on macOS."""
    return text.replace("Ctrl", "Cmd") if sys.platform == "darwin" else text
