"""Text labels in a 3D view. Each one avoids other labels, arrow tips and dots, and moves as seldom as it can.

A label is drawn in one of a fixed set of slots around its anchor, which is the point on the screen that it names.
"""

import math
import re
from collections import Counter
from typing import NamedTuple

import numpy as np
from imgui_bundle import imgui

from viewer.exhibits import runtime
from viewer.render.camera import Camera, Rect
from viewer.render.picture import DragMode, Label, Picture
from viewer.rotation import quaternion as quat
from viewer.ui.context import Ui
from viewer.ui.kit import widgets
from viewer.ui.kit.theme import packed_colour
from viewer.ui.kit.widgets import clamp

_Vector = tuple[float, float]
_LabelId = tuple[str, int]
"""What identifies a label from frame to frame: its text without numbers, and its count among labels with that text."""

_FONT_SIZE = 14
_NOTE_FONT_SIZE = 12
_TEXT_PADDING = 4
_ONE_LINE_HEIGHT = 18
_TWO_LINE_HEIGHT = 31
_MAX_SHORT_TEXT_LENGTH = 2
"""A label this short, such as an axis's letter, gets a fainter background."""
_MAX_DISTANCE_OUTSIDE_VIEW = 60
_FULL_OUTWARD_SHIFT_DISTANCE = 150
"""A label this far to the side of the view's centre is shifted outwards by the full amount."""
_RING_RADIUS_IN_SCENE = 0.05
"""How far labels stay from the centre line of a gimbal ring."""

_SLOT_GAPS = (8.0, 20.0, 38.0, 64.0)
_SLOT_DIRECTIONS = [(math.sin(n * math.pi / 4), -math.cos(n * math.pi / 4)) for n in range(8)]
_SLOTS = [(0.0, 0.0, 0.0), *((x, y, gap) for gap in _SLOT_GAPS for x, y in _SLOT_DIRECTIONS)]
"""Each slot's direction (x, y) from the anchor, and the gap from the anchor to the label's nearer edge."""
_CENTRE_SLOT = 0
_MIN_WIDTH_FOR_FURTHEST_SLOTS = 75
"""Only a label this wide may take the furthest slots, since it fits in few others."""
_RETURN_CLEARANCE = 6.0
"""A label returns to the centre slot only when that is clear by this much, so it never flickers between two slots."""
_RETURN_DELAY_FRAMES = 40
"""How many frames of motion a label stays in a new slot before it may return to the centre."""
_GLIDE_FRACTION = 0.3
"""During motion, a label covers this fraction of the remaining way to its slot in each frame."""

_COST_PER_UNIT_MOVED = 0.6
_COST_PER_AREA_COVERED = 3
_CROWDING_MARGIN = 3
"""Obstacles this near to a slot add to its cost, even if the label would not cover them."""

_NUMBER_PATTERN = re.compile(r"[-−\d.]+")


class _Placement(NamedTuple):
    """Where a label was in the last frame."""

    slot: int
    offset: _Vector
    """From the anchor to the label's centre as it was drawn, which may be part of the way to the slot."""
    frames_in_slot: int


def _overlap_area(rect: Rect, obstacles: list[Rect], margin: float = 0.0) -> float:
    """Return the total area that the obstacles share with `rect`, after `rect` is grown by `margin` on each side."""
    left, right = rect.x - margin, rect.right + margin
    top, bottom = rect.y - margin, rect.bottom + margin
    area = 0.0
    for x, y, width, height in obstacles:
        if x < right and left < x + width and y < bottom and top < y + height:
            area += (min(right, x + width) - max(left, x)) * (min(bottom, y + height) - max(top, y))
    return area


def _scene_obstacles(picture: Picture, camera: Camera, include_rings: bool) -> list[Rect]:
    """Return screen rectangles for labels to avoid, around the picture's arrow tips, dots and, if asked, rings."""
    spheres = list(picture.label_obstacles)
    if include_rings:
        for handle in picture.handles:
            if handle.drag_mode is DragMode.RING:
                spheres += [(point, _RING_RADIUS_IN_SCENE, 0.0) for point in handle.points[::2]]
    if not spheres:
        return []
    centres = camera.project(np.array([point for point, _, _ in spheres])).tolist()
    rects = []
    for (x, y), (_, scene_radius, screen_radius) in zip(centres, spheres, strict=True):
        radius = scene_radius * camera.pixels_per_unit + screen_radius
        rects.append(Rect(x - radius, y - radius, 2 * radius, 2 * radius))
    return rects


