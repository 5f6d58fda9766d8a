"""Drawing of the controls that exhibits and lessons describe as data, in `exhibits.kit.controls`."""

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

_GALLERY_COLUMNS = 3
_SUGGESTION_HEIGHT = 17
_BAR_VALUE_WIDTH = 86
_TABLE_COLUMN_WIDTH = 82
_MAX_CARET_FRACTION = 0.7
"""How far across the panel a caret may be. The start of a longer text is cut off."""


def _draw_player(ui: Ui) -> None:
    """Draw the play button and the progress slider for the exhibit's own animation."""
    tip = "Play the animation from the start  [P]"
    if widgets.button(ui, "play exhibit", f"{Icon.PLAY} Play", tip, on=True, width=fields.LABEL + 6):
        ui.do(demonstrations.play_exhibit)
    imgui.same_line()
    tip = "How far the animation has run, from 0 to 1"
    progress = fields.plain_slider(ui, "progress", "", ui.lab.stage.progress, PROGRESS, ui.palette.violet, tip)
    if progress is not None:
        ui.do(demonstrations.scrub_exhibit, progress)


_DRAW_COMMON_CONTROL: dict[Common, Callable[[Ui], None]] = {
    Common.ANGLES: pose.draw_euler_sliders,
    Common.ORDER: pose.draw_order_picker,
    Common.AXIS: pose.draw_axis_sliders,
    Common.ANGLE: pose.draw_angle_slider,
    Common.DRIVE: menu.drive_switch,
    Common.TIME: toolbar.scrubber,
    Common.METHOD: toolbar.method_and_comparison,
    Common.PLAYER: _draw_player,
}
"""`Common.PLOT` is left out, since it only asks the workspace to keep the timeline on screen."""


def _draw_slider(ui: Ui, slider: controls.Slider) -> None:
    colour = slider.colour or ui.palette.violet
    value = fields.plain_slider(
        ui, slider.name, slider.label, slider.value, slider.scale, colour, slider.tip, slider.unit, slider.decimals
    )
    if value is not None:
        ui.do(slider.edit, value)


def _draw_number_fields(ui: Ui, numbers: controls.Numbers) -> None:
    """Draw a row of fields for the numbers of a vector, after its label if it has one."""
    if numbers.label:
        left = imgui.get_cursor_pos_x()
        widgets.beside(numbers.label)
        imgui.same_line(left + fields.LABEL)
    if typed := fields.vector(ui, numbers.name, numbers.values, numbers.tip):
        ui.do(numbers.edit, typed)


def _draw_choice(ui: Ui, choice: controls.Choice) -> None:
    """Draw a row of buttons, of which the chosen one is highlighted."""
    options = {label: (label, tip) for label, tip in choice.options.items()}
    if picked := widgets.segmented(ui, choice.name, options, choice.chosen, fill=True):
        ui.do(choice.edit, picked)


def _draw_entry(ui: Ui, entry: controls.Entry) -> None:
    """Draw a labelled text field that applies its text when editing ends."""
    widgets.beside(entry.label, entry.colour)
    imgui.same_line()
    typed = fields.entry(ui, entry.name, entry.text, entry.tip, widgets.room())
    if typed is not None:
        ui.do(entry.edit, typed)


def _draw_live_entry(ui: Ui, entry: controls.LiveEntry) -> None:
    """Draw a text field that applies its text on every keystroke, and also reports when editing ends."""
    imgui.set_next_item_width(widgets.room())
    has_changed, text = imgui.input_text_with_hint(f"##{entry.name}", entry.hint, entry.text)
    if has_changed:
        ui.do(entry.edit, text)
    if imgui.is_item_deactivated_after_edit():
        ui.do(entry.entered)
    widgets.finish(ui, entry.name, entry.tip)


def _run_button(ui: Ui, button: controls.Button) -> None:
    """Apply a button's edit. If the button leaves the exhibit, then switch to the Pose tab."""
    button.edit(ui.lab)
    if button.leaves:
        ui.tab = "Pose"


def _draw_action_buttons(ui: Ui, row: controls.Commands) -> None:
    """Draw a row of equally wide buttons, each of which runs one of the window's actions."""
    width = (widgets.room() + theme.GAP) / len(row.labels) - theme.GAP
    for index, (name, label) in enumerate(row.labels.items()):
        if index > 0:
            imgui.same_line()
        dispatch.button(ui, name, label, on=name == row.stressed, width=width)


def _draw_gallery(ui: Ui, cards: list[controls.Card]) -> None:
    """Draw a grid of clickable thumbnails, each showing the model in one card's pose."""
    width = thumbnails.width_for(_GALLERY_COLUMNS)
    for index, card in enumerate(cards):
        if index % _GALLERY_COLUMNS != 0:
            imgui.same_line()
        if thumbnails.card(ui, card.name, card.pose, card.label, card.tip, width, chosen=card.is_chosen):
            ui.do(card.edit)


