"""Labels in a view. Each steps aside from the others and from the tips and dots, and then stays put."""

import math
import re
from collections import Counter
from typing import NamedTuple

import numpy as np
from imgui_bundle import imgui

from viewer.exhibits import showing
from viewer.render.camera import Camera, Rect
from viewer.render.picture import Grip, Label, Picture
from viewer.rotation import quaternion as quat
from viewer.ui.context import Ui
from viewer.ui.kit import widgets
from viewer.ui.kit.theme import packed

Offset = tuple[float, float]

_SIZE, _NOTE_SIZE = 14, 12
_DIRECTIONS = [(math.sin(n * math.pi / 4), -math.cos(n * math.pi / 4)) for n in range(8)]
_SPOTS = [(0.0, 0.0, 0.0), *((x, y, gap) for gap in (8.0, 20.0, 38.0, 64.0) for x, y in _DIRECTIONS)]
"""Where a label may stand: a direction from its point, and the gap to its nearer edge."""
_ROOMY = 6.0
"""A label goes back to a nearer spot only when that is clear by this much, so it never dithers between two."""
_DWELL = 40
"""Frames of motion that a label waits, after stepping aside, before it goes back."""
_GLIDE = 0.3
_WIDE = 75
"""A label this wide may take the furthest spots, since it fits few others."""
_RING_GIRTH = 0.05
_NUMBERS = re.compile(r"[-−\d.]+")
_AS_ZEROS = str.maketrans("123456789", "000000000")


def _overlap(spot: Rect, others: list[Rect], margin: float = 0.0) -> float:
    left, top, width, height = spot
    right, bottom, left, top, area = left + width + margin, top + height + margin, left - margin, top - margin, 0.0
    for x, y, across, down in others:
        if x < right and left < x + across and y < bottom and top < y + down:
            area += (min(right, x + across) - max(left, x)) * (min(bottom, y + down) - max(top, y))
    return area


def _marks(picture: Picture, camera: Camera, at_rest: bool) -> list[Rect]:
    """Labels that dodged moving rings would never keep still."""
    rings = [handle.points[::2] for handle in picture.handles if at_rest and handle.grip is Grip.RING]
    if not (marks := picture.marks + [(point, _RING_GIRTH, 0.0) for ring in rings for point in ring]):
        return []
    points, rects = camera.project(np.array([point for point, _, _ in marks])).tolist(), []
    for (x, y), (_, in_scene, on_screen) in zip(points, marks, strict=True):
        radius = in_scene * camera.pixels_per_unit + on_screen
        rects.append(Rect(x - radius, y - radius, 2 * radius, 2 * radius))
    return rects


def _size(ui: Ui, label: Label) -> tuple[float, float]:
    width = widgets.width_of(label.text.translate(_AS_ZEROS))
    if not label.note:
        return width + 8, 18 * ui.emphasis
    with widgets.font(ui.fonts.regular, _NOTE_SIZE * ui.emphasis):
        return max(width, widgets.width_of(label.note.translate(_AS_ZEROS))) + 8, 31 * ui.emphasis


def _offset(spot: int, size: tuple[float, float]) -> Offset:
    x, y, gap = _SPOTS[spot]
    return min(max(1.5 * x, -1), 1) * size[0] / 2 + x * gap, min(max(1.5 * y, -1), 1) * size[1] / 2 + y * gap


def _at(point: Offset, offset: Offset, size: tuple[float, float], bounds: Rect) -> Rect:
    left = max(min(point[0] + offset[0] - size[0] / 2, bounds.right - size[0]), bounds.x)
    return Rect(left, max(min(point[1] + offset[1] - size[1] / 2, bounds.bottom - size[1]), bounds.y), *size)


def _best_spot(
    point: Offset, size: tuple[float, float], bounds: Rect, taken: list[Rect], last: int | None, may_return: bool
) -> int:
    def covered(spot: int, margin: float = 0.0) -> float:
        return _overlap(_at(point, _offset(spot, size), size, bounds), taken, margin)

    if last is not None and not covered(last):
        return 0 if last and may_return and not covered(0, _ROOMY) else last
    outward: list[float] = quat.unit(np.subtract(point, bounds.centre)).tolist()

    def effort(spot: int) -> float:
        x, y, gap = _SPOTS[spot]
        leap = 0.0 if last is None else math.dist(_offset(spot, size), _offset(last, size))
        return gap * (2 - x * outward[0] - y * outward[1]) + 0.6 * leap

    best, spots = (math.inf, 0), range(len(_SPOTS) - len(_DIRECTIONS) * (size[0] < _WIDE))
    for least, spot in sorted((effort(spot), spot) for spot in spots):
        if least > best[0]:
            break
        best = min(best, (least + 3 * covered(spot) + covered(spot, 3), spot))
    return best[1]


class _Place(NamedTuple):
    spot: int
    shown: Offset
    """How far the label has got on its way there."""
    age: int


class Labels:
    def __init__(self) -> None:
        self._places: dict[str, dict[tuple[str, int], _Place]] = {}

    def draw(self, ui: Ui, name: str, picture: Picture, camera: Camera, bounds: Rect, taken: list[Rect]) -> None:
        before, places = self._places.get(name, {}), dict[tuple[str, int], _Place]()
        self._places[name] = places
        if not picture.labels:
            return
        glides = showing.is_moving(ui.lab) or imgui.is_any_mouse_down()
        canvas, taken, seen = (
            imgui.get_window_draw_list(),
            taken + _marks(picture, camera, not (glides or ui.lab.playback.is_filmed)),
            Counter[str](),
        )
        points = camera.project(np.array([label.position for label in picture.labels])).tolist()
        with widgets.font(ui.fonts.bold, _SIZE * ui.emphasis):
            for label, (x, y) in zip(picture.labels, points, strict=True):
                if not Rect(x - 60, y - 60, 120, 120).overlaps(camera.rect):
                    continue
                seen[words := _NUMBERS.sub("", label.text)] += 1
                size, (last, shown, age) = _size(ui, label), before.get((words, seen[words]), (None, None, 0))
                # Pushed outwards by half its width, so that a long label does not cover the end that it names.
                point = x + max(min((x - bounds.centre[0]) / 150, 1), -1) * (size[0] / 2 - 8), y
                spot = _best_spot(point, size, bounds, taken, last, age > _DWELL or not glides)
                offset = _offset(spot, size)
                taken.append(_at(point, offset, size, bounds))
                if shown and glides:
                    offset = shown[0] + _GLIDE * (offset[0] - shown[0]), shown[1] + _GLIDE * (offset[1] - shown[1])
                places[words, seen[words]] = _Place(spot, offset, age + 1 if spot == last and glides else 0)
                rect = _at(point, offset, size, bounds)
                rect = ui.labels[name, label.text] = rect._replace(x=round(rect.x), y=round(rect.y))
                canvas.add_rect_filled(*rect.corners, packed(ui.palette.stage, 0.8 if len(label.text) > 2 else 0.5))
                canvas.add_text((rect.x + 4, rect.y + 2), packed(label.colour), widgets.typeset(label.text))
                canvas.add_text(
                    ui.fonts.regular,
                    _NOTE_SIZE * ui.emphasis,
                    (rect.x + 4, rect.y + 17 * ui.emphasis),
                    packed(label.colour),
                    label.note,
                )
