"""The timeline's controls: playback, keying, the choice of methods, and the choice of plot."""

from collections.abc import Iterable

from imgui_bundle import imgui

from viewer.exhibits.kit.controls import SliderRange
from viewer.motion.analysis.plot_series import Quantity
from viewer.motion.methods import Method, method_named, methods_for
from viewer.notation import number_text
from viewer.scene.scene import Drive
from viewer.scene.view import SPEED_RANGE
from viewer.state.edits import curves, drives, keyframes
from viewer.state.edits.keyframes import KeyStatus
from viewer.state.lab import Lab
from viewer.state.playing import transport
from viewer.ui.commands import dispatch
from viewer.ui.context import Ui
from viewer.ui.kit import fields, theme, widgets
from viewer.ui.kit.theme import TIGHT_GAP, Icon
from viewer.ui.timeline import legend, shape_controls

_REPEAT_ICONS = {"loop": Icon.LOOP, "ping-pong": Icon.PING_PONG, "once": Icon.ONCE}
_PLOT_TABS = {
    Quantity.ANGLES: ("Angles", "The ring angles, continuing past ±180° without wrapping"),
    Quantity.WRAPPED: ("Wrapped", "The ring angles, kept within ±180°"),
    Quantity.QUATERNION: ("w x y z", "The quaternion's components"),
    Quantity.SPEED: ("Speed", "Angular speed. The speed jumps at the keys if the curve is not C¹"),
    Quantity.ACCELERATION: (
        "Acceleration",
        "The size of the angular acceleration, which jumps at the keys if the curve is not C²",
    ),
    Quantity.ERROR: ("Error", "The angle between this motion and the comparison motion"),
}
_MIN_DROPDOWN_WIDTH = 100
_METHOD_DROPDOWN_WIDTH = 140.0
_MAX_COMPARE_DROPDOWN_WIDTH = 160.0
_METHOD_LIST_WIDTH = 590
_PLAY_BUTTON_WIDTH = 38
_ICON_BUTTON_WIDTH = 30
_TIME_FIELD_WIDTH = 70
_SPEED_FIELD_WIDTH = 50
_LOOP_BUTTON_WIDTH = 46
_KEY_BUTTONS_WIDTH = 94
_PLOT_CONTROLS_WIDTH = 470
_GROUP_GAP = 12
_MAX_SCRUBBER_MARKS = 29
_MIN_SCRUBBER_SECONDS = 1e-3


def _method_list(ui: Ui, name: str, methods: Iterable[Method], current: str | None) -> str | None:
    """Draw a row for each method, with the one named `current` selected. Return the clicked method's name, or None."""
    picked = None
    for method in methods:
        clicked = widgets.list_row(
            ui,
            f"{name}: {method.name}",
            method.title,
            selected=method.name == current,
            aside="Euler drive" if method.is_euler else "",
            subtitle=method.explanation,
        )
        if clicked:
            picked = method.name
    return picked


def _draw_method_dropdown(ui: Ui) -> None:
    """Draw the drop-down that chooses the track's interpolation method."""
    method = ui.lab.method
    tip = f"The interpolation method. {method.explanation}"
    if widgets.begin_dropdown(ui, "method", method.title, tip, _METHOD_DROPDOWN_WIDTH, _METHOD_LIST_WIDTH):
        if picked := _method_list(ui, "method", methods_for(ui.lab.scene.keys), method.name):
            ui.queue_edit(drives.set_method, picked)
        imgui.end_popup()


