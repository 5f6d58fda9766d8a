"""The layout of the 3D views side by side, each with a header and a footer."""

import math

from imgui_bundle import imgui

from viewer.exhibits import runtime
from viewer.lessons import running
from viewer.render.camera import MARGINS, Camera, Rect
from viewer.render.picture import Picture
from viewer.ui.context import Mode, Ui
from viewer.ui.kit import widgets
from viewer.ui.kit.theme import PADDING
from viewer.ui.viewport import overlay, suggestions
from viewer.ui.viewport.dragging import ViewMouse
from viewer.ui.viewport.labels import Labels

_NEW_USER_TIP = "Drag a ring to turn it. With the green ring at 90°, yaw and roll turn about the same axis."
_DEFAULT_TOP_MARGIN, _DEFAULT_BOTTOM_MARGIN = MARGINS
_MIN_FOOTER_HEIGHT = _DEFAULT_BOTTOM_MARGIN + 4
_FLOOR_HEIGHT = 26.0
"""The bottom of a view shows only the floor for this height, so a caption may cover it."""
_MARGIN_STEP = 16
_VIEW_GAP = 2
_LARGE_TITLE_EXTRA_WIDTH = 44
"""How much wider a title is in the larger font that is used above a subtitle."""
_GAUGE_AND_VERDICT_HEIGHT = 50
_BADGE_TOP = 60


def _draw_header(ui: Ui, view_name: str, picture: Picture, view: Rect, shows_lock_meter: bool) -> list[Rect]:
    """Draw a view's title and, at its right, the lamps, lock meter or key status. Return the rectangles they cover."""
    right = view.right - PADDING
    top = view.y + 10
    indicator_width = 0.0
    if picture.lamps:
        indicator_width = overlay.draw_lamps(ui, picture.lamps, right, top)
    elif shows_lock_meter and picture.lock_distance is not None:
        free_width = view.width - widgets.text_width(picture.title) - 4 * PADDING
        if picture.subtitle:
            free_width -= _LARGE_TITLE_EXTRA_WIDTH
        indicator_width = overlay.draw_lock_meter(ui, right, top, free_width, picture.lock_distance)
    elif view_name == "model" and ui.mode is Mode.WORKING and not ui.lesson:
        indicator_width = overlay.draw_key_status(ui, right, top)
    title_rect = overlay.draw_title(ui, picture, view, indicator_width)
    subtitle_width = view.width if picture.subtitle else 0
    subtitle_rect = Rect(view.x, view.y + overlay.HEADER_HEIGHT, subtitle_width, overlay.SUBTITLE_HEIGHT)
    indicator_rect = Rect(right - indicator_width, view.y, indicator_width + PADDING, overlay.HEADER_HEIGHT + 4)
    return [title_rect, subtitle_rect, indicator_rect]


def _draw_verdict_footer(ui: Ui, picture: Picture, view: Rect) -> float:
    """Draw a footer made of a gauge, a verdict line and the caption under them, and return its height."""
    caption_height = overlay.caption_height(ui, picture.caption, view)
    height = max(picture.footer_height, _GAUGE_AND_VERDICT_HEIGHT + caption_height)
    caption_top = overlay.draw_gauge_and_verdict(ui, picture, view, top=view.bottom - height)
    overlay.draw_caption(ui, picture.caption, view._replace(height=caption_top - view.y + caption_height))
    return height


def _draw_footer(ui: Ui, view_name: str, picture: Picture, view: Rect) -> float:
    """Draw a view's buttons, caption and formulas, from the bottom up, and return their total height."""
    if picture.verdict:
        return _draw_verdict_footer(ui, picture, view)
    caption = picture.caption
    buttons_height = 0.0
    if view_name == "model":
        extra_caption, buttons_height = suggestions.draw(ui, view)
        caption = caption + extra_caption
    elif view_name == "rig" and not caption and suggestions.shows_unedited_demo(ui):
        caption = [(_NEW_USER_TIP, ui.palette.text)]
    caption_height = overlay.draw_caption(ui, caption, view._replace(height=view.height - buttons_height))
    height = max(buttons_height + caption_height, _MIN_FOOTER_HEIGHT)
    return height + overlay.draw_footer_formulas(ui, picture.formulas, view, bottom=view.bottom - height)


