"""What the plot marks besides its curves: lock, gaps, jumps in velocity and strays."""

import numpy as np
from imgui_bundle import ImVec2, imgui

from viewer.arrays import Floats
from viewer.motion import findings, ratings
from viewer.notation import number_text
from viewer.render.camera import Rect
from viewer.render.palette import mix
from viewer.ui.context import Ui
from viewer.ui.kit import widgets
from viewer.ui.kit.theme import packed
from viewer.ui.timeline.axis import TimeAxis

Bar = tuple[ImVec2, ImVec2, int]
_LOGGED = 50
"""Among fewer keys, a long wait is a hold that was meant."""


def _bands(spans: Floats, axis: TimeAxis, rect: Rect, colour: int) -> list[Bar]:
    """However short a span, it gets a column of pixels; however many, each column is shaded once."""
    shown = spans[(spans[:, 1] >= axis.start) & (spans[:, 0] <= axis.end)]
    if not len(shown):
        return []
    left, right = np.clip(np.round(axis.x(shown)) + np.array([-1, 1]), rect.x, rect.right).T
    starts = np.append(True, left[1:] > right[:-1])
    ends = zip(left[starts].tolist(), right[np.append(starts[1:], True)].tolist(), strict=True)
    return [(ImVec2(a, rect.y), ImVec2(b, rect.bottom), colour) for a, b in ends]


def lock(ui: Ui, axis: TimeAxis, rect: Rect) -> list[Bar]:
    motion = ui.lab.sides[0]
    shades = (motion.near_lock, ui.palette.amber), (motion.locked, ui.palette.red)
    return [bar for spans, colour in shades for bar in _bands(spans, axis, rect, packed(colour, 0.2))]


def gaps(ui: Ui, axis: TimeAxis, rect: Rect) -> None:
    """Veiled, since the curve there was never measured."""
    lab, keys, canvas = ui.lab, ui.lab.scene.keys, imgui.get_window_draw_list()
    if len(keys) < _LOGGED or lab.is_sketched:
        return
    spans = lab.derived(findings.gaps, (keys,), lambda: keys.times[findings.gaps(keys)[:, None] + np.arange(2)])
    veil = packed(mix(ui.palette.panel, ui.palette.dim, 0.3), 0.7)
    for number, (low, high, _) in enumerate(
        lab.derived(gaps, (keys, axis, rect), lambda: _bands(spans, axis, rect, 0))
    ):
        canvas.add_rect_filled(low, high, veil)
        ui.labels["plot", f"gap {number + 1}"] = Rect(low.x, low.y, high.x - low.x, high.y - low.y)
        if high.x - low.x > widgets.width_of("gap") + 6:
            canvas.add_text(((low.x + high.x - widgets.width_of("gap")) / 2, low.y + 2), packed(ui.palette.text), "gap")


def jumps(ui: Ui, axis: TimeAxis, rect: Rect) -> None:
    """Where the velocity jumps, the acceleration is infinite for an instant, which no curve can show."""
    motion, canvas, colour = ui.lab.sides[0], imgui.get_window_draw_list(), packed(ui.palette.ghost)
    times = ui.lab.derived(jumps, (motion,), lambda: ratings.jump_times(motion))
    shown = times[slice(*np.searchsorted(times, [axis.start, axis.end]))]
    if len(shown) > rect.width / 8:
        canvas.add_text((rect.x + 6, rect.y + 2), colour, f"The velocity jumps at {len(shown):,} keys here")
        return
    for number, x in enumerate(axis.x(shown).tolist()):
        canvas.add_rect_filled((x - 1.5, rect.y + 10), (x + 1.5, rect.bottom), colour)
        canvas.add_triangle_filled((x, rect.y), (x + 6, rect.y + 12), (x - 6, rect.y + 12), colour)
        ui.labels["plot", f"jump {number + 1}"] = Rect(x - 6, rect.y, 12, rect.height)
        if len(shown) < 6:
            canvas.add_text((x + 9, rect.y + 1), colour, "jump")


def strays(ui: Ui, axis: TimeAxis, rect: Rect) -> None:
    canvas, times, free_from = imgui.get_window_draw_list(), ui.lab.scene.keys.times, rect.x
    for stray in ui.lab.strays:
        left, right = axis.x(times[stray.key : stray.key + 2]).tolist()
        if right > rect.x and left < rect.right:
            canvas.add_rect_filled((left, rect.y), (max(right, left + 1), rect.y + 3), packed(ui.palette.ghost))
            if max(left, rect.x) >= free_from:
                text = f"strays {number_text.angle(stray.angle, ui.lab.preferences.radians, 0)}"
                canvas.add_text((max(left, rect.x) + 6, rect.y + 4), packed(ui.palette.ghost), text)
                ui.labels["plot", text] = Rect(left, rect.y, right - left, 18)
                free_from = max(left, rect.x) + widgets.width_of(text) + 12
