"""Draws the controls that exhibits and lessons describe as data."""

from collections.abc import Callable, Iterable
from functools import partial

from imgui_bundle import imgui

from viewer.exhibits import showing
from viewer.exhibits.kit import controls
from viewer.exhibits.kit.controls import PROGRESS, Common, Control
from viewer.state.playing import demonstrations
from viewer.ui import menu
from viewer.ui.commands import dispatch
from viewer.ui.context import Ui
from viewer.ui.kit import fields, formula, theme, thumbnails, widgets
from viewer.ui.kit.theme import Icon, packed
from viewer.ui.side import pose, stick
from viewer.ui.timeline import toolbar


def _player(ui: Ui) -> None:
    """Plays and scrubs the exhibit's own animation."""
    if widgets.button(ui, "play exhibit", f"{Icon.PLAY} Play", "Run it from the start  [P]", True, fields.LABEL + 6):
        ui.do(demonstrations.play_exhibit)
    imgui.same_line()
    value = fields.plain_slider(
        ui, "progress", "", ui.lab.stage.progress, PROGRESS, ui.palette.violet, "How far it has run, from 0 to 1"
    )
    if value is not None:
        ui.do(demonstrations.scrub_exhibit, value)


_COMMON: dict[Common, Callable[[Ui], None]] = {
    Common.ANGLES: pose.euler_sliders,
    Common.ORDER: pose.order_picker,
    Common.AXIS: pose.axis_sliders,
    Common.ANGLE: pose.angle_slider,
    Common.DRIVE: menu.drive_switch,
    Common.TIME: toolbar.scrubber,
    Common.METHOD: toolbar.method_and_comparison,
    Common.PLAYER: _player,
}
"""The plot is not among them: it asks for the timeline to be kept in sight."""


def _numbers(ui: Ui, numbers: controls.Numbers) -> None:
    if numbers.label:
        start = imgui.get_cursor_pos_x()
        widgets.beside(numbers.label)
        imgui.same_line(start + fields.LABEL)
    if typed := fields.vector(ui, numbers.name, numbers.values, numbers.tip):
        ui.do(numbers.edit, typed)


def _live_entry(ui: Ui, entry: controls.LiveEntry) -> None:
    imgui.set_next_item_width(widgets.room())
    changed, text = imgui.input_text_with_hint(f"##{entry.name}", entry.hint, entry.text)
    if changed:
        ui.do(entry.edit, text)
    if imgui.is_item_deactivated_after_edit():
        ui.do(entry.entered)
    widgets.finish(ui, entry.name, entry.tip)


def _press(ui: Ui, button: controls.Button) -> None:
    button.edit(ui.lab)
    if button.leaves:
        ui.tab = "Pose"


def _commands(ui: Ui, row: controls.Commands) -> None:
    width = (widgets.room() + theme.GAP) / len(row.labels) - theme.GAP
    for index, (name, label) in enumerate(row.labels.items()):
        if index:
            imgui.same_line()
        dispatch.button(ui, name, label, name == row.stressed, width)


def _gallery(ui: Ui, cards: list[controls.Card]) -> None:
    width = thumbnails.width_for(3)
    for index, card in enumerate(cards):
        if index % 3:
            imgui.same_line()
        if thumbnails.card(ui, card.name, card.pose, card.label, card.tip, width, chosen=card.is_chosen):
            ui.do(card.edit)


def _caret(ui: Ui, text: str, position: int) -> None:
    start, corner = position, imgui.get_cursor_screen_pos()
    while start and widgets.width_of(text[start - 1 : position]) < widgets.room() * 0.7:
        start -= 1
    widgets.text(widgets.elided(text[start:] + " ", widgets.room()), wrap=-1)
    x, y = corner.x + widgets.width_of(text[start:position]) + 4, corner.y + theme.TEXT
    imgui.get_window_draw_list().add_triangle_filled((x, y), (x + 5, y + 7), (x - 5, y + 7), packed(ui.palette.red))
    imgui.dummy((0, 3))


def _bar(ui: Ui, bar: controls.Bar) -> None:
    canvas, corner, width = imgui.get_window_draw_list(), imgui.get_cursor_screen_pos(), widgets.room()
    widgets.text(bar.label, bar.colour, wrap=-1)
    left, length = corner.x + fields.LABEL, width - fields.LABEL - 86
    for reach, fill in ((1.0, ui.palette.field), (bar.share, bar.colour)):
        canvas.add_rect_filled((left, corner.y + 3), (left + length * reach, corner.y + 12), packed(fill))
    canvas.add_text((corner.x + width - widgets.width_of(bar.text), corner.y), packed(ui.palette.text), bar.text)


def _figures(ui: Ui, rows: list[tuple[str, ...]]) -> None:
    edge = imgui.get_cursor_pos_x() + widgets.room()
    for number, (label, *cells) in enumerate(rows):
        widgets.text(label, ui.palette.dim, wrap=-1)
        for column, cell in enumerate(cells, start=1):
            imgui.same_line(edge - 82 * (len(cells) - column) - widgets.width_of(cell))
            widgets.text(cell, None if number else ui.palette.dim, wrap=-1)


def _draw(ui: Ui, control: Control) -> None:
    match control:
        case Common() if control in _COMMON:
            _COMMON[control](ui)
        case controls.Slider(name, label, tip, value, scale, edit, unit, decimals, colour):
            moved = fields.plain_slider(ui, name, label, value, scale, colour or ui.palette.violet, tip, unit, decimals)
            if moved is not None:
                ui.do(edit, moved)
        case controls.Numbers():
            _numbers(ui, control)
        case controls.Switch():
            if widgets.checkbox(ui, control.label, control.value, control.tip):
                ui.do(control.edit, not control.value)
        case controls.Choice():
            options = {label: (label, tip) for label, tip in control.options.items()}
            if picked := widgets.segmented(ui, control.name, options, control.chosen, fill=True):
                ui.do(control.edit, picked)
        case controls.Entry():
            widgets.beside(control.label, control.colour)
            imgui.same_line()
            if (typed := fields.entry(ui, control.name, control.text, control.tip, widgets.room())) is not None:
                ui.do(control.edit, typed)
        case controls.LiveEntry():
            _live_entry(ui, control)
        case controls.Button():
            if widgets.button(ui, control.name, control.label, control.tip, control.is_stressed, widgets.room()):
                ui.later(partial(_press, ui, control))
        case controls.Commands():
            _commands(ui, control)
        case controls.Suggestions():
            for option in control.options:
                if widgets.row(ui, f"{control.name} {option}", option, tip=control.tip, height=17):
                    ui.do(control.edit, option)
        case controls.Stick():
            stick.draw(ui, control)
        case controls.Text(text):
            widgets.text(text)
        case controls.Gallery(cards):
            _gallery(ui, cards)
        case controls.Heading(text):
            widgets.heading(ui, text)
        case controls.Note(text, colour):
            widgets.note(ui, text, colour)
        case controls.Formula(source, size, colour, centred):
            formula.draw(ui, source, size, colour, centred)
        case controls.Caret(text, position):
            _caret(ui, text, position)
        case controls.Bar():
            _bar(ui, control)
        case controls.Figures(rows):
            _figures(ui, rows)


def draw(ui: Ui, described: Iterable[Control]) -> None:
    for control in described:
        _draw(ui, control)


def draw_named(ui: Ui, names: Iterable[str]) -> None:
    draw(ui, showing.controls(ui.lab, names))
