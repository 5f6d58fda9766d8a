"""The time axis that the keys, the plots and the ruler share, and a plot's own axis of values."""

import math
from typing import NamedTuple, TypeVar

import numpy as np
from imgui_bundle import imgui

from viewer.arrays import Floats
from viewer.notation import number_text
from viewer.render.camera import Rect
from viewer.state.playing import transport
from viewer.ui.context import Ui
from viewer.ui.kit import widgets
from viewer.ui.kit.theme import packed

Times = TypeVar("Times", float, Floats)
_NEAR = 5.0
"""Within this many units of a key, the playhead settles on it."""


class TimeAxis(NamedTuple):
    start: float
    end: float
    left: float
    width: float

    @property
    def seconds_per_unit(self) -> float:
        return (self.end - self.start) / self.width

    def x(self, time: Times) -> Times:
        return (time - self.start) / self.seconds_per_unit + self.left

    def time(self, x: float) -> float:
        return self.start + (x - self.left) * self.seconds_per_unit

    def picked_time(self, ui: Ui, x: float) -> float:
        """Where a click puts the playhead: on a key close by, or else on a frame."""
        keys = ui.lab.scene.keys
        time = max(self.time(min(max(x, self.left), self.left + self.width)), min(keys.start, 0))
        if imgui.get_io().key_shift:
            return time
        near = keys.index_at(time, _NEAR * self.seconds_per_unit)
        return transport.snapped(ui.lab, time) if near is None else float(keys.times[near])

    def panned(self, units: float) -> tuple[float, float]:
        return self.start + units * self.seconds_per_unit, self.end + units * self.seconds_per_unit

    def zoomed(self, factor: float, x: float) -> tuple[float, float]:
        span, centre = self.end - self.start, self.time(x)
        factor = min(max(span * factor, shortest_span(centre)), 1e12) / span
        return centre - (centre - self.start) * factor, centre + (self.end - centre) * factor


class ValueAxis(NamedTuple):
    low: float
    high: float
    bottom: float
    height: float
    units: tuple[float, ...]
    """What each curve's radians or components are multiplied by, to be shown."""

    @property
    def scale(self) -> float:
        return self.height / (self.high - self.low)

    def per_unit(self, channel: int) -> float:
        return self.units[channel] * self.scale

    def y_of(self, shown: Times) -> Times:
        return self.bottom - (shown - self.low) * self.scale

    def y(self, values: Floats) -> Floats:
        shown: Floats = values * np.array(self.units)
        return self.y_of(shown)

    def shown_at(self, y: float) -> float:
        return self.low + (self.bottom - y) / self.scale


def shortest_span(around: float) -> float:
    """Any closer, and floats could not tell one pixel's time from the next."""
    return max(1e-4, 1e-9 * abs(around))


def round_step(least: float) -> float:
    """The smallest of 1, 2 or 5 times a power of ten that is at least this."""
    power = 10.0 ** math.floor(math.log10(least))
    return next(power * n for n in (1, 2, 5, 10) if power * n >= least * (1 - 1e-9))


def multiples(step: float, low: float, high: float) -> list[float]:
    return [n * step for n in range(math.ceil(low / step), math.floor(high / step) + 1)]


def ruler(ui: Ui, axis: TimeAxis, graph: Rect) -> None:
    canvas, palette = imgui.get_window_draw_list(), ui.palette
    step = round_step(70 * axis.seconds_per_unit)
    with widgets.font(size=12):
        for time in multiples(step, axis.start, axis.end):
            x, text = round(axis.x(time)), f"{number_text.short(time, 6)} s"
            canvas.add_rect_filled((x, graph.y), (x + 1, graph.bottom + 3), packed(palette.field))
            half = widgets.width_of(text) / 2
            if x + half < graph.right + 8:
                canvas.add_text((x - half, graph.bottom + 4), packed(palette.dim), text)
