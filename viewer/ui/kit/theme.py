"""Fonts, icons, standard sizes and ImGui's style. Sizes are in UI units, and the whole frame is scaled as one."""

from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

import imgui_bundle
from imgui_bundle import ImVec2, ImVec4, imgui

from viewer.render.palette import Palette, mix
from viewer.scene.mesh import WHITE, Colour

FONT_SIZE = 15.0
SMALL_FONT_SIZE = 13.0
ROW_HEIGHT = 25.0
"""The height of a button or a text field."""
PADDING = 12.0
"""The space between a panel's side and its contents."""
GAP = 6.0
"""The space between controls on one line."""
TIGHT_GAP = 2
"""The space between buttons that form one group."""
ROUNDING = 5
"""The corner radius of a control."""

_FONT_FOLDER = Path(imgui_bundle.__file__).parent / "assets" / "fonts"
_TEXT_FONT_SCALE = 1.08
_FALLBACK_FONT_SCALES = {
    "Font_Awesome_6_Free-Solid-900.otf": 0.82,
    "Inconsolata-Medium.ttf": 1.0,
    "latex/latinmodern-math.otf": 1.0,
}
_TRANSPARENT = (0, 0, 0, 0)


class Icon:
    """Icons as text, by their code points in the Font Awesome font."""

    PLAY = "\uf04b"
    PAUSE = "\uf04c"
    PREVIOUS = "\uf0d9\uf219"
    NEXT = "\uf219\uf0da"
    LOOP = "\uf363"
    PING_PONG = "\uf07e"
    ONCE = "\uf061"
    KEY = "\uf219"
    TRASH = "\uf2ed"
    CLOSE = "\uf00d"
    CHECK = "\uf00c"
    LOCK = "\uf023"
    FOLDER = "\uf07b"
    FILE = "\uf15b"
    UP = "\uf062"
    DOWN = "\uf078"
    LEFT = "\uf053"
    RIGHT = "\uf054"
    RAISE = "\uf077"
    POINTER = "\uf140"
    PEN = "\uf304"
    BLANK = "\uf070"
    WARNING = "\uf071"
    INFO = "\uf05a"
    FIT = "\uf065"


@dataclass(frozen=True)
class Fonts:
    """The two weights of the interface's font."""

    regular: imgui.ImFont
    bold: imgui.ImFont


def _load_font(file_name: str) -> imgui.ImFont:
    """Load a Roboto font file into ImGui's atlas, merged with fallbacks for icons and for signs such as ⁻, → and ℍ."""
    atlas = imgui.get_io().fonts
    config = imgui.ImFontConfig()
    config.extra_size_scale = _TEXT_FONT_SCALE
    font = atlas.add_font_from_file_ttf(str(_FONT_FOLDER / "Roboto" / file_name), FONT_SIZE, config)
    for fallback, scale in _FALLBACK_FONT_SCALES.items():
        fallback_config = imgui.ImFontConfig()
        fallback_config.merge_mode = True
        fallback_config.extra_size_scale = scale
        atlas.add_font_from_file_ttf(str(_FONT_FOLDER / fallback), FONT_SIZE, fallback_config)
    return font


def load_fonts() -> Fonts:
    """Load the regular and bold fonts into the current ImGui context."""
    return Fonts(_load_font("Roboto-Regular.ttf"), _load_font("Roboto-Bold.ttf"))


@lru_cache(maxsize=1024)
def packed_colour(colour: Colour, opacity: float = 1.0) -> int:
    """Return an RGB colour and an opacity, each from 0 to 1, as the 32-bit integer that ImGui's draw lists take."""
    red, green, blue, alpha = (round(255 * part) for part in (*colour, opacity))
    return red | green << 8 | blue << 16 | alpha << 24


def apply_style(palette: Palette) -> None:
    """Set the sizes and colours of the current ImGui context's style."""
    style = imgui.get_style()
    style.font_size_base = FONT_SIZE
    style.window_padding = ImVec2(PADDING, 9)
    style.frame_padding = ImVec2(8, (ROW_HEIGHT - FONT_SIZE) / 2)
    style.item_spacing = ImVec2(GAP, 4)
    style.cell_padding = ImVec2(3, 2)
    style.window_min_size = ImVec2(1, 1)
    style.window_border_size = style.child_border_size = 0
    style.frame_rounding = style.grab_rounding = style.child_rounding = ROUNDING
    style.popup_rounding = 7
    style.scrollbar_size = 10
    style.hover_delay_normal = 0.45
    style.disabled_alpha = 0.4
    for names, colour in _style_colours(palette).items():
        rgba = (*colour, 1.0) if len(colour) == 3 else colour
        for name in names.split():
            style.set_color_(imgui.Col_[name], ImVec4(*rgba))


def _style_colours(palette: Palette) -> dict[str, Colour | tuple[float, float, float, float]]:
    """Return ImGui's style colours as RGB or RGBA. Each key lists the `imgui.Col_` names that share the colour."""
    hovered = mix(palette.field, palette.text, 0.1)
    pressed = mix(palette.field, palette.accent, 0.45)
    is_dark = palette.model_darkening == 0
    return {
        "text input_text_cursor": palette.text,
        "text_disabled": palette.dim,
        "window_bg popup_bg": palette.panel,
        "child_bg menu_bar_bg scrollbar_bg table_header_bg nav_cursor": _TRANSPARENT,
        "border separator scrollbar_grab table_border_light table_border_strong": palette.line,
        "frame_bg button checkbox_selected_bg": palette.field,
        "frame_bg_hovered button_hovered header_hovered frame_bg_active": hovered,
        "button_active header header_active scrollbar_grab_hovered scrollbar_grab_active": pressed,
        "plot_histogram": palette.accent,
        "check_mark text_link": mix(palette.accent, WHITE, 0.45) if is_dark else palette.accent,
        "text_selected_bg": (*palette.accent, 0.55),
        "modal_window_dim_bg": (*palette.viewport, 0.65),
    }
