"""Clickable thumbnails of the model in a pose."""

from imgui_bundle import imgui

from viewer.arrays import Floats
from viewer.render.camera import Camera, Rect
from viewer.render.views import scenery
from viewer.rotation import matrix
from viewer.rotation.conventions import Convention
from viewer.scene.mesh import WHITE, Model
from viewer.scene.view import View
from viewer.ui.context import Ui
from viewer.ui.kit import theme, widgets
from viewer.ui.kit.theme import packed_colour

_MIN_WIDTH = 8
_HEIGHT_PER_WIDTH = 0.72
_ROUNDING = 6
_CAPTION_PADDING = 6
_FRAMED_RADIUS = 1.05
"""The radius of the ball, around the model, that the thumbnail's camera fits into the image."""


def _thumbnail_texture(ui: Ui, name: str, q: Floats, model: Model, convention: Convention, rect: Rect) -> int:
    """Return a cached texture of the model at rotation `q`, as large as `rect`, seen from the main view's direction."""
    lab = ui.lab
    picture = scenery.blank_picture(lab, "", _FRAMED_RADIUS, 0.0)
    picture.upright = convention.upright
    picture.add_model(model, matrix.from_quaternion(q))
    view = View(lab.view.azimuth, lab.view.elevation)
    cache_key = q.tobytes(), picture.upright.tobytes(), model, view, ui.palette
    camera = Camera(view, picture, rect, (0, 0))
    return ui.compositor.thumbnail(name, cache_key, picture, camera, ui.scale)


def pose_card(
    ui: Ui,
    name: str,
    q: Floats,
    text: str,
    tip: str,
    width: float,
    lines: int = 1,
    chosen: bool = False,
    convention: Convention | None = None,
    model: Model = (),
) -> bool:
    """Draw a thumbnail of the model at the quaternion `q`, above a caption. Return whether it was clicked.

    The caption `text` has room for `lines` lines. `chosen` highlights the card. `convention` and `model` default to
    the scene's own.
    """
    lab, palette = ui.lab, ui.palette
    width = max(round(width), _MIN_WIDTH)
    image_height = round(_HEIGHT_PER_WIDTH * width)
    clicked = imgui.invisible_button(name, (width, image_height + _CAPTION_PADDING + lines * theme.SMALL_FONT_SIZE))
    is_highlighted = chosen or imgui.is_item_hovered()
    is_visible = imgui.is_item_visible()
    rect = widgets.register_item(ui, name, tip)
    if not is_visible:
        return clicked

    texture = _thumbnail_texture(
        ui, name, q, model or lab.model, convention or lab.scene.convention, Rect(0, 0, width, image_height)
    )
    draw_list = imgui.get_window_draw_list()
    image = rect._replace(height=image_height)
    # An OpenGL texture starts at its bottom row, so v runs from 1 to 0.
    draw_list.add_image_rounded(
        imgui.ImTextureRef(texture), *image.corners, (0, 1), (1, 0), packed_colour(WHITE), _ROUNDING
    )
    if is_highlighted:
        draw_list.add_rect(*image.corners, packed_colour(palette.accent), _ROUNDING, 2.0)
    else:
        draw_list.add_rect(*image.corners, packed_colour(palette.field), _ROUNDING, 1.0)
    caption_position = rect.x + 2, image.bottom + 3
    wrap_width = width - 2
    clip = rect.x, image.bottom, rect.right, rect.bottom
    draw_list.add_text(
        ui.fonts.regular,
        theme.SMALL_FONT_SIZE,
        caption_position,
        packed_colour(palette.text),
        widgets.encodable_text(text),
        wrap_width,
        clip,
    )
    return clicked


def card_width(columns: int) -> float:
    """Return the width of each thumbnail when this many fill one line of the panel."""
    return (widgets.available_width() - theme.GAP * (columns - 1)) // columns
