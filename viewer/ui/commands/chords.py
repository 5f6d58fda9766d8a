"""Key chords such as "Ctrl+Shift+Z", written the way that the menus show them."""

import sys
from functools import cache

from imgui_bundle import imgui

_MODIFIERS = {"Ctrl": imgui.Key.mod_ctrl, "Shift": imgui.Key.mod_shift, "Alt": imgui.Key.mod_alt}
_IMGUI_KEY_NAMES = {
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
"""Any other key has the same name in ImGui, in lower case and with underscores for spaces."""


@cache
def parse(text: str) -> tuple[int, imgui.Key]:
    """Parse a chord such as "Ctrl+S" into ImGui's bit mask of modifiers and its main key."""
    *modifier_names, key_name = text.split("+")
    modifiers = sum(int(_MODIFIERS[name]) for name in modifier_names)
    imgui_name = _IMGUI_KEY_NAMES.get(key_name, key_name.lower().replace(" ", "_"))
    return modifiers, imgui.Key[imgui_name]


def is_pressed(text: str, repeat: bool = False) -> bool:
    """Return whether the chord was pressed in this frame, with exactly its modifiers. `repeat` counts auto-repeat."""
    modifiers, key = parse(text)
    return imgui.is_key_pressed(key, repeat) and imgui.get_io().key_mods == modifiers


def is_key_down(text: str) -> bool:
    """Return whether the chord's main key is being held, whatever the modifiers."""
    _, key = parse(text)
    return imgui.is_key_down(key)


def display_text(text: str) -> str:
    """Return a chord as the user should see it: with Cmd for Ctrl on macOS, where ImGui swaps the two keys."""
    return text.replace("Ctrl", "Cmd") if sys.platform == "darwin" else text