def _draw_compare_dropdown(ui: Ui) -> None:
    """Draw the drop-down that chooses a second method to play as a ghost. It names a comparison track if one is set."""
    lab = ui.lab
    ghost_motion = lab.derived.compared_motion
    comparison_track = lab.scene.comparison_track
    ghost_method = None
    if comparison_track:
        label = f"vs {comparison_track.name}"
    elif ghost_motion:
        ghost_method = ghost_motion.method.name
        label = f"vs {method_named(ghost_method).title}"
    else:
        label = "Compare…"
    tip = "Play a second interpolation method at the same time, on a see-through model"
    width = widgets.clamp(widgets.available_width(), _MIN_DROPDOWN_WIDTH, _MAX_COMPARE_DROPDOWN_WIDTH)
    if widgets.begin_dropdown(ui, "compare", label, tip, width, _METHOD_LIST_WIDTH):
        if widgets.list_row(ui, "compare: none", "No comparison", selected=not comparison_track and not ghost_motion):
            ui.queue_edit(drives.set_ghost_method, None)
        if picked := _method_list(ui, "compare", methods_for(lab.scene.keys), ghost_method):
            ui.queue_edit(drives.set_ghost_method, picked)
        imgui.end_popup()


def _draw_split_view_dropdown(ui: Ui, name: str, method: Method) -> None:
    """Draw the method drop-down for one side of the split view: Euler methods on the left, quaternion on the right."""
    side = "left" if method.is_euler else "right"
    tip = f"The interpolation method of the {side} view. {method.explanation}"
    width = widgets.clamp(widgets.available_width(), _MIN_DROPDOWN_WIDTH, _METHOD_DROPDOWN_WIDTH)
    if widgets.begin_dropdown(ui, name, method.title, tip, width, _METHOD_LIST_WIDTH):
        choices = [choice for choice in methods_for(ui.lab.scene.keys) if choice.is_euler == method.is_euler]
        if picked := _method_list(ui, name, choices, method.name):
            ui.queue_edit(drives.set_method, picked)
        imgui.end_popup()


def draw_method_pickers(ui: Ui) -> None:
    """Draw two drop-downs: the method and what it is compared with, or in the split view the method of each side."""
    if ui.lab.drive is Drive.BOTH:
        left, right = ui.lab.derived.left_and_right_motions
        _draw_split_view_dropdown(ui, "method", left.method)
        widgets.same_line_if_fits(_MIN_DROPDOWN_WIDTH)
        _draw_split_view_dropdown(ui, "compare", right.method)
    else:
        _draw_method_dropdown(ui)
        widgets.same_line_if_fits(_MIN_DROPDOWN_WIDTH)
        _draw_compare_dropdown(ui)


def _draw_play_button(ui: Ui) -> None:
    """Draw the button that plays or pauses."""
    icon = Icon.PAUSE if ui.lab.playback.playing else Icon.PLAY
    dispatch.button(ui, "play", icon, on=True, width=_PLAY_BUTTON_WIDTH)


def draw_scrubber(ui: Ui) -> None:
    """Draw a play button and a time slider on one line, for screens that have no timeline."""
    lab = ui.lab
    keys = lab.scene.keys
    start, end = lab.scene.time_range
    _draw_play_button(ui)
    imgui.same_line()
    key_marks = tuple(keys.times.tolist()) if len(keys) <= _MAX_SCRUBBER_MARKS else ()
    scale = SliderRange(start, max(end, start + _MIN_SCRUBBER_SECONDS), key_marks)
    tip = "The current time, in seconds  [Left, Right]"
    time = fields.clamped_slider(ui, "playhead", "", lab.playback.time, scale, ui.palette.text, tip, unit=" s")
    if time is not None:
        ui.queue_edit(transport.pause_at, time)


