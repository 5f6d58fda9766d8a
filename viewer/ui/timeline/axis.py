"""The time axis that the keys, the plot and the ruler share, and the plot's vertical axis of values."""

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
from viewer.ui.kit.theme import packed_colour

FloatOrArray = TypeVar("FloatOrArray", float, Floats)

RULER_HEIGHT = 20.0
_RULER_FONT_SIZE = 12
_MIN_TICK_SPACING = 70
_MAX_LABEL_OVERHANG = 8
_KEY_SNAP_DISTANCE = 5.0
"""Within this many UI units of a key, the playhead snaps to the key."""
_MIN_VISIBLE_SECONDS = 1e-4
_MIN_VISIBLE_FRACTION_OF_TIME = 1e-9
_MAX_VISIBLE_SECONDS = 1e12
_ROUNDING_TOLERANCE = 1e-9


class TimeAxis(NamedTuple):
    """The mapping between time and x: the seconds from `start` to `end` fill `width` UI units from x = `left`."""

    start: float
    end: float
    left: float
    width: float

    @property
    def seconds_per_unit(self) -> float:
        """The time that one UI unit of width stands for."""
        return (self.end - self.start) / self.width

    def x_at(self, time: FloatOrArray) -> FloatOrArray:
        """Return the x on the screen of a time, or of each of an array of times."""
        return (time - self.start) / self.seconds_per_unit + self.left

    def time_at(self, x: float) -> float:
        """Return the time, in seconds, at an x on the screen."""
        return self.start + (x - self.left) * self.seconds_per_unit

    def visible_slice(self, times: Floats) -> tuple[int, int]:
        """Return the (first, stop) indices of those of the sorted `times` that are in the visible range."""
        first, stop = np.searchsorted(times, [self.start, self.end]).tolist()
        return first, stop

    def snapped_time_at(self, ui: Ui, x: float) -> float:
        """Return the time for a click at `x`, kept in the visible range and never before both 0 and the first key.

        Unless Shift is held, it snaps to a nearby key, or else to a frame if Snap to frames is on.
        """
        keys = ui.lab.scene.keys
        earliest = min(keys.start, 0)
        time = max(self.time_at(widgets.clamp(x, self.left, self.left + self.width)), earliest)
        if imgui.get_io().key_shift:
            return time
        nearby_key = keys.index_at(time, _KEY_SNAP_DISTANCE * self.seconds_per_unit)
        return transport.snapped_to_frame(ui.lab, time) if nearby_key is None else float(keys.times[nearby_key])

    def panned_range(self, distance: float) -> tuple[float, float]:
        """Return the visible (start, end) after scrolling towards later times by `distance` UI units."""
        seconds = distance * self.seconds_per_unit
        return self.start + seconds, self.end + seconds

    def zoomed_range(self, factor: float, x: float) -> tuple[float, float]:
        """Return the visible (start, end) after scaling its length by `factor`, with the time at `x` kept in place.

        The length stays between `min_visible_seconds` and `_MAX_VISIBLE_SECONDS`.
        """
        duration = self.end - self.start
        pivot = self.time_at(x)
        factor = widgets.clamp(duration * factor, min_visible_seconds(pivot), _MAX_VISIBLE_SECONDS) / duration
        return pivot - (pivot - self.start) * factor, pivot + (self.end - pivot) * factor


class ValueAxis(NamedTuple):
    """The mapping between values and y: displayed values from `low` to `high` fill `height` up from y = `bottom`.

    A raw value is in radians or is a quaternion component. A displayed value has the user's unit and sign.
    """

    low: float
    high: float
    bottom: float
    height: float
    display_factors: tuple[float, ...]
    """For each curve, the factor that turns a raw value into a displayed one."""

    @property
    def height_per_displayed_unit(self) -> float:
        """The height on the screen of a change of 1 in the displayed value."""
        return self.height / (self.high - self.low)

    def height_per_raw_unit(self, channel: int) -> float:
        """Return the signed height on the screen of a change of 1 in this curve's raw value."""
        return self.display_factors[channel] * self.height_per_displayed_unit

    def y_at(self, displayed_value: FloatOrArray) -> FloatOrArray:
        """Return the y on the screen of a displayed value, or of each of an array of them."""
        return self.bottom - (displayed_value - self.low) * self.height_per_displayed_unit

    def y_at_raw(self, raw_values: Floats) -> Floats:
        """Return the y on the screen of each of an (n, curves) array of raw values."""
        displayed_values: Floats = raw_values * np.array(self.display_factors)
        return self.y_at(displayed_values)

    def value_at(self, y: float) -> float:
        """Return the displayed value at a y on the screen."""
        return self.low + (self.bottom - y) / self.height_per_displayed_unit


def min_visible_seconds(time: float) -> float:
    """Return the shortest range that the timeline may show near `time`, so that floats can still tell pixels apart."""
    return max(_MIN_VISIBLE_SECONDS, _MIN_VISIBLE_FRACTION_OF_TIME * abs(time))


def round_step(minimum: float) -> float:
    """Return the smallest number that is 1, 2 or 5 times a power of ten, and is at least `minimum`."""
    power = 10.0 ** math.floor(math.log10(minimum))
    return next(power * n for n in (1, 2, 5, 10) if power * n >= minimum * (1 - _ROUNDING_TOLERANCE))


def multiples(step: float, low: float, high: float) -> list[float]:
    """Return every whole multiple of `step` from `low` to `high`, inclusive."""
    return [n * step for n in range(math.ceil(low / step), math.floor(high / step) + 1)]


def draw_ruler(ui: Ui, axis: TimeAxis, graph: Rect) -> None:
    """Draw vertical grid lines across the graph at round times, each with its time written underneath."""
    draw_list = imgui.get_window_draw_list()
    step = round_step(_MIN_TICK_SPACING * axis.seconds_per_unit)
    with widgets.font(size=_RULER_FONT_SIZE):
        for time in multiples(step, axis.start, axis.end):
            x = round(axis.x_at(time))
            draw_list.add_rect_filled((x, graph.y), (x + 1, graph.bottom + 3), packed_colour(ui.palette.field))
            text = f"{number_text.short(time, 6)} s"
            half_width = widgets.text_width(text) / 2
            if x + half_width < graph.right + _MAX_LABEL_OVERHANG:
                draw_list.add_text((x - half_width, graph.bottom + 4), packed_colour(ui.palette.dim), text)