def _label_size(ui: Ui, label: Label) -> _Vector:
    """Return a label's width and height, including its padding and any second line."""
    width = widgets.text_width(widgets.with_zeros_for_digits(label.text))
    if not label.note:
        return width + 2 * _TEXT_PADDING, _ONE_LINE_HEIGHT * ui.view_text_scale
    with widgets.font(ui.fonts.regular, _NOTE_FONT_SIZE * ui.view_text_scale):
        note_width = widgets.text_width(widgets.with_zeros_for_digits(label.note))
    return max(width, note_width) + 2 * _TEXT_PADDING, _TWO_LINE_HEIGHT * ui.view_text_scale


def _is_near_view(x: float, y: float, view: Rect) -> bool:
    """Return whether a screen point is inside the view, or near enough to it for its label to be drawn."""
    reach = _MAX_DISTANCE_OUTSIDE_VIEW
    return Rect(x - reach, y - reach, 2 * reach, 2 * reach).overlaps(view)


def _outward_shift(x: float, label_width: float, bounds: Rect) -> float:
    """Return how far to shift a label sideways, away from the centre, so that it does not cover what it names."""
    side = clamp((x - bounds.centre[0]) / _FULL_OUTWARD_SHIFT_DISTANCE, -1, 1)
    return side * (label_width / 2 - 2 * _TEXT_PADDING)


def _slot_offset(slot: int, size: _Vector) -> _Vector:
    """Return the offset from a labelled point to the centre of a label of this size, at position `_SLOTS[slot]`."""
    x, y, gap = _SLOTS[slot]
    width, height = size
    # The factor takes a diagonal direction to ±1, which puts the label's corner nearest to the anchor.
    return clamp(1.5 * x, -1, 1) * width / 2 + x * gap, clamp(1.5 * y, -1, 1) * height / 2 + y * gap


def _label_rect(anchor: _Vector, offset: _Vector, size: _Vector, bounds: Rect) -> Rect:
    """Return the rectangle of a label centred at `anchor + offset`, moved inside `bounds` if it would stick out."""
    width, height = size
    left = max(min(anchor[0] + offset[0] - width / 2, bounds.right - width), bounds.x)
    top = max(min(anchor[1] + offset[1] - height / 2, bounds.bottom - height), bounds.y)
    return Rect(left, top, width, height)


def _cheapest_slot(anchor: _Vector, size: _Vector, bounds: Rect, obstacles: list[Rect], last_slot: int | None) -> int:
    """Return the index in `_SLOTS` of the best position for a label around its `anchor`: the one that costs least.

    A slot costs more if it is far from the anchor, towards the view's centre, far from `last_slot`, or on or beside
    an obstacle.
    """
    outward_x, outward_y = quat.unit(np.subtract(anchor, bounds.centre)).tolist()
    slot_count = len(_SLOTS)
    if size[0] < _MIN_WIDTH_FOR_FURTHEST_SLOTS:
        slot_count -= len(_SLOT_DIRECTIONS)
    distance_costs = []
    for slot, (x, y, gap) in enumerate(_SLOTS[:slot_count]):
        distance_cost = gap * (2 - x * outward_x - y * outward_y)
        if last_slot is not None:
            distance_cost += _COST_PER_UNIT_MOVED * math.dist(_slot_offset(slot, size), _slot_offset(last_slot, size))
        distance_costs.append((distance_cost, slot))

    best_cost, best_slot = math.inf, _CENTRE_SLOT
    for distance_cost, slot in sorted(distance_costs):
        if distance_cost > best_cost:
            break  # Overlap only adds to the cost, so no later slot can win.
        rect = _label_rect(anchor, _slot_offset(slot, size), size, bounds)
        covering_cost = _COST_PER_AREA_COVERED * _overlap_area(rect, obstacles)
        crowding_cost = _overlap_area(rect, obstacles, _CROWDING_MARGIN)
        best_cost, best_slot = min((best_cost, best_slot), (distance_cost + covering_cost + crowding_cost, slot))
    return best_slot


