"""What the plot shows besides its curves: gimbal lock, gaps in a log, jumps in velocity, and overshoots."""

import numpy as np
from imgui_bundle import ImVec2, imgui

from viewer.arrays import Floats
from viewer.motion.analysis import flaw_detection, ratings
from viewer.motion.keys.keyframes import MIN_LOG_KEYS, Keys
from viewer.notation import number_text
from viewer.render.camera import Rect
from viewer.render.palette import mix
from viewer.ui.context import Ui
from viewer.ui.kit import widgets
from viewer.ui.kit.theme import packed_colour
from viewer.ui.timeline.axis import TimeAxis

FilledRect = tuple[ImVec2, ImVec2, int]
"""The top left corner, the bottom right corner and the packed colour, as `add_rect_filled` takes them."""

_LOCK_OPACITY = 0.2
_MIN_JUMP_SPACING = 8
"""Jumps that are closer than this many UI units, on average, are counted and not drawn."""
_MAX_LABELLED_JUMPS = 5


def _vertical_bands(intervals: Floats, axis: TimeAxis, graph: Rect, colour: int) -> list[FilledRect]:
    """Return rectangles of the graph's full height that cover these (n, 2) sorted time intervals, if visible.

    Even the shortest interval gets a column of pixels. Intervals that touch are merged, so that none is shaded twice.
    """
    visible = intervals[(intervals[:, 1] >= axis.start) & (intervals[:, 0] <= axis.end)]
    if len(visible) == 0:
        return []
    lefts, rights = np.clip(np.round(axis.x_at(visible)) + np.array([-1, 1]), graph.x, graph.right).T
    starts_band = np.append(True, lefts[1:] > rights[:-1])
    ends_band = np.append(starts_band[1:], True)
    edges = zip(lefts[starts_band].tolist(), rights[ends_band].tolist(), strict=True)
    return [(ImVec2(left, graph.y), ImVec2(right, graph.bottom), colour) for left, right in edges]


def lock_bands(ui: Ui, axis: TimeAxis, graph: Rect) -> list[FilledRect]:
    """Return the rectangles that shade the plot amber where the motion is near gimbal lock, and red where locked."""
    motion = ui.lab.derived.left_and_right_motions[0]
    near_lock = _vertical_bands(motion.near_lock_intervals, axis, graph, packed_colour(ui.palette.amber, _LOCK_OPACITY))
    locked = _vertical_bands(motion.locked_intervals, axis, graph, packed_colour(ui.palette.red, _LOCK_OPACITY))
    return near_lock + locked


def _gap_intervals(keys: Keys) -> Floats:
    """Return the (n, 2) start and end times of the gaps in a log."""
    key_before = flaw_detection.rows_before_gaps(keys)
    return np.column_stack([keys.times[key_before], keys.times[key_before + 1]])


def draw_gaps(ui: Ui, axis: TimeAxis, graph: Rect) -> None:
    """Grey out the times at which a log has no samples, since the curve there was never measured.

    Draw nothing for a track with too few keys to be a log, or while its curve is only a preview.
    """
    lab = ui.lab
    keys = lab.scene.keys
    # Among fewer keys than a log has, a long wait is a deliberate hold and not a gap.
    if len(keys) < MIN_LOG_KEYS or lab.derived.is_preview:
        return
    intervals = lab.cached(_gap_intervals, (keys,), lambda: _gap_intervals(keys))
    bands = lab.cached(draw_gaps, (keys, axis, graph), lambda: _vertical_bands(intervals, axis, graph, colour=0))
    draw_list = imgui.get_window_draw_list()
    colour = packed_colour(mix(ui.palette.panel, ui.palette.dim, 0.3), 0.7)
    text_width = widgets.text_width("gap")
    for number, (top_left, bottom_right, _) in enumerate(bands, start=1):
        draw_list.add_rect_filled(top_left, bottom_right, colour)
        band = Rect(top_left.x, top_left.y, bottom_right.x - top_left.x, bottom_right.y - top_left.y)
        ui.label_rects["plot", f"gap {number}"] = band
        if band.width > text_width + 6:
            draw_list.add_text((band.centre[0] - text_width / 2, band.y + 2), packed_colour(ui.palette.text), "gap")


def draw_velocity_jumps(ui: Ui, axis: TimeAxis, graph: Rect) -> None:
    """Draw an upward arrow wherever the velocity jumps, since no curve can show the infinite acceleration there.

    If the arrows would be too close together, write their count instead.
    """
    motion = ui.lab.derived.left_and_right_motions[0]
    draw_list = imgui.get_window_draw_list()
    colour = packed_colour(ui.palette.ghost)
    times = ui.lab.cached(draw_velocity_jumps, (motion,), lambda: ratings.jump_times(motion))
    first, stop = axis.visible_slice(times)
    count = stop - first
    if count > graph.width / _MIN_JUMP_SPACING:
        draw_list.add_text((graph.x + 6, graph.y + 2), colour, f"The velocity jumps at {count:,} of the visible keys")
        return
    for number, x in enumerate(axis.x_at(times[first:stop]).tolist(), start=1):
        draw_list.add_rect_filled((x - 1.5, graph.y + 10), (x + 1.5, graph.bottom), colour)
        draw_list.add_triangle_filled((x, graph.y), (x + 6, graph.y + 12), (x - 6, graph.y + 12), colour)
        ui.label_rects["plot", f"jump {number}"] = Rect(x - 6, graph.y, 12, graph.height)
        if count <= _MAX_LABELLED_JUMPS:
            draw_list.add_text((x + 9, graph.y + 1), colour, "jump")


def draw_overshoots(ui: Ui, axis: TimeAxis, graph: Rect) -> None:
    """Draw a line above each span in which the curve overshoots its keys, with the angle where there is space."""
    draw_list = imgui.get_window_draw_list()
    colour = packed_colour(ui.palette.ghost)
    times = ui.lab.scene.keys.times
    next_free_x = graph.x
    for overshoot in ui.lab.derived.overshoots:
        left, right = axis.x_at(times[overshoot.key : overshoot.key + 2]).tolist()
        if right <= graph.x or left >= graph.right:
            continue
        draw_list.add_rect_filled((left, graph.y), (max(right, left + 1), graph.y + 3), colour)
        visible_left = max(left, graph.x)
        if visible_left >= next_free_x:
            text = f"overshoots {number_text.angle(overshoot.angle, ui.lab.preferences.radians, 0)}"
            draw_list.add_text((visible_left + 6, graph.y + 4), colour, text)
            ui.label_rects["plot", text] = Rect(left, graph.y, right - left, 18)
            next_free_x = visible_left + widgets.text_width(text) + 12