def _camera_margins(picture: Picture, footer_height: float) -> tuple[float, float]:
    """Return the (top, bottom) heights that the camera leaves clear for a view's header and footer."""
    if picture.subtitle:
        return overlay.HEADER_HEIGHT + overlay.SUBTITLE_HEIGHT, footer_height
    if picture.formulas or picture.is_flat_diagram:
        required = footer_height
    else:
        required = max(footer_height, picture.footer_height) - _FLOOR_HEIGHT
    if required <= _DEFAULT_BOTTOM_MARGIN:
        return _DEFAULT_TOP_MARGIN, _DEFAULT_BOTTOM_MARGIN
    # The margin grows in steps, so that the view stays still while the numbers under it change.
    return _DEFAULT_TOP_MARGIN, _MARGIN_STEP * math.ceil(required / _MARGIN_STEP)


def _split_into_columns(area: Rect, view_names: list[str]) -> dict[str, Rect]:
    """Divide an area into equal columns with thin gaps between them, and return each view's rectangle."""
    spacing = (area.width + _VIEW_GAP) / len(view_names)
    width = round(spacing) - _VIEW_GAP
    return {name: Rect(round(area.x + n * spacing), area.y, width, area.height) for n, name in enumerate(view_names)}


class Panes:
    """The row of 3D views. It draws their overlays and handles their mouse input; the painter draws the 3D scenes."""

    def __init__(self) -> None:
        self._mouse = ViewMouse()
        self._labels = Labels()

    def draw(self, ui: Ui, area: Rect) -> list[tuple[Picture, Camera]]:
        """Lay the views out across `area` and draw their overlays. Return each view's picture and camera to paint."""
        lab = ui.lab
        pictures = {
            name: running.hide_unwanted_overlays(lab, make_picture(lab))
            for name, make_picture in runtime.visible_views(lab).items()
        }
        rects = _split_into_columns(area, list(pictures))
        lock_meter_view = next((name for name, picture in pictures.items() if picture.lock_distance is not None), None)
        header_rects = {}
        footer_heights = {}
        badge_rects = []
        views = []
        with widgets.region("views", area):
            for name, picture in pictures.items():
                rect = rects[name]
                imgui.push_clip_rect(*rect.corners, intersect_with_current_clip_rect=True)
                header_rects[name] = _draw_header(ui, name, picture, rect, shows_lock_meter=name == lock_meter_view)
                if picture.is_formula_board:
                    overlay.draw_formula_board(ui, picture.formulas, rect)
                    footer_heights[name] = 0.0
                else:
                    footer_heights[name] = _draw_footer(ui, name, picture, rect)
                imgui.pop_clip_rect()
                if picture.divider_text:
                    border_x = rect.right + _VIEW_GAP / 2
                    badge_rects.append(
                        overlay.draw_border_badge(ui, picture.divider_text, border_x, area.y + _BADGE_TOP)
                    )
            for name, picture in pictures.items():
                # Views with subtitles are there to be compared, so they must be drawn at one size.
                footer_height = max(footer_heights.values()) if picture.subtitle else footer_heights[name]
                camera = Camera(lab.view, picture, rects[name], _camera_margins(picture, footer_height))
                ui.cameras[name] = camera
                overlay.draw_diagram_formulas(ui, picture, camera)
                x, y, width, height = rects[name]
                label_bounds = Rect(x + 2, y + 4, width - 4, height - 4 - footer_height)
                self._labels.draw(ui, name, picture, camera, label_bounds, avoid=header_rects[name] + badge_rects)
                # Last, because ImGui gives the mouse to the first item under it.
                self._mouse.handle_input(ui, name, picture, camera)
                views.append((picture, camera))
        return views