def _choose_slot(
    anchor: _Vector, size: _Vector, bounds: Rect, obstacles: list[Rect], last_slot: int | None, may_return: bool
) -> int:
    """Return a label's position as an index in `_SLOTS`: `last_slot` if no obstacle covers it, or else the best one.

    With `may_return`, a label whose slot is clear goes back to the centre slot once that has room.
    """

    def is_clear(slot: int, margin: float = 0.0) -> bool:
        """Return whether the label in this slot would be at least `margin` away from every obstacle."""
        return _overlap_area(_label_rect(anchor, _slot_offset(slot, size), size, bounds), obstacles, margin) == 0

    if last_slot is None or not is_clear(last_slot):
        return _cheapest_slot(anchor, size, bounds, obstacles, last_slot)
    if last_slot != _CENTRE_SLOT and may_return and is_clear(_CENTRE_SLOT, _RETURN_CLEARANCE):
        return _CENTRE_SLOT
    return last_slot


def _next_placement(
    anchor: _Vector, size: _Vector, bounds: Rect, obstacles: list[Rect], last: _Placement | None, is_moving: bool
) -> _Placement:
    """Choose a label's slot and offset for this frame. It glides to a new slot during motion, and jumps at rest."""
    if last is None or not is_moving:
        slot = _choose_slot(anchor, size, bounds, obstacles, last.slot if last else None, may_return=True)
        return _Placement(slot, _slot_offset(slot, size), frames_in_slot=0)
    may_return = last.frames_in_slot > _RETURN_DELAY_FRAMES
    slot = _choose_slot(anchor, size, bounds, obstacles, last.slot, may_return)
    target_x, target_y = _slot_offset(slot, size)
    x, y = last.offset
    offset = x + _GLIDE_FRACTION * (target_x - x), y + _GLIDE_FRACTION * (target_y - y)
    return _Placement(slot, offset, frames_in_slot=last.frames_in_slot + 1 if slot == last.slot else 0)


def _draw_label(ui: Ui, label: Label, rect: Rect) -> None:
    """Draw a label's translucent background, its text in the current font, and any second line."""
    draw_list = imgui.get_window_draw_list()
    colour = packed_colour(label.colour)
    left = rect.x + _TEXT_PADDING
    background_opacity = 0.8 if len(label.text) > _MAX_SHORT_TEXT_LENGTH else 0.5
    draw_list.add_rect_filled(*rect.corners, packed_colour(ui.palette.viewport, background_opacity))
    draw_list.add_text((left, rect.y + 2), colour, widgets.display_text(label.text))
    note_position = left, rect.y + 17 * ui.view_text_scale
    draw_list.add_text(ui.fonts.regular, _NOTE_FONT_SIZE * ui.view_text_scale, note_position, colour, label.note)


class Labels:
    """Places and draws the labels of every 3D view, and remembers where each was in the last frame."""

    def __init__(self) -> None:
        self._placements: dict[str, dict[_LabelId, _Placement]] = {}

    def draw(self, ui: Ui, view_name: str, picture: Picture, camera: Camera, bounds: Rect, avoid: list[Rect]) -> None:
        """Draw one view's labels inside `bounds`, off each other and off the rectangles in `avoid` where possible."""
        last_placements = self._placements.get(view_name, {})
        placements: dict[_LabelId, _Placement] = {}
        self._placements[view_name] = placements
        if not picture.labels:
            return
        is_moving = runtime.is_moving(ui.lab) or imgui.is_any_mouse_down()
        # Labels that dodged moving rings would never keep still.
        rings_are_still = not (is_moving or ui.lab.playback.is_recording)
        obstacles = avoid + _scene_obstacles(picture, camera, include_rings=rings_are_still)
        text_counts = Counter[str]()
        positions = camera.project(np.array([label.position for label in picture.labels])).tolist()
        with widgets.font(ui.fonts.bold, _FONT_SIZE * ui.view_text_scale):
            for label, (x, y) in zip(picture.labels, positions, strict=True):
                if not _is_near_view(x, y, camera.rect):
                    continue
                fixed_text = _NUMBER_PATTERN.sub("", label.text)
                text_counts[fixed_text] += 1
                label_id = fixed_text, text_counts[fixed_text]
                size = _label_size(ui, label)
                anchor = x + _outward_shift(x, size[0], bounds), y
                placement = _next_placement(anchor, size, bounds, obstacles, last_placements.get(label_id), is_moving)
                placements[label_id] = placement
                # Later labels avoid the slot that this one is heading for, not the place that it has reached.
                obstacles.append(_label_rect(anchor, _slot_offset(placement.slot, size), size, bounds))
                rect = _label_rect(anchor, placement.offset, size, bounds)
                rect = rect._replace(x=round(rect.x), y=round(rect.y))
                ui.label_rects[view_name, label.text] = rect
                _draw_label(ui, label, rect)