def _draw_text_with_caret(ui: Ui, text: str, position: int) -> None:
    """Draw one line of text with a red marker under the character at `position`, cutting the line to fit."""
    corner = imgui.get_cursor_screen_pos()
    start = position
    while start > 0 and widgets.width_of(text[start - 1 : position]) < widgets.room() * _MAX_CARET_FRACTION:
        start -= 1
    widgets.text(widgets.elided(text[start:] + " ", widgets.room()), wrap=-1)
    x = corner.x + widgets.width_of(text[start:position]) + 4
    y = corner.y + theme.TEXT
    imgui.get_window_draw_list().add_triangle_filled((x, y), (x + 5, y + 7), (x - 5, y + 7), packed(ui.palette.red))
    imgui.dummy((0, 3))


def _draw_bar(ui: Ui, bar: controls.Bar) -> None:
    """Draw a horizontal gauge, with its label on the left and its value on the right."""
    draw_list = imgui.get_window_draw_list()
    corner = imgui.get_cursor_screen_pos()
    width = widgets.room()
    widgets.text(bar.label, bar.colour, wrap=-1)
    left = corner.x + fields.LABEL
    length = width - fields.LABEL - _BAR_VALUE_WIDTH
    top, bottom = corner.y + 3, corner.y + 12
    draw_list.add_rect_filled((left, top), (left + length, bottom), packed(ui.palette.field))
    draw_list.add_rect_filled((left, top), (left + length * bar.share, bottom), packed(bar.colour))
    draw_list.add_text((corner.x + width - widgets.width_of(bar.text), corner.y), packed(ui.palette.text), bar.text)


def _draw_table(ui: Ui, rows: list[tuple[str, ...]]) -> None:
    """Draw a table of right-aligned cells. The first row holds the headings, and the first column the labels."""
    right = imgui.get_cursor_pos_x() + widgets.room()
    for row, (label, *cells) in enumerate(rows):
        widgets.text(label, ui.palette.dim, wrap=-1)
        colour = ui.palette.dim if row == 0 else None
        for column, cell in enumerate(cells, start=1):
            imgui.same_line(right - _TABLE_COLUMN_WIDTH * (len(cells) - column) - widgets.width_of(cell))
            widgets.text(cell, colour, wrap=-1)


def _draw_control(ui: Ui, control: Control) -> None:
    """Draw one control of any type, and queue its edit if the user works it."""
    match control:
        case Common() if control in _DRAW_COMMON_CONTROL:
            _DRAW_COMMON_CONTROL[control](ui)
        case controls.Slider():
            _draw_slider(ui, control)
        case controls.Numbers():
            _draw_number_fields(ui, control)
        case controls.Switch():
            if widgets.checkbox(ui, control.label, control.value, control.tip):
                ui.do(control.edit, not control.value)
        case controls.Choice():
            _draw_choice(ui, control)
        case controls.Entry():
            _draw_entry(ui, control)
        case controls.LiveEntry():
            _draw_live_entry(ui, control)
        case controls.Button():
            if widgets.button(ui, control.name, control.label, control.tip, control.is_stressed, widgets.room()):
                ui.later(partial(_run_button, ui, control))
        case controls.Commands():
            _draw_action_buttons(ui, control)
        case controls.Suggestions():
            for option in control.options:
                if widgets.row(ui, f"{control.name} {option}", option, tip=control.tip, height=_SUGGESTION_HEIGHT):
                    ui.do(control.edit, option)
        case controls.Stick():
            stick.draw(ui, control)
        case controls.Text(text):
            widgets.text(text)
        case controls.Gallery(cards):
            _draw_gallery(ui, cards)
        case controls.Heading(text):
            widgets.heading(ui, text)
        case controls.Note(text, colour):
            widgets.note(ui, text, colour)
        case controls.Formula(source, size, colour, centred):
            formula.draw(ui, source, size, colour, centred)
        case controls.Caret(text, position):
            _draw_text_with_caret(ui, text, position)
        case controls.Bar():
            _draw_bar(ui, control)
        case controls.Figures(rows):
            _draw_table(ui, rows)


def draw(ui: Ui, descriptions: Iterable[Control]) -> None:
    """Draw the described controls, one below another."""
    for control in descriptions:
        _draw_control(ui, control)


def draw_named(ui: Ui, names: Iterable[str]) -> None:
    """Draw the controls that have these names, as an exhibit or a lesson page lists them."""
    draw(ui, showing.controls(ui.lab, names))
