"""Fonts and ImGui's style. Sizes are in the panels' own units; the whole frame is scaled as one."""

from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

import imgui_bundle
from imgui_bundle import ImVec2, ImVec4, imgui

from viewer.render.palette import Palette, mix
from viewer.scene.mesh import WHITE, Colour

TEXT = 15.0
SMALL = 13.0
ROW = 25.0
PADDING = 12.0
GAP = 6.0

_FONTS = Path(imgui_bundle.__file__).parent / "assets" / "fonts"
_FALLBACKS = ("Font_Awesome_6_Free-Solid-900.otf", "Inconsolata-Medium.ttf", "latex/latinmodern-math.otf")


class Icon:
    """Font Awesome's code points."""

    PLAY, PAUSE, PREVIOUS, NEXT = "\uf04b", "\uf04c", "\uf0d9\uf219", "\uf219\uf0da"
    LOOP, PING_PONG, ONCE = "\uf363", "\uf07e", "\uf061"
    KEY, TRASH, CLOSE, CHECK, LOCK = "\uf219", "\uf2ed", "\uf00d", "\uf00c", "\uf023"
    FOLDER, FILE, UP, DOWN, LEFT, RIGHT = "\uf07b", "\uf15b", "\uf062", "\uf078", "\uf053", "\uf054"
    RAISE, POINTER, PEN, BLANK = "\uf077", "\uf140", "\uf304", "\uf070"
    WARNING, INFO, FIT = "\uf071", "\uf05a", "\uf065"


@dataclass(frozen=True)
class Fonts:
    regular: imgui.ImFont
    bold: imgui.ImFont


def _font(name: str) -> imgui.ImFont:
    """Roboto has Greek but no ⁻, → or ℍ, which the fallbacks supply."""
    atlas = imgui.get_io().fonts
    main = imgui.ImFontConfig()
    main.extra_size_scale = 1.08
    font = atlas.add_font_from_file_ttf(str(_FONTS / "Roboto" / name), TEXT, main)
    for fallback in _FALLBACKS:
        config = imgui.ImFontConfig()
        config.merge_mode = True
        config.extra_size_scale = 0.82 if "Awesome" in fallback else 1.0
        atlas.add_font_from_file_ttf(str(_FONTS / fallback), TEXT, config)
    return font


def load_fonts() -> Fonts:
    return Fonts(_font("Roboto-Regular.ttf"), _font("Roboto-Bold.ttf"))


@lru_cache(maxsize=1024)
def packed(colour: Colour, opacity: float = 1.0) -> int:
    red, green, blue, alpha = (round(255 * part) for part in (*colour, opacity))
    return red | green << 8 | blue << 16 | alpha << 24


def apply(palette: Palette) -> None:
    style = imgui.get_style()
    style.font_size_base = TEXT
    style.window_padding = ImVec2(PADDING, 9)
    style.frame_padding = ImVec2(8, (ROW - TEXT) / 2)
    style.item_spacing = ImVec2(GAP, 4)
    style.cell_padding = ImVec2(3, 2)
    style.window_min_size = ImVec2(1, 1)
    style.window_border_size = style.child_border_size = 0
    style.frame_rounding = style.grab_rounding = style.child_rounding = 5
    style.popup_rounding = 7
    style.scrollbar_size = 10
    style.hover_delay_normal = 0.45
    style.disabled_alpha = 0.4

    hovered, pressed = mix(palette.field, palette.text, 0.1), mix(palette.field, palette.accent, 0.45)
    colours: dict[str, Colour | tuple[float, float, float, float]] = {
        "text input_text_cursor": palette.text,
        "text_disabled": palette.dim,
        "window_bg popup_bg": palette.panel,
        "child_bg menu_bar_bg scrollbar_bg table_header_bg nav_cursor": (0, 0, 0, 0),
        "border separator scrollbar_grab table_border_light table_border_strong": palette.line,
        "frame_bg button checkbox_selected_bg": palette.field,
        "frame_bg_hovered button_hovered header_hovered frame_bg_active": hovered,
        "button_active header header_active scrollbar_grab_hovered scrollbar_grab_active": pressed,
        "plot_histogram": palette.accent,
        "check_mark text_link": mix(palette.accent, WHITE, 0.45) if palette.shade == 0 else palette.accent,
        "text_selected_bg": (*palette.accent, 0.55),
        "modal_window_dim_bg": (*palette.stage, 0.65),
    }
    for names, colour in colours.items():
        for name in names.split():
            style.set_color_(imgui.Col_[name], ImVec4(*(*colour, 1.0)[:4]))
