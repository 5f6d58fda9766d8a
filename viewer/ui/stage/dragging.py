"""The mouse in a 3D view: on a handle it poses, and anywhere else it moves the camera."""

from collections.abc import Callable

import numpy as np
from imgui_bundle import imgui

from viewer.arrays import Floats
from viewer.render import grabbing
from viewer.render.camera import Camera
from viewer.render.picture import Grip, Handle, Picture
from viewer.rotation import quaternion as quat
from viewer.state.edits import viewing
from viewer.ui.context import Ui
from viewer.ui.kit import widgets
from viewer.ui.kit.theme import packed

_DEGREES_PER_UNIT = 0.4

Move = Callable[[Floats, Floats], None]
"""Given where the mouse is and how far it has just moved."""


def _grab(ui: Ui, camera: Camera, handle: Handle, point: Floats, pressed_at: Floats) -> Move:
    match handle.grip:
        case Grip.RING | Grip.KNOB:
            axle, io = handle.axle if handle.grip is Grip.RING else camera.towards, imgui.get_io()
            drag = grabbing.RingDrag(camera, axle, point, pressed_at, handle.angle, handle.grip is Grip.RING)

            def turn(mouse: Floats, _: Floats) -> None:
                angle = drag.angle(mouse)
                ui.do(handle.move, angle if io.key_shift else grabbing.snapped(angle, io.key_ctrl))

            return turn
        case Grip.BALL:
            return lambda _, movement: ui.do(handle.move, grabbing.trackball(camera, movement))
        case Grip.ON_SPHERE:
            return lambda mouse, _: ui.do(handle.move, quat.unit(grabbing.on_sphere(camera, point, mouse - pressed_at)))
        case Grip.PICK:
            ui.do(handle.move, handle.index)
            return lambda *_: None
        case Grip.IN_PLANE:
            return lambda mouse, _: ui.do(handle.move, point + camera.across(mouse - pressed_at))


class Dragging:
    def __init__(self) -> None:
        self._held: tuple[Handle, Move] | None = None

    def handle(self, ui: Ui, name: str, picture: Picture, camera: Camera) -> None:
        io, rect = imgui.get_io(), camera.rect
        imgui.set_cursor_screen_pos((rect.x, rect.y))
        imgui.invisible_button(name, (max(rect.width, 1), max(rect.height, 1)), widgets.ANY_BUTTON)
        hovered, active, pressed = imgui.is_item_hovered(), imgui.is_item_active(), imgui.is_item_activated()
        mouse, movement = (np.array([io.mouse_pos.x, io.mouse_pos.y]), np.array([io.mouse_delta.x, io.mouse_delta.y]))
        under = grabbing.pick(picture, camera, mouse) if hovered and (pressed or not active) else None
        widgets.finish(ui, f"view {name}", under[0].tip if under else "")

        if pressed:
            self._held = (under[0], _grab(ui, camera, *under, mouse)) if under and imgui.is_mouse_down(0) else None
        elif active and movement.any() and imgui.is_mouse_pos_valid():
            if self._held:
                self._held[1](mouse, movement)
            elif not picture.face_on:
                ui.do(viewing.orbit, -_DEGREES_PER_UNIT * io.mouse_delta.x, _DEGREES_PER_UNIT * io.mouse_delta.y)
        if hovered and io.mouse_wheel:
            ui.do(viewing.zoom, 1.1 ** max(min(io.mouse_wheel, 10), -10))

        lit = self._held[0] if active and self._held else under[0] if under else None
        if lit:
            imgui.set_mouse_cursor(imgui.MouseCursor_.hand)
            if lit.grip is Grip.RING:
                ui.ring_under_mouse = lit.index
            elif lit.grip is not Grip.BALL and not active:
                x, y = camera.project(lit.points[0]).tolist()
                imgui.get_window_draw_list().add_circle((x, y), 15, packed(ui.palette.text, 0.8), 24, 1.5)