def _draw_playback_controls(ui: Ui) -> None:
    """Draw the previous key, play, next key and repeat buttons, and the fields for the time and the speed."""
    lab = ui.lab
    dispatch.button(ui, "previous key", Icon.PREVIOUS, width=_ICON_BUTTON_WIDTH)
    imgui.same_line(0, TIGHT_GAP)
    _draw_play_button(ui)
    imgui.same_line(0, TIGHT_GAP)
    dispatch.button(ui, "next key", Icon.NEXT, width=_ICON_BUTTON_WIDTH)
    imgui.same_line(0, TIGHT_GAP)
    dispatch.button(ui, "repeat", _REPEAT_ICONS[lab.view.repeat], width=_ICON_BUTTON_WIDTH)

    imgui.same_line()
    _, end = lab.scene.time_range
    tip = f"Type a time to move the playhead. The motion ends at {number_text.short(end, 3)} s"
    time = fields.number_field(ui, "time", f"{number_text.fixed(lab.playback.time, 2)} s", tip, _TIME_FIELD_WIDTH)
    if time is not None:
        ui.queue_edit(transport.pause_at_typed_time, time)

    imgui.same_line(0, TIGHT_GAP)
    speed_text = f"{number_text.short(lab.view.speed, 2)}×"
    speed = fields.number_field(ui, "speed", speed_text, "Playback speed", _SPEED_FIELD_WIDTH, within=SPEED_RANGE)
    if speed is not None:
        ui.queue_edit(Lab.update_view, speed=speed)


def draw_main_controls(ui: Ui) -> None:
    """Draw the playback controls, the Key and Delete buttons and the method drop-downs, wrapping if they must."""
    _draw_playback_controls(ui)
    widgets.same_line_if_fits(_KEY_BUTTONS_WIDTH, _GROUP_GAP)
    dispatch.button(ui, "set key", f"{Icon.KEY} Key", on=keyframes.key_status(ui.lab) is KeyStatus.NOT_KEYED)
    imgui.same_line(0, TIGHT_GAP)
    dispatch.button(ui, "delete", Icon.TRASH)
    widgets.same_line_if_fits(_METHOD_DROPDOWN_WIDTH, _GROUP_GAP)
    draw_method_pickers(ui)
    has_wrapped = ui.rects["compare"].y != ui.rects["play"].y
    if has_wrapped:
        # The plot's controls share the second line if they can, and do not start a third.
        widgets.same_line_if_fits(_PLOT_CONTROLS_WIDTH)


def _draw_plot_tabs(ui: Ui) -> None:
    """Draw the tabs that choose what is plotted, with the current one underlined.

    The Error tab is offered only when recordings are compared. With nothing to compare, an Error plot changes to
    Angles.
    """
    lab = ui.lab
    current = lab.view.plot
    tabs = dict(_PLOT_TABS)
    if not lab.scene.alignment and current is not Quantity.ERROR:
        del tabs[Quantity.ERROR]
    if current is Quantity.ERROR and not lab.derived.compared_motion:
        ui.queue_edit(Lab.update_view, plot=Quantity.ANGLES)
    if picked := widgets.segmented_buttons(ui, "plot", tabs, current=None, flat=True):
        ui.queue_edit(Lab.update_view, plot=picked)
    label, _ = tabs[current]
    tab = ui.rects[f"plot {label}"]
    imgui.get_window_draw_list().add_rect_filled(
        (tab.x + 6, tab.bottom - 3), (tab.right - 6, tab.bottom - 1), theme.packed_colour(ui.palette.text)
    )


def draw_plot_controls(ui: Ui) -> None:
    """Draw the line above the plot: its tabs, the Fit, Ease and Loop buttons, and the legend."""
    with widgets.font(size=theme.SMALL_FONT_SIZE):
        _draw_plot_tabs(ui)
        imgui.same_line()
        dispatch.button(ui, "fit", Icon.FIT, flat=True)
        imgui.same_line()
        shape_controls.draw_dropdown(ui)
        imgui.same_line(0, TIGHT_GAP)
        dispatch.button(ui, "loop", "Loop", on=curves.is_looping(ui.lab), width=_LOOP_BUTTON_WIDTH)
        legend.draw(ui)


def draw_plot_title(ui: Ui) -> None:
    """Draw the name of the plotted quantity and the legend, which a lesson shows in place of the controls."""
    label, _ = _PLOT_TABS[ui.lab.view.plot]
    with widgets.font(ui.fonts.bold):
        widgets.inline_text(label)
    legend.draw(ui)
