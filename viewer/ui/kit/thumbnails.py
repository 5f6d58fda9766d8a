"""Small pictures of the model in a pose, to choose from."""

from imgui_bundle import imgui

from viewer.arrays import Floats
from viewer.render.camera import Camera, Rect
from viewer.render.views import scenery
from viewer.rotation import matrix
from viewer.rotation.conventions import Convention
from viewer.scene.mesh import Model
from viewer.scene.view import View
from viewer.ui.context import Ui
from viewer.ui.kit import theme, widgets
from viewer.ui.kit.theme import packed


def card(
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
    """A picture with `lines` of text under it. Returns whether it was clicked."""
    lab, palette, width = ui.lab, ui.palette, max(round(width), 8)
    height = round(0.72 * width)
    clicked = imgui.invisible_button(name, (width, height + 6 + lines * theme.SMALL))
    lit, visible = chosen or imgui.is_item_hovered(), imgui.is_item_visible()
    rect, canvas = widgets.finish(ui, name, tip), imgui.get_window_draw_list()
    if not visible:
        return clicked
    picture = scenery.blank(lab, "", 1.05, 0.0)
    picture.upright = (convention or lab.scene.convention).upright
    picture.model(model := model or lab.model, matrix.from_quaternion(q))
    view = View(lab.view.azimuth, lab.view.elevation)
    content = q.tobytes(), picture.upright.tobytes(), model, view, palette
    texture = ui.compositor.thumbnail(
        name, content, picture, Camera(view, picture, Rect(0, 0, width, height), (0, 0)), ui.scale
    )
    corner = rect.right, rect.y + height
    canvas.add_image_rounded(imgui.ImTextureRef(texture), (rect.x, rect.y), corner, (0, 1), (1, 0), 0xFFFFFFFF, 6)
    canvas.add_rect((rect.x, rect.y), corner, packed(palette.accent if lit else palette.field), 6, 2.0 if lit else 1.0)
    clip = (rect.x, corner[1], rect.right, rect.bottom)
    canvas.add_text(
        ui.fonts.regular,
        theme.SMALL,
        (rect.x + 2, corner[1] + 3),
        packed(palette.text),
        widgets.printable(text),
        width - 2,
        clip,
    )
    return clicked


def width_for(columns: int) -> float:
    return (widgets.room() - theme.GAP * (columns - 1)) // columns
