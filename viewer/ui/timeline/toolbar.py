"""The timeline's controls."""

from imgui_bundle import imgui

from viewer.exhibits.kit.controls import Scale
from viewer.motion.methods import Method, method_named, methods_for
from viewer.motion.series import Quantity
from viewer.notation import number_text
from viewer.scene.scene import Drive
from viewer.scene.view import SPEED_RANGE
from viewer.state.edits import curves, drives, keying
from viewer.state.edits.keying import Keyed
from viewer.state.lab import Lab
from viewer.state.playing import transport
from viewer.ui.commands import dispatch
from viewer.ui.context import Ui
from viewer.ui.kit import fields, theme, widgets
from viewer.ui.kit.theme import Icon
from viewer.ui.timeline import plot, shape_controls

_REPEAT_ICONS = {"loop": Icon.LOOP, "ping-pong": Icon.PING_PONG, "once": Icon.ONCE}
_PLOTS = {
    Quantity.ANGLES: ("Angles", "The ring angles, running on past ±180°"),
    Quantity.WRAPPED: ("Wrapped", "The ring angles, kept within ±180°"),
    Quantity.QUATERNION: ("w x y z", "The quaternion's components"),
    Quantity.SPEED: ("Speed", "Angular speed: it steps at the keys of a curve that is not C¹"),
    Quantity.ACCELERATION: (
        "Acceleration",
        "The size of the angular acceleration: it steps at the keys of a curve that is not C²",
    ),
    Quantity.ERROR: ("Error", "The angle between this motion and the one that it is compared with"),
}
_PICKER = 140.0


def _method_rows(ui: Ui, name: str, current: str | None, is_euler: bool | None = None) -> str | None:
    picked = None
    for method in methods_for(ui.lab.scene.keys):
        if is_euler not in (None, method.is_euler):
            continue
        aside = "Euler drive" if method.is_euler else ""
        if widgets.row(
            ui, f"{name}: {method.name}", method.title, method.name == current, aside=aside, under=method.explanation
        ):
            picked = method.name
    return picked


def method_picker(ui: Ui) -> None:
    method = ui.lab.method
    if widgets.begin_picker(
        ui, "method", method.title, f"The interpolation method. {method.explanation}", _PICKER, 590
    ):
        if picked := _method_rows(ui, "method", method.name):
            ui.do(drives.set_method, picked)
        imgui.end_popup()


def _compare_picker(ui: Ui) -> None:
    current = other.method.name if (other := ui.lab.compared) else None
    shown = f"vs {method_named(current).title}" if current else "Compare…"
    if rival := ui.lab.scene.rival:
        shown, current = f"vs {rival.name}", ""
    width = min(max(widgets.room(), 100), _PICKER + 20)
    if widgets.begin_picker(ui, "compare", shown, "Play a second method at the same time, as a ghost", width, 590):
        if widgets.row(ui, "compare: none", "No comparison", current is None):
            ui.do(drives.set_compare, None)
        if picked := _method_rows(ui, "compare", current):
            ui.do(drives.set_compare, picked)
        imgui.end_popup()


def play_button(ui: Ui) -> None:
    dispatch.button(ui, "play", Icon.PAUSE if ui.lab.playback.playing else Icon.PLAY, on=True, width=38)


def _side_picker(ui: Ui, name: str, method: Method) -> None:
    tip = f"The method on the {'left' if method.is_euler else 'right'}. {method.explanation}"
    if widgets.begin_picker(ui, name, method.title, tip, min(max(widgets.room(), 100), _PICKER), 590):
        if picked := _method_rows(ui, name, method.name, method.is_euler):
            ui.do(drives.set_method, picked)
        imgui.end_popup()


def method_and_comparison(ui: Ui) -> None:
    if ui.lab.drive is Drive.BOTH:
        left, right = ui.lab.sides
        _side_picker(ui, "method", left.method)
        widgets.flow(100)
        _side_picker(ui, "compare", right.method)
        return
    method_picker(ui)
    widgets.flow(100)
    _compare_picker(ui)


def scrubber(ui: Ui) -> None:
    """The transport in one line, for where there is no timeline."""
    keys, (start, end) = ui.lab.scene.keys, ui.lab.scene.span
    play_button(ui)
    imgui.same_line()
    scale = Scale(start, max(end, start + 1e-3), tuple(keys.times.tolist()) if len(keys) < 30 else ())
    if (
        time := fields.plain_slider(
            ui, "playhead", "", ui.lab.playback.time, scale, ui.palette.text, "The playhead  [Left, Right]", " s"
        )
    ) is not None:
        ui.do(transport.pause_at, time)


def _transport(ui: Ui) -> None:
    lab = ui.lab
    dispatch.button(ui, "previous key", Icon.PREVIOUS, width=30)
    imgui.same_line(0, 2)
    play_button(ui)
    imgui.same_line(0, 2)
    dispatch.button(ui, "next key", Icon.NEXT, width=30)
    imgui.same_line(0, 2)
    dispatch.button(ui, "repeat", _REPEAT_ICONS[lab.view.repeat], width=30)
    imgui.same_line()
    shown = f"{number_text.fixed(lab.playback.time, 2)} s"
    tip = f"The playhead's time, of {number_text.short(lab.scene.span[1], 3)} s. Type one to go there"
    if (time := fields.number(ui, "time", shown, tip, 70)) is not None:
        ui.do(transport.pause_at, time)
    imgui.same_line(0, 2)
    if speed := fields.number(
        ui, "speed", f"{number_text.short(lab.view.speed, 2)}×", "Playback speed", 50, within=SPEED_RANGE
    ):
        ui.do(Lab.look, speed=speed)


def draw(ui: Ui) -> None:
    _transport(ui)
    widgets.flow(94, 12)
    dispatch.button(ui, "set key", f"{Icon.KEY} Key", on=keying.status(ui.lab) is Keyed.NOT_KEYED)
    imgui.same_line(0, 2)
    dispatch.button(ui, "delete", Icon.TRASH)
    widgets.flow(_PICKER, 12)
    method_and_comparison(ui)
    if ui.rects["compare"].y != ui.rects["play"].y:
        widgets.flow(470)


def plot_chooser(ui: Ui) -> None:
    with widgets.font(size=theme.SMALL):
        offered = {
            name: one
            for name, one in _PLOTS.items()
            if name is not Quantity.ERROR or ui.lab.scene.against or name is ui.lab.view.plot
        }
        if ui.lab.view.plot is Quantity.ERROR and not ui.lab.compared:
            ui.do(Lab.look, plot=Quantity.ANGLES)
        if picked := widgets.segmented(ui, "plot", offered, None, flat=True):
            ui.do(Lab.look, plot=picked)
        under = ui.rects[f"plot {_PLOTS[ui.lab.view.plot][0]}"]
        imgui.get_window_draw_list().add_rect_filled(
            (under.x + 6, under.bottom - 3), (under.right - 6, under.bottom - 1), theme.packed(ui.palette.text)
        )
        imgui.same_line()
        dispatch.button(ui, "fit", Icon.FIT, flat=True)
        imgui.same_line()
        shape_controls.picker(ui)
        imgui.same_line(0, 2)
        dispatch.button(ui, "loop", "Loop", on=curves.is_looping(ui.lab), width=46)
        plot.legend(ui)


def plot_title(ui: Ui) -> None:
    with widgets.font(ui.fonts.bold):
        widgets.beside(_PLOTS[ui.lab.view.plot][0])
    plot.legend(ui)
