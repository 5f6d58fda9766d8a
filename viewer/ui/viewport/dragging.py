"""The mouse in a 3D view. Dragging a handle edits the pose, and dragging anywhere else orbits the camera."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from imgui_bundle import imgui

from viewer.arrays import Floats
from viewer.render import picking
from viewer.render.camera import Camera
from viewer.render.picture import DragMode, Handle, Picture
from viewer.rotation import quaternion as quat
from viewer.state.edits import camera_moves
from viewer.ui.context import Ui
from viewer.ui.kit import widgets
from viewer.ui.kit.theme import packed_colour

_ORBIT_DEGREES_PER_UNIT = 0.4
_ZOOM_PER_WHEEL_STEP = 1.1
_HOVER_CIRCLE_RADIUS = 15

_MoveCallback = Callable[[Floats, Floats], None]
"""Called during a drag with the mouse's position and its movement since the last frame."""


class _HandleDrag(NamedTuple):
    """A handle that is being dragged, and the function that turns mouse movement into edits."""

    handle: Handle
    on_move: _MoveCallback


def _begin_rotation_drag(
    ui: Ui, camera: Camera, handle: Handle, grabbed_point: Floats, press_position: Floats
) -> _MoveCallback:
    """Start dragging a ring about its axle, or a knob about the line of sight. Return the callback for each move.

    The angle snaps to nearby right angles. Ctrl snaps it in coarse steps, and Shift turns snapping off.
    """
    is_ring = handle.drag_mode is DragMode.RING
    axle = handle.axle if is_ring else camera.to_viewer
    ring_drag = picking.RingDrag(camera, axle, grabbed_point, press_position, handle.angle, is_ring)

    def rotate(mouse: Floats, _movement: Floats) -> None:
        """Queue the edit that turns the handle to follow the mouse."""
        io = imgui.get_io()
        angle = ring_drag.drag_to(mouse)
        if not io.key_shift:
            angle = picking.snapped_angle(angle, io.key_ctrl)
        ui.queue_edit(handle.on_drag, angle)

    return rotate


def _begin_drag(ui: Ui, camera: Camera, handle: Handle, grabbed_point: Floats, press_position: Floats) -> _MoveCallback:
    """Start dragging a handle, and return the callback that queues its edit each time the mouse moves.

    `grabbed_point` is in the scene, and `press_position` is on the screen. A handle that can only be clicked queues
    its edit at once.
    """
    match handle.drag_mode:
        case DragMode.RING | DragMode.KNOB:
            return _begin_rotation_drag(ui, camera, handle, grabbed_point, press_position)
        case DragMode.TRACKBALL:
            return lambda _, movement: ui.queue_edit(handle.on_drag, picking.trackball_rotation(camera, movement))
        case DragMode.ON_SPHERE:
            return lambda mouse, _: ui.queue_edit(
                handle.on_drag, quat.unit(picking.dragged_sphere_point(camera, grabbed_point, mouse - press_position))
            )
        case DragMode.IN_PLANE:
            return lambda mouse, _: ui.queue_edit(
                handle.on_drag, grabbed_point + camera.world_movement(mouse - press_position)
            )
        case DragMode.PICK:
            ui.queue_edit(handle.on_drag, handle.index)
            return lambda _mouse, _movement: None


def _highlight_handle(ui: Ui, handle: Handle, camera: Camera, is_dragging: bool) -> None:
    """Show that a handle is under the mouse: use the hand cursor, and light up a ring or circle a small handle."""
    imgui.set_mouse_cursor(imgui.MouseCursor_.hand)
    if handle.drag_mode is DragMode.RING:
        ui.ring_under_mouse = handle.index
    elif handle.drag_mode is not DragMode.TRACKBALL and not is_dragging:
        x, y = camera.project(handle.points[0]).tolist()
        imgui.get_window_draw_list().add_circle(
            (x, y), _HOVER_CIRCLE_RADIUS, packed_colour(ui.palette.text, 0.8), 24, 1.5
        )


class ViewMouse:
    """Turns mouse input in the 3D views into edits, and remembers the handle that is being dragged."""

    def __init__(self) -> None:
        self._drag: _HandleDrag | None = None

    def handle_input(self, ui: Ui, view_name: str, picture: Picture, camera: Camera) -> None:
        """Process this frame's mouse input over one view: hover over or drag a handle, orbit, or zoom."""
        io = imgui.get_io()
        widgets.mouse_area(view_name, camera.rect, widgets.ANY_BUTTON)
        is_hovered = imgui.is_item_hovered()
        is_active = imgui.is_item_active()
        just_pressed = imgui.is_item_activated()
        mouse = np.array([io.mouse_pos.x, io.mouse_pos.y])
        movement = np.array([io.mouse_delta.x, io.mouse_delta.y])
        hit = None
        if is_hovered and (just_pressed or not is_active):
            hit = picking.handle_under_mouse(picture, camera, mouse)
        hovered_handle = hit[0] if hit else None
        widgets.register_item(ui, f"view {view_name}", hovered_handle.tooltip if hovered_handle else "")

        if just_pressed:
            self._drag = None
            if hit and imgui.is_mouse_down(widgets.LEFT_BUTTON):
                handle, grabbed_point = hit
                self._drag = _HandleDrag(handle, _begin_drag(ui, camera, handle, grabbed_point, mouse))
        elif is_active and movement.any() and imgui.is_mouse_pos_valid():
            if self._drag:
                self._drag.on_move(mouse, movement)
            elif not picture.is_flat_diagram:
                azimuth_change = -_ORBIT_DEGREES_PER_UNIT * io.mouse_delta.x
                elevation_change = _ORBIT_DEGREES_PER_UNIT * io.mouse_delta.y
                ui.queue_edit(camera_moves.orbit, azimuth_change, elevation_change)
        if is_hovered and io.mouse_wheel:
            ui.queue_edit(camera_moves.zoom, _ZOOM_PER_WHEEL_STEP ** widgets.wheel_steps())

        highlighted = self._drag.handle if is_active and self._drag else hovered_handle
        if highlighted:
            _highlight_handle(ui, highlighted, camera, is_dragging=is_active)
