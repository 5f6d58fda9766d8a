"""The mouse in a 3D view: on a handle it poses, and anywhere else it moves the camera."""

import math
from collections.abc import Callable

import numpy as np
from imgui_bundle import imgui

from viewer.arrays import Floats
from viewer.render import grabbing
from viewer.render.camera import Camera
from viewer.render.picture import Grip, Handle, Picture
from viewer.rotation import quaternion as quat
from viewer.state import demonstrations, posing, viewing
from viewer.state.lab import Lab
from viewer.ui import widgets
from viewer.ui.context import Ui
from viewer.ui.theme import packed

_DEGREES_PER_UNIT = 0.4
_TIPS = {
    Grip.RING: "Drag to turn this ring. Ctrl snaps to 15°  [1, 2, 3]",
    Grip.MODEL: "Drag to turn the model like a ball  [X, Y, Z]",
    Grip.AXIS_TIP: "Drag to aim the rotation's axis  [Alt+arrows]",
    Grip.POINT: "Drag to move the point",
    Grip.COMPLEX: "Drag to move z",
    Grip.ROTOR: "Drag to turn the rotor. Ctrl snaps to 15°",
}

Move = Callable[[Floats, Floats], None]
"""Given where the mouse is and how far it has just moved."""


def _grab(ui: Ui, camera: Camera, handle: Handle, point: Floats, pressed_at: Floats) -> Move:
    lab, io = ui.lab, imgui.get_io()
    match handle.grip:
        case Grip.RING:
            drag = grabbing.RingDrag(camera, handle.axle, point, pressed_at, lab.pose.angles[handle.index])

            def turn(mouse: Floats, _: Floats) -> None:
                angle = drag.angle(mouse)
                ui.do(posing.set_angle, handle.index, angle if io.key_shift else grabbing.snapped(angle, io.key_ctrl))

            return turn
        case Grip.MODEL:
            return lambda _, movement: ui.do(posing.turn_model, grabbing.trackball(camera, movement))
        case Grip.AXIS_TIP:
            return lambda mouse, _: ui.do(
                posing.set_axis_angle, quat.unit(grabbing.on_sphere(camera, point, mouse - pressed_at)), lab.pose.angle
            )
        case Grip.POINT:
            length = quat.norm(np.array(lab.stage.point, dtype=float))

            def move(mouse: Floats, _: Floats) -> None:
                moved = length * quat.unit(grabbing.on_sphere(camera, point, mouse - pressed_at))
                ui.do(Lab.arrange, point=tuple(moved.round(2).tolist()))

            return move
        case Grip.COMPLEX:
            return lambda mouse, _: ui.do(
                Lab.arrange, z=tuple(np.clip(point + camera.across(mouse - pressed_at), -3, 3)[:2].round(1).tolist())
            )
        case Grip.ROTOR:
            knob = grabbing.RingDrag(
                camera, camera.towards, point, pressed_at, math.radians(lab.stage.rotor_angle) * lab.stage.progress
            )
            return lambda mouse, _: ui.do(
                demonstrations.adjust, rotor_angle=math.degrees(grabbing.snapped(knob.angle(mouse), io.key_ctrl))
            )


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
        widgets.finish(ui, f"view {name}", _TIPS[under[0].grip] if under else "")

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
            elif lit.grip is not Grip.MODEL and not active:
                x, y = camera.project(lit.points[0]).tolist()
                imgui.get_window_draw_list().add_circle((x, y), 15, packed(ui.palette.text, 0.8), 24, 1.5)
