"""The mouse in a 3D view: on a handle it poses, and anywhere else it moves the camera."""

from imgui_bundle import imgui

from viewer.render.camera import Camera
from viewer.render.picture import Picture
from viewer.state import transport
from viewer.ui import widgets
from viewer.ui.context import Ui

_DEGREES_PER_UNIT = 0.4


class Dragging:
    def handle(self, ui: Ui, name: str, picture: Picture, camera: Camera) -> None:
        io, rect = imgui.get_io(), camera.rect
        imgui.set_cursor_screen_pos((rect.x, rect.y))
        imgui.invisible_button(name, (max(rect.width, 1), max(rect.height, 1)), widgets.ANY_BUTTON)
        widgets.finish(ui, f"view {name}")
        if imgui.is_item_hovered() and io.mouse_wheel:
            ui.do(transport.zoom, 1.1 ** max(min(io.mouse_wheel, 10), -10))
        if imgui.is_item_active() and (io.mouse_delta.x or io.mouse_delta.y):
            ui.do(
                transport.orbit, -_DEGREES_PER_UNIT * io.mouse_delta.x, _DEGREES_PER_UNIT * io.mouse_delta.y
            )
